"""No method proves what is false. MECDASH_NEAR_TIES=20000 runs more draws."""

import os

import pytest

from mecdash import Setting, evaluate, solve
from mecdash.solvers.registry import BUILT_IN
from tests.near_ties import near_tie
from tests.oracles import brute_force_hz
from tests.reference import shared_case

DRAWS, PARTS = int(os.environ.get("MECDASH_NEAR_TIES", 240)), 4
PROVERS = [entry for entry in BUILT_IN.values() if entry.proves_bound]


@pytest.mark.parametrize("solver", ["exact", "auto"])
@pytest.mark.parametrize("number", [173, 221, 450, 561])
def test_a_trap_gets_its_optimum_and_a_valid_bound(number, solver):
    scenario, expected = shared_case(f"traps/near-tie-{number}")
    result = solve(scenario, solver)
    assert result.bandwidth_hz == pytest.approx(expected["best_hz"], rel=1e-6)
    assert result.gap <= (1e-6 if solver == "exact" else 1e-4)
    assert result.lower_bound_hz <= expected["best_hz"] * (1 + 1e-12)


@pytest.mark.parametrize("part", range(PARTS))
def test_near_ties_keep_bound_below_brute_force_below_answer(part):
    false, unproved = [], []
    for seed in range(part, DRAWS, PARTS):
        optimum_hz = brute_force_hz(scenario := near_tie(seed))
        for entry in (entry for entry in PROVERS if not entry.misfit(scenario)):
            result = solve(scenario, entry.name)
            assert evaluate(scenario, result.routes).feasible
            if not result.lower_bound_hz * (1 - 1e-12) <= optimum_hz <= result.bandwidth_hz * (1 + 1e-12):
                false.append((seed, entry.name, result.lower_bound_hz / optimum_hz))
            if entry.name == "exact" and result.status != "optimal":
                unproved.append(seed)
    assert not false
    # A bound of zero would pass the above. Only a set within 1e-10 of the tolerance's edge may stay unproved.
    assert len(unproved) <= DRAWS / PARTS / 50


@pytest.mark.parametrize("solver", ["exact", "auto"])
def test_identical_devices_that_compute_for_the_whole_deadline_still_cache_inputs(solver):
    """Three of the four inputs fit, and only one output would."""
    result = solve(Setting(45e6, 7.5e9, 1e3, alpha=3, devices=2, tasks=4).symmetric_scenario(), solver)
    assert (result.lower_bound_hz, result.bandwidth_hz) == pytest.approx([result.mec_hz / 4] * 2)

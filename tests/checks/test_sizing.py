"""Sizing and margins against brute force."""

import itertools
import math
import re

import numpy as np
import pytest

from benchmarks.fresh_scenarios import mixed
from mecdash import Scenario, evaluate
from mecdash.checks.size.search import size
from mecdash.solvers.planner import Planner
from tests.near_ties import near_tie
from tests.oracles import brute_force_hz, random_scenario
from tests.tables import checked

COLUMNS = {"cache": "cache_bits", "energy": "energy_j", "cpu": "cpu_hz"}

# Edge-only needs 4 Hz. Computing needs f > 1 and takes f² J, so up to f = 3 it needs f/(f − 1) Hz.
WINDOW = Scenario(
    deadline_s=1,
    mu=1,
    input_bits=1,
    output_bits=4,
    cycles_per_bit=1,
    cache_bits=0,
    energy_j=9,
    cpu_hz=100,
    spectral_efficiency=1,
    popularity=[[1]],
)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [False, True])
@pytest.mark.parametrize("resource", COLUMNS)
@pytest.mark.parametrize("seed", range(8))
def test_the_value_meets_the_target_and_no_smaller_one_does(seed, resource, factor):
    scenario = random_scenario(np.random.default_rng(seed), 2, 3)
    own = getattr(scenario, COLUMNS[resource])

    def at(value):
        return scenario.replace(**{COLUMNS[resource]: value * own if factor else value})

    target_hz = 0.8 * brute_force_hz(scenario)
    found = size(scenario, resource, target_hz, Planner("exact"), factor=factor)
    if found.value is None:
        too_small = np.geomspace(1e-3, 1e3, 25) * (1 if factor else own.max())
    else:
        check = evaluate(at(found.value), found.routes)
        assert check.feasible and check.bandwidth_hz == found.bandwidth_hz <= target_hz * (1 + 1e-9)
        too_small = [] if found.any_value else found.value * np.geomspace(0.01, 0.995, 25)
    assert all(brute_force_hz(at(value)) > target_hz for value in too_small)
    assert found.proved


@pytest.mark.parametrize("resource", COLUMNS)
def test_the_range_on_the_way_only_narrows_and_both_its_ends_hold(resource):
    widths = []
    for seed in range(4):
        scenario, seen = mixed(seed, 2, 3), []
        scenario = scenario.replace(cache_bits=scenario.input_bits.mean())
        target_hz = 1.01 * brute_force_hz(scenario)
        seen.append(size(scenario, resource, target_hz, Planner(), factor=True, report=seen.append))
        ends = [(found.too_small or 0, math.inf if found.value is None else found.value) for found in seen]
        assert all(a <= c <= d <= b for (a, b), (c, d) in itertools.pairwise(ends))
        lines = {found.range_so_far() for found in seen}
        widths.append(len(lines))
        for line in lines:
            for written, claim in re.findall(r"([\d.e+-]+)\D*? is (proved too little|enough)", line):
                scaled = {COLUMNS[resource]: float(written) * getattr(scenario, COLUMNS[resource])}
                assert (brute_force_hz(scenario.replace(**scaled)) <= target_hz) == (claim == "enough")
    assert max(widths) >= 4


def test_a_cpu_is_found_where_both_slower_and_faster_ones_fail():
    found = size(WINDOW, "cpu", 1.6, Planner())
    assert found.value == pytest.approx(8 / 3, rel=1e-4)
    assert "2.667 Hz of CPU speed" in found.verdict()


def test_a_target_out_of_reach_and_one_that_needs_nothing():
    never = size(WINDOW, "cpu", 1.4, Planner("exact"))
    assert never.to_json()["reachable"] is False and never.proved
    assert (never.bandwidth_hz, never.closest) == pytest.approx((1.5, 3), rel=0.06)
    assert size(WINDOW, "cache", 4, Planner("exact")).value == 0


def test_a_solver_without_a_bound_claims_no_proof():
    assert "not proved" in size(WINDOW, "cpu", 1.4, Planner("greedy-full")).verdict()
    assert "Less may do" in size(WINDOW, "cache", 1, Planner("greedy-full")).verdict()


@pytest.mark.parametrize("seed", range(6))
def test_ten_percent_more_saves_what_brute_force_says(seed):
    scenario = random_scenario(np.random.default_rng(seed), 2, 4)
    now_hz = brute_force_hz(scenario)
    for margin in checked("margins", scenario, solver="exact"):
        column = COLUMNS[margin.resource]
        saving_hz = now_hz - brute_force_hz(scenario.replace(**{column: 1.1 * getattr(scenario, column)}))
        assert [margin.saving_hz, *margin.saving_range_hz] == pytest.approx(
            [saving_hz] * 3, abs=1e-5 * now_hz
        )


def test_a_faster_cpu_can_cost_bandwidth():
    assert checked("margins", WINDOW.replace(cpu_hz=3), solver="exact")[-1].saving_hz == pytest.approx(
        1.5 - 4
    )


def test_a_speed_is_written_with_enough_digits_to_keep_within_the_energy():
    # Only speeds from 2.66667 to 2.66683 Hz meet both the target and the budget.
    scenario = WINDOW.replace(energy_j=7.112)
    speed = float(re.search(r"device ([\d.]+) Hz", size(scenario, "cpu", 1.6, Planner("exact")).verdict())[1])
    assert brute_force_hz(scenario.replace(cpu_hz=speed)) <= 1.6


@pytest.mark.slow
@pytest.mark.parametrize("resource", COLUMNS)
@pytest.mark.parametrize("solver", ["exact", "auto"])
def test_what_is_proved_too_small_misses_the_target_also_on_near_ties(solver, resource):
    for seed in range(8):
        scenario, column = near_tie(seed), COLUMNS[resource]
        target_hz = brute_force_hz(scenario) * (1 + 1e-9)
        found = size(scenario, resource, target_hz, Planner(solver), factor=True)
        # The scenario as it stands meets the target.
        assert (found.too_small or 0) < 1
        if found.too_small:
            smaller = scenario.replace(**{column: found.too_small * getattr(scenario, column)})
            assert brute_force_hz(smaller) > target_hz

"""What the paper's methods have in common: samples, options, starts and stopping."""

import itertools

import numpy as np
import pytest

from mecdash import InputError, Setting, evaluate, solve
from mecdash.solvers.options import OPTIONS
from mecdash.solvers.registry import BUILT_IN
from mecdash.solvers.sampling import draw_requests
from tests.oracles import brute_force_hz, feasible_rows, random_scenario, slot_cost_hz

SAMPLING = ["sampled-milp", "cccp", "cccp-admm"]
SETTING = Setting(8e7, 2e11, 1700, alpha=3, devices=3, tasks=20, input_bits=12.5e6)


def scenario_for(solver):
    return SETTING.with_values({"alpha": 0.8} if solver == "submodular" else {}).unequal_scenario()


def test_samples_follow_the_popularity_independently():
    scenario = random_scenario(np.random.default_rng(0), 2, 3).replace(popularity=[[0.5, 0, 0.2], [0.3] * 3])
    requests = draw_requests(scenario, 20_000, seed=1)
    joint = np.histogram2d(*requests.T, bins=np.arange(5))[0] / 20_000
    assert joint.sum(axis=1) == pytest.approx([0.5, 0, 0.2, 0.3], abs=2 / 20_000)
    assert joint == pytest.approx(np.outer([0.5, 0, 0.2, 0.3], [0.3, 0.3, 0.3, 0.1]), abs=0.01)
    assert (requests != draw_requests(scenario, 20_000, seed=2)).any()


@pytest.mark.slow
def test_sampled_milp_minimises_the_sample_mean():
    rng = np.random.default_rng(1)
    for _ in range(25):
        scenario = random_scenario(rng, 3, 2)
        scenario = scenario.replace(
            output_bits=scenario.input_bits * 8, energy_j=1e40, popularity=rng.dirichlet([3, 3], 3)
        )
        slots = [dict(enumerate(row)) for row in draw_requests(scenario, 6, seed=0)]
        policies = itertools.product(*(feasible_rows(scenario, k) for k in range(3)))
        least_hz = min(sum(slot_cost_hz(scenario, routes, slot) for slot in slots) for routes in policies) / 6
        result = solve(scenario, "sampled-milp", samples=6)
        assert result.history[-1]["objective_hz"] == pytest.approx(
            least_hz, rel=2e-3, abs=1e-9 * result.mec_hz
        )


@pytest.mark.slow
@pytest.mark.parametrize("solver", SAMPLING)
def test_awkward_scenarios_give_good_feasible_policies_in_silence(solver, capfd):
    rng = np.random.default_rng(2)
    excess = []
    for _ in range(15):
        scenario = random_scenario(rng, 3, 4)
        result = solve(scenario, solver, samples=200, start=rng.integers(1, 5, (3, 4)))
        assert evaluate(scenario, result.routes).feasible
        assert result.lower_bound_hz is None
        excess.append((result.bandwidth_hz - brute_force_hz(scenario)) / (result.mec_hz or 1))
    assert np.mean(excess) < 0.03
    assert capfd.readouterr().out == ""


@pytest.mark.slow
@pytest.mark.parametrize("solver", SAMPLING)
def test_defaults_come_close_to_the_optimum_in_any_units(solver):
    scenario = scenario_for(solver)
    ratio = solve(scenario, "exact").bandwidth_hz / solve(scenario, "mec").bandwidth_hz
    for bit in (1.0, 1e-9):
        scaled = scenario.replace(
            **{name: getattr(scenario, name) * bit for name in ("input_bits", "output_bits", "cache_bits")},
            cycles_per_bit=scenario.cycles_per_bit / bit,
        )
        result = solve(scaled, solver)
        assert result.bandwidth_hz / result.mec_hz < 1.05 * ratio
        assert result.start_hz == pytest.approx(result.mec_hz)


@pytest.mark.parametrize("solver", [*SAMPLING, "submodular"])
def test_a_start_is_reported_but_not_returned_as_the_result(solver):
    scenario = scenario_for(solver)
    start = solve(scenario, "greedy-cache")
    result = solve(scenario, solver, start=start, cancelled=lambda: True)
    assert result.stop_reason == "cancelled"
    assert result.start_hz == pytest.approx(start.bandwidth_hz)
    assert result.bandwidth_hz == pytest.approx(result.mec_hz)


@pytest.mark.parametrize("solver", [*SAMPLING, "submodular"])
def test_the_same_seed_gives_the_same_policy(solver):
    first, second = (solve(scenario_for(solver), solver, seed=5) for _ in range(2))
    assert (first.routes == second.routes).all()


@pytest.mark.parametrize("solver", SAMPLING)
def test_options_are_checked(solver):
    for name in (option.name for option in BUILT_IN[solver].options):
        for value in (OPTIONS[name].min - 1, OPTIONS[name].max * 2, float("nan"), 10**400, "many"):
            with pytest.raises(InputError, match=f"{name} must be"):
                solve(scenario_for(solver), solver, **{name: value})
    with pytest.raises(InputError, match="whole number"):
        solve(scenario_for(solver), solver, samples=2.5)


def test_options_at_their_limits_give_a_feasible_policy():
    scenario = SETTING.with_values({"tasks": 6, "cache": 3e7}).unequal_scenario()
    for option in BUILT_IN["cccp-admm"].options:
        for name, value in ((option.name, option.min), (option.name, option.max)):
            assert evaluate(scenario, solve(scenario, "cccp-admm", **{name: value}).routes).feasible


@pytest.mark.slow
@pytest.mark.parametrize("solver", [*SAMPLING, "submodular"])
@pytest.mark.parametrize("seed", range(3))
def test_the_historys_bandwidth_never_rises_and_ends_on_the_answer(solver, seed):
    result = solve(scenario_for(solver), solver, seed=seed, start=solve(scenario_for(solver), "greedy-full"))
    best_hz = [row["bandwidth_hz"] for row in result.history if "bandwidth_hz" in row]
    assert best_hz == sorted(best_hz, reverse=True)
    assert best_hz[-1:] in ([], [result.bandwidth_hz]) and (best_hz or solver == "sampled-milp")

import numpy as np
import pytest

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.errors import InputError
from mecdash.model.setting import Setting
from tests.oracles import brute_force_hz, enumerated_hz, random_scenario
from tests.reference import CASES, shared_case

SHAPES = [(2, 1), (2, 2), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (4, 2), (5, 1), (5, 2), (1, 5)]


def assert_brackets_optimum(scenario, result, best_hz):
    noise_hz = 1e-11 * best_hz
    assert mecdash.evaluate(scenario, result.routes).feasible
    assert result.lower_bound_hz is not None
    # The history holds the bounds as proved, before the result trims them to the answer.
    assert max(row["lower_bound_hz"] for row in result.history) <= best_hz + noise_hz
    assert result.bandwidth_hz >= best_hz - noise_hz
    if result.status == "optimal":
        assert result.bandwidth_hz <= best_hz * (1 + 1.1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("devices", "tasks"), SHAPES)
def test_bound_and_answer_bracket_brute_force(devices, tasks):
    rng, solved = np.random.default_rng([devices, tasks]), 0
    for trial in range(300):
        scenario = random_scenario(rng, devices, tasks)
        start = rng.integers(1, 5, (devices, tasks)) if trial % 3 == 0 else None
        result, best_hz = mecdash.solve(scenario, iterations=6, start=start), brute_force_hz(scenario)
        assert_brackets_optimum(scenario, result, best_hz)
        solved += result.bandwidth_hz <= best_hz * (1 + 1e-6) and result.gap <= 0.01
    assert solved >= 270


@pytest.mark.parametrize("shortfall", [0, 4e-10, 9e-10, 1.0005e-9, 1.1e-9, 1e-8])
@pytest.mark.parametrize("kind", ["symmetric", "identical devices", "unequal"])
def test_budgets_at_the_edge_of_the_tolerance(shortfall, kind):
    setting = Setting(cache_bits=45e6, cpu_hz=1e11, energy_j=750, alpha=2, devices=2, tasks=4)
    scenario = setting.symmetric_scenario()
    if kind != "symmetric":
        scenario = scenario.replace(popularity=[[0.5, 0.25, 0.125, 0.125]] * 2)
    if kind == "unequal":
        scenario = scenario.replace(spectral_efficiency=[1, 2])
    for budget in ("cache_bits", "energy_j"):
        tight = scenario.replace(**{budget: getattr(scenario, budget) * (1 - shortfall)})
        result, best_hz = mecdash.solve(tight, iterations=6), brute_force_hz(tight)
        assert_brackets_optimum(tight, result, best_hz)
        assert result.bandwidth_hz == pytest.approx(best_hz, rel=1e-9)


@pytest.mark.parametrize("kind", ["symmetric", "channels differ", "tasks differ"])
def test_alike_devices_are_answered_without_a_search(kind):
    rng = np.random.default_rng(5)
    for _ in range(60):
        drawn = random_scenario(rng, 3, 3)
        same = ["cache_bits", "energy_j", "cpu_hz"] + ["spectral_efficiency"] * (kind != "channels differ")
        same += ["input_bits", "output_bits", "cycles_per_bit"] * (kind != "tasks differ")
        popularity = [drawn.popularity[0]] * 3 if kind == "tasks differ" else np.full((3, 3), 0.3)
        scenario = drawn.replace(popularity=popularity, **{name: getattr(drawn, name)[0] for name in same})
        result = mecdash.solve(scenario, iterations=2 if kind == "tasks differ" else 1)
        assert_brackets_optimum(scenario, result, brute_force_hz(scenario))
        assert result.status == "optimal"


def test_reported_bandwidth_is_the_enumerated_one():
    scenario = fresh_scenarios.mixed(0, 4, 5)
    result = mecdash.solve(scenario, iterations=3)
    assert result.bandwidth_hz == pytest.approx(enumerated_hz(scenario, result.routes), rel=1e-12)


def test_bound_holds_wherever_the_search_is_cancelled():
    scenario = fresh_scenarios.mixed(3, 3, 4)
    best_hz, greedy_hz = brute_force_hz(scenario), mecdash.solve(scenario, "greedy-full").bandwidth_hz
    for polls in range(80):
        answers = iter([False] * polls)
        result = mecdash.solve(scenario, cancelled=lambda answers=answers: next(answers, True))
        assert_brackets_optimum(scenario, result, best_hz)
        assert result.bandwidth_hz <= greedy_hz
        assert result.stop_reason == "cancelled" or polls > 10


def test_never_worse_than_greedy_or_a_feasible_start():
    rng = np.random.default_rng(1)
    for _ in range(40):
        scenario = random_scenario(rng, int(rng.integers(2, 30)), int(rng.integers(2, 30)))
        hurried = mecdash.solve(scenario, time_limit=1e-9)
        assert hurried.bandwidth_hz <= mecdash.solve(scenario, "greedy-full").bandwidth_hz
        good = mecdash.solve(scenario, iterations=3)
        assert good.lower_bound_hz <= good.bandwidth_hz <= hurried.bandwidth_hz
        assert mecdash.solve(scenario, iterations=1, start=good).bandwidth_hz <= good.bandwidth_hz


def test_never_worse_than_edge_only_where_greedy_is():
    scenario = fresh_scenarios.mixed(1, 2000, 20)
    greedy = mecdash.solve(scenario, "greedy-full")
    assert mecdash.solve(scenario, cancelled=lambda: True).bandwidth_hz < greedy.mec_hz < greedy.bandwidth_hz


def test_a_start_over_budget_is_repaired_and_used():
    scenario = fresh_scenarios.viewers(1)
    good = mecdash.solve(scenario, iterations=6)
    tighter = scenario.replace(energy_j=scenario.energy_j * 0.97)
    assert not mecdash.evaluate(tighter, good.routes).feasible
    warm = mecdash.solve(tighter, iterations=1, start=good)
    assert mecdash.evaluate(tighter, warm.routes).feasible
    assert warm.bandwidth_hz < mecdash.solve(tighter, iterations=1).bandwidth_hz


def test_a_seed_and_an_iteration_budget_repeat_exactly():
    scenario = fresh_scenarios.viewers(2)
    first, second = (mecdash.solve(scenario, seed=7, iterations=8) for _ in range(2))
    assert np.array_equal(first.routes, second.routes)
    for key in ("bandwidth_hz", "lower_bound_hz"):
        assert [row[key] for row in first.history] == [row[key] for row in second.history]


def test_without_a_limit_it_stops_by_itself():
    result = mecdash.solve(fresh_scenarios.mixed(1, 12, 12))
    assert result.stop_reason == "finished"
    assert result.gap < 0.03


@pytest.mark.parametrize("iterations", [0, -1, 2.5, float("nan"), "many"])
def test_bad_iteration_budgets_are_refused(iterations):
    with pytest.raises(InputError, match="iterations must be a whole number"):
        mecdash.solve(fresh_scenarios.mixed(0, 2, 2), iterations=iterations)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "iterations", "most_gap"),
    [
        *((scenario, 8, 0.01) for scenario in fresh_scenarios.small_cases(1).values()),
        (fresh_scenarios.viewers(0), 10, 0.02),
        (fresh_scenarios.mixed(0, 50, 200, (25e9,)), 3, 0.02),
        (fresh_scenarios.mixed(0, 30, 200), 3, 0.02),
        (fresh_scenarios.mixed(0, 30, 200, None), 3, 0.02),
    ],
)
def test_gaps_on_fresh_scenarios(scenario, iterations, most_gap):
    assert 0 <= mecdash.solve(scenario, iterations=iterations).gap <= most_gap


@pytest.mark.parametrize("name", CASES)
def test_reference_cases(name):
    scenario, expected = shared_case(name)
    result = mecdash.solve(scenario, iterations=8)
    assert expected["lower_bound_hz"] * (1 - 1e-9) <= result.bandwidth_hz <= expected["best_hz"] * 1.002
    assert 0.98 * result.bandwidth_hz <= result.lower_bound_hz <= expected["best_hz"] * (1 + 1e-9)


@pytest.mark.parametrize("name", ["vr-video04", "vr-video19"])
def test_real_viewers(name):
    assert mecdash.solve(shared_case(f"large/{name}")[0], iterations=8).gap <= 0.02


def test_devices_that_differ_only_in_channels_bracket_brute_force():
    rng = np.random.default_rng(6)
    for _ in range(200):
        drawn = random_scenario(rng, 3, 3)
        same = {name: getattr(drawn, name)[0] for name in ("cache_bits", "energy_j", "cpu_hz")}
        scenario = drawn.replace(popularity=[drawn.popularity[0]] * 3, **same)
        assert_brackets_optimum(scenario, mecdash.solve(scenario, iterations=4), brute_force_hz(scenario))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_brackets_the_exact_solver_past_the_reach_of_brute_force(seed):
    scenario = fresh_scenarios.mixed(seed, 5, 10, None if seed % 2 else (8e9, 12e9, 60e9))
    exact = mecdash.solve(scenario, "exact")
    assert exact.status == "optimal"
    result = mecdash.solve(scenario, iterations=10)
    assert result.history[-1]["lower_bound_hz"] <= exact.bandwidth_hz * (1 + 1e-11)
    assert exact.lower_bound_hz <= result.bandwidth_hz * (1 + 1e-9) <= exact.bandwidth_hz * 1.002


@pytest.mark.parametrize("seed", range(20))
def test_small_tasks_do_not_crowd_out_the_few_that_matter(seed):
    scenario = fresh_scenarios.heavy_tailed(seed, 3, 40)
    early, late = (mecdash.solve(scenario, iterations=rounds) for rounds in (3, 8))
    assert early.bandwidth_hz <= 1.02 * late.lower_bound_hz


def test_one_round_is_close_on_the_papers_setting_with_many_devices():
    scenario = fresh_scenarios.paper(0, 40, 110e9, 0.1, tasks=100)
    assert mecdash.solve(scenario, iterations=1).bandwidth_hz <= 1.01 * (
        mecdash.solve(scenario, iterations=6).lower_bound_hz
    )

import numpy as np
import pytest

from mecdash import InputError, Setting, evaluate, solve
from mecdash.model.symmetric import symmetric
from tests.oracles import brute_force_hz, random_scenario
from tests.reference import shared_case

PAPER_LIKE = Setting(180e6, 2e11, 1700, alpha=3, devices=8, tasks=50, input_bits=12.5e6)


def assert_optimal(scenario, optimum_hz):
    result = solve(scenario, "exact")
    assert evaluate(scenario, result.routes).feasible
    assert result.bandwidth_hz == pytest.approx(optimum_hz, rel=1e-6, abs=1e-12 * result.mec_hz)
    assert result.lower_bound_hz <= optimum_hz * (1 + 1e-12)
    assert (result.status, result.stop_reason) == ("optimal", "finished")


@pytest.mark.parametrize(("devices", "tasks"), [(1, 6), (2, 4), (3, 3), (4, 3), (5, 2)])
def test_equals_brute_force_in_silence(devices, tasks, capfd):
    rng = np.random.default_rng(devices)
    for _ in range(40):
        scenario = random_scenario(rng, devices, tasks)
        assert_optimal(scenario, brute_force_hz(scenario))
    assert capfd.readouterr().out == ""


def test_merging_twins_keeps_the_optimum():
    rng = np.random.default_rng(7)
    for _ in range(80):
        base = random_scenario(rng, 3, 3)
        k, f = rng.integers(0, 3, 3), rng.integers(0, 2, 4)
        scenario = base.replace(
            **{name: getattr(base, name)[f] for name in ("input_bits", "output_bits", "cycles_per_bit")},
            **{name: getattr(base, name)[k] for name in ("cache_bits", "energy_j", "spectral_efficiency")},
            cpu_hz=base.cpu_hz[k] if rng.random() < 0.5 else base.cpu_hz.max(),
            popularity=base.popularity[np.ix_(k, f)] / 4,
            task_names=None,
        )
        assert_optimal(scenario, brute_force_hz(scenario))


def test_equals_the_whole_task_closed_form():
    rng = np.random.default_rng(1)
    for _ in range(60):
        tasks, alpha, cpu_hz = int(rng.integers(1, 200)), rng.uniform(0.5, 4), 10 ** rng.uniform(9.7, 11)
        setting = Setting(
            cache_bits=rng.uniform(0, 0.6) * tasks * alpha * 15e6,
            cpu_hz=cpu_hz,
            energy_j=rng.uniform(0, 1.2) * 1e-27 * 15e7 * cpu_hz**2,
            alpha=alpha,
            devices=int(rng.integers(1, 40)),
            tasks=tasks,
        )
        form = symmetric(setting)
        assert_optimal(setting.symmetric_scenario(), form["whole_task_ratio"] * form["mec_hz"])


@pytest.mark.parametrize("shortfall", [0, 1e-10, 1e-8, 1e-7, 1e-6])
def test_a_budget_missed_by_less_than_the_solver_tolerance(shortfall):
    rng = np.random.default_rng(3)
    for _ in range(15):
        scenario = random_scenario(rng, 2, 4)
        scenario = scenario.replace(
            cache_bits=scenario.output_bits[:2].sum() * (1 - shortfall),
            energy_j=scenario.mean_energy_j[:, 2:].sum(axis=1) * (1 - shortfall),
        )
        assert_optimal(scenario, brute_force_hz(scenario))


def test_costs_that_span_many_orders_of_magnitude():
    rng = np.random.default_rng(4)
    for _ in range(40):
        scenario = random_scenario(rng, 3, 3)
        scenario = scenario.replace(popularity=scenario.popularity * 10.0 ** -rng.integers(0, 10, (3, 3)))
        assert_optimal(scenario, brute_force_hz(scenario))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fig2", "fig3-200ghz", "mixed-4a", "slow-cpu"])
def test_reaches_the_reference_optima(name):
    scenario, expected = shared_case(name)
    result = solve(scenario, "exact")
    assert result.status == "optimal"
    assert result.bandwidth_hz == pytest.approx(expected["best_hz"], rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fig3-400ghz", "mixed-4b"])
def test_brackets_the_reference_optima_that_take_a_minute_to_prove(name):
    scenario, expected = shared_case(name)
    seen = []
    result = solve(
        scenario, "exact", on_progress=seen.append, cancelled=lambda: any((r.gap or 1) < 0.15 for r in seen)
    )
    assert 0.8 * expected["best_hz"] < result.lower_bound_hz <= expected["best_hz"] * (1 + 1e-9)
    assert expected["lower_bound_hz"] * (1 - 1e-9) <= result.bandwidth_hz < 1.2 * expected["best_hz"]


def test_stops_when_cancelled_inside_the_search():
    scenario, seen = PAPER_LIKE.unequal_scenario(), []
    result = solve(
        scenario, "exact", on_progress=seen.append, cancelled=lambda: any(r.lower_bound_hz for r in seen)
    )
    assert (result.stop_reason, result.status) == ("cancelled", "feasible")
    assert 0 < result.lower_bound_hz < result.bandwidth_hz <= result.start_hz


def test_a_time_limit_leaves_a_feasible_policy_as_good_as_greedys():
    scenario = PAPER_LIKE.unequal_scenario()
    result = solve(scenario, "exact", time_limit=0.05, start=np.ones((8, 50)))
    assert (result.stop_reason, result.status) == ("time limit", "feasible")
    assert evaluate(scenario, result.routes).feasible
    assert 0 <= result.lower_bound_hz < result.bandwidth_hz <= solve(scenario, "greedy-full").bandwidth_hz


def test_refuses_many_unequal_devices():
    with pytest.raises(InputError, match=r"every subset.*Use auto"):
        solve(PAPER_LIKE.with_values({"devices": 20}).unequal_scenario(), "exact")

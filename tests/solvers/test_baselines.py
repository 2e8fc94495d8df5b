import numpy as np
import pytest

from mecdash import Setting, evaluate, solve
from mecdash.solvers.registry import BASELINES
from tests.oracles import random_scenario
from tests.reference import CASES, shared_case


@pytest.mark.parametrize("name", CASES)
def test_match_reference_cases(name):
    scenario, expected = shared_case(name)
    for baseline in BASELINES:
        key = baseline.replace("-", "_") + "_hz"
        assert solve(scenario, baseline).bandwidth_hz == pytest.approx(expected[key], rel=1e-9)


@pytest.mark.parametrize(
    "name", ["vr-video04", "vr-video19", "same-cpu-50x200", "mixed-30x200", "mixed-100x1000"]
)
def test_greedy_full_matches_large_cases(name):
    scenario, expected = shared_case(f"large/{name}")
    assert solve(scenario, "greedy-full").bandwidth_hz == pytest.approx(expected["greedy_full_hz"], rel=1e-9)


def test_are_feasible_and_prove_nothing():
    rng = np.random.default_rng(0)
    for _ in range(100):
        scenario = random_scenario(rng, 3, 8)
        for baseline in BASELINES:
            result = solve(scenario, baseline)
            assert evaluate(scenario, result.routes).feasible
            assert (result.status, result.lower_bound_hz, result.gap) == ("feasible", None, None)


@pytest.mark.parametrize(
    ("baseline", "cached_inputs", "row"),
    [
        ("greedy-cache", 2.5, [1, 4, 4, 4, 4]),
        ("greedy", 2.5, [2, 2, 4, 4, 4]),
        ("greedy", 2, [2, 2, 3, 4, 4]),
        ("greedy-full", 2.5, [2, 2, 3, 4, 4]),
    ],
)
def test_worked_example_with_energy_for_three_tasks(baseline, cached_inputs, row):
    setting = Setting(cached_inputs * 15e6, cpu_hz=1e11, energy_j=900, alpha=2, devices=1, tasks=5)
    assert solve(setting.symmetric_scenario(), baseline).routes.tolist() == [row]

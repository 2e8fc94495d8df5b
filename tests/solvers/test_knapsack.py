import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.errors import InputError
from tests.oracles import brute_force_hz, random_scenario
from tests.reference import KNAPSACK_CASES, shared_case


def highs_hz(scenario):
    """Problem 2 written out for HiGHS: a binary for each task on each of routes 1 to 3."""
    chance, bits, cpu_hz = scenario.popularity[0], scenario.input_bits, scenario.cpu_hz[0]
    cycles, nothing = bits * scenario.cycles_per_bit, np.zeros(scenario.tasks)
    output_hz = chance * scenario.output_bits / scenario.deadline_s / scenario.spectral_efficiency[0]
    input_hz = chance * bits / (scenario.deadline_s - cycles / cpu_hz) / scenario.spectral_efficiency[0]
    energy = chance * scenario.mu * cycles * cpu_hz**2 / scenario.energy_j[0]
    cache = np.r_[scenario.output_bits, bits, nothing] / scenario.cache_bits[0]
    rows = np.vstack([cache, np.r_[nothing, energy, energy], np.tile(np.eye(scenario.tasks), 3)])
    saving_hz = np.r_[output_hz, output_hz, output_hz - input_hz]
    found = milp(
        -1e4 * saving_hz / output_hz.sum(),
        constraints=LinearConstraint(1e3 * rows, ub=1e3),
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 1e-9},
    )
    return output_hz.sum() - saving_hz @ found.x.round()


def test_equals_brute_force():
    rng = np.random.default_rng(0)
    for _ in range(600):
        scenario = random_scenario(rng, 1, int(rng.integers(1, 7)))
        result, best_hz = mecdash.solve(scenario, "knapsack"), brute_force_hz(scenario)
        assert result.status == "optimal"
        assert result.bandwidth_hz == pytest.approx(best_hz, rel=1e-6)
        assert result.history[-1]["lower_bound_hz"] <= best_hz * (1 + 1e-11)


@pytest.mark.parametrize("seed", range(8))
def test_equals_highs_with_two_tight_budgets(seed):
    scenario = fresh_scenarios.mixed(seed, 1, 40)
    result = mecdash.solve(scenario, "knapsack")
    assert result.status == "optimal"
    assert result.bandwidth_hz == pytest.approx(highs_hz(scenario), rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_strongly_correlated_items_equal_the_textbook_table(seed):
    weights = np.random.default_rng(seed).integers(1, 1000, 200)
    profits, capacity = weights + 100, int(weights.sum() // 3)
    best = np.zeros(capacity + 1, dtype=int)
    for weight, profit in zip(weights, profits, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
    scenario = fresh_scenarios.mixed(0, 1, 200).replace(
        output_bits=weights, cache_bits=capacity, energy_j=0, popularity=[profits / weights / 1e4]
    )
    result = mecdash.solve(scenario, "knapsack")
    assert result.status == "optimal"
    assert profits[result.routes[0] == 1].sum() == best[-1]


@pytest.mark.parametrize("seed", range(30))
def test_strongly_correlated_items_are_solved_at_any_capacity(seed):
    scenario, best_hz = fresh_scenarios.knapsack(seed, 3, 500)
    assert mecdash.solve(scenario, "knapsack").bandwidth_hz == pytest.approx(best_hz, rel=1e-9)


def test_a_cancelled_search_claims_only_what_it_proved():
    scenario = fresh_scenarios.mixed(1, 1, 40)
    best_hz, statuses = highs_hz(scenario), set()
    for polls in range(8):
        answers = iter([False] * polls)
        result = mecdash.solve(scenario, "knapsack", cancelled=lambda answers=answers: next(answers, True))
        assert result.lower_bound_hz <= best_hz * (1 + 1e-9) <= result.bandwidth_hz * (1 + 2e-9)
        statuses.add(result.status)
    assert statuses == {"feasible", "optimal"}


def test_more_than_one_device_is_refused():
    with pytest.raises(InputError, match=r"one device.*Use auto"):
        mecdash.solve(fresh_scenarios.mixed(0, 2, 3), "knapsack")


@pytest.mark.parametrize("solver", ["knapsack", "auto"])
@pytest.mark.parametrize("name", KNAPSACK_CASES)
def test_published_optima(name, solver):
    scenario, expected = shared_case(f"knapsack/{name}")
    result = mecdash.solve(scenario, solver)
    assert result.status == "optimal"
    assert result.bandwidth_hz == pytest.approx(expected["best_hz"], rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [1, 2, 3])
@pytest.mark.parametrize("seed", range(2))
def test_thousands_of_items_are_proved_and_equal_the_textbook_table(seed, kind):
    scenario, best_hz = fresh_scenarios.knapsack(seed, kind, 3000)
    result = mecdash.solve(scenario, "knapsack")
    assert result.status == "optimal"
    assert result.bandwidth_hz == pytest.approx(best_hz, rel=1e-9)
    assert result.history[-1]["lower_bound_hz"] <= best_hz * (1 + 1e-11)

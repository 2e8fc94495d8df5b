"""The kernels behind auto's bound and its best responses, each against plain enumeration."""

import itertools

import numpy as np
import pytest

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.evaluator import bandwidth_hz, mec_hz
from mecdash.solvers.auto import multicasts, slicing
from mecdash.solvers.auto.best_response import empty_aggregates, gather_later, input_cost, respond
from mecdash.solvers.auto.problem import build_problem, to_choices, to_routes
from mecdash.solvers.auto.receiver_sets import best_receiver_sets
from tests.oracles import feasible_rows


def mean_maximum(values, chances):
    """For falling `values`, and each row of `chances`."""
    return sum(
        value * chances[..., k] * (1 - chances[..., :k]).prod(axis=-1) for k, value in enumerate(values)
    )


@pytest.mark.parametrize("pieces", [1, 2, 3, 16])
def test_envelope_finds_the_best_receiver_set_or_with_few_pieces_a_bound(pieces):
    rng = np.random.default_rng(0)
    for trial in range(400):
        size = int(rng.integers(1, 8))
        alone = -np.sort(-(rng.choice([1.0, 2.0], size) if trial % 3 == 0 else rng.uniform(0.1, 3, size)))
        chance = rng.choice([0.1, 0.5, 1.0], size) if trial % 2 else rng.uniform(0.01, 0.9, size)
        multipliers = alone * chance * (rng.choice([0, 0.5, 1], size) if trial % 5 == 0 else rng.random(size))
        casts = multicasts.Multicasts(
            np.array([0, size]), np.arange(size), chance, alone, np.zeros(2, np.int64), np.empty(0)
        )
        joined, bound = np.empty(size), np.empty(1)
        best_receiver_sets(casts, 0, 1, pieces, multipliers, joined, bound)
        sets = np.array(list(itertools.product((0, 1), repeat=size)))
        least = (mean_maximum(alone, chance * sets) - sets @ multipliers).min()
        assert bound[0] <= least + 1e-12
        if pieces > size:
            assert bound[0] == pytest.approx(least, abs=1e-12)
            assert mean_maximum(alone, chance * joined) - multipliers @ joined == pytest.approx(
                least, abs=1e-12
            )


def test_slicing_the_work_does_not_change_the_result(monkeypatch):
    scenario = fresh_scenarios.mixed(1, 15, 20)
    whole = mecdash.solve(scenario, iterations=3)
    monkeypatch.setattr(slicing, "_SLICE_WORK", 5)
    sliced = mecdash.solve(scenario, iterations=3)
    assert np.array_equal(sliced.routes, whole.routes)
    assert sliced.lower_bound_hz == pytest.approx(whole.lower_bound_hz, rel=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_each_reply_is_the_best_row_given_the_others(seed):
    scenario = fresh_scenarios.mixed(seed, 5, 4)
    problem = build_problem(scenario, mec_hz(scenario))
    choices = to_choices(problem, np.random.default_rng(seed).integers(3, 5, (5, 4)))
    aggregates, earlier = empty_aggregates(problem), empty_aggregates(problem)
    later = np.empty((len(choices), aggregates.shape[1]))
    cost = gather_later(problem, 0, 5, choices, aggregates, later) + input_cost(
        problem.class_rate, aggregates
    )
    assert cost * mec_hz(scenario) == pytest.approx(
        bandwidth_hz(scenario, to_routes(problem, scenario, choices))
    )

    no_pull, no_multipliers, prices = np.zeros(4), np.zeros((2, len(choices))), np.zeros((5, 2))
    for rank, device in enumerate(problem.device):
        respond(
            problem, rank, rank + 1, earlier, later, no_pull, no_multipliers, prices, choices, 256, 1e-12, 0.0
        )
        routes = to_routes(problem, scenario, choices)
        replied_hz, costs_hz = bandwidth_hz(scenario, routes), []
        for row in feasible_rows(scenario, device):
            routes[device] = row
            if np.array_equal(to_choices(problem, routes) == 2, routes[problem.device].ravel() == 3):
                costs_hz.append(bandwidth_hz(scenario, routes))
        assert replied_hz == pytest.approx(min(costs_hz), rel=1e-9)


def test_speed_classes_cost_a_crowd_of_distinct_speeds_nearly_right():
    scenario = fresh_scenarios.phones(0, 600, 4, is_charged=True, has_own_speeds=True)
    problem = build_problem(scenario, mec_hz(scenario))
    routes = np.where(scenario.cpu_hz[:, None] > [0.8e9, 1e9, 1.5e9, 2e9], 3, 1)
    choices, aggregates = np.int8(routes[problem.device].ravel() - 1), empty_aggregates(problem)
    cost = gather_later(problem, 0, 600, choices, aggregates, np.empty((len(choices), aggregates.shape[1])))
    cost += input_cost(problem.class_rate, aggregates)
    assert cost * mec_hz(scenario) == pytest.approx(bandwidth_hz(scenario, routes), rel=0.005)


def test_split_costs_pay_for_the_receivers_and_overcharge_no_receiver_set():
    rng = np.random.default_rng(3)
    for _ in range(200):
        size = int(rng.integers(1, 7))
        alone, chance = -np.sort(-rng.choice([0.5, 1.0, 2.0, 3.0], size)), rng.uniform(0.01, 0.99, size)
        casts = multicasts.Multicasts(
            np.array([0, size]), np.arange(size), chance, alone, np.zeros(2, np.int64), np.empty(0)
        )
        is_receiver, multipliers = rng.random(size) < 0.5, np.empty(size)
        multicasts.split_costs(casts, 0, 1, is_receiver, multipliers)
        assert multipliers @ is_receiver == pytest.approx(mean_maximum(alone, chance * is_receiver))
        assert multipliers.sum() == pytest.approx(mean_maximum(alone, chance))
        for receivers in map(np.array, itertools.product((0, 1), repeat=size)):
            assert multipliers @ receivers <= mean_maximum(alone, chance * receivers) + 1e-12


def test_a_first_sweep_that_is_cancelled_halfway_is_not_lost(monkeypatch):
    monkeypatch.setattr(slicing, "_SLICE_WORK", 5)
    scenario, costs_hz = fresh_scenarios.mixed(0, 6, 8), set()
    for polls in itertools.count():
        answers = iter([False] * polls)
        result = mecdash.solve(scenario, iterations=1, cancelled=lambda answers=answers: next(answers, True))
        costs_hz.add(result.bandwidth_hz)
        if result.stop_reason == "finished":
            break
    assert len(costs_hz) > 2

"""The examples of docs/model.md, one for each place where mecdash departs from the paper's text."""

import numpy as np
import pytest

from mecdash import Scenario, Setting, evaluate, solve
from mecdash.model.symmetric import closed_form, symmetric
from mecdash.paper.printed import printed_ratio, printed_shares
from mecdash.solvers.cccp.admm import AdmmStep
from mecdash.solvers.cccp.group_update import update_input, update_output
from mecdash.solvers.cccp.problem import penalised_problem
from mecdash.solvers.cccp.projection import project
from mecdash.solvers.choices import route_choices
from mecdash.solvers.rounding import as_weights
from mecdash.solvers.run import Run
from mecdash.solvers.sampling import multicast_groups

ONE_TASK = Scenario(
    deadline_s=0.02,
    mu=1e-27,
    input_bits=10e6,
    output_bits=30e6,
    cycles_per_bit=10,
    cache_bits=0,
    energy_j=1e4,
    cpu_hz=[6.25e9, 100e9],
    spectral_efficiency=[5, 1],
    popularity=[[1], [1]],
)
TASK_J = 1500
SYMMETRIC = Setting(cache_bits=0, cpu_hz=100e9, energy_j=0, alpha=2, devices=4, tasks=10)


def one_device(output_bits, popularity, cache_bits):
    return Scenario(
        deadline_s=1,
        mu=1,
        input_bits=output_bits,
        output_bits=output_bits,
        cycles_per_bit=1,
        cache_bits=cache_bits,
        energy_j=0,
        cpu_hz=1e3,
        spectral_efficiency=1,
        popularity=[popularity],
    )


def test_the_expectation_needs_no_samples():
    scenario = ONE_TASK.replace(popularity=[[0.5], [0.5]])
    assert evaluate(scenario, [[4], [4]]).bandwidth_hz == pytest.approx(825e6)


def test_max_times_max_can_cost_more_than_unicast():
    both_download = evaluate(ONE_TASK, [[3], [3]])
    assert both_download.bandwidth_hz == pytest.approx(2.5e9)
    assert both_download.unicast_hz == pytest.approx(1.026e9, rel=1e-3)


def test_unicast_uses_the_channel_of_equation_10():
    assert evaluate(ONE_TASK, [[4], [4]]).unicast_hz == pytest.approx(1.8e9)


def test_a_cache_limit_is_not_a_matroid():
    scenario = one_device([2, 1, 1], [0.3, 0.3, 0.3], cache_bits=2)
    fits = [evaluate(scenario, [row]).feasible for row in ([1, 4, 4], [4, 1, 1], [1, 1, 4], [1, 4, 1])]
    assert fits == [True, True, False, False]


def test_the_split_cannot_exceed_the_tasks():
    setting = SYMMETRIC.with_values({"cache": 0.8 * 10 * 30e6, "energy": 0.8 * TASK_J})
    form = closed_form(setting)
    assert printed_shares(2, form)[3] == pytest.approx(-0.2)
    assert printed_ratio(2, form) == pytest.approx(-0.2)
    assert form.ratio == solve(setting.symmetric_scenario(), "exact").bandwidth_hz == 0
    assert form.multicast_ratio == pytest.approx(0.86, abs=1e-3)


def test_rounding_the_split_down_is_not_optimal():
    setting = SYMMETRIC.with_values({"cache": 4 * 15e6, "energy": 0.15 * TASK_J, "alpha": 3})
    assert closed_form(setting).shares * 10 == pytest.approx([5 / 6, 1.5, 0, 23 / 3])
    assert symmetric(setting)["whole_task_split"] == [1, 1, 0, 8]
    exact = solve(setting.symmetric_scenario(), "exact")
    assert exact.bandwidth_hz / exact.mec_hz == pytest.approx(0.8)


def test_a_task_is_sent_when_at_least_one_device_asks():
    setting = SYMMETRIC.with_values({"devices": 1, "efficiency": 2})
    assert closed_form(setting).mec_hz == pytest.approx(750e6)


def test_a_slow_cpu_matters_when_energy_is_the_limit():
    setting = SYMMETRIC.with_values({"cache": 0.3 * 10 * 30e6, "energy": 3})
    assert closed_form(setting, {"cpu": [10e9, 14e9]}).ratio == pytest.approx([0.6, 0.649], abs=1e-3)


def test_greedy_caching_stops_before_the_task_that_overflows():
    assert solve(one_device([2, 2], [0.6, 0.4], cache_bits=3), "greedy-cache").routes.tolist() == [[1, 4]]


def test_the_difference_of_squares_needs_rescaling():
    def step_from_zero(channel, rate, cost):
        copy = np.empty(1)
        update_input(np.ones(1), np.ones(1), np.array([channel]), np.array([rate]), cost, 0.0, copy)
        return copy[0]

    # The product a·b is the same in both: c = 0.2 and R3 = 5e8, over an edge-only cost of 3e8 Hz.
    assert step_from_zero(0.2, 5e8, 1 / 3e8) == pytest.approx(2.4e-9, rel=1e-3)
    assert step_from_zero(1.0, 1.0, 0.2 * 5e8 / 3e8) == pytest.approx(0.6)


def test_tied_devices_share_the_multiplier():
    def value(copy):
        return copy.max() + ((copy - 1) ** 2).sum() / 2

    copy = np.empty(2)
    update_output(np.ones(2), np.ones(2), np.ones(2), copy)
    assert copy == pytest.approx([0.5, 0.5])
    assert (value(copy), value(np.array([0.0, 1.0]))) == pytest.approx((0.75, 1.5))


def test_a_slack_budget_has_no_price():
    target, x, prices = np.array([[0.5, 0, 0, 0.5]]), np.empty((1, 4)), np.ones(2)
    cache, energy = np.array([[1.0, 0.5, 0, 0]]), np.array([[0, 1.0, 1.0, 0]])
    project(target, np.ones(1), np.ones((1, 4), dtype=bool), cache, energy, prices, x)
    assert x == pytest.approx(target)
    assert prices.tolist() == [0, 0]


def test_a_large_penalty_can_leave_a_route_fractional():
    scenario = one_device([2, 2], [0.6, 0.4], cache_bits=3.5)
    problem = penalised_problem(
        scenario, route_choices(scenario), multicast_groups(np.array([[0], [0], [1]]), 2)
    )
    step, x = AdmmStep(problem, Run(scenario, "test"), 1.0, tolerance=1e-9), as_weights(np.array([[4, 4]]))
    for rho in (0, 1, 1000):
        x, _ = step(problem.linearised(x, rho), x)
    assert x[0, :, 0] == pytest.approx([1, 0.75])
    assert problem.objective(x, 2) - problem.objective(x, 0) == pytest.approx(2 * 0.375 / 3)
    assert solve(scenario, "cccp-admm").routes.tolist() == [[1, 4]]

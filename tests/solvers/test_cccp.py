"""The ADMM updates against cvxpy, and CCCP's descent."""

import dataclasses
import itertools

import cvxpy as cp
import numpy as np
import pytest

from mecdash import InputError, Scenario, Setting, evaluate, solve
from mecdash.solvers.cccp import conic
from mecdash.solvers.cccp.admm import AdmmStep, usual_samples
from mecdash.solvers.cccp.conic import ConicStep
from mecdash.solvers.cccp.group_update import update_input, update_output
from mecdash.solvers.cccp.problem import penalised_problem
from mecdash.solvers.cccp.projection import project
from mecdash.solvers.cccp.redraw import redrawn
from mecdash.solvers.cccp.repair import repaired
from mecdash.solvers.choices import route_choices
from mecdash.solvers.registry import BUILT_IN
from mecdash.solvers.rounding import as_weights
from mecdash.solvers.run import Run
from mecdash.solvers.sampling import draw_requests, multicast_groups
from tests.oracles import brute_force_hz, random_scenario, slot_cost_hz
from tests.reference import CASES, FIGURE_CASES, KNAPSACK_CASES, shared_case

LARGE_CASES = ["vr-video04", "vr-video19", "same-cpu-50x200", "mixed-30x200", "mixed-100x1000"]
TIGHT = {"solver": cp.CLARABEL, "tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def often_tied(rng, size, low, high):
    return rng.choice(np.linspace(low, high, 3), size) if rng.random() < 0.5 else rng.uniform(low, high, size)


def sampled_problem(rng, devices, tasks, samples=60):
    while True:
        scenario = random_scenario(rng, devices, tasks)
        requests = draw_requests(scenario, samples, seed=0)
        groups = multicast_groups(requests, tasks)
        if len(groups.task):
            return scenario, requests, penalised_problem(scenario, route_choices(scenario), groups)


def test_output_update_equals_cvxpy():
    rng = np.random.default_rng(0)
    for size in [1, 2, 3, 6] * 20:
        target, gamma, cost = (often_tied(rng, size, *ends) for ends in ((-0.5, 1.5), (0.5, 4), (0.2, 1)))
        x, top = cp.Variable(size), cp.Variable(nonneg=True)
        objective = top + gamma / 2 @ cp.square(x - target)
        cp.Problem(cp.Minimize(objective), [top >= cp.multiply(cost, x)]).solve(**TIGHT)
        copy = np.empty(size)
        update_output(target, gamma, cost, copy)
        assert copy == pytest.approx(x.value, abs=2e-5)


@pytest.mark.slow
def test_input_update_equals_cvxpy():
    rng = np.random.default_rng(1)
    for size in [1, 2, 2, 3, 4, 7] * 30:
        target, gamma, channel, rate = (
            often_tied(rng, size, *ends) for ends in ((-0.3, 1.5), (0.5, 4), (0.2, 1), (0.2, 1))
        )
        order = np.argsort(channel / rate)
        channel, rate = channel[order], rate[order]
        cost, imbalance = 10 ** rng.uniform(-1, 1), rng.choice([0, 0.2, 1]) * rng.uniform(-1, 1)
        x, a, b = cp.Variable(size), cp.Variable(nonneg=True), cp.Variable(nonneg=True)
        objective = cost * ((a + b) ** 2 / 4 - imbalance * (a - b) / 2) + gamma / 2 @ cp.square(x - target)
        limits = [a >= cp.multiply(channel, x), b >= cp.multiply(rate, x)]
        cp.Problem(cp.Minimize(objective), limits).solve(**TIGHT)
        copy = np.empty(size)
        update_input(target, gamma, channel, rate, cost, imbalance, copy)
        assert copy == pytest.approx(x.value, abs=2e-5)


def test_projection_equals_cvxpy():
    rng = np.random.default_rng(2)
    binding = set()
    for tasks in [1, 2, 5, 12] * 30:
        target = often_tied(rng, (tasks, 4), -1, 2)
        weight = 10 ** often_tied(rng, tasks, -2, 0)
        usable = (rng.random((tasks, 4)) < 0.85) | [False, False, False, True]
        cache = often_tied(rng, (tasks, 4), 0.2, 1) * [1, 1, 0, 0] * rng.uniform(1, 10) / tasks
        energy = often_tied(rng, (tasks, 1), 0.2, 1) * [0, 1, 1, 0] * rng.uniform(1, 10) / tasks
        x = cp.Variable((tasks, 4), nonneg=True)
        budgets = [cp.sum(cp.multiply(share, x)) <= 1 for share in (cache, energy)]
        distance = weight / 2 @ cp.sum(cp.square(x - target), axis=1)
        cp.Problem(cp.Minimize(distance), [*budgets, cp.sum(x, axis=1) == 1, x <= usable]).solve(**TIGHT)
        found, prices = np.empty((tasks, 4)), rng.choice([0, 0.01, 50.0], 2)
        project(target, weight, usable, cache, energy, prices, found)
        assert found == pytest.approx(x.value, abs=1e-4)
        for price, share in zip(prices, (cache, energy), strict=True):
            assert price >= 0
            assert price * (1 - (share * found).sum()) == pytest.approx(0, abs=1e-8)
        binding.add(tuple(prices > 0))
    assert len(binding) == 4


def test_multiplier_update_adds_the_disagreement():
    scenario = Setting(3e7, 1e11, 700, alpha=3, devices=3, tasks=4).unequal_scenario()
    groups = multicast_groups(draw_requests(scenario, 50, seed=0), 4)
    problem = penalised_problem(scenario, route_choices(scenario), groups)
    step, x = AdmmStep(problem, Run(scenario, "test"), gamma=1.0), as_weights(np.full((3, 4), 4))
    linearisation = problem.linearised(x, 0.1)
    for _ in range(3):
        before = step.inputs.multiplier.copy(), step.outputs.multiplier.copy()
        step.iterate(linearisation, x, 1)
        for copies, old, route in zip((step.inputs, step.outputs), before, (2, 3), strict=True):
            assert copies.multiplier - old == pytest.approx(
                copies.value - x[copies.device, copies.task, route]
            )
    assert np.abs(step.outputs.multiplier).max() > 0.1


def test_objective_of_a_whole_policy_is_the_mean_of_its_sampled_slots():
    rng = np.random.default_rng(3)
    for _ in range(20):
        scenario, requests, problem = sampled_problem(rng, 4, 3)
        routes = (problem.choices.usable * rng.random((4, 3, 4))).argmax(axis=2) + 1
        slots = [{k: task for k, task in enumerate(row) if task < 3} for row in requests]
        mean_hz = np.mean([slot_cost_hz(scenario, routes, slot) for slot in slots])
        assert problem.objective(as_weights(routes), 5.0) * problem.unit_hz == pytest.approx(mean_hz)


def problem_7(problem, linearisation, x=None):
    """Its least value, or its value at `x`, written out group by group."""
    devices, tasks = problem.weight.shape
    on = [cp.Variable((devices, tasks), nonneg=True) if x is None else x[:, :, j] for j in range(4)]
    value = -sum(cp.sum(cp.multiply(linearisation.pull[:, :, j], on[j])) for j in range(4))
    groups, limits = problem.groups, []
    for g, task in enumerate(groups.task):
        members = slice(*groups.starts[g : g + 2])
        on_3, on_4 = (on[j][groups.member_device[members], task] for j in (2, 3))
        a, b = cp.Variable(), cp.Variable()
        limits += [
            a >= cp.multiply(problem.channel[members], on_3),
            b >= cp.multiply(problem.rate[members], on_3),
        ]
        value += problem.input_cost[g] * ((a + b) ** 2 / 4 - linearisation.imbalance[g] * (a - b) / 2)
        value += cp.max(cp.multiply(problem.output_cost[members], on_4))
    if x is None:
        limits += [sum(on) == 1, *(on[j] <= problem.choices.usable[:, :, j] for j in range(4))]
        for share in (problem.choices.cache_share, problem.choices.energy_share):
            limits.append(sum(cp.sum(cp.multiply(share[:, :, j], on[j]), axis=1) for j in range(4)) <= 1)
    return cp.Problem(cp.Minimize(value), limits).solve(cp.CLARABEL)


@pytest.mark.slow
def test_both_steps_reach_the_value_of_problem_7():
    rng = np.random.default_rng(4)
    for _ in range(6):
        scenario, _, problem = sampled_problem(rng, 3, 4)
        x = problem.choices.usable * rng.random((3, 4, 4))
        x /= x.sum(axis=2, keepdims=True)
        linearisation, run = problem.linearised(x, rng.choice([0, 0.05, 0.5])), Run(scenario, "test")
        least = problem_7(problem, linearisation)
        for step, error in ((AdmmStep(problem, run, gamma=1.0), 1e-3), (ConicStep(problem, run), 1e-6)):
            reached = problem_7(problem, linearisation, step(linearisation, x)[0])
            assert reached == pytest.approx(least, rel=error, abs=1e-6)


@pytest.mark.parametrize("gamma", [1.0, 2.0])
def test_admm_reaches_the_value_of_problem_7_at_the_size_of_a_figure(gamma):
    scenario = Setting(187e6, 2e11, 1700, alpha=3, devices=4, tasks=50, input_bits=12.5e6).unequal_scenario()
    groups = multicast_groups(draw_requests(scenario, 1_000, seed=0), scenario.tasks)
    problem, run = penalised_problem(scenario, route_choices(scenario), groups), Run(scenario, "test")
    # With the usual penalty, cost and pull cancel at ρ = 0.5, and a relative error means nothing.
    problem = dataclasses.replace(problem, penalty=problem.weight)
    steps, x = (AdmmStep(problem, run, gamma), ConicStep(problem, run)), as_weights(np.full((4, 50), 4))

    def value(linearisation, x):
        a, b, outputs = problem.maxima(x)
        # a and b are only bounded below, and raising one pays while their sum is under |imbalance|.
        slack = np.maximum(np.abs(linearisation.imbalance) - a - b, 0)
        inputs = (a + b + slack) ** 2 / 4 - linearisation.imbalance * (a - b) / 2
        inputs -= np.abs(linearisation.imbalance) * slack / 2
        return problem.input_cost @ inputs + outputs.sum() - (linearisation.pull * x).sum()

    for rho in (0.01, 0.01, 0.05, 0.5):
        linearisation = problem.linearised(x, rho)
        by_admm, x = (step(linearisation, x)[0] for step in steps)
        assert value(linearisation, by_admm) == pytest.approx(value(linearisation, x), rel=1e-3)


def test_a_problem_too_large_to_compile_once_gives_the_same_answer(monkeypatch):
    scenario = Setting(9e7, 2e11, 1700, alpha=3, devices=3, tasks=8).unequal_scenario()
    compiled_once = solve(scenario, "cccp", rho_growth=4)
    monkeypatch.setattr(conic, "_MAX_COMPILED_CELLS", 0)
    # As a function it runs in this process, where the limit is patched.
    each_step = solve(scenario, BUILT_IN["cccp"].load(), rho_growth=4)
    assert each_step.bandwidth_hz == pytest.approx(compiled_once.bandwidth_hz)


def test_cccp_refuses_a_sample_too_large_for_a_general_solver():
    scenario = Setting(9e7, 2e11, 1700, alpha=3, devices=400, tasks=20).unequal_scenario()
    with pytest.raises(InputError, match="fewer samples, or cccp-admm"):
        solve(scenario, "cccp")


def test_an_exact_step_never_raises_the_objective():
    rng = np.random.default_rng(5)
    for _ in range(10):
        scenario, _, problem = sampled_problem(rng, 4, 5)
        run = Run(scenario, "test")
        for step in (ConicStep(problem, run), AdmmStep(problem, run, gamma=1.0, tolerance=1e-9)):
            x, values = as_weights(np.full((4, 5), 4)), []
            for _ in range(6):
                values.append(problem.objective(x, 0.1))
                x, _ = step(problem.linearised(x, 0.1), x)
            assert np.diff(values).max() <= 1e-6


@pytest.mark.parametrize("solver", ["cccp", "cccp-admm"])
def test_history_falls_at_each_rho(solver):
    scenario = Setting(9e7, 2e11, 1700, alpha=3, devices=4, tasks=20).unequal_scenario()
    history = solve(scenario, solver).history
    assert len({row["rho"] for row in history}) > 3
    for before, after in itertools.pairwise(history):
        assert after["rho"] > before["rho"] or after["objective_hz"] <= before["objective_hz"] * (1 + 1e-12)
    assert {row["rho"] for row in solve(scenario, solver, rho=0.1, rho_growth=1).history} == {0.1}


def test_repair_is_feasible_and_leaves_a_whole_policy_alone():
    rng = np.random.default_rng(6)
    for _ in range(100):
        scenario = random_scenario(rng, 3, 8)
        choices = route_choices(scenario)
        routes = repaired(scenario, choices, rng.dirichlet(np.ones(4), (3, 8)))
        assert evaluate(scenario, routes).feasible
        routes[:, :4] = 4
        assert (repaired(scenario, choices, as_weights(routes)) == routes).all()


def test_added_costs_are_differences_of_sampled_slots():
    rng = np.random.default_rng(7)
    for _ in range(10):
        scenario, requests, problem = sampled_problem(rng, 4, 2, samples=20)
        routes = (problem.choices.usable * rng.random((4, 2, 4))).argmax(axis=2) + 1
        slots = [{k: task for k, task in enumerate(row) if task < 2} for row in requests]
        added_hz = problem.added_costs(as_weights(routes)) * problem.unit_hz
        for device, task, column in np.argwhere(problem.choices.usable):
            means_hz, changed = [], routes.copy()
            for changed[device, task] in (1, column + 1):
                means_hz.append(np.mean([slot_cost_hz(scenario, changed, slot) for slot in slots]))
            assert added_hz[device, task, column] == pytest.approx(
                means_hz[1] - means_hz[0], abs=1e-9 * problem.unit_hz
            )


@pytest.mark.parametrize("tasks", [3, 40])
def test_redrawn_routes_are_feasible(tasks):
    rng = np.random.default_rng(8)
    for _ in range(25):
        scenario, _, problem = sampled_problem(rng, 3, tasks, samples=200)
        x = rng.dirichlet(np.ones(4), (3, tasks))
        routes = redrawn(problem, x, repaired(scenario, problem.choices, x), rng)
        assert evaluate(scenario, routes).feasible


def test_a_large_split_task_is_kept_at_the_price_of_a_small_one():
    # The small task saves more for each bit, so the iterate caches it and nine tenths of the large one.
    scenario = Scenario(
        deadline_s=1,
        mu=1,
        input_bits=[1, 10],
        output_bits=[1, 10],
        cycles_per_bit=1,
        cache_bits=10,
        energy_j=0,
        cpu_hz=1,
        spectral_efficiency=1,
        popularity=[[0.6, 0.4]],
    )
    assert solve(scenario, "cccp-admm").bandwidth_hz == pytest.approx(brute_force_hz(scenario))


def test_admm_takes_more_samples_for_many_tasks():
    scenario = Setting(2e9, 2e11, 1700, alpha=3, devices=2, tasks=1_000).unequal_scenario()
    assert usual_samples(scenario) == 10_000
    assert (
        solve(scenario, "cccp-admm").bandwidth_hz < solve(scenario, "cccp-admm", samples=1_000).bandwidth_hz
    )


@pytest.mark.parametrize("name", CASES)
def test_admm_on_the_reference_cases(name):
    scenario, expected = shared_case(name)
    result = solve(scenario, "cccp-admm")
    assert evaluate(scenario, result.routes).feasible
    assert result.bandwidth_hz <= (1.05 if name in FIGURE_CASES else 1.1) * expected["best_hz"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*(f"knapsack/{name}" for name in KNAPSACK_CASES), *(f"large/{name}" for name in LARGE_CASES)]
)
def test_admm_is_feasible_on_the_other_reference_cases(name):
    scenario, expected = shared_case(name)
    result = solve(scenario, "cccp-admm", samples=100, rho_growth=8)
    assert evaluate(scenario, result.routes).feasible
    assert result.bandwidth_hz < expected["mec_hz"]

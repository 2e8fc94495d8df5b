"""Algorithm 1's outer loop: linearise, solve Problem 7, repeat, and raise ρ until the routes are whole."""

import dataclasses
from collections.abc import Callable

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.cccp.problem import Linearisation, PenalisedProblem, penalised_problem
from mecdash.solvers.cccp.redraw import redrawn
from mecdash.solvers.cccp.repair import repaired
from mecdash.solvers.choices import route_choices
from mecdash.solvers.options import USUAL_SAMPLES
from mecdash.solvers.rounding import as_weights, fractional_share, starting_routes
from mecdash.solvers.run import Run
from mecdash.solvers.sampling import draw_requests, multicast_groups

# Past this the penalty outweighs the cost, and what is still split is held there by a budget.
_LAST_RHO = 2.0
_MAX_STEPS_PER_RHO = 100

Step = Callable[[Linearisation, Floats], tuple[Floats, dict[str, float]]]
"""Solves Problem 7 from the last iterate. Returns a feasible x and figures for the history."""


@dataclasses.dataclass(frozen=True)
class Schedule:
    rho: float
    rho_growth: float
    delta: float
    samples: int = USUAL_SAMPLES


def run_cccp(run: Run, schedule: Schedule, make_step: Callable[[PenalisedProblem], Step]) -> None:
    """Sample the scenario and descend from the start."""
    requests = draw_requests(run.scenario, schedule.samples, run.seed)
    groups = multicast_groups(requests, run.scenario.tasks, run.should_stop)
    choices = route_choices(run.scenario)
    start = starting_routes(run, choices)
    if len(groups.task) and not run.should_stop():
        problem = penalised_problem(run.scenario, choices, groups)
        x = as_weights(np.where(problem.weight > 0, start, np.int8(4)))
        descend(run, problem, schedule, make_step(problem), x)


def descend(run: Run, problem: PenalisedProblem, schedule: Schedule, step: Step, x: Floats) -> Floats:
    """Offer the iterate's roundings each time CCCP converges. Returns the last iterate."""
    rho, start, rng = schedule.rho, x, np.random.default_rng(run.seed)
    while not run.should_stop():
        x = _settle(run, problem, step, x, rho, schedule.delta)
        if x is start and run.should_stop():
            break
        run.offer(routes := repaired(run.scenario, problem.choices, x))
        if fractional_share(x) and not run.should_stop():
            run.offer(redrawn(problem, x, routes, rng))
        run.record(
            rho=rho,
            objective_hz=problem.objective(x, rho) * problem.unit_hz,
            fractional=fractional_share(x),
            bandwidth_hz=run.bandwidth_hz,
        )
        if not rho < rho * schedule.rho_growth <= _LAST_RHO or fractional_share(x) == 0:
            break
        rho *= schedule.rho_growth
    return x


def _settle(run: Run, problem: PenalisedProblem, step: Step, x: Floats, rho: float, delta: float) -> Floats:
    objective = problem.objective(x, rho)
    for _ in range(_MAX_STEPS_PER_RHO):
        proposal, figures = step(problem.linearised(x, rho), x)
        gain = objective - problem.objective(proposal, rho)
        # An exact step never raises the objective. An inexact one may, and then x is kept.
        if gain > 0:
            x, objective = proposal, objective - gain
        run.record(
            rho=rho, objective_hz=objective * problem.unit_hz, fractional=fractional_share(x), **figures
        )
        if not gain > delta * objective or run.should_stop():
            break
    return x

"""Solve the subset MILP until its answer is optimal by the evaluator's tolerances, not only by HiGHS's."""

import numpy as np

from mecdash.model.arrays import Bools, Floats
from mecdash.model.plan import overruns
from mecdash.solvers.baselines import greedy_routes
from mecdash.solvers.choices import Choices, route_choices
from mecdash.solvers.exact.program import SubsetProgram
from mecdash.solvers.highs import minimise
from mecdash.solvers.result import OPTIMAL_GAP
from mecdash.solvers.rounding import as_weights, rounded
from mecdash.solvers.run import Run

# HiGHS's tolerances are absolute, so the best known cost is scaled far above them,
# and each bound gives up a margin that covers them.
_SCALED_COST = 1e4
_BOUND_MARGIN = 1e-4
# HiGHS discards what is within this gap of its best solution, and then reports that solution as the bound.
_GAP = OPTIMAL_GAP / 10

_RECORDED_GAIN = 1e-4


def solve_exact(run: Run) -> None:
    choices = route_choices(run.scenario)
    run.offer(greedy_routes(run.scenario, always_download=True))
    if run.start is not None and not run.offer(run.start):
        run.offer(rounded(choices, as_weights(run.start)))
    run.note_start(run.bandwidth_hz)
    run.prove(0.0)
    _record(run)
    fine = np.zeros((2, run.scenario.devices), dtype=bool)
    while not (run.goal_reached or run.should_stop()):
        before_hz = run.bandwidth_hz
        overrun = _branch_and_bound(run, SubsetProgram(run.scenario, choices, fine), choices, proves=True)
        # The margin is a share of the cost before the pass. If that fell far, the next pass is rescaled.
        if not (overrun & ~fine).any() and run.bandwidth_hz > before_hz / 2:
            break
        fine |= overrun
    if not (run.goal_reached or run.should_stop()):
        # The program's optimum lies within 1e-10 of the edge of a budget, on the wrong side.
        program = SubsetProgram(run.scenario, choices, np.ones_like(fine), only_feasible=True)
        _branch_and_bound(run, program, choices, proves=False)


def _branch_and_bound(run: Run, program: SubsetProgram, choices: Choices, *, proves: bool) -> Bools:
    """Returns the budgets that the program's best solution overruns."""
    unit_hz, routes = run.bandwidth_hz / _SCALED_COST, run.routes
    recorded_bound = 0.0

    def take_solution(solution: Floats, objective: float) -> None:
        nonlocal routes
        routes = program.routes(solution)
        if run.offer(routes) or run.offer(rounded(choices, as_weights(routes))):
            _record(run)

    def take_bound(bound: float) -> None:
        nonlocal recorded_bound
        run.prove((bound * (1 - 2 * _GAP) - _BOUND_MARGIN) * unit_hz)
        if bound > recorded_bound * (1 + _RECORDED_GAIN):
            recorded_bound = bound
            _record(run)

    minimise(
        program.milp(run.bandwidth_hz, unit_hz),
        run,
        take_solution,
        take_bound if proves else lambda bound: None,
        start=program.counts(run.routes),
        mip_rel_gap=_GAP,
        mip_feasibility_tolerance=1e-7,
        mip_heuristic_run_feasibility_jump=False,
    )
    _record(run)
    return overruns(run.scenario, routes)


def _record(run: Run) -> None:
    run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=min(run.lower_bound_hz or 0.0, run.bandwidth_hz))

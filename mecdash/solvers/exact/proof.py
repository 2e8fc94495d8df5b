"""Solve the subset MILP until its answer is proved in the evaluator's terms, not only within HiGHS's."""

from mecdash.model.arrays import Floats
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

# A pass can end unproved if HiGHS's tolerance let a policy past a budget, or if the cost fell so far that
# the margin matters. The next pass is rescaled and stricter.
_FEASIBILITY_TOLERANCES = (1e-7, 1e-9, 1e-10, 1e-10)

_RECORDED_GAIN = 1e-4


def solve_exact(run: Run) -> None:
    choices = route_choices(run.scenario)
    run.offer(greedy_routes(run.scenario, always_download=True))
    if run.start is not None and not run.offer(run.start):
        run.offer(rounded(choices, as_weights(run.start)))
    run.start_hz = run.bandwidth_hz
    run.prove(0.0)
    _record(run)
    if run.proved or run.should_stop():
        return
    program = SubsetProgram(run.scenario, choices)
    for tolerance in _FEASIBILITY_TOLERANCES:
        _branch_and_bound(run, program, choices, tolerance)
        _record(run)
        if run.proved or run.should_stop():
            return


def _branch_and_bound(run: Run, program: SubsetProgram, choices: Choices, tolerance: float) -> None:
    unit_hz = run.bandwidth_hz / _SCALED_COST
    recorded_bound = 0.0

    def take_solution(solution: Floats, objective: float) -> None:
        routes = program.routes(solution)
        if run.offer(routes) or run.offer(rounded(choices, as_weights(routes))):
            _record(run)

    def take_bound(bound: float) -> None:
        nonlocal recorded_bound
        run.prove((bound - _BOUND_MARGIN) * unit_hz)
        if bound > recorded_bound * (1 + _RECORDED_GAIN):
            recorded_bound = bound
            _record(run)

    minimise(
        program.milp(run.bandwidth_hz, unit_hz),
        run,
        take_solution,
        take_bound,
        start=program.counts(run.routes),
        mip_rel_gap=OPTIMAL_GAP / 10,
        mip_feasibility_tolerance=tolerance,
    )


def _record(run: Run) -> None:
    run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=min(run.lower_bound_hz or 0.0, run.bandwidth_hz))

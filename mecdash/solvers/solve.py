"""`solve`, the one entry point to every method."""

import dataclasses
import functools
import math
from collections.abc import Callable

from numpy.typing import ArrayLike

from mecdash.model.plan import as_routes
from mecdash.model.scenario import Scenario
from mecdash.model.units import format_hz
from mecdash.solvers.call import SolveCall
from mecdash.solvers.method import Entry, Method, MethodError, as_method
from mecdash.solvers.registry import DEFAULT, method_named
from mecdash.solvers.result import Result, exceeds
from mecdash.solvers.run import Enough, Run
from mecdash.solvers.supervision import Outcome, supervise

Solver = str | Method | Callable[..., object]

# An installed method runs unattended in sweeps and pages, so it must not hang for good.
_INSTALLED_TIME_LIMIT_S = 60.0


def solve(
    scenario: Scenario,
    solver: Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    start: ArrayLike | Result | None = None,
    *,
    on_progress: Callable[[Result], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **options: float,
) -> Result:
    """Find a feasible plan with a low mean bandwidth.

    Args:
        scenario: What to solve.
        solver: A method's name (docs/solvers.md), or your own function or `Method`.
        time_limit: Seconds after which the best plan so far is returned.
        seed: Fixes every random choice.
        start: An earlier result or its routes to begin from. It need not fit the budgets.
        on_progress: Called with the best result so far, at most ten times a second.
        cancelled: Polled while solving; once it returns True, the best plan so far is returned.
        options: The method's own options, such as `iterations` or `samples`.

    >>> import mecdash
    >>> scenario = mecdash.Setting(90e6, 50e9, 0, alpha=3, devices=2, tasks=4).unequal_scenario()
    >>> solve(scenario, time_limit=5).bandwidth_hz <= solve(scenario, "greedy").bandwidth_hz
    True
    """
    return solve_until(Enough(), scenario, solver, time_limit, seed, start, on_progress, cancelled, options)


def solve_until(
    enough: Enough,
    scenario: Scenario,
    solver: Solver,
    time_limit: float | None,
    seed: int,
    start: ArrayLike | Result | None,
    on_progress: Callable[[Result], None] | None,
    cancelled: Callable[[], bool] | None,
    options: dict[str, float],
) -> Result:
    """`solve`, but a built-in search stops as soon as its plan or bound meets `enough`."""
    method: Entry | Method = method_named(solver) if isinstance(solver, str) else as_method(solver)
    if isinstance(method, Entry):
        name = method.name
        time_limit = _INSTALLED_TIME_LIMIT_S if time_limit is None and method.is_outside else time_limit
    else:
        name = getattr(method.function, "__name__", type(method.function).__name__)
    routes = start.routes if isinstance(start, Result) else start
    call = SolveCall(
        scenario, name, time_limit, seed, None if routes is None else as_routes(scenario, routes), options
    )
    new_run = functools.partial(
        Run, scenario, name, **call.settings, on_progress=on_progress, cancelled=cancelled
    )
    if isinstance(method, Entry) and method.kind != "external":
        keywords = call.checked_options(method.options, method.misfit(scenario))
        function = method.load(scenario).function
        run = new_run()
        run.enough = enough
        function(run, **keywords)
        return run.finish()
    outcome = supervise(method, call, new_run, is_cancelled=bool(cancelled and cancelled()))
    assert outcome.run is not None
    if isinstance(method, Entry) and not method.is_outside:
        return outcome.run.finish()
    return _with_proved_bound(outcome.run, outcome, cancelled)


def _with_proved_bound(run: Run, outcome: Outcome, cancelled: Callable[[], bool] | None) -> Result:
    """An outside method's result, beside the bound that the default solver proves."""
    has_plan, claimed_hz = run.bandwidth_hz < math.inf, outcome.claimed_bound_hz
    if not outcome.has_returned and run.stopped == "time limit":
        hung = f"solver {run.solver} did not stop at its time limit of {run.time_limit_s:g} s, and was ended"
        if not has_plan:
            raise MethodError(
                f"{hung} before it offered a plan; give it more time, or have it check run.should_stop()"
            )
        run.warnings.append(f"{hung}; this is the best plan that it had offered.")
    elif not has_plan and run.stopped != "cancelled":
        run.warnings.append(f"solver {run.solver} offered no feasible plan, so this is edge-only.")
    result = run.finish()
    proof = solve(run.scenario, DEFAULT.name, _proof_time_s(run), start=result, cancelled=cancelled)
    warnings = [*result.warnings, *proof.warnings]
    best_hz = min(result.bandwidth_hz, proof.bandwidth_hz)
    if claimed_hz and exceeds(claimed_hz, best_hz, result.mec_hz):
        warnings.append(
            f"solver {run.solver} claims a bound of {format_hz(claimed_hz, 6)}, which is wrong: "
            f"a feasible plan needs {format_hz(best_hz, 6)}."
        )
    return dataclasses.replace(
        result,
        lower_bound_hz=proof.lower_bound_hz and min(proof.lower_bound_hz, result.bandwidth_hz),
        bound_solver=proof.bound_solver,
        claimed_bound_hz=claimed_hz,
        warnings=tuple(warnings),
    )


def _proof_time_s(run: Run) -> float | None:
    """The time limit for `auto`'s bound: the run's own if that is under a second, or else none."""
    return run.time_limit_s if run.time_limit_s and run.time_limit_s < 1 else None

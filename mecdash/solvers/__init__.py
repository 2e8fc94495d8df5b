"""One `solve` in front of every method."""

import math
from collections.abc import Callable
from numbers import Integral, Real

from numpy.typing import ArrayLike

from mecdash.model.errors import InputError, quoted
from mecdash.model.policy import as_routes
from mecdash.model.scenario import Scenario
from mecdash.solvers import auto
from mecdash.solvers.registry import method_for
from mecdash.solvers.result import Result
from mecdash.solvers.run import Run

__all__ = ["Result", "solve"]


def solve(
    scenario: Scenario,
    solver: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    start: ArrayLike | Result | None = None,
    *,
    on_progress: Callable[[Result], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **options: float,
) -> Result:
    """Find a feasible policy with a low mean bandwidth.

    Args:
        scenario: What to solve.
        solver: A method's name; docs/solvers.md compares them.
        time_limit: Seconds after which the best policy so far is returned.
        seed: Fixes every random choice.
        start: An earlier result or its routes to begin from. It need not fit the budgets.
        on_progress: Called with the best result so far, at most ten times a second.
        cancelled: Polled while solving; once it returns True, the best policy so far is returned.
        options: The method's own options, such as `iterations` or `samples`.
    """
    method = method_for(solver, scenario)
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit <= math.inf):
        raise InputError(f"the time limit must be more than zero seconds, not {quoted(time_limit)}")
    if not (isinstance(seed, Integral) and 0 <= seed < 2**63):
        raise InputError(f"the seed must be a whole number from 0 to 2^63 − 1, not {quoted(seed)}")
    if unknown := sorted(options.keys() - set(method.options)):
        takes = ", ".join(method.options) or "none"
        raise InputError(f"solver {solver} has no option {unknown[0]} (its options: {takes})")
    routes = start.routes if isinstance(start, Result) else start
    # A closed form need not wait for the kernels to load, let alone to compile.
    entry = auto.search if solver == "auto" and auto.is_symmetric(scenario) else method.load()
    run = Run(
        scenario,
        solver,
        time_limit_s=time_limit,
        seed=int(seed),
        start=None if routes is None else as_routes(scenario, routes),
        on_progress=on_progress,
        cancelled=cancelled,
    )
    entry(run, **options)
    return run.finish()

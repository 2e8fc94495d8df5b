"""A solve with a time limit that does not wait for the compiler."""

import dataclasses
import math
import time
from pathlib import Path

from mecdash.model.arrays import Routes
from mecdash.model.scenario import Scenario
from mecdash.solvers.auto.symmetric import is_symmetric
from mecdash.solvers.interim.compiler import Compiler
from mecdash.solvers.interim.search import search_without_kernels
from mecdash.solvers.registry import DEFAULT
from mecdash.solvers.request import Request
from mecdash.solvers.result import Result
from mecdash.solvers.run import Run
from mecdash.solvers.solve import solve

# With less time left than this, the compiler is unlikely to finish.
_WORTH_WAITING_S = 15.0
_POLL_S = 0.1


def solve_without_waiting(
    scenario: Scenario,
    solver: str,
    time_limit: float | None,
    seed: int,
    start: Routes | None,
    **options: float,
) -> Result:
    """`solve`, but while `auto`'s kernels are missing, the time goes to the search that needs none.

    If they are ready before the limit, `auto` goes on from that search's policy. Without a limit the answer
    must not depend on the clock, so `auto` is awaited.
    """
    if solver == DEFAULT.name and time_limit not in (None, math.inf) and not is_symmetric(scenario):
        request = Request(scenario, solver, time_limit, seed, start, options)
        request.checked_options(DEFAULT.options, misfit=None)
        if compiler := _compiler_if_needed():
            return _meanwhile(request, compiler)
    return solve(scenario, solver, time_limit, seed, start, **options)  # type: ignore[arg-type]


def _compiler_if_needed() -> Compiler | None:
    """None if the kernels are loaded, or if no other process can compile them for this one."""
    from mecdash.solvers.compiled import NotCompiled, refusing_to_compile

    try:
        with refusing_to_compile():
            DEFAULT.load()
    except NotCompiled as missing:
        try:
            return Compiler(Path(missing.cache_folder)) if missing.cache_folder else None
        except OSError:
            return None
    return None


def _meanwhile(request: Request, compiler: Compiler) -> Result:
    run = Run(request.scenario, request.solver, **request.settings, cancelled=compiler.has_ended)
    search_without_kernels(run)
    if run.seconds_left > _WORTH_WAITING_S:
        while not (run.proved or run.should_stop()):
            time.sleep(_POLL_S)
    interim, left_s = run.finish(), run.seconds_left
    if interim.stop_reason != "cancelled":
        return interim
    if left_s < run.allowed_delay_s:
        return dataclasses.replace(interim, stop_reason="time limit")
    result = solve(request.scenario, request.solver, left_s, request.seed, interim, **request.options)
    return dataclasses.replace(result, seconds=interim.seconds + result.seconds)

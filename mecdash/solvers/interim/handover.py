"""A solve with a time limit that does not wait for numba to compile `auto`."""

import contextlib
import dataclasses
import functools
import math
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from mecdash.model.arrays import Routes
from mecdash.model.errors import kind_of
from mecdash.model.scenario import Scenario
from mecdash.solvers.auto.symmetric import is_symmetric
from mecdash.solvers.call import SolveCall
from mecdash.solvers.interim.compiler import Compiler
from mecdash.solvers.interim.search import NOTE, search_without_kernels
from mecdash.solvers.planner import Planner
from mecdash.solvers.registry import DEFAULT
from mecdash.solvers.result import Result
from mecdash.solvers.run import Run
from mecdash.solvers.solve import solve

if TYPE_CHECKING:
    from mecdash.solvers.compiled import NotCompiled

NO_CACHE_NOTE = (
    "The compiled solver cannot be kept, so this answer is from a simpler search, and its bound is weaker. "
    "Set NUMBA_CACHE_DIR to a writable folder with room, or solve without a time limit."
)

# With less time left than this, the compiler is unlikely to finish.
_WORTH_WAITING_S = 15.0
# Compiling in this process cannot be interrupted, so it needs several times its usual length.
_AMPLE_TO_COMPILE_S = 180.0
_KERNELS_BYTES = 5_000_000
_POLL_S, _BRIEF_S = 0.1, 0.5


def solve_without_waiting(
    scenario: Scenario,
    solver: str,
    time_limit: float | None,
    seed: int,
    start: Routes | None,
    **options: float,
) -> Result:
    """`solve`, but while `auto`'s kernels are missing, the time goes to the search that needs none.

    If they are ready before the limit, `auto` goes on from that search's plan. Without a limit the answer
    must not depend on the clock, so `auto` is awaited.
    """
    if solver == DEFAULT.name and time_limit not in (None, math.inf) and not is_symmetric(scenario):
        call = SolveCall(scenario, solver, time_limit, seed, start, options)
        call.checked_options(DEFAULT.options, misfit=None)
        if missing := _missing_kernel():
            return _meanwhile(call, _compiler_for(missing.cache_folder))
    return solve(scenario, solver, time_limit, seed, start, **options)  # type: ignore[arg-type]


@contextlib.contextmanager
def plan_without_compiling(scenario: Scenario, planner: Planner) -> Iterator[Routes | None]:
    """The simpler search's plan, with its warning, if `auto` would first have to be compiled. Else None.

    The compiler starts when the block ends, so that it takes no core from the caller.
    """
    if planner.solver != DEFAULT.name or is_symmetric(scenario) or not (missing := _missing_kernel()):
        yield None
        return
    call = SolveCall(scenario, DEFAULT.name, planner.time_limit_s or _BRIEF_S, planner.seed, None, {})
    search_without_kernels(run := Run(scenario, call.solver, **call.settings))
    result = run.finish()
    planner.warnings += result.warnings if missing.cache_folder else [NO_CACHE_NOTE]
    yield result.routes
    _compiler_for(missing.cache_folder)


def _missing_kernel() -> "NotCompiled | None":
    """Load the kernels, up to the first that would have to be compiled."""
    from mecdash.solvers.compiled import NotCompiled, refusing_to_compile

    try:
        with refusing_to_compile():
            DEFAULT.load()
    except NotCompiled as missing:
        return missing
    return None


def _compiler_for(cache_folder: str | None) -> Compiler | None:
    """A background compiler, or None if it could not save the kernels in that folder."""
    with contextlib.suppress(OSError):
        if cache_folder and shutil.disk_usage(cache_folder).free > _KERNELS_BYTES:
            return Compiler(Path(cache_folder))
    return None


def _meanwhile(call: SolveCall, compiler: Compiler | None) -> Result:
    were_kept = functools.cache(lambda: not _missing_kernel())

    def is_compiling() -> bool:
        return compiler is not None and not compiler.has_ended()

    def is_ready() -> bool:
        return compiler is not None and compiler.has_ended() and were_kept()

    run = Run(call.scenario, call.solver, **call.settings, cancelled=is_ready)
    search_without_kernels(run)
    if run.seconds_left > _WORTH_WAITING_S:
        while is_compiling() and not (run.goal_reached or run.should_stop()):
            time.sleep(_POLL_S)
    interim = run.finish()
    if (
        run.goal_reached
        or run.stopped == "time limit"
        or not (is_ready() or run.seconds_left > _AMPLE_TO_COMPILE_S)
    ):
        if is_compiling() or is_ready():
            return interim
        notes = (NO_CACHE_NOTE if kind_of(each) == NOTE.kind else each for each in interim.warnings)
        return dataclasses.replace(interim, warnings=tuple(notes))
    DEFAULT.load()
    spent_s, left_s = run.seconds, run.seconds_left
    if left_s < run.allowed_delay_s:
        return dataclasses.replace(interim, stop_reason="time limit")
    result = solve(call.scenario, call.solver, left_s, call.seed, interim, **call.options)
    return dataclasses.replace(result, seconds=spent_s + result.seconds)

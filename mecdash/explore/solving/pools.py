"""The workers that all visitors share, so that no visitor's solve stalls another's sliders."""

import os

from mecdash.jobs.cores import usable_cores
from mecdash.jobs.pool import Pool
from mecdash.solvers.registry import DEFAULT

RETRIES = 2
"""The live view has no "Run again" button, so it retries a job whose worker has died."""


def _lower_priority() -> None:
    if hasattr(os, "nice"):
        os.nice(19)


def _load_the_solver() -> None:
    _lower_priority()
    DEFAULT.load()


# Short solves have workers of their own, so that a long one never delays a slider's answer.
# They leave one core to the server.
QUICK = Pool(max(1, min(usable_cores() - 1, 4)), prepare=_load_the_solver)
LONG = Pool(3, most_running_each=2, prepare=_load_the_solver)
# Identical devices and the baselines need no compiled code, so their answers never wait for it.
DIRECT = Pool(1, prepare=_lower_priority)


def waiting_text(pool: Pool) -> str:
    if pool.is_warming_up:
        compiling = "" if pool is DIRECT else " The very first start compiles it, which can take a minute."
        return f"Starting the solver.{compiling}"
    others = pool.waiting - 1
    return "Waiting for a free solver" + (f", with {others} more in the queue." if others > 0 else ".")


def deaths() -> int:
    """How many workers have stopped unexpectedly."""
    return sum(pool.deaths for pool in (DIRECT, QUICK, LONG))

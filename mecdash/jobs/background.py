"""Workers for a single call that must not block or harm its caller: it can be ended, and it can crash."""

import functools
import os
import sys
import time
from collections.abc import Callable
from typing import Any

from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool

GRACE_S = 0.7
POLL_S = 0.01

_MOST_AT_ONCE = 64


def submit(function: Callable[..., Any], *args: Any, on_change: Callable[[Job], None] | None = None) -> Job:
    job = Job("", _on_path, (sys.path, function, *args), on_change=on_change, grace_s=GRACE_S)
    return _pool(os.getpid()).submit(job)


def wait(job: Job, most_s: float, poll: Callable[[], object] = bool) -> Job:
    """Wait until the job ends, `most_s` pass or `poll` raises. If it is still running then, cancel it."""
    give_up = time.monotonic() + most_s
    try:
        while not job.wait(POLL_S) and time.monotonic() < give_up:
            poll()
    finally:
        job.cancel()
    return job


@functools.cache
def _pool(pid: int) -> Pool:
    """One for each process, because a fork has none of its parent's threads."""
    return Pool(_MOST_AT_ONCE, most_running_each=_MOST_AT_ONCE)


def _on_path(search_path: list[str], function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Call with the parent's `sys.path`, which may have grown since the worker started."""
    sys.path += [folder for folder in search_path if folder not in sys.path]
    return function(*args, **keywords)

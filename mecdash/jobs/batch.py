"""One function on many items: in this process, on a pool, or on a Dask cluster."""

import contextlib
import functools
import itertools
import pickle
import queue
from collections.abc import Callable, Generator, Sequence
from typing import Any, Protocol, TypeVar

import cloudpickle

from mecdash.jobs.cores import usable_cores
from mecdash.jobs.fair_queue import MOST_JOBS
from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool
from mecdash.model.errors import InputError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

POLL_S = 0.1
"""Waits are this short because on Windows Ctrl-C cannot interrupt them."""

_RETRIES = 2


class Executor(Protocol):
    def __call__(
        self, function: Callable[[Item], Answer], items: Sequence[Item]
    ) -> Generator[tuple[int, Answer]]:
        """Yield (index, function(items[index])) for every item, as each finishes.

        `function` may come from a script or a notebook. An item whose worker dies runs again.
        Closing the generator abandons the items that are left.
        """


def in_process(function: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[tuple[int, Answer]]:
    yield from enumerate(map(function, items))


def on_processes(count: int | None = None) -> Executor:
    """`count` processes, by default one per core. One process is this one."""
    workers = count or usable_cores()

    def run(function: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[tuple[int, Answer]]:
        sent, pool, ended = packed(function), Pool(workers), queue.SimpleQueue[Job]()
        jobs = (
            Job(str(index), plain_call, (_call_packed, sent, item), on_change=ended.put, retries=_RETRIES)
            for index, item in enumerate(items)
        )
        try:
            for job in itertools.islice(jobs, min(2 * workers, MOST_JOBS)):
                pool.submit(job)
            for _ in items:
                job = _next_ended(ended)
                if job.state == "lost":
                    raise InputError("worker processes keep dying, perhaps out of memory; use fewer")
                if job.error:
                    raise job.error
                if following := next(jobs, None):
                    pool.submit(following)
                yield int(job.owner), job.value
        finally:
            pool.stop()

    return in_process if workers == 1 else run


def packed(function: Callable[..., object]) -> bytes:
    """The function as bytes for another process. Code that it could not import is included."""
    try:
        return bytes(cloudpickle.dumps(function))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"a function uses something that cannot be sent to another process ({error}); use jobs=1"
        ) from None


_unpacked = functools.lru_cache(maxsize=1)(pickle.loads)


def _call_packed(function: bytes, item: object) -> object:
    return _unpacked(function)(item)


def _next_ended(ended: queue.SimpleQueue[Job]) -> Job:
    while True:
        with contextlib.suppress(queue.Empty):
            return ended.get(timeout=POLL_S)


def plain_call(function: Callable[..., Answer], *args: Any, report: object, cancelled: object) -> Answer:
    """A job for a function that neither reports nor can be cancelled."""
    return function(*args)

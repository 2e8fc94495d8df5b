"""One function on many items: in this process, on a pool, or on a Dask cluster."""

import queue
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from typing import Any, Protocol, TypeVar

from mecdash.jobs.cores import usable_cores
from mecdash.jobs.fair_queue import MOST_JOBS
from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool
from mecdash.model.errors import InputError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

POLL_S = 0.1
"""Every wait is this short, because Windows cannot interrupt one."""

_MOST_CRASHES = 3


class Executor(Protocol):
    def __call__(
        self, function: Callable[[Item], Answer], items: Sequence[Item]
    ) -> Generator[tuple[int, Answer]]:
        """Yield (index, function(items[index])) for every item, as each finishes.

        `function` must be importable, or a `functools.partial` of one that is. An item whose worker dies runs
        again. Closing the generator abandons the items that are left.
        """


def in_process(function: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[tuple[int, Answer]]:
    yield from enumerate(map(function, items))


def on_processes(count: int | None = None) -> Executor:
    """`count` processes, by default one per core. One process is this one."""
    workers = count or usable_cores()

    def run(function: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[tuple[int, Answer]]:
        pool, ended = Pool(workers), queue.SimpleQueue[Job]()
        waiting, running, crashes = deque(range(len(items))), 0, Counter[int]()
        try:
            while waiting or running:
                while waiting and running < min(2 * workers, MOST_JOBS):
                    index, running = waiting.popleft(), running + 1
                    pool.submit(Job(str(index), plain_call, (function, items[index]), on_change=ended.put))
                try:
                    job = ended.get(timeout=POLL_S)
                except queue.Empty:
                    continue
                index, running = int(job.owner), running - 1
                if job.state == "lost":
                    crashes[index] += 1
                    if crashes[index] == _MOST_CRASHES:
                        raise InputError("worker processes keep dying, perhaps out of memory; use fewer")
                    waiting.appendleft(index)
                elif job.error:
                    raise job.error
                else:
                    yield index, job.value
        finally:
            pool.stop()

    return in_process if workers == 1 else run


def plain_call(function: Callable[..., Answer], *args: Any, report: object, cancelled: object) -> Answer:
    """A job for a function that neither reports nor can be cancelled."""
    return function(*args)

"""Running many independent jobs: on a process pool, or on a Dask cluster, behind one interface."""

import dataclasses
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

from mecdash.model.errors import InputError

Job = TypeVar("Job")
Answer = TypeVar("Answer")

_MOST_CRASHES = 3
_CONNECT_TIMEOUT_S = 10


class Executor(Protocol):
    def run(self, function: Callable[[Job], Answer], jobs: Sequence[Job]) -> Generator[tuple[int, Answer]]:
        """Yield (index, function(jobs[index])) for every job, as each finishes.

        `function` must be importable, or a `functools.partial` of one that is. A job whose worker dies runs
        again. Closing the generator abandons the jobs that are left.
        """


def executor_for(jobs: int | None = None, scheduler: str | None = None) -> Executor:
    """The Dask cluster at `scheduler`, or else `jobs` processes: by default one per core."""
    if scheduler:
        return DaskCluster(scheduler)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return InProcess() if (jobs or cores) == 1 else ProcessPool(jobs or cores)


class InProcess:
    """One job after another, in the calling process."""

    def run(self, function: Callable[[Job], Answer], jobs: Sequence[Job]) -> Generator[tuple[int, Answer]]:
        yield from enumerate(map(function, jobs))


@dataclasses.dataclass(frozen=True)
class ProcessPool:
    workers: int

    def run(self, function: Callable[[Job], Answer], jobs: Sequence[Job]) -> Generator[tuple[int, Answer]]:
        left, crashes = dict(enumerate(jobs)), 0
        while left:
            try:
                for index, answer in self._until_crash(function, dict(left)):
                    del left[index]
                    crashes = 0
                    yield index, answer
            except BrokenProcessPool:
                if (crashes := crashes + 1) == _MOST_CRASHES:
                    raise InputError(
                        "worker processes keep dying, perhaps out of memory; use fewer"
                    ) from None

    def _until_crash(
        self, function: Callable[[Job], Answer], jobs: dict[int, Job]
    ) -> Generator[tuple[int, Answer]]:
        context = multiprocessing.get_context("spawn")
        lifeline, our_end = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(min(self.workers, len(jobs)), context, _live_while_open, (lifeline,))
        waiting = list(reversed(jobs))
        running: dict[Future[Answer], int] = {}
        try:
            while waiting or running:
                while waiting and len(running) < 2 * self.workers:
                    index = waiting.pop()
                    running[pool.submit(function, jobs[index])] = index
                done = wait(running, return_when=FIRST_COMPLETED).done
                for future in sorted(done, key=lambda future: future.exception() is not None):
                    yield running.pop(future), future.result()
        finally:
            if running:
                our_end.close()
            pool.shutdown(cancel_futures=True)
            our_end.close()
            lifeline.close()


def _live_while_open(lifeline: Connection) -> None:
    """End this worker once the parent closes the pipe or dies, even in the middle of a long solve."""

    def watch() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@dataclasses.dataclass(frozen=True)
class DaskCluster:
    """A running scheduler, whose workers have the same mecdash installed."""

    address: str

    def run(self, function: Callable[[Job], Answer], jobs: Sequence[Job]) -> Generator[tuple[int, Answer]]:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask: pip install "dask[distributed]"') from None
        from concurrent.futures import CancelledError

        try:
            client: Any = distributed.Client(self.address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {self.address}: {error}") from None
        with client:
            # The function and its scenario travel once. A task, unlike scattered data, outlives a worker.
            shared = client.submit(_unwrap, _Opaque(function), pure=False)
            futures = client.map(_call, [_Opaque(job) for job in jobs], function=shared, pure=False)
            index_of = {future.key: index for index, future in enumerate(futures)}
            try:
                for future in distributed.as_completed(futures, loop=client.loop):
                    yield index_of[future.key], future.result()
            except (distributed.KilledWorker, CancelledError, OSError) as error:
                raise InputError(f"the Dask cluster at {self.address} gave up: {error}") from None


class _Opaque:
    """Dask takes tuples, lists and dataclasses apart in search of tasks; it leaves this alone."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Opaque) -> Any:
    return wrapped.value


def _call(job: _Opaque, function: Callable[[Any], Any]) -> Any:
    return function(job.value)

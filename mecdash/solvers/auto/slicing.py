"""Cutting work into slices short enough to notice a time limit or a cancellation, and sharing them out.

Work that runs at the same time writes to separate places, so no result depends on the number of threads.
"""

import contextlib
import itertools
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.run import Run

# Work is counted in rough microseconds, from sizes and results alone, so that it is the same in every run.
_SLICE_WORK = 5_000
_LEAST_SHARED_WORK = 1_000
_MOST_STATES_PER_DEVICE = 200_000
_POLL_S = 0.003


class Stopped(Exception):
    """The time is up, or the caller cancelled."""


class TimeSlicer:
    """Runs work in slices. Only its creator's thread polls the run; the others stop when that one does."""

    def __init__(self, run: Run, threads: int = 1) -> None:
        self._run, self._threads, self._owner = run, threads, threading.get_ident()
        self._pool = ThreadPoolExecutor(threads - 1, "mecdash-auto") if threads > 1 else None
        self._counting, self._has_stopped = threading.Lock(), False
        self.work = 0
        self.grace_s = 0.0
        """How far the time limit may be overrun."""

    def close(self) -> None:
        self._has_stopped = True
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def check(self, extra_s: float = 0.0) -> None:
        """Raise Stopped unless there is time for `extra_s` more seconds and for scoring the plan."""
        if self._has_stopped:
            raise Stopped
        if threading.get_ident() == self._owner:
            run = self._run
            offering_s = max(1.5 * run.scoring_s - 0.4 * run.allowed_delay_s, 0.0)
            if run.should_stop(offering_s + extra_s - self.grace_s):
                raise Stopped

    def slices(self, work_before: Floats | Ints, scale: float = 1.0) -> Iterator[tuple[int, int]]:
        """(first, last) ranges of about a slice each. `work_before` × `scale` is the cumulative work."""
        for bounds in self._cut(work_before, scale, 1):
            self.check()
            yield bounds

    def spread(
        self, do: Callable[[int, int], object], work_before: Floats | Ints, scale: float = 1.0
    ) -> None:
        """Call `do` on the ranges of `slices`, in any order and on any free core."""
        waiting = deque(self._cut(work_before, scale, 4 * self._threads - 3))
        if len(waiting) == 1:
            self.check()
            do(*waiting[0])
            return

        def take_turns() -> None:
            while waiting:
                self.check()
                try:
                    first, last = waiting.popleft()
                except IndexError:
                    return
                do(first, last)

        with self._helped_by([take_turns] * (min(self._threads, len(waiting)) - 1)) as helpers:
            take_turns()
            for helper in helpers:
                if not helper.cancel():
                    self._await(helper)

    def together(self, serial: Callable[[], None], spreading: Callable[[], None]) -> None:
        """Do two jobs that share nothing: `serial` on one core, and `spreading` on all that are free."""
        if not self._pool:
            serial()
            spreading()
            return
        with self._helped_by([serial]) as (helper,):
            spreading()
            self._await(helper)

    @contextlib.contextmanager
    def _helped_by(self, jobs: list[Callable[[], None]]) -> Iterator[list[Future[None]]]:
        helpers: list[Future[None]] = []
        try:
            helpers += (self._pool.submit(job) for job in jobs if self._pool)
            yield helpers
        except BaseException:
            self._has_stopped = True
            wait([helper for helper in helpers if not helper.cancel()])
            raise

    def _await(self, helper: Future[None]) -> None:
        while not wait([helper], _POLL_S).done:
            self.check()
        helper.result()

    def _cut(self, work_before: Floats | Ints, scale: float, pieces: int) -> list[tuple[int, int]]:
        count, total = len(work_before) - 1, float(work_before[-1]) * scale
        with self._counting:
            self.work += int(total) + 20
        size = min(max(total / pieces, _LEAST_SHARED_WORK), _SLICE_WORK)
        if total <= size:
            return [(0, count)]
        cuts = np.searchsorted(work_before, np.arange(size, total, size) / scale).tolist()
        edges = sorted({0, count, *(min(cut, count) for cut in cuts)})
        return list(itertools.pairwise(edges))


def running_total(work: Floats) -> Floats:
    total = np.zeros(len(work) + 1)
    work.cumsum(out=total[1:])
    return total


def packing_work(first_pair: Ints, widths: int | Ints) -> Floats:
    """The running total for one pass over the devices' knapsacks; a width of 0 solves only the LP."""
    return running_total((first_pair[1:] - first_pair[:-1]) * (0.07 + (0.53 + 0.06 * widths) * (widths > 0)))


def widest_beam(first_pair: Ints) -> int:
    """The width at which the largest device still takes only a slice or so."""
    return max(_MOST_STATES_PER_DEVICE // int(np.diff(first_pair).max()), 2)

"""Cutting work into slices short enough to notice a time limit or a cancellation."""

from collections.abc import Iterator

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.run import Run

# Work is counted in rough microseconds, from sizes alone, so that it is the same in every run.
_SLICE_WORK = 5_000
_MOST_STATES_PER_DEVICE = 200_000


class Stopped(Exception):
    """The time is up, or the caller cancelled."""


class TimeSlicer:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.work = 0.0
        self.grace_s = 0.0
        """How far the time limit may be overrun."""

    def check(self, extra_s: float = 0.0) -> None:
        """Raise Stopped unless there is time for `extra_s` more seconds and for handing in the result."""
        run = self._run
        offering_s = max(1.5 * run.scoring_s - 0.4 * run.allowed_delay_s, 0.0)
        if run.should_stop(offering_s + extra_s - self.grace_s):
            raise Stopped

    def slices(self, work_before: Floats | Ints, scale: float) -> Iterator[tuple[int, int]]:
        """Ranges that cover all units, given the running total of their work, to be multiplied by `scale`."""
        first, count = 0, len(work_before) - 1
        total = float(work_before[-1]) * scale
        self.work += total + 20
        while first < count:
            self.check()
            last = count
            if total > _SLICE_WORK:
                last = int(np.searchsorted(work_before, work_before[first] + int(_SLICE_WORK / scale)))
                last = min(max(last, first + 1), count)
            yield first, last
            first = last


def packing_work(width: int) -> float:
    """The work per pair of one pass over the devices' knapsacks; a width of 0 solves only their LPs."""
    return 0.6 + 0.06 * width if width else 0.07


def widest_beam(first_pair: Ints) -> int:
    """The width at which the largest device still takes only a slice or so."""
    return max(_MOST_STATES_PER_DEVICE // int(np.diff(first_pair).max()), 2)

"""The two sides of the bound at given shares: what the devices pay at least, and the multicasts lose at most.

Devices are independent of each other, and so are multicasts, so each side spreads over all cores.
"""

import functools

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.solvers.auto.audiences import best_audiences
from mecdash.solvers.auto.crowds import Crowds, Detail, crowd_work, highest_shares, list_crowds, tighten
from mecdash.solvers.auto.devices import least_payments
from mecdash.solvers.auto.multicasts import list_multicasts, prepare, split_costs
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.slicing import TimeSlicer, packing_work, running_total, widest_beam
from mecdash.solvers.knapsack.items import GET_OUTPUT

_MOST_WIDENING = 16


class MulticastSide:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self._casts, self._is_crowd = list_multicasts(problem)
        self.has_crowds = bool(self._is_crowd.any())
        members, entries = np.diff(self._casts.first_member), np.diff(self._casts.first_entry)
        self._work = 0.1 + members * (0.02 + 0.0003 * members.clip(max=300)) + 0.002 * entries
        self._work_before = running_total(self._work)
        self.least = np.zeros(len(members))
        """For each multicast, a bound on its cost minus the shares of its audience."""
        self.joined = np.zeros((2, len(problem.task)))
        """How far each pair is in the best audiences of routes 3 and 4."""

    def share_ranges(self) -> tuple[Floats, Floats, Floats]:
        """The lowest useful shares, a first guess, and the highest. Call it before anything else."""
        low, start, high = (np.zeros_like(self.joined) for _ in range(3))

        def fill(first: int, last: int) -> None:
            prepare(self._problem, self._casts, first, last, low.ravel(), start.ravel(), high.ravel())

        self._slicer.spread(fill, self._work_before, 4)
        return low, start, high

    def allow_for_crowds(self, high: Floats) -> None:
        """Raise the highest shares from those under E[max c·R] to those under the true cost."""
        high[0, self._crowds.pair] = highest_shares(self._crowds)

    def split_costs(self, is_receiver: Bools, shares: Floats) -> None:
        for first, last in self._slicer.slices(self._casts.first_member, 0.03):
            split_costs(self._casts, first, last, is_receiver, shares.ravel())

    def solve(self, shares: Floats, pieces: int, detail: Detail | None, slack: float) -> None:
        """Set `least` and `joined`. Without a `detail`, crowds cost only E[max c·R]."""
        tasks, work_before, crowds = len(self._is_crowd), self._work_before, None
        arrays = shares.ravel(), self.joined.ravel(), self.least
        if detail and self.has_crowds:
            crowds = self._crowds
            work_before = running_total(self._work + np.pad(crowd_work(crowds, detail), (0, tasks)))

        def solve_some(first: int, last: int) -> None:
            best_audiences(self._casts, first, last, pieces, *arrays)
            if detail and crowds:
                tighten(crowds, first, min(last, tasks), detail, slack / tasks, *arrays)

        self._slicer.spread(solve_some, work_before)

    @functools.cached_property
    def _crowds(self) -> Crowds:
        return list_crowds(self._problem, self._is_crowd)


class DeviceSide:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self._widest = widest_beam(problem.first_pair)
        self._fractions = np.full(len(problem.device), 1 / len(problem.device))
        self._fractional_plan = np.zeros(len(problem.device), np.int64), packing_work(problem.first_pair, 0)
        self.prices = np.zeros((len(problem.device), 2))
        self.payments = np.zeros(len(problem.device))
        """For each device, a bound on the shares that it must pay."""
        self.downloads = np.zeros((2, len(problem.task)))
        """How far each pair takes routes 3 and 4 in the best packings."""
        self.choices = np.full(len(problem.task), GET_OUTPUT, np.int8)
        """The last whole packings."""

    def note_who_pays(self) -> None:
        if self.payments.any():
            self._fractions = self.payments / self.payments.sum()

    def plan(self, width: int, negligible: float = 0.0) -> tuple[Ints, Floats]:
        """Each device's beam width, and the running total of the work.

        In a crowd the few worst channels pay most, so theirs are the knapsacks that matter. Those that pay
        less than the fraction `negligible` of all get width 0, which leaves them fractional.
        """
        if not width:
            return self._fractional_plan
        times_mean = self._fractions * len(self._fractions)
        widening = np.clip(times_mean / 4, np.minimum(4 * times_mean, 1), _MOST_WIDENING)
        widths = np.clip(width * widening, 2, self._widest).astype(np.int64) * (self._fractions >= negligible)
        return widths, packing_work(self._problem.first_pair, widths)

    def solve(self, shares: Floats, plan: tuple[Ints, Floats], tolerance: float, slack: float) -> None:
        """Set `payments`, `downloads` and `choices`."""
        widths, work_before = plan
        results = self.prices, self.choices, self.downloads, self.payments

        def solve_some(first: int, last: int) -> None:
            least_payments(
                self._problem, first, last, shares, widths, tolerance, slack / len(widths), *results
            )

        self._slicer.spread(solve_some, work_before)

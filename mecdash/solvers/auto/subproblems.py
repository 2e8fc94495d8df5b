"""The Lagrangian subproblems at given multipliers: one for each multicast, and a knapsack for each device.

They are independent of each other, so they run on all cores.
"""

import functools

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.solvers.auto.devices import least_payments
from mecdash.solvers.auto.mixed_speeds import (
    Detail,
    MixedMulticasts,
    highest_multipliers,
    list_mixed,
    mixed_work,
    tighten,
)
from mecdash.solvers.auto.multicasts import list_multicasts, prepare, split_costs
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.receiver_sets import best_receiver_sets
from mecdash.solvers.auto.slicing import TimeSlicer, packing_work, running_total, widest_beam
from mecdash.solvers.knapsack.items import GET_OUTPUT

_MOST_WIDENING = 16


class MulticastSubproblems:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self._casts, self._is_mixed = list_multicasts(problem)
        self.has_mixed = bool(self._is_mixed.any())
        members, entries = np.diff(self._casts.first_member), np.diff(self._casts.first_entry)
        self._work = 0.1 + members * (0.02 + 0.0003 * members.clip(max=300)) + 0.002 * entries
        self._work_before = running_total(self._work)
        self.least = np.zeros(len(members))
        """For each multicast, a bound on the least cost − multipliers of any receiver set."""
        self.joined = np.zeros((2, len(problem.task)))
        """Each pair's membership, 0 to 1, of the best receiver sets of routes 3 and 4."""

    def multiplier_ranges(self) -> tuple[Floats, Floats, Floats]:
        """Each multiplier's lower limit, first guess and upper limit. Call it first: it fills the tables."""
        low, start, high = (np.zeros_like(self.joined) for _ in range(3))

        def fill(first: int, last: int) -> None:
            prepare(self._problem, self._casts, first, last, low.ravel(), start.ravel(), high.ravel())

        self._slicer.spread(fill, self._work_before, 4)
        return low, start, high

    def allow_for_mixed(self, high: Floats) -> None:
        """Raise the upper limits in `high` from those for the cost E[max c·R] to those for the true cost."""
        high[0, self._mixed.pair] = highest_multipliers(self._mixed)

    def split_costs(self, is_receiver: Bools, multipliers: Floats) -> None:
        for first, last in self._slicer.slices(self._casts.first_member, 0.03):
            split_costs(self._casts, first, last, is_receiver, multipliers.ravel())

    def solve(self, multipliers: Floats, pieces: int, detail: Detail | None, slack: float) -> None:
        """Set `least` and `joined`. Without `detail`, mixed speeds get the weaker bound E[max c·R]."""
        tasks, work_before, mixed = len(self._is_mixed), self._work_before, None
        arrays = multipliers.ravel(), self.joined.ravel(), self.least
        if detail and self.has_mixed:
            mixed = self._mixed
            work_before = running_total(self._work + np.pad(mixed_work(mixed, detail), (0, tasks)))

        def solve_some(first: int, last: int) -> None:
            best_receiver_sets(self._casts, first, last, pieces, *arrays)
            if detail and mixed:
                tighten(mixed, first, min(last, tasks), detail, slack / tasks, *arrays)

        self._slicer.spread(solve_some, work_before)

    @functools.cached_property
    def _mixed(self) -> MixedMulticasts:
        return list_mixed(self._problem, self._is_mixed)


class DeviceSubproblems:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self._widest = widest_beam(problem.first_pair)
        self._fractions = np.full(len(problem.device), 1 / len(problem.device))
        self._lp_effort = np.zeros(len(problem.device), np.int64), packing_work(problem.first_pair, 0)
        self.prices = np.zeros((len(problem.device), 2))
        self.payments = np.zeros(len(problem.device))
        """For each device, a bound on the least sum of multipliers that it can pay."""
        self.downloads = np.zeros((2, len(problem.task)))
        """Each pair's weight, 0 to 1, on routes 3 and 4 in the best packings."""
        self.choices = np.full(len(problem.task), GET_OUTPUT, np.int8)
        """The last integer packings."""

    def note_payments(self) -> None:
        if self.payments.any():
            self._fractions = self.payments / self.payments.sum()

    def effort(self, width: int, negligible: float = 0.0) -> tuple[Ints, Floats]:
        """Each device's beam width, and the running total of the work.

        Among many devices the few worst channels pay most, so they get the widest beams. Those that pay
        less than the fraction `negligible` of the total get width 0, which solves only the LP.
        """
        if not width:
            return self._lp_effort
        times_mean = self._fractions * len(self._fractions)
        widening = np.clip(times_mean / 4, np.minimum(4 * times_mean, 1), _MOST_WIDENING)
        widths = np.clip(width * widening, 2, self._widest).astype(np.int64) * (self._fractions >= negligible)
        return widths, packing_work(self._problem.first_pair, widths)

    def solve(self, multipliers: Floats, effort: tuple[Ints, Floats], tolerance: float, slack: float) -> None:
        """Set `payments`, `downloads` and `choices`."""
        widths, work_before = effort
        results = self.prices, self.choices, self.downloads, self.payments

        def solve_some(first: int, last: int) -> None:
            least_payments(
                self._problem, first, last, multipliers, widths, tolerance, slack / len(widths), *results
            )

        self._slicer.spread(solve_some, work_before)

"""Raising the bound, by moving each share towards agreement between its device and its multicast.

Let each pair pay a share for route 3 and one for route 4. For any shares and any feasible policy,

    cost = Σ devices (shares paid) + Σ multicasts (cost − shares of the audience),

so minimising each term by itself gives a lower bound. The shares are Lagrange multipliers.
"""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.auto.audiences import best_audiences
from mecdash.solvers.auto.devices import least_payments
from mecdash.solvers.auto.multicasts import list_multicasts, prepare, split_costs
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.slicing import TimeSlicer, packing_work, widest_beam
from mecdash.solvers.knapsack.items import GET_INPUT, GET_OUTPUT

_MOMENTUM = 0.65
_ROUNDING = 1e-13


class Subgradient:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self._casts = casts = list_multicasts(problem)
        members = np.diff(casts.first_member)
        work = 0.1 + members * (0.02 + 0.0003 * members) + 0.002 * np.diff(casts.first_entry)
        self._cast_work = np.concatenate([[0], work.cumsum()])
        self._widest = widest_beam(problem.first_pair)
        self._low, self.shares, self._high, self._downloads, self._joined, self._direction = (
            np.zeros((2, len(problem.task))) for _ in range(6)
        )
        for first, last in slicer.slices(self._cast_work, 4):
            prepare(problem, casts, first, last, self._low.ravel(), self.shares.ravel(), self._high.ravel())
        self.span: Floats = self._high - self._low
        """How much each share can depend on the other devices."""
        self.mean_downloads: Floats = np.zeros_like(self.span)
        """How often each pair took routes 3 and 4 in the last steps."""
        self.choices = np.full(len(problem.task), GET_OUTPUT, np.int8)
        """The devices' last whole packings."""
        self._prices = np.zeros((len(problem.device), 2))
        self.bound = 0.0
        """The best bound so far, as a share of the edge-only bandwidth."""
        self.tolerance = 1e-4

    def split_cost_of(self, choices: np.ndarray) -> None:
        """Jump to shares that add up to the cost of `choices`. If those are good, this saves many steps."""
        is_receiver = np.concatenate([choices == GET_INPUT, choices == GET_OUTPUT])
        for first, last in self._slicer.slices(self._casts.first_member, 0.03):
            split_costs(self._casts, first, last, is_receiver, self.shares.ravel())
        np.clip(self.shares, self._low, self._high, out=self.shares)

    def evaluate(self, width: int) -> None:
        """Prove what the current shares can, with the devices' knapsacks searched at `width`."""
        self._solve_both_sides(self.shares, width)

    def ascend(self, steps: int, size: float, width: int) -> None:
        """Take ever smaller subgradient steps, and end on their mean, which is usually better than any."""
        shares, first_pair = self.shares.copy(), self._problem.first_pair
        for step in range(steps):
            self._solve_both_sides(shares, width)
            for first, last in self._slicer.slices(first_pair, 0.02):
                pairs = slice(first_pair[first], first_pair[last])
                self._step(shares, pairs, size / (1 + 2 * step / steps), weight=min(4 / (step + 3), 1.0))

    def _solve_both_sides(self, shares: Floats, width: int) -> None:
        problem, width = self._problem, min(width, self._widest)
        surplus = paid = 0.0
        for first, last in self._slicer.slices(self._cast_work, 1):
            surplus -= best_audiences(self._casts, first, last, shares.ravel(), self._joined.ravel())
        for first, last in self._slicer.slices(problem.first_pair, packing_work(width)):
            paid += least_payments(
                problem,
                first,
                last,
                shares,
                self._prices,
                self.choices,
                self._downloads,
                width,
                self.tolerance,
            )
        rounding = _ROUNDING * float(shares.sum() + self._prices.sum())
        self.bound = max(self.bound, paid - surplus - rounding)

    def _step(self, shares: Floats, pairs: slice, size: float, weight: float) -> None:
        part = np.s_[:, pairs]
        direction, moved, downloads = self._direction[part], shares[part], self._downloads[part]
        direction += (1 - _MOMENTUM) * (downloads - self._joined[part] - direction)
        moved += size * self.span[part] * direction
        np.minimum(np.maximum(moved, self._low[part], out=moved), self._high[part], out=moved)
        self.shares[part] += weight * (moved - self.shares[part])
        self.mean_downloads[part] += weight * (downloads - self.mean_downloads[part])

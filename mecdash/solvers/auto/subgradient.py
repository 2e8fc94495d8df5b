"""Raising the bound, by moving each share towards agreement between its device and its multicast.

Let each pair pay a share for route 3 and one for route 4. For any shares and any feasible policy,

    cost = Σ devices (shares paid) + Σ multicasts (cost − shares of the audience),

so minimising each term by itself gives a lower bound. The shares are Lagrange multipliers.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.auto.crowds import Detail
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.sides import DeviceSide, MulticastSide
from mecdash.solvers.auto.slicing import TimeSlicer
from mecdash.solvers.knapsack.items import GET_INPUT, GET_OUTPUT

_MOMENTUM = 0.65
_ROUNDING = 1e-13
_PIECES_IN_A_STEP, _PIECES_IN_A_PROOF = 16, 128
_MOST_DEVICES_FOR_EVEN_STEPS = 12


class Subgradient:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self.multicasts, self.devices = MulticastSide(problem, slicer), DeviceSide(problem, slicer)
        self._low, self.shares, self._high = self.multicasts.share_ranges()
        self.span: Floats = self._high - self._low
        """How much each share can depend on the other devices."""
        self._has_narrow_ranges = self.multicasts.has_crowds
        self._direction = np.zeros_like(self.span)
        self.mean_downloads: Floats = np.zeros_like(self.span)
        """How often each pair took routes 3 and 4 in the last steps."""
        self.bound = 0.0
        """The best bound so far, as a share of the edge-only bandwidth."""
        self.tolerance = 1e-4

    def split_cost_of(self, choices: np.ndarray) -> None:
        """Jump to shares that add up to the cost of `choices`. If those are good, this saves many steps."""
        self.multicasts.split_costs(
            np.concatenate([choices == GET_INPUT, choices == GET_OUTPUT]), self.shares
        )
        np.clip(self.shares, self._low, self._high, out=self.shares)

    def evaluate(self, width: int, detail: Detail | None = None) -> None:
        """Prove what the current shares can, with knapsacks searched at `width` and crowds in `detail`."""
        self._solve_both_sides(self.shares, self.devices.plan(width), _PIECES_IN_A_PROOF, detail)
        self.devices.note_who_pays()

    def ascend(self, steps: int, size: float, width: int, detail: Detail | None = None) -> None:
        """Take ever smaller subgradient steps, and end on their mean, which is usually better than any."""
        if detail and self._has_narrow_ranges:
            self.multicasts.allow_for_crowds(self._high)
            self.span, self._has_narrow_ranges = self._high - self._low, False
        shares, first_pair = self.shares.copy(), self._problem.first_pair
        # A device that pays about the tolerance cannot gain more than that from a whole knapsack.
        plan = self.devices.plan(width, negligible=2 * self.tolerance)
        for step in range(steps):
            self._solve_both_sides(shares, plan, _PIECES_IN_A_STEP, detail)
            for first, last in self._slicer.slices(first_pair, 0.02):
                pairs = slice(first_pair[first], first_pair[last])
                self._step(shares, pairs, size / (1 + 2 * step / steps), weight=min(4 / (step + 3), 1.0))

    def _solve_both_sides(
        self, shares: Floats, plan: tuple[Ints, Floats], pieces: int, detail: Detail | None
    ) -> None:
        multicasts, devices, slack = self.multicasts, self.devices, self.tolerance * self.bound
        multicasts.solve(shares, pieces, detail, slack)
        devices.solve(shares, plan, self.tolerance, slack)
        rounding = _ROUNDING * float(shares.sum() + devices.prices.sum())
        self.bound = max(self.bound, float(devices.payments.sum() + multicasts.least.sum()) - rounding)

    def _step(self, shares: Floats, pairs: slice, size: float, weight: float) -> None:
        part, devices = np.s_[:, pairs], len(self._problem.device)
        direction, moved, downloads = self._direction[part], shares[part], self.devices.downloads[part]
        direction += (1 - _MOMENTUM) * (downloads - self.multicasts.joined[part] - direction)
        scale = self.span[part]
        if devices > _MOST_DEVICES_FOR_EVEN_STEPS:
            # Among many, most shares are a sliver of their span, so they move in proportion to themselves.
            scale = np.minimum(scale, 4 * moved + self._high[part] / devices)
        moved += size * scale * direction
        np.minimum(np.maximum(moved, self._low[part], out=moved), self._high[part], out=moved)
        self.shares[part] += weight * (moved - self.shares[part])
        self.mean_downloads[part] += weight * (downloads - self.mean_downloads[part])

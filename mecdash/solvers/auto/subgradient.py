"""The Lagrangian lower bound, raised by projected subgradient steps.

The relaxed constraint is that a device downloads a task exactly when it is in that multicast's receiver set.
Each (device, task) pair has a multiplier for route 3 and one for route 4, and for any feasible plan

    cost = Σ devices (multipliers paid) + Σ multicasts (cost − multipliers of the receiver set),

so minimising each term by itself gives a lower bound.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.auto.mixed_speeds import Detail
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.slicing import TimeSlicer
from mecdash.solvers.auto.subproblems import DeviceSubproblems, MulticastSubproblems
from mecdash.solvers.knapsack.items import GET_INPUT, GET_OUTPUT

_MOMENTUM = 0.65
_ROUNDING = 1e-13
_PIECES_IN_A_STEP, _PIECES_IN_A_PROOF = 16, 128
_MOST_DEVICES_FOR_EVEN_STEPS = 12


class Subgradient:
    def __init__(self, problem: Problem, slicer: TimeSlicer) -> None:
        self._problem, self._slicer = problem, slicer
        self.multicasts = MulticastSubproblems(problem, slicer)
        self.devices = DeviceSubproblems(problem, slicer)
        self._low, self.multipliers, self._high = self.multicasts.multiplier_ranges()
        self.span: Floats = self._high - self._low
        """The width of each multiplier's range, which scales its steps."""
        self._has_narrow_ranges = self.multicasts.has_mixed
        self._direction = np.zeros_like(self.span)
        self.mean_downloads: Floats = np.zeros_like(self.span)
        """How often each pair took routes 3 and 4 in the last steps."""
        self.bound = 0.0
        """The best bound so far, as a fraction of the edge-only bandwidth."""
        self.tolerance = 1e-4

    def split_cost_of(self, choices: np.ndarray) -> None:
        """Warm-start the multipliers so that they sum to the cost of `choices`, which saves many steps."""
        is_receiver = np.concatenate([choices == GET_INPUT, choices == GET_OUTPUT])
        self.multicasts.split_costs(is_receiver, self.multipliers)
        np.clip(self.multipliers, self._low, self._high, out=self.multipliers)

    def evaluate(self, width: int, detail: Detail | None = None) -> None:
        """Update `bound` at the present multipliers, with knapsack beams of `width`."""
        self._solve_subproblems(self.multipliers, self.devices.effort(width), _PIECES_IN_A_PROOF, detail)
        self.devices.note_payments()

    def ascend(self, steps: int, size: float, width: int, detail: Detail | None = None) -> None:
        """Take ever smaller subgradient steps, and end on their mean, which is usually better than any."""
        if detail and self._has_narrow_ranges:
            self.multicasts.allow_for_mixed(self._high)
            self.span, self._has_narrow_ranges = self._high - self._low, False
        multipliers, first_pair = self.multipliers.copy(), self._problem.first_pair
        # An integer knapsack cannot raise the bound by more than its device pays, so skip small payers.
        effort = self.devices.effort(width, negligible=2 * self.tolerance)
        for step in range(steps):
            self._solve_subproblems(multipliers, effort, _PIECES_IN_A_STEP, detail)
            for first, last in self._slicer.slices(first_pair, 0.02):
                pairs = slice(first_pair[first], first_pair[last])
                self._step(multipliers, pairs, size / (1 + 2 * step / steps), weight=min(4 / (step + 3), 1.0))

    def _solve_subproblems(
        self, multipliers: Floats, effort: tuple[Ints, Floats], pieces: int, detail: Detail | None
    ) -> None:
        multicasts, devices, slack = self.multicasts, self.devices, self.tolerance * self.bound
        multicasts.solve(multipliers, pieces, detail, slack)
        devices.solve(multipliers, effort, self.tolerance, slack)
        rounding = _ROUNDING * float(multipliers.sum() + devices.prices.sum())
        self.bound = max(self.bound, float(devices.payments.sum() + multicasts.least.sum()) - rounding)

    def _step(self, multipliers: Floats, pairs: slice, size: float, weight: float) -> None:
        part, devices = np.s_[:, pairs], len(self._problem.device)
        direction, moved, downloads = self._direction[part], multipliers[part], self.devices.downloads[part]
        direction += (1 - _MOMENTUM) * (downloads - self.multicasts.joined[part] - direction)
        scale = self.span[part]
        if devices > _MOST_DEVICES_FOR_EVEN_STEPS:
            # With many devices most multipliers are far below their span, so steps scale with their size.
            scale = np.minimum(scale, 4 * moved + self._high[part] / devices)
        moved += size * scale * direction
        np.minimum(np.maximum(moved, self._low[part], out=moved), self._high[part], out=moved)
        self.multipliers[part] += weight * (moved - self.multipliers[part])
        self.mean_downloads[part] += weight * (downloads - self.mean_downloads[part])

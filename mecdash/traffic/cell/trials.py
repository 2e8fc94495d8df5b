"""A policy on random crowds: the share that is on time, and the largest crowd that fits."""

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools
from mecdash.model.cell import Cell
from mecdash.model.channels import with_gain
from mecdash.model.scenario import DEVICE_COLUMNS
from mecdash.traffic.cell.admission import late_requests
from mecdash.traffic.cell.crowds import Crowd, Crowds
from mecdash.traffic.policies import UNICAST, simulate_policy
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Trace, Training

# A search stops simulating a size once it is this many standard errors from the threshold.
_CLEAR_ERRORS = 3.0
_RESOLUTION = 0.03
SHARE_WHILE_BISECTING = 0.2
"""Of the crowds. The answer is then confirmed on all of them."""


class Shares(NamedTuple):
    on_time: float
    """Of the requests."""
    satisfied: float
    """Of the devices that asked for anything."""
    crowds: int


class _Counts(NamedTuple):
    """Of one crowd."""

    on_time: int
    requests: int
    satisfied: int
    devices: int


@dataclasses.dataclass(eq=False)
class Trials:
    """One policy in one cell. A size is simulated only as far as a question needs, and never twice."""

    policy: str | Policy
    training: Training
    """Of the whole scenario, with the cell."""
    crowds: Crowds
    tried: dict[int, Shares] = dataclasses.field(default_factory=dict)
    _counts: dict[int, list[_Counts]] = dataclasses.field(default_factory=dict)

    @property
    def cell(self) -> Cell:
        cell = self.training.cell
        return dataclasses.replace(cell, multicast=0) if self.policy == UNICAST.name else cell

    def shares(self, size: int) -> Shares:
        return self._simulate(size, until_clear=False)

    def fits(self, size: int, share_of_crowds: float = 1.0) -> bool:
        satisfied = self._simulate(size, share_of_crowds, until_clear=True).satisfied
        return satisfied >= self.training.cell.satisfied - 1e-12

    def capacity(self, asked: int) -> int:
        """The largest crowd that fits, by bisection. It agrees with the full trial of `asked` devices."""
        self.shares(asked)
        largest = self.crowds.largest
        size = _last_true(lambda size: self.fits(size, SHARE_WHILE_BISECTING), largest)
        # The bisection saw only some of the crowds, so its answer may be a step or two off.
        low, high = (asked, largest) if self.fits(asked) else (0, asked - 1)
        size = min(max(size, low), high)
        while size > low and not self.fits(size):
            size = max(size - _step(size), low)
            high = size
        while size < high and self.fits(larger := min(size + _step(size), high)):
            size = larger
        return size

    def run(self, crowd: Crowd) -> tuple[Trace, Bools]:
        """The crowd's trace, and which of its requests were late."""
        whole, scored = self.training, crowd.scored
        cell = self.cell
        columns = {
            name: getattr(whole.scenario, name)[crowd.originals] for name in ("popularity", *DEVICE_COLUMNS)
        }
        if crowd.efficiency is not None:
            columns["spectral_efficiency"] = crowd.efficiency
        is_whole = np.array_equal(crowd.originals, np.arange(whole.scenario.devices))
        scenario = whole.scenario.replace(**columns, **({} if is_whole else {"device_names": None}))
        if cell.coverage_db or cell.fading_db:
            gain_db = cell.coverage_db + (0 if crowd.fading is None else cell.fading_db * crowd.fading)
            scored = dataclasses.replace(
                scored, efficiency=with_gain(scored.efficiency_in(scenario), gain_db)
            )
        training = Training(scenario, crowd.past, whole.planner, cell, (whole, crowd.originals))
        trace = simulate_policy(self.policy, training, scored)
        return trace, late_requests(trace, cell)

    def _simulate(self, size: int, share_of_crowds: float = 1.0, *, until_clear: bool) -> Shares:
        counts, most = self._counts.setdefault(size, []), share_of_crowds * self.crowds.count(size)
        while len(counts) < most and not (until_clear and self._is_clear(counts)):
            self.training.planner.check_cancelled()
            crowd = self.crowds.crowd(size, len(counts))
            device, is_late = crowd.scored.device, self.run(crowd)[1]
            asked, late = (
                np.bincount(each, minlength=len(crowd.originals)) for each in (device, device[is_late])
            )
            is_satisfied = (asked > 0) & (asked - late >= self.training.cell.on_time * asked - 1e-9)
            counts.append(
                _Counts(
                    len(device) - int(late.sum()),
                    len(device),
                    int(is_satisfied.sum()),
                    int((asked > 0).sum()),
                )
            )
        on_time, requests, satisfied, devices = map(int, np.sum(counts, axis=0))
        self.tried[size] = Shares(
            on_time / requests if requests else 1.0, satisfied / devices if devices else 1.0, len(counts)
        )
        return self.tried[size]

    def _is_clear(self, counts: list[_Counts]) -> bool:
        """Whether more crowds are unlikely to bring the satisfied share to the threshold's other side."""
        if not counts:
            return False
        margins = [each.satisfied / max(each.devices, 1) - self.training.cell.satisfied for each in counts]
        mean = sum(margins) / len(margins)
        # A crowd's devices fail together, so a few crowds that agree prove little: assume a wide spread.
        variance = (sum((each - mean) ** 2 for each in margins) + 0.1) / len(margins)
        return abs(mean) > _CLEAR_ERRORS * math.sqrt(variance / len(margins))


def _step(size: int) -> int:
    return max(1, int(_RESOLUTION * size))


def _last_true(holds: Callable[[int], bool], largest: int) -> int:
    """The largest size that holds, to a `_step`. Small sizes are cheap, so climb first and then bisect."""
    low = 0
    while holds(high := min(max(4 * low, 4), largest)):
        if (low := high) == largest:
            return low
    while high - low > _step(low):
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low

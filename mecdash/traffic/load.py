"""The bandwidth of each slot, and what an operator reads from it."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from mecdash.model.arrays import Floats, Ints

DEFAULT_CARRIERS_HZ = (100e6, 400e6)

_MOST_SLOTS_SHOWN = 300
_STRETCHES = 100


@dataclasses.dataclass(frozen=True, eq=False)
class Load:
    """Only slots with a request are stored, because a log may span billions of idle ones. All count."""

    slots: int
    busy_slot: Ints
    busy_hz: Floats

    @property
    def mean_hz(self) -> float:
        return float(self.busy_hz.sum() / self.slots)

    @property
    def peak_hz(self) -> float:
        return float(self.busy_hz.max(initial=0.0))

    @property
    def p95_hz(self) -> float:
        return self._percentile_hz(0.05)

    @property
    def p99_hz(self) -> float:
        return self._percentile_hz(0.01)

    def _percentile_hz(self, share_above: float) -> float:
        """Interpolated between the two nearest slots, as `numpy.percentile` does."""
        rising = np.concatenate([[0.0], np.sort(self.busy_hz)])
        rank = len(self.busy_hz) - share_above * (self.slots - 1)
        return float(np.interp(rank, np.arange(len(rising)), rising))

    @property
    def stretch(self) -> int:
        """How many slots make one point of a chart."""
        return 1 if self.slots <= _MOST_SLOTS_SHOWN else -(-self.slots // _STRETCHES)

    def by_stretch(self) -> tuple[Ints, Floats, Floats]:
        """Each stretch's first slot, mean and peak."""
        starts, index = np.arange(0, self.slots, self.stretch), self.busy_slot // self.stretch
        peaks_hz = np.zeros(len(starts))
        np.maximum.at(peaks_hz, index, self.busy_hz)
        return (
            starts,
            np.bincount(index, self.busy_hz, len(starts)) / np.diff(starts, append=self.slots),
            peaks_hz,
        )

    def share_above(self, carrier_hz: float) -> float:
        """The share of slots that need more than `carrier_hz`."""
        return int(np.count_nonzero(self.busy_hz > carrier_hz * (1 + 1e-12))) / self.slots

    def telling_carrier_hz(self, carriers_hz: Sequence[float]) -> float:
        """The narrowest carrier that holds the mean, or else the widest."""
        return min((hz for hz in carriers_hz if hz >= self.mean_hz), default=max(carriers_hz))

    def figures(self, carriers_hz: Sequence[float]) -> dict[str, object]:
        carriers = [{"carrier_hz": hz, "share_above": self.share_above(hz)} for hz in carriers_hz]
        return {"mean_hz": self.mean_hz, "p95_hz": self.p95_hz, "peak_hz": self.peak_hz, "carriers": carriers}

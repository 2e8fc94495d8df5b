"""Whether one policy's lead over another is more than chance."""

import math

import numpy as np

from mecdash.traffic.load import Load

_RESAMPLES = 2_000
_FEWEST_BLOCKS, _MOST_BLOCKS = 5, 200


def lead_interval_hz(leader: Load, other: Load, seed: int) -> tuple[float, float] | None:
    """The 95 % interval of what `leader` saves on the mean; None if there are too few busy blocks to tell.

    Neighbouring slots are alike, so whole blocks of them are resampled: √n blocks of the n busy slots.
    """
    saved_hz = other.busy_hz - leader.busy_hz
    if (count := min(math.isqrt(len(saved_hz)), _MOST_BLOCKS)) < _FEWEST_BLOCKS:
        return None
    sums = np.bincount(np.arange(len(saved_hz)) * count // len(saved_hz), saved_hz)
    means_hz = np.random.default_rng(seed).choice(sums, (_RESAMPLES, count)).sum(axis=1) / leader.slots
    # With few blocks the plain percentiles are too narrow; this is nearly Student's correction.
    widening = math.sqrt(count / (count - 1)) * (1 + 1.25 / (count - 1.7))
    middle_hz = saved_hz.sum() / leader.slots
    low, high = middle_hz + widening * (np.percentile(means_hz, [2.5, 97.5]) - middle_hz)
    return float(low), float(high)

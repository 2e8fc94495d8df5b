"""What one request costs a device and the radio link. Every function broadcasts."""

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model.arrays import Bools, Floats

BUDGET_TOLERANCE = 1e-9
"""A plan may exceed a cache or energy budget by this share of it."""

_ROUNDING = 1e-12


def spectral_efficiency(snr_db: ArrayLike) -> Floats:
    """log2(1 + SNR) in bit/s/Hz."""
    return np.logaddexp2(0.0, np.asarray(snr_db, dtype=float) / 10 * np.log2(10))


def compute_seconds(input_bits: ArrayLike, cycles_per_bit: ArrayLike, cpu_hz: ArrayLike) -> Floats:
    """The time to compute a task once, I·w/f."""
    return np.divide(np.multiply(input_bits, cycles_per_bit, dtype=float), cpu_hz)


def compute_joules(
    mu: ArrayLike, input_bits: ArrayLike, cycles_per_bit: ArrayLike, cpu_hz: ArrayLike
) -> Floats:
    """μ·I·w·f², the energy of computing a task once."""
    per_hz_squared = np.multiply(np.multiply(mu, input_bits, dtype=float), cycles_per_bit)
    return per_hz_squared * np.square(cpu_hz, dtype=float)


def meets_deadline(seconds: Floats, deadline_s: ArrayLike) -> Bools:
    """I·w/f ≤ τ, the condition of route 2, with equality safe from rounding."""
    return seconds <= np.multiply(deadline_s, 1 + _ROUNDING)


def input_rate_bps(input_bits: ArrayLike, seconds: Floats, deadline_s: ArrayLike) -> Floats:
    """The rate that route 3 needs, R3 = I / (τ − I·w/f); infinite if computing leaves no time to download."""
    with np.errstate(divide="ignore"):
        return np.divide(input_bits, np.maximum(np.subtract(deadline_s, seconds), 0.0))


def output_rate_bps(output_bits: ArrayLike, deadline_s: ArrayLike) -> Floats:
    """The rate that route 4 needs, R4 = O / τ."""
    return np.divide(output_bits, deadline_s, dtype=float)

"""Real channels: what a CQI report means, how often each is measured, and what a change of SNR does."""

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model.arrays import Floats

# Bit/s/Hz for CQI 1 to 15, from 3GPP TS 38.214, tables 5.2.2.1-2 (up to 64QAM) and 5.2.2.1-3 (256QAM).
CQI_TABLES = {
    1: (0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141,
        2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547),
    2: (0.1523, 0.3770, 0.8770, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223,
        3.9023, 4.5234, 5.1152, 5.5547, 6.2266, 6.9141, 7.4063),
}  # fmt: skip
LEAST_EFFICIENCY, MOST_EFFICIENCY = CQI_TABLES[2][0], CQI_TABLES[2][-1]
BEST_CQI = 15

# Per cent of the reports of phones at rest on a commercial 5G network (Raca et al., MMSys 2020), by CQI.
_MEASURED_PERCENT = (0, 0.1, 0.1, 0.3, 0.8, 1.8, 4.6, 6.5, 10.3, 13.8, 13.0, 15.2, 4.8, 20.1, 8.7)
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def cqi_efficiency(cqi: ArrayLike, table: int = 1) -> Floats:
    """Bit/s/Hz; NaN stays NaN. CQI 0, which reports a device out of range, counts as 1."""
    return np.interp(np.asarray(cqi, dtype=float), np.arange(1, BEST_CQI + 1), CQI_TABLES[table])


def measured_efficiency(devices: int, seed: int) -> Floats:
    """Channels drawn from the measured shares. More devices extend the same draw.

    Steps of the golden ratio spread the quantiles evenly, so that even a dozen devices are a fair sample.
    """
    quantiles = (np.random.default_rng([seed, 2]).random() + _GOLDEN_RATIO * np.arange(devices)) % 1
    shares = np.cumsum(_MEASURED_PERCENT) / sum(_MEASURED_PERCENT)
    return cqi_efficiency(1 + np.searchsorted(shares, quantiles, side="right"))


def with_gain(efficiency: Floats, gain_db: float | Floats) -> Floats:
    """The efficiency once the SNR that it stands for, 2^efficiency − 1, has changed by so many dB."""
    return np.log2(1 + (np.exp2(np.minimum(efficiency, 100)) - 1) * np.exp(np.log(10) / 10 * gain_db))


def efficiency_warnings(efficiency: Floats, noun: str) -> list[str]:
    """`noun` says whose they are, such as "devices"."""
    if np.median(efficiency) < LEAST_EFFICIENCY / 10:
        return [f"Most of the {noun} have a channel far below any that a radio can use. Is it dBm, not dB?"]
    if not (count := int((efficiency > MOST_EFFICIENCY).sum())):
        return []
    return [
        f"{count:,} of the {len(efficiency):,} {noun} have a channel that no radio reaches, of up to "
        f"{efficiency.max():.3g} bit/s/Hz; 5G ends at {MOST_EFFICIENCY:.2f} on one layer. "
        "Mean bandwidths take it as given, and the devices that fit a carrier take that limit."
    ]

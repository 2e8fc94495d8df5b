"""The closed forms at every stop of a slider, so that the browser can follow a drag without asking."""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mecdash.live.messages import Row
from mecdash.model.setting import Setting
from mecdash.model.symmetric import Region, closed_form, whole_splits

SPARE_ENERGY_CASE = len(Region)
"""The part of "Download and compute" in which the energy covers every task, which simplifies its formula."""

GAIN_LEVELS = 250


def closed_form_rows(setting: Setting, name: str, stops: Sequence[float]) -> list[Row]:
    """A row for each value in `stops` of the parameter `name`."""
    vary = {name: np.array(stops, dtype=float)}
    form = closed_form(setting, vary)

    def value(parameter: str) -> np.ndarray:
        return np.broadcast_to(vary.get(parameter, setting.value(parameter)), form.ratio.shape)

    spare_energy = (form.region == Region.DOWNLOAD_AND_COMPUTE) & (form.energy_share >= 1)
    columns = {
        "region": form.region,
        "case": np.where(spare_energy, SPARE_ENERGY_CASE, form.region),
        "ratio": form.ratio,
        "saved": 1 - form.ratio,
        "bandwidth_hz": form.bandwidth_hz,
        "mec_hz": form.mec_hz,
        "unicast_hz": form.bandwidth_hz / form.multicast_ratio,
        "multicast_ratio": form.multicast_ratio,
        "multicast_saved": 1 - form.multicast_ratio,
        "shares": form.shares.round(6),
        "counts": (form.shares * value("tasks")[:, None]).round(6),
        "whole_counts": np.array([split for split, _ in whole_splits(setting, vary)]),
        "cache_share": form.cache_share,
        "input_share": form.cache_share * value("alpha"),
        "energy_share": np.minimum(form.energy_share, 1),
        "rate_ratio": np.minimum(form.rate_ratio, 1),
        "compute_s": form.compute_s,
        "deadline_s": value("deadline"),
        "alpha": value("alpha"),
        "tasks": value("tasks"),
    }
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [cast(Row, dict(zip(columns, row, strict=True))) for row in rows]


def closed_form_row(setting: Setting) -> Row:
    return closed_form_rows(setting, "cache", [setting.cache_bits])[0]


def closed_form_raster(
    setting: Setting, axes: Mapping[str, ArrayLike]
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """The share saved, in steps of 1/GAIN_LEVELS, and the region, with one dimension per entry of `axes`."""
    form = closed_form(
        setting, dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij", sparse=True), strict=True))
    )
    return np.rint(GAIN_LEVELS * (1 - form.ratio)).astype(np.uint8), form.region.astype(np.uint8)

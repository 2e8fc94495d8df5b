"""What the live view shows of the closed forms. `scripts.generate` makes the browser's code from it."""

from typing import Any, cast

import numpy as np

from mecdash.explore.protocol.messages import TheoryRow
from mecdash.model.limits import LARGEST_QUANTITY, SMALLEST_QUANTITY
from mecdash.model.setting import ALL_SLIDERS, PARAMETERS
from mecdash.model.symmetric import Region, optimum

SPARE_ENERGY_CASE = len(Region)
"""Route 3 runs at f₁ and the energy covers every task, which simplifies the formula."""
SLOWED_ENERGY_CASE = len(Region) + 1
"""The energy limit with a scaled clock, where a task's energy does not depend on f₁."""


def closed_form_row(setting: Any) -> TheoryRow:
    form = optimum(setting)
    shares = [form.share1, form.share2, form.share3, form.share4]
    special_cases = [
        (form.region == Region.DOWNLOAD_AND_COMPUTE) & (form.share4 == 0),
        (form.region == Region.FULL_CLOCK) & (form.share4 == 0),
        (form.region == Region.ENERGY_LIMITED) & (setting.clock > 0),
    ]
    bandwidth_hz = form.ratio * form.mec_hz
    row = {
        "region": form.region,
        "case": np.select(
            special_cases, [SPARE_ENERGY_CASE, SPARE_ENERGY_CASE, SLOWED_ENERGY_CASE], form.region
        ),
        "ratio": form.ratio,
        "saved": 1 - form.ratio,
        "bandwidth_hz": bandwidth_hz,
        "mec_hz": form.mec_hz,
        "unicast_hz": bandwidth_hz / form.multicast_ratio,
        "mec_unicast_hz": form.mec_hz / form.multicast_ratio,
        "multicast_ratio": form.multicast_ratio,
        "multicast_saved": 1 - form.multicast_ratio,
        "shares": shares,
        "counts": [share * setting.tasks for share in shares],
        "cache_share": form.cache_share,
        "input_share": form.cache_share * setting.alpha,
        "energy_share": np.minimum(form.energy_share, 1),
        "rate_ratio": np.minimum(form.rate_ratio, 1),
        "compute_s": form.compute_s,
        "coded_ratio": form.coded_ratio,
        "energy_multiple": form.energy_share,
        "time_share": form.route3_s / setting.deadline_s,
        "route2_cpu_hz": form.route2_cpu_hz,
        "route3_cpu_hz": form.route3_cpu_hz,
    }
    return cast(TheoryRow, row)


def slider_ends(setting: Any) -> dict[str, list[Any]]:
    """Each slider's least positive value and its greatest. They stretch to hold the setting's."""
    ends = {}
    for name in ALL_SLIDERS:
        parameter = PARAMETERS[name]
        assert parameter.slider
        (low, high), value = parameter.slider(setting), getattr(setting, parameter.field)
        stretched = np.where(value > 0, np.minimum(low, value), low), np.maximum(high, value)
        ends[name] = [np.minimum(np.maximum(end, SMALLEST_QUANTITY), LARGEST_QUANTITY) for end in stretched]
    return ends

"""Starting points. All but the paper's are assumptions, and say so."""

import dataclasses
import math
from typing import Any

from mecdash.model.setting import Setting


@dataclasses.dataclass(frozen=True)
class Preset:
    label: str
    note: str
    setting: Setting
    mode: str = "identical"
    caveat: str = ""
    """Stands beside the answer for as long as the tasks keep this preset's size."""


FIRST_VIEW = Setting(cache_bits=220e6, cpu_hz=50e9, energy_j=200, alpha=3, devices=20, tasks=50)

_PHONE: dict[str, Any] = {"cpu_hz": 2.4e9, "cycles_per_bit": 10.0, "mu": 1e-28}

PRESETS = {
    "first": Preset("First view", "The paper's task size, with three routes in use.", FIRST_VIEW),
    "paper": Preset(
        "The paper, Figures 2–4",
        "Sizes of 10–15 Mbit, Zipf popularity, four channels. The 20 ms deadline is assumed.",
        Setting(187.5e6, 110e9, 1700, alpha=3, devices=4, tasks=50, input_bits=12.5e6, efficiency=4),
        mode="unequal",
    ),
    "paper-symmetric": Preset(
        "The paper, Figures 5–7",
        "Identical tasks with a cache for 30 % of the outputs. Deadline, energy and channel are assumed.",
        Setting(450e6, 110e9, 1700, alpha=2, devices=10, tasks=50),
    ),
    "classes": Preset(
        "Three classes of device",
        "The paper's tasks. Each class has twice the cache, CPU speed and energy of the one before.",
        Setting(187.5e6, 110e9, 1700, 3, devices=6, tasks=50, input_bits=12.5e6, efficiency=4, classes=3),
        mode="unequal",
    ),
    "vr": Preset(
        "VR headsets, still scene",
        "Assumed values: 32 tiles of 0.75 Mbit, a 2.4 GHz phone chip and a 20 ms deadline.",
        Setting(cache_bits=3e6, energy_j=2e-3, alpha=2, devices=30, tasks=32, input_bits=0.75e6, **_PHONE),
        caveat="This assumes a scene that does not change.",
    ),
    "gaming": Preset(
        "Cloud gaming",
        "Assumed values: 200 scenes of 0.5 Mbit, a 2.4 GHz phone chip and a 15 ms deadline.",
        Setting(
            24e6,
            energy_j=1.5e-3,
            alpha=3,
            devices=12,
            tasks=200,
            input_bits=0.5e6,
            deadline_s=0.015,
            **_PHONE,
        ),
    ),
}


def caveat_for(setting: Setting) -> str:
    alike = (each for each in PRESETS.values() if math.isclose(each.setting.input_bits, setting.input_bits))
    return "".join(each.caveat for each in alike)

"""Starting points. All but the paper's are assumptions, and say so."""

import dataclasses
import math
from typing import Any

from mecdash.model.cell import Cell
from mecdash.model.setting import Setting


@dataclasses.dataclass(frozen=True)
class Preset:
    label: str
    note: str
    setting: Setting
    mode: str = "identical"
    caveat: str = ""
    """Stands beside the answer for as long as the tasks keep this preset's size."""
    cell: Cell = Cell()
    scene: str = ""
    """Follows the number of devices above the answer, says what a task is, and stands in for the caveat."""


FIRST_VIEW = Setting(cache_bits=220e6, cpu_hz=50e9, energy_j=200, alpha=3, devices=20, tasks=50)
"""The values that an address leaves out."""

_PHONE: dict[str, Any] = {"cpu_hz": 2.4e9, "cycles_per_bit": 10.0, "mu": 1e-28}
_VENUE: dict[str, Any] = {"mu": 1e-28, "channels": "cell", "efficiency": 2.7}
"""The efficiency is for the theory, and is about the harmonic mean of the measured channels."""

PRESETS = {
    "first": Preset("The paper's task size", "Identical devices, with three routes in use.", FIRST_VIEW),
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
    # The venues. docs/capacity.md gives each value's source, or says that it is assumed.
    "tour": Preset(
        "Venue: a VR tour",
        "30 headsets at 3GPP's 30 Mbit/s, 60 frames a second and 10 ms, on measured channels. "
        "Assumed: 200 views, 2 MB of cache and 30 mW for rendering.",
        Setting(16e6, 2.4e9, 0.5e-3, 2, 30, 200, 0.25e6, deadline_s=0.01, zipf=0.8, **_VENUE),
        "unequal",
        "This assumes a scene that does not change.",
        Cell(slot_s=1 / 60),
        "headset{s} in a VR scene, assumed still. A task is one view, rendered from a smaller input.",
    ),
    "game": Preset(
        "Venue: cloud gaming",
        "20 players at 3GPP's 30 Mbit/s, 60 frames a second and 15 ms, on measured channels. "
        "Assumed: 60 views that change twice a second, 1 MB of cache and 15 mW for rendering.",
        Setting(8e6, 2.4e9, 0.25e-3, 2.5, 20, 60, 0.2e6, deadline_s=0.015, **_VENUE),
        "unequal",
        cell=Cell(lifetime=30, slot_s=1 / 60),
        scene="player{s} in a cloud game. A task is one view. Only Will it fit? counts that views change.",
    ),
    "stadium": Preset(
        "Venue: a stadium with live cameras",
        "200 phones on measured channels. Assumed: 24 cameras at 9 Mbit/s in segments of a "
        "second, no cache because all is live, and 50 mW for upscaling.",
        Setting(0, 2.4e9, 50e-3, 3, 200, 24, 3e6, cycles_per_bit=100, deadline_s=1, **_VENUE),
        "unequal",
        cell=Cell(lifetime=1, slot_s=1),
        scene="phone{s} in a stadium. A task is one second of a live camera, upscaled from a smaller input.",
    ),
}


def caveat_for(setting: Setting) -> str:
    alike = (each for each in PRESETS.values() if math.isclose(each.setting.input_bits, setting.input_bits))
    return "".join(each.caveat for each in alike)

"""Small synthetic examples, drawn from fixed seeds, and templates to fill in. None of it is measured."""

import dataclasses
import datetime
from collections.abc import Callable

import numpy as np

from mecdash.files.exports import Row, csv_bytes, xlsx_bytes
from mecdash.files.saved.scenario_file import scenario_bytes
from mecdash.files.source import Source
from mecdash.model.setting import Setting


@dataclasses.dataclass(frozen=True)
class Example:
    title: str
    summary: str
    files: Callable[[], list[Source]]
    slot_s: float | None = None
    assumption: str = ""
    """What a reader of its figures must know."""


def _vr_room() -> list[Source]:
    """Each viewer's gaze follows a wandering point of interest, at a distance that drifts."""
    rng = np.random.default_rng(7)
    viewers, slots, columns, rows = 12, 600, 8, 3
    interest = 1.5 * np.sin(np.arange(slots) / 23) + 0.8 * np.sin(np.arange(slots) / 9)
    habit, drift = rng.normal(0, 1, viewers), np.zeros((2, viewers))
    start = datetime.datetime(2025, 1, 6, 10)
    log: list[Row] = []
    for slot in range(slots):
        drift = 0.9 * drift + rng.normal(0, [[0.55], [0.2]], (2, viewers))
        column = np.round(interest[slot] + habit + drift[0] + columns / 2).astype(int) % columns
        row = np.round(drift[1] + 1).astype(int).clip(0, rows - 1)
        time = (start + datetime.timedelta(seconds=slot / 2)).isoformat(timespec="milliseconds")
        log += [
            {"time": time, "device": f"headset-{k + 1}", "task": f"tile-{'ABC'[row[k]]}{column[k] + 1}"}
            for k in range(viewers)
        ]
    devices = [{"device": f"headset-{k + 1}", "snr_db": int(rng.integers(3, 21))} for k in range(viewers)]
    return [
        Source("synthetic-vr-requests.csv", csv_bytes(log)),
        Source("synthetic-vr-devices.csv", csv_bytes(devices)),
    ]


def _museum() -> list[Source]:
    """Phones of three classes, often idle, ask for exhibits of unequal size by Zipf's law."""
    rng = np.random.default_rng(11)
    phones, exhibits, slots = 20, 60, 1000
    weights = np.arange(1, exhibits + 1) ** -0.9 * rng.gamma(2, size=(phones, exhibits))
    asked = np.array([rng.choice(exhibits, slots, p=row / row.sum()) for row in weights]).T
    active = np.argwhere(rng.random((slots, phones)) < rng.uniform(0.1, 0.6, phones))
    log = [
        {"slot": slot, "device": f"phone-{k + 1}", "task": f"exhibit-{asked[slot, k] + 1}"}
        for slot, k in active
    ]
    classes = [(0.25, 0.3, 1.8), (0.5, 0.5, 2.4), (1, 0.8, 3.0)]
    headers = ("cache (MB)", "energy (mJ)", "cpu (GHz)")
    devices = [
        {
            "device": f"phone-{k + 1}",
            **dict(zip(headers, classes[k % 3], strict=True)),
            "snr_db": int(rng.integers(5, 21)),
        }
        for k in range(phones)
    ]
    tasks = [
        {
            "task": f"exhibit-{f + 1}",
            "input (kB)": int(rng.integers(40, 140)),
            "alpha": int(rng.integers(2, 5)),
        }
        for f in range(exhibits)
    ]
    tables = {"requests": log, "devices": devices, "tasks": tasks}
    return [Source(f"synthetic-museum-{kind}.csv", csv_bytes(rows)) for kind, rows in tables.items()]


def _four_phones() -> list[Source]:
    setting = Setting(2.5e6, 2.4e9, 2e-3, alpha=2.5, devices=4, tasks=20, input_bits=0.6e6, mu=1e-28)
    return [Source("synthetic-four-phones.json", scenario_bytes(setting.unequal_scenario()))]


EXAMPLES = {
    "vr": Example(
        "VR room",
        "12 headsets view one 360° scene that does not change: a timed log and a device table",
        _vr_room,
        0.5,
        "These figures assume a scene that does not change, so a cached tile stays valid. "
        "In a moving video, caching saves much less.",
    ),
    "museum": Example("Museum guide", "20 mixed phones and 60 exhibits: a log with both tables", _museum),
    "phones": Example(
        "Four phones", "A scenario file with 4 devices and 20 tasks, without a log", _four_phones
    ),
}

_TEMPLATES: dict[str, list[Row]] = {
    "requests": [
        {"slot": slot, "device": f"device-{device}", "task": f"task-{task}"}
        for slot, device, task in ((0, 1, 1), (0, 2, 1), (1, 1, 2), (2, 1, 1), (2, 2, 2))
    ],
    "devices": [
        {"device": "device-1", "cache (MB)": 0.1, "energy (mJ)": 2, "cpu (GHz)": 2.4, "snr_db": 12},
        {"device": "device-2", "cache (MB)": 0.2, "energy (mJ)": 1, "cpu (GHz)": 1.8, "snr_db": 5},
    ],
    "tasks": [
        {"task": "task-1", "input (kB)": 90, "output (kB)": 180, "cycles_per_bit": 10},
        {"task": "task-2", "input (kB)": 60, "output (kB)": 240, "cycles_per_bit": 15},
    ],
}


def templates() -> list[Source]:
    """The three tables as CSV files, and as the sheets of one workbook."""
    files = [Source(f"template-{kind}.csv", csv_bytes(rows)) for kind, rows in _TEMPLATES.items()]
    return [*files, Source("template.xlsx", xlsx_bytes(_TEMPLATES))]

"""The studies' figures as short tables of text, the same on the command line, the page and the report."""

from collections.abc import Sequence

import numpy as np

from mecdash.files.assumptions import DEFAULTS
from mecdash.model.arrays import Routes
from mecdash.model.policy import ROUTE_NAMES, ROUTES, route_split
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import format_hz, format_percent
from mecdash.solvers.result import OPTIMAL_GAP, Result
from mecdash.studies.holdout import Holdout
from mecdash.studies.margins import MORE, Margin
from mecdash.studies.replay import Replay
from mecdash.studies.sizing import RESOURCES
from mecdash.studies.variation import FIELDS

TextTable = list[tuple[str, ...]]
"""A header, then rows."""

_MOST_DEVICES_LISTED = 30
_MOST_TASKS_LISTED = 4
_DESCRIBED = (
    "devices",
    "tasks",
    "cache",
    "cpu",
    "energy",
    "efficiency",
    "input",
    "alpha",
    "cycles-per-bit",
    "deadline",
    "mu",
)


def scenario_table(scenario: Scenario) -> TextTable:
    def value(name: str) -> str:
        # A scenario file does not say which values its import assumed, but they can be recognised.
        is_default = name in DEFAULTS and np.allclose(_values(scenario, name), DEFAULTS[name], 1e-9, 0)
        return range_text(scenario, name) + " (equal to the import's default)" * is_default

    busy = scenario.popularity.sum(axis=1).mean()
    return [
        ("Parameter", "Value"),
        *((PARAMETERS[name].label, value(name)) for name in _DESCRIBED),
        ("Slots in which a device asks", f"{100 * busy:.3g} %, on average"),
    ]


def policy_table(scenario: Scenario, routes: Routes) -> TextTable:
    """A row for each of the first devices, with the tasks on routes 1 to 3 that it asks for most."""

    def tasks_text(device: int, route: int) -> str:
        tasks = np.flatnonzero(routes[device] == route)
        listed = tasks[np.argsort(-scenario.popularity[device, tasks], kind="stable")[:_MOST_TASKS_LISTED]]
        more = f" and {len(tasks) - len(listed):,} more" if len(tasks) > len(listed) else ""
        return ", ".join(scenario.task_names[task] for task in listed) + more or "–"

    return [
        ("Device", "Caches the output of", "Caches the input of, and computes", "Downloads and computes"),
        *(
            (name, *(tasks_text(device, route) for route in ROUTES[:3]))
            for device, name in enumerate(scenario.device_names[:_MOST_DEVICES_LISTED])
        ),
    ]


def replay_table(replay: Replay, carriers_hz: Sequence[float]) -> TextTable:
    mean = format_hz(replay.mean_hz, 4)
    if interval := replay.mean_interval_hz:
        mean += f" (95 % interval: {format_hz(interval[0], 4)} to {format_hz(interval[1], 4)})"
    return [
        (f"Over {replay.slots:,} {'drawn' if replay.drawn else 'logged'} slots", "Value"),
        ("Planned mean", format_hz(replay.planned.bandwidth_hz, 4)),
        ("Mean", mean),
        ("95th percentile", format_hz(replay.p95_hz, 4)),
        ("Peak", format_hz(replay.peak_hz, 4)),
        ("Edge-only mean", format_hz(replay.mec_mean_hz, 4)),
        *((f"Slots above {format_hz(hz, 6)}", format_percent(replay.share_above(hz))) for hz in carriers_hz),
        ("Devices over their energy budget", f"{replay.over_energy.sum()} of {replay.scenario.devices}"),
    ]


def holdout_table(study: Holdout) -> TextTable:
    def column(found: dict[str, float]) -> tuple[str, ...]:
        return (
            f"{format_hz(found['planned_hz'], 4)} ({found['planned_ratio']:.3f})",
            f"{format_hz(found['unseen_hz'], 4)} ({found['unseen_ratio']:.3f})",
            format_hz(found["unseen_p95_hz"], 4),
            f"{found['devices_over_energy']} of {study.plain.unseen.scenario.devices}",
        )

    labels = (
        "Planned mean (share of edge-only)",
        "Unseen mean (share of edge-only)",
        "Unseen 95th percentile",
        "Devices over their energy budget",
    )
    hedged = f"Hedged: {100 * study.hedge.blend:g} % blend, {100 * study.hedge.energy_margin:g} % margin"
    head = (f"Fit on {study.fit_slots:,} slots, replay {study.plain.unseen.slots:,}", "Plain", hedged)
    return [head, *zip(labels, column(study.plain.to_json()), column(study.hedged.to_json()), strict=True)]


def margins_table(margins: Sequence[Margin]) -> TextTable:
    def row(margin: Margin) -> tuple[str, ...]:
        share = format_percent(margin.saving_hz / margin.now_hz if margin.now_hz else 0)
        proved = (
            " to ".join(_hz(end, margin.now_hz) for end in margin.saving_range_hz or ())
            or "nothing is proved"
        )
        noun = RESOURCES[margin.resource]
        return (
            noun[0].upper() + noun[1:],
            format_hz(margin.bandwidth_hz, 4),
            f"{_hz(margin.saving_hz, margin.now_hz)} ({share})",
            proved,
        )

    return [
        (
            f"{100 * MORE:g} % more than you have now",
            "Bandwidth",
            "Saving found",
            "Proved range of the saving",
        ),
        *map(row, margins),
    ]


def comparison_table(a: tuple[Scenario, Result], b: tuple[Scenario, Result]) -> TextTable:
    """Two settings with their answers: the figures, then each input that differs."""
    rows: TextTable = [("Figure", "A", "B", "B − A")]
    for label, key in (
        ("Mean bandwidth", "bandwidth_hz"),
        ("Edge-only", "mec_hz"),
        ("With unicast", "unicast_hz"),
    ):
        old, new = getattr(a[1], key), getattr(b[1], key)
        share = f" ({100 * (new / old - 1):+.1f} %)" if old else ""
        rows.append(
            (
                label,
                format_hz(old, 4),
                format_hz(new, 4),
                ("+" if new > old else "") + _hz(new - old, old) + share,
            )
        )
    for name, old, new in zip(
        ROUTE_NAMES.values(), route_split(a[1].routes), route_split(b[1].routes), strict=True
    ):
        rows.append(
            (f"{name}, tasks per device", f"{old:.1f}", f"{new:.1f}", f"{round(new - old, 1) + 0:+.1f}")
        )
    for name in _DESCRIBED:
        old, new = _values(a[0], name), _values(b[0], name)
        if old.shape != new.shape:
            old, new = (
                values[:1] if np.allclose(values, values[0], 1e-12, 0) else values for values in (old, new)
            )
        if old.shape != new.shape or not np.allclose(old, new, rtol=1e-12, atol=0):
            change = f"{100 * (new.mean() / old.mean() - 1):+.1f} % on average" if old.any() else "from zero"
            rows.append((PARAMETERS[name].label, range_text(a[0], name), range_text(b[0], name), change))
    if not np.array_equal(a[0].popularity, b[0].popularity):
        old, new = a[0].popularity.sum(), b[0].popularity.sum()
        rows.append(("Requests per slot", f"{old:.2f}", f"{new:.2f}", "popularities differ"))
    return rows


def _values(scenario: Scenario, name: str) -> np.ndarray:
    if name == "alpha":
        return scenario.output_bits / scenario.input_bits
    return np.atleast_1d(getattr(scenario, FIELDS.get(name, PARAMETERS[name].field)))


def range_text(scenario: Scenario, name: str) -> str:
    """A parameter's value, or its least and greatest, such as "1–3 Mbit"."""
    values = _values(scenario, name)
    low, high = (PARAMETERS[name].format(end) for end in (values.min(), values.max()))
    if low == high:
        return low
    number, _, unit = low.partition(" ")
    return f"{number if unit == high.partition(' ')[2] else low}–{high}"


def _hz(difference_hz: float, scale_hz: float) -> str:
    """A difference, without what is below the precision of a proof."""
    return format_hz(difference_hz if abs(difference_hz) > OPTIMAL_GAP * scale_hz else 0.0)

"""Does the plan survive real traffic? A fixed plan on a log, or on drawn requests."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from mecdash.charts.blocks import Blocks, Chart, Pair, TextTable
from mecdash.charts.replay import energy_figure, exceedance_figure, timeline_figure
from mecdash.checks.check import CARRIERS, Check, Field, Inputs, Output
from mecdash.files.exports import csv_bytes
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_hz, format_percent, format_quantity
from mecdash.traffic.replay import DEFAULT_SLOTS, Replay, replay, replay_drawn

_MOST_PREVIEW_DRAWS = 2_000_000
_MOST_DEVICES_LISTED = 5


@dataclasses.dataclass(frozen=True)
class Replayed:
    replay: Replay
    carriers_hz: Sequence[float]

    def to_json(self) -> dict[str, Any]:
        return self.replay.to_json(self.carriers_hz)

    def slot_csv(self) -> bytes:
        pairs = zip(self.replay.busy_slot.tolist(), self.replay.busy_hz.tolist(), strict=True)
        return csv_bytes({"slot": slot, "bandwidth_hz": hz} for slot, hz in pairs)

    def blocks(self) -> Blocks:
        replay = self.replay
        carrier_hz = replay.telling_carrier_hz(self.carriers_hz)
        lead = (
            "These requests are drawn from the model, in which devices ask independently."
            if replay.drawn
            else "The plan assumes that devices ask independently. Real ones do not, "
            "so a log's mean can differ."
        )
        course = f"Mean {format_hz(replay.mean_hz)}, peak {format_hz(replay.peak_hz)}."
        above = format_percent(replay.share_above(carrier_hz))
        narrow = f"{above} of the slots need more than {format_hz(carrier_hz)}."
        over = f"Over their budget: {replay.over_energy.sum()} of {replay.scenario.devices} devices."
        timeline = Chart("replay", timeline_figure(replay, carrier_hz), course)
        exceedance = Chart("carrier", exceedance_figure(replay, carrier_hz), narrow)
        return [
            lead,
            Pair(_table(replay, self.carriers_hz), timeline),
            Pair(exceedance, Chart("energy", energy_figure(replay), over)),
            *_overruns(replay),
            *(f"Left out: {line}" for line in replay.left_out),
            *(f"Warning: the plan is not feasible: {line}" for line in replay.planned.violations[:1]),
        ]


def preview_slots(scenario: Scenario) -> int:
    """How many slots a page or a report draws when there is no log."""
    return min(DEFAULT_SLOTS, _MOST_PREVIEW_DRAWS // scenario.devices)


def run(inputs: Inputs, carriers_hz: Sequence[float], slots: int | None, seed: int) -> Replayed:
    scenario, routes = inputs.scenario, inputs.routes
    assert routes is not None
    if inputs.log is None:
        usual = DEFAULT_SLOTS if inputs.use == "command" else preview_slots(scenario)
        return Replayed(replay_drawn(scenario, routes, usual if slots is None else slots, seed), carriers_hz)
    if slots:
        raise InputError("--slots counts drawn slots, and a log was given; the length of its slots is --slot")
    requests, left_out = inputs.matched
    replayed = dataclasses.replace(replay(scenario, routes, requests), left_out=tuple(left_out))
    return Replayed(replayed, carriers_hz)


def _table(replay: Replay, carriers_hz: Sequence[float]) -> TextTable:
    mean = format_hz(replay.mean_hz)
    if interval := replay.mean_interval_hz:
        mean += f" (95 % interval: {format_hz(interval[0])} to {format_hz(interval[1])})"
    return [
        (f"Over {replay.slots:,} {'drawn' if replay.drawn else 'logged'} slots", "Value"),
        ("Planned mean", format_hz(replay.planned.bandwidth_hz)),
        ("Mean", mean),
        ("95th percentile", format_hz(replay.p95_hz)),
        ("Peak", format_hz(replay.peak_hz)),
        ("Edge-only mean", format_hz(replay.mec_mean_hz)),
        *((f"Slots above {format_hz(hz)}", format_percent(replay.share_above(hz))) for hz in carriers_hz),
        ("Devices over their energy budget", f"{replay.over_energy.sum()} of {replay.scenario.devices}"),
    ]


def _overruns(replay: Replay) -> list[str]:
    scenario, used_j = replay.scenario, replay.energy_used_j
    worst = (scenario.energy_j - used_j).argsort()[: min(replay.over_energy.sum(), _MOST_DEVICES_LISTED)]
    listed = "; ".join(
        f"{scenario.device_names[k]} uses {format_quantity(used_j[k], Unit.JOULES, 4)} a slot "
        f"and has {format_quantity(scenario.energy_j[k], Unit.JOULES, 4)}"
        for k in worst
    )
    return [f"Farthest over budget: {listed}."] if listed else []


CHECK = Check(
    "replay",
    "Does the plan survive real traffic?",
    run,
    command="run a plan through a log, slot by slot",
    fields=(
        CARRIERS,
        Field(
            "slots",
            "Slots",
            "count",
            f"without a log, how many slots to draw (default: {DEFAULT_SLOTS})",
            limits=(1, 2**63 - 1),
            on_page=False,
        ),
        Field("seed", "Seed", "count", "fixes the draw", 0, limits=(0, 2**63 - 1), on_page=False),
    ),
    log="optional",
    takes_plan=True,
    output=Output("Each busy slot's bandwidth (CSV)", "slots.csv", Replayed.slot_csv),
    in_report=True,
)

"""Will it fit? The devices that one carrier serves under each policy."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from mecdash.charts import capacity as words
from mecdash.charts.blocks import Blocks
from mecdash.charts.capacity_bars import capacity_chart
from mecdash.checks.check import FIT, LIFETIME, TRACE, Check, Field, Inputs, Progress
from mecdash.checks.traces import write_trace
from mecdash.files.atomic import writable_folder
from mecdash.files.importing.channel_samples import read_channel_samples
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.logs.matching import lopsided_split, split_log
from mecdash.files.source import Source
from mecdash.model.cell import CARRIERS, Cell
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_DEVICES
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests
from mecdash.traffic.cell.capacity import USUAL_POLICIES, Capacities, Question, find_capacities
from mecdash.traffic.cell.remedies import RESOURCES
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Training

_MOST_REPORTED_REQUESTS, _MOST_REPORTED_PAIRS = 50_000, 20_000


@dataclasses.dataclass(frozen=True)
class Fitting:
    found: Capacities
    scenario: Scenario
    notes: Sequence[str]
    """Where the requests and the channels come from."""
    warnings: Sequence[str]

    def blocks(self) -> Blocks:
        warnings = (f"Warning: {line}" for line in self.warnings)
        blocks = list(words.capacity_blocks(self.found, self.scenario))
        if any(each.capacity for each in self.found.policies.values()):
            blocks.insert(2, capacity_chart(self.found))
        unfinished = [] if self.found.is_whole else ["So far, while the search goes on:"]
        return [*unfinished, *blocks, *self.notes, *warnings]

    def to_json(self) -> dict[str, Any]:
        found, keys = self.found, ("on_time", "satisfied", "capacity", "at_least")
        remedies = {
            each.resource: {"value": each.value, "now": each.now, "text": words.remedy_text(each, found.cell)}
            for each in found.remedies
        }
        return {
            "usable_hz": found.cell.usable_hz,
            "devices": found.devices,
            "policies": {
                name: {key: getattr(each, key) for key in keys} for name, each in found.policies.items()
            },
            "recommended": found.recommended,
            "verdict": words.verdict(found),
            "fits": found.fits,
            "remedies": remedies,
            "assumed": [*words.assumptions(found, self.scenario), *self.notes],
            "warnings": list(self.warnings),
        }


def run(
    inputs: Inputs,
    no_multicast: bool,
    channels: str | None,
    on_time: float,
    satisfied: float,
    devices: int | None,
    policies: Sequence[str | Policy] | None,
    fit: float,
    trace: str | None,
    **conditions: str | float | None,
) -> Fitting:
    """`conditions` are by the names of `CELL_KEYS`."""
    if not (0 < on_time <= 1 and 0 < satisfied <= 1):
        raise InputError("the shares on time and satisfied must be above 0 and at most 1")
    if inputs.log and devices:
        raise InputError("a log has its own devices; the size of the crowd can be chosen only without one")
    if trace is not None and not inputs.log:
        raise InputError("a trace is written only for a log; give one after the scenario")
    folder = None if trace is None else writable_folder(trace)
    cell = inputs.cell_with(conditions | {"multicast": 0 if no_multicast else None})
    cell = dataclasses.replace(cell, on_time=on_time, satisfied=satisfied)
    question, notes, warnings = _question(inputs, cell, fit, channels)
    question = dataclasses.replace(question, devices=devices, policies=policies or USUAL_POLICIES)
    steps = len(set(question.policies)) + len(RESOURCES)

    def tell(found: Capacities) -> None:
        so_far = Fitting(found, inputs.scenario, notes, warnings)
        inputs.report(Progress(len(found.policies) + len(found.remedies), steps, "searches", so_far))

    found, trials = find_capacities(question, tell)
    inputs.report(Progress(steps, steps, "searches"))
    if folder:
        for name, each in trials.items():
            write_trace(folder, name, *each.run(each.crowds.crowd(found.devices, 0)))
    if found.remedies and inputs.use == "command" and inputs.view:
        notes.append(
            'To try a change, add it to the preset or the address, as in "tour&cache=4MB&coverage=3".'
        )
    if rough := [name for name in found.policies if name not in USUAL_POLICIES]:
        warnings.append(
            f"The figures of {', '.join(rough)} are rough: a slow policy is tried on fewer crowds."
        )
    return Fitting(found, inputs.scenario, notes, [*warnings, *inputs.planner.warnings])


def _question(
    inputs: Inputs, cell: Cell, fit: float, channels: str | None
) -> tuple[Question, list[str], list[str]]:
    """The question, with notes and warnings on what its answer rests on."""
    scenario, planner = inputs.scenario, dataclasses.replace(inputs.planner, on_solved=None)
    if inputs.log:
        seen, unseen = split_log(inputs.log.name, inputs.matched[0], fit)
        question = Question(Training.of(scenario, seen, planner, cell), unseen)
        notes = [
            f"Requests: the log's last {unseen.slots:,} slots, after learning from {seen.slots:,}. "
            "Smaller crowds are random subsets of its devices, and nothing is claimed for larger ones.",
            *(f"Left out: {line}" for line in inputs.matched[1]),
        ]
        warnings = list(filter(None, [lopsided_split(seen, unseen)]))
    else:
        training = Training(scenario, draw_requests(scenario, 0), planner, cell)
        question = Question(training, repeat_chance=inputs.repeat_chance)
        notes = ["Requests: drawn from the scenario's popularities, for random crowds of its devices."]
        warnings = []
    if question.scored and question.scored.efficiency is not None:
        warnings += [f"{channels} is not used, because the log has its own channels."] if channels else []
    elif channels is None:
        warnings += unit_warnings(scenario)
    else:
        samples, read = read_channel_samples(Source.read(channels), inputs.reading)
        question = dataclasses.replace(question, samples=samples)
        notes += [f"Channels: each device takes one of the samples in {channels}.", *read.read, *read.assumed]
        notes += [f"Left out: {line}" for line in read.left_out]
        warnings += read.warnings
    return question, notes, warnings


def _is_large(inputs: Inputs) -> bool:
    requests = len(inputs.log.requests) if inputs.log else 0
    return requests > _MOST_REPORTED_REQUESTS or inputs.scenario.popularity.size > _MOST_REPORTED_PAIRS


def _condition(name: str, label: str, meaning: str, metavar: str, usual: str) -> Field:
    return Field(name, label, "text", meaning, metavar=metavar, is_minor=True, placeholder=usual)


CARRIER = Field(
    "carrier",
    "Carrier",
    "text",
    f"{', '.join(CARRIERS)} or a usable width such as 80MHz (default: the venue's, else {Cell.carrier})",
    metavar="NAME|Q",
    choices={name: each.label for name, each in CARRIERS.items()},
    placeholder=str(Cell.carrier),
)
CHECK = Check(
    "capacity",
    "Will it fit?",
    run,
    command="find how many devices fit one carrier, and what to change if too few do",
    lead="A crowd fits if 90 % of its devices get 99 % of their requests on time.",
    fields=(
        CARRIER,
        _condition(
            "layers",
            "MIMO layers",
            f"MIMO layers of a unicast (default: {Cell.layers})",
            "N",
            str(Cell.layers),
        ),
        Field("no_multicast", "No multicast", "switch", "send every download alone", False, is_minor=True),
        LIFETIME,
        _condition("fading", "Fading (dB)", "the SNR's standard deviation from slot to slot", "DB", "0"),
        _condition("coverage", "Better coverage (dB)", "add this to every device's SNR", "DB", "0"),
        Field(
            "channels", "", "text", "measured channels, such as a drive test", metavar="FILE", on_page=False
        ),
        Field("on_time", "", "share", "requests on time that satisfy a device", Cell.on_time, on_page=False),
        Field(
            "satisfied", "", "share", "satisfied devices in a crowd that fits", Cell.satisfied, on_page=False
        ),
        Field(
            "devices",
            "",
            "count",
            "without a log, the crowd asked about (default: the scenario's)",
            limits=(1, MAX_DEVICES),
            on_page=False,
        ),
        Field(
            "policies",
            "",
            "policies",
            f"the policies to try (default: {' '.join(USUAL_POLICIES)})",
            flag="--policy",
            on_page=False,
        ),
        dataclasses.replace(FIT, needs_log=True, is_minor=True),
        TRACE,
    ),
    log="optional",
    in_report=True,
    is_slow_for=_is_large,
)

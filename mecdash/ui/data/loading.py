"""From the visitor's files, typed values and edits to the scenario on the page."""

import dataclasses
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from mecdash.charts.plan import default_parameters
from mecdash.files.busiest import keep_busiest
from mecdash.files.fact_table import read_facts
from mecdash.files.importer import build_scenario
from mecdash.files.kinds import LAYOUTS
from mecdash.files.log_columns import log_columns
from mecdash.files.log_matching import doubts, match_log
from mecdash.files.notes import Notes, counted
from mecdash.files.plausibility import unit_warnings
from mecdash.files.request_log import RequestLog, read_log
from mecdash.files.scenario_file import assumed_at_import, parse_scenario
from mecdash.files.source import blamed_on
from mecdash.jobs.batch import plain_call
from mecdash.model.errors import InputError
from mecdash.model.scenario import DEVICE_COLUMNS, Scenario
from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.model.units import Unit, parse_quantity
from mecdash.ui import jobs
from mecdash.ui.data.upload import Upload
from mecdash.ui.data.workspace import Workspace

Value = TypeVar("Value")

DEFAULT_SLOT = "1 s"


class StillReading(Exception):
    """A file is being read in a worker. The page shows that, and runs again when it is done."""


@dataclasses.dataclass(frozen=True)
class Data:
    scenario: Scenario
    unchanged: Scenario
    """Before overrides and edits."""
    log: RequestLog | None
    slot_s: float | None
    notes: Notes
    assumed: dict[str, float]
    """The parameters that no file gives."""
    key: Hashable


def has_times(space: Workspace) -> bool:
    if (upload := space.files.get("log")) is None:
        return False
    table = upload.table()
    with blamed_on(upload.source.name):
        return "time" in log_columns(table, upload.reading, prefer_time=False)


def load(space: Workspace) -> Data:
    key = [upload.id for upload in space.files.values()], dict(space.typed), dict(space.edits)
    return space.cached("data", key, lambda: _load(space))


def _load(space: Workspace) -> Data:
    files, log, slot_s = space.files, None, None
    if has_times(space):
        with blamed_on("slot length"):
            slot_s = parse_quantity(space.typed.get("slot") or DEFAULT_SLOT, Unit.SECONDS)
    if upload := files.get("log"):
        log = _read(space, upload, read_log, slot_s, upload.reading)
        if "scenario" not in files:
            log = keep_busiest(log, *(_count(space, noun) for noun in ("devices", "tasks")))
    changes = {
        name: PARAMETERS[name].parse_change(space.typed[name])
        for name in ASSUMED
        if space.typed.get(name, "").strip()
    }
    assumed: dict[str, float] = {}
    if upload := files.get("scenario"):
        unchanged = _read(space, upload, parse_scenario)
        notes = Notes(
            read=[
                f"{upload.source.name}: {counted(unchanged.devices, 'device')}, "
                f"{counted(unchanged.tasks, 'task')}"
            ]
        )
        notes += assumed_at_import(unchanged)
        assumed = {name: ASSUMED[name] for name in default_parameters(unchanged) if unchanged.assumed}
        if log:
            matched, left_out = match_log(unchanged, log)
            notes += dataclasses.replace(
                log.notes, left_out=left_out, warnings=doubts(unchanged, log, matched)
            )
            notes.assumed.append(f"popularities come from {upload.source.name}; {log.name} is only replayed")
        for unused in (files[kind].source.name for kind in ("devices", "tasks") if kind in files):
            notes.warnings.append(
                f"{unused} is not used, because the scenario file has its own devices and tasks."
            )
    elif log:
        devices, tasks = (
            _read(space, files[kind], read_facts, LAYOUTS[kind], files[kind].reading)
            if kind in files
            else None
            for kind in ("devices", "tasks")
        )
        gaps = build_scenario(log, devices, tasks).filled
        values = {name: changes.pop(name)[0] for name in gaps if name in changes and not changes[name][1]}
        imported = build_scenario(log, devices, tasks, values)
        unchanged, notes, assumed = imported.scenario, imported.notes, imported.filled
    else:
        raise InputError(
            "Add a request log too: a table says what devices and tasks are like, not who asks for what."
        )
    scenario = _changed(unchanged, changes, space.edits, notes)
    notes.warnings += unit_warnings(scenario)
    log_key = (files["log"].id, slot_s, len(log.requests)) if log else None
    return Data(scenario, unchanged, log, slot_s, notes, assumed, (scenario.fingerprint, log_key))


def _count(space: Workspace, noun: str) -> int | None:
    text = space.typed.get(f"keep-{noun}", "").strip()
    return int(PARAMETERS[noun].parse(text)) if text else None


def _changed(
    scenario: Scenario,
    changes: dict[str, tuple[float, bool]],
    edits: dict[tuple[str, str], float],
    notes: Notes,
) -> Scenario:
    for name, (value, factor) in changes.items():
        scenario = PARAMETERS[name].varied(scenario, value, factor=factor)
        notes.assumed.append(
            f"{name} was changed on the page to {PARAMETERS[name].format(value, 4, factor=factor)}"
        )
    for column in {column for column, _ in edits}:
        names = scenario.device_names if column in DEVICE_COLUMNS else scenario.task_names
        pairs = zip(names, getattr(scenario, column), strict=True)
        scenario = scenario.replace(**{column: [edits.get((column, name), old) for name, old in pairs]})
    if edits:
        notes.assumed.append(f"edited on the page: {counted(len(edits), 'cell')}")
    return scenario


def _read(space: Workspace, upload: Upload, reader: Callable[..., Value], *args: Any) -> Value:
    def read() -> Value:
        slot, content = f"data-read-{upload.kind}", upload.sources if upload.more else upload.source
        if upload.is_quick_to_read:
            return reader(content, *args)
        job = jobs.start(slot, (upload.id, repr(args)), plain_call, reader, content, *args)
        if job.state == "failed" and job.error:
            raise job.error
        if not jobs.watch(slot, job, f"Reading {upload.source.name}"):
            raise StillReading
        return job.value

    return space.cached(upload.kind, (upload.id, args), read)

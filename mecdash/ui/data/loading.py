"""From the visitor's files, typed values and edits to the scenario on the page."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import numpy as np

from mecdash.charts.plan import default_parameters
from mecdash.files.importing.fact_table import read_facts
from mecdash.files.importing.importer import build_scenario
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.logs.busiest import keep_busiest
from mecdash.files.logs.matching import log_warnings, match_log
from mecdash.files.logs.request_log import RequestLog, read_log
from mecdash.files.notes import Notes, counted
from mecdash.files.saved.scenario_file import assumed_at_import, parse_scenario
from mecdash.files.source import blamed_on
from mecdash.files.tables.kinds import LAYOUTS
from mecdash.jobs.batch import plain_call
from mecdash.model.cell import Cell
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_FILE_BYTES
from mecdash.model.scenario import DEVICE_COLUMNS, Scenario
from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.model.units import Unit, parse_quantity
from mecdash.ui import jobs
from mecdash.ui.data import state
from mecdash.ui.work.upload import Upload
from mecdash.ui.work.workspace import COLUMNS, Workspace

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
    cell: Cell
    """With the lifetime, and the length of a slot if that is known."""
    key: Hashable


def has_times(space: Workspace) -> bool:
    return "log" in space.files and "time" in space.files["log"].outline.fields


def parse_box(name: str, text: str) -> Any:
    """What the text in one of the Setting's boxes means."""
    if name == "slot":
        with blamed_on("slot length"):
            return parse_quantity(text.strip() or DEFAULT_SLOT, Unit.SECONDS)
    if not text.strip():
        return None
    if name.startswith("keep-"):
        return int(PARAMETERS[name.removeprefix("keep-")].parse(text))
    return PARAMETERS[name].parse_change(text)


def inputs_key(space: Workspace) -> Hashable:
    """All that the scenario depends on."""
    ids = frozenset(upload.id for upload in space.files.values())
    return ids, frozenset(space.typed.items()), frozenset(space.edits.items())


def load(space: Workspace, role: str = "present") -> Data:
    """`role` names the job slots, so that two workspaces can be read at once."""
    return state.cached("data", inputs_key(space), lambda: _load(space, role))


def _load(space: Workspace, role: str) -> Data:
    def typed(name: str) -> Any:
        return parse_box(name, space.typed.get(name, ""))

    files, log = space.files, None
    saved = _read(role, files["scenario"], parse_scenario) if "scenario" in files else None
    remembered = saved.reading if saved else None
    is_remembered = "slot_s" in (remembered or {}) and not space.typed.get("slot", "").strip()
    slot_s = typed("slot") if has_times(space) and not is_remembered else None
    if upload := files.get("log"):
        log = _read(role, upload, read_log, slot_s, upload.reading, remembered)
        slot_s = log.slot_s
        if "scenario" not in files:
            log = keep_busiest(log, typed("keep-devices"), typed("keep-tasks"))
    changes = {name: change for name in ASSUMED if (change := typed(name))}
    assumed: dict[str, float] = {}
    if saved:
        upload, unchanged = files["scenario"], saved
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
                log.notes, left_out=left_out, warnings=log_warnings(unchanged, log, matched)
            )
            notes.assumed.append(f"popularities come from {upload.source.name}; {log.name} is only replayed")
        for unused in (files[kind].source.name for kind in ("devices", "tasks") if kind in files):
            notes.warnings.append(
                f"{unused} is not used, because the scenario file has its own devices and tasks."
            )
    elif log:
        devices, tasks = (
            _read(role, files[kind], read_facts, LAYOUTS[kind], files[kind].reading)
            if kind in files
            else None
            for kind in ("devices", "tasks")
        )
        gaps = build_scenario(log, devices, tasks).filled
        values = {name: changes[name][0] for name in gaps if name in changes and not changes[name][1]}
        imported = build_scenario(log, devices, tasks, values)
        unchanged, notes, assumed = imported.scenario, imported.notes, imported.filled
        # A typed value is for all, also where a table has some values and some gaps.
        for name, value in values.items():
            is_done = np.allclose(PARAMETERS[name].values(unchanged), value, 1e-12, 0)
            if is_done and not (name == "alpha" and any(column == "input_bits" for column, _ in space.edits)):
                del changes[name]
    else:
        raise InputError(
            f"Add a request log too, of at most {MAX_FILE_BYTES // 10**6} MB: "
            "a table says what devices and tasks are like, not who asks for what."
        )
    scenario = _changed(unchanged, changes, space.edits, notes)
    notes.warnings += unit_warnings(scenario)
    log_key = (files["log"].id, slot_s, len(log.requests)) if log else None
    cell = with_lifetime(Cell(slot_s=slot_s or 0.0), space.typed.get("lifetime", ""))
    key = scenario.fingerprint, log_key, cell.lifetime
    return Data(scenario, unchanged, log, slot_s, notes, assumed, cell, key)


def with_lifetime(cell: Cell, text: str) -> Cell:
    return cell.with_values({"lifetime": text.strip() or 0})


def _changed(
    scenario: Scenario,
    changes: dict[str, tuple[float, bool]],
    edits: Mapping[tuple[str, str], float],
    notes: Notes,
) -> Scenario:
    edited_columns = {column for column, _ in edits}
    # α comes last, so that it also holds for an edited input.
    for name in sorted(ASSUMED, key=lambda name: name == "alpha"):
        if name in changes:
            value, factor = changes[name]
            scenario = PARAMETERS[name].varied(scenario, value, factor=factor)
            notes.assumed.append(
                f"{name} was changed on the page to {PARAMETERS[name].format(value, 4, factor=factor)}"
            )
        if (column := COLUMNS.get(name, "")) in edited_columns:
            names = scenario.device_names if column in DEVICE_COLUMNS else scenario.task_names
            pairs = zip(names, getattr(scenario, column), strict=True)
            scenario = scenario.replace(**{column: [edits.get((column, each), old) for each, old in pairs]})
    if edits:
        notes.assumed.append(f"edited on the page: {counted(len(edits), 'cell')}")
    return scenario


def _read(role: str, upload: Upload, reader: Callable[..., Value], *args: Any) -> Value:
    key = upload.id, repr(args)

    def read() -> Value:
        slot, content = f"data-read-{role}-{upload.kind}", upload.sources if upload.more else upload.source
        if upload.is_quick_to_read:
            return reader(content, *args)
        job = jobs.tracker().start(slot, key, plain_call, reader, content, *args)
        if job.state == "failed" and job.error:
            raise job.error
        if not jobs.watch(slot, job, f"Reading {upload.source.name}"):
            raise StillReading
        return job.value

    return state.cached(upload.kind, key, read)

"""A request log: who asked for what, and when."""

import dataclasses
import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mecdash.files.logs import warnings as log_warnings
from mecdash.files.logs.clock import on_one_clock
from mecdash.files.logs.joining import check_related, slot_shifts
from mecdash.files.logs.names import Names
from mecdash.files.logs.rows import LogRows, read_rows
from mecdash.files.logs.urls import with_hosts
from mecdash.files.notes import Kind, Notes, counted, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.columns import LOG, mapping_text
from mecdash.files.tables.table import ROW_LIMIT, Reading
from mecdash.model.arrays import Floats, Ints
from mecdash.model.channels import efficiency_warnings
from mecdash.model.errors import InputError, kind_of
from mecdash.model.limits import MAX_LOG_ROWS
from mecdash.model.slots import Requests


@dataclasses.dataclass(frozen=True, eq=False)
class RequestLog:
    """`requests` indexes the names, which are sorted so that the order of rows does not matter.

    A request's efficiency is NaN where its row has no channel. `match_log` fills in the device's.
    """

    name: str
    device_names: tuple[str, ...]
    task_names: tuple[str, ...]
    requests: Requests
    repeats: int
    """Requests left out because their device had already asked in that slot."""
    incomplete: int
    """Rows left out because they lack a device, a task or a time."""
    notes: Notes
    reading: dict[str, Any]
    """The slot length and the answers that it was read with, for a scenario to remember."""
    slot_s: float | None = None
    """None if the log came in slots."""
    better_slot_s: float | None = None
    """A slot length that suits its times, if `slot_s` does not."""
    size_bits: Floats | None = None
    """By task, the largest that was logged, or NaN."""
    sizes: str = ""
    """Whether those are "input" or "output" sizes."""


def read_log(
    sources: Source | Iterable[Source],
    slot_s: float | None = None,
    reading: Reading | None = None,
    remembered: Mapping[str, Any] | None = None,
) -> RequestLog:
    """Read files as one log. They have a slot column, or a time column that is cut into slots of `slot_s`.

    `remembered` is a scenario's `reading`, which answers what `slot_s` and `reading` leave open. The log may
    have more devices and tasks than a scenario can.
    """
    devices, tasks, notes = Names("device"), Names("task"), Notes()
    given_s, (slot_s, reading) = (
        slot_s,
        _with_remembered(slot_s, reading or Reading(), remembered or {}, notes),
    )
    files = _read_files(sources, reading, devices, tasks, notes, prefer_time=slot_s is not None)
    if times := [each.times for each in files if each.times]:
        pairs = zip(files, on_one_clock(times, notes), strict=True)
        files = [dataclasses.replace(each, when=when, times=None) for each, when in pairs]
    if not reading.join:
        check_related(files)
    notes = sum((each.notes for each in files), Notes()) + notes
    name = files[0].name + (f" and {counted(len(files) - 1, 'more file')}" if len(files) > 1 else "")
    when, device, task = (
        np.concatenate([getattr(each, key) for each in files]) for key in ("when", "device", "task")
    )
    device, task = devices.merged(device, notes), tasks.merged(task, notes, with_hosts)
    if "time" in files[0].columns:
        slot_s = _slot_length_s(name, when, device, slot_s, notes)
        slot = when // round(slot_s * 1e9)
    else:
        if given_s is not None:
            notes.left_out.append(f"the slot length, because {name} is already in slots")
        slot, slot_s = when, None
    if len(files) > 1:
        shift = slot_shifts(files, slot, reading.join, notes)
        slot, when = slot + shift, when + shift * (round(slot_s * 1e9) if slot_s else 1)
    kept, repeats = _first_in_each_slot(slot, device, np.argsort(when, kind="stable"))
    device_names, kept_device = devices.sorted(device[kept])
    task_names, kept_task = tasks.sorted(task[kept])
    first, last = int(slot[kept[0]]), int(slot[kept[-1]])
    requests = Requests(
        last - first + 1, slot[kept] - first, kept_device, kept_task, _efficiency(files, kept), first
    )
    notes.read.insert(
        0,
        f"{name}: {counted(len(requests), 'request')} by {counted(len(device_names), 'device')} for "
        f"{counted(len(task_names), 'task')} in {counted(requests.slots, 'slot')} "
        f"({mapping_text(files[0].columns)})",
    )
    notes.left_out += _repeat_notes(files, np.sort(repeats))
    log_warnings.about_names(name, device_names, task_names, len(requests), notes)
    better_slot_s = log_warnings.about_slots(requests, len(repeats), when, device, slot_s, notes)
    if requests.efficiency is not None:
        logged = requests.efficiency[~np.isnan(requests.efficiency)]
        notes.warnings += efficiency_warnings(logged, f"requests in {name}")
    if warning := log_warnings.shortness_warning(requests):
        notes.warnings.append(warning)
    return RequestLog(
        name,
        device_names,
        task_names,
        requests,
        len(repeats),
        sum(each.incomplete for each in files),
        notes,
        _to_remember(slot_s, reading),
        slot_s,
        better_slot_s,
        *_task_sizes(files, task, kept, kept_task),
    )


def _with_remembered(
    slot_s: float | None, reading: Reading, remembered: Mapping[str, Any], notes: Notes
) -> tuple[float | None, Reading]:
    known = {name: remembered[name] for name in vars(reading).keys() & remembered.keys() - {"optional"}}
    with blamed_on("the scenario's reading"):
        reading = reading.after(Reading(**known))
    if taken := sorted(reading.optional & {*known, *known.get("columns", ())}):
        notes.assumed.append(f"as at the scenario's import, where it fits: {', '.join(taken)}")
    return remembered.get("slot_s") if slot_s is None else slot_s, reading


def _to_remember(slot_s: float | None, reading: Reading) -> dict[str, Any]:
    fields = {field.name for field in LOG} - {"size"}
    columns = {field: name for field, name in reading.columns.items() if field in fields}
    return dataclasses.replace(reading, columns=columns).answers() | ({"slot_s": slot_s} if slot_s else {})


def _read_files(
    sources: Source | Iterable[Source],
    reading: Reading,
    devices: Names,
    tasks: Names,
    notes: Notes,
    *,
    prefer_time: bool,
) -> list[LogRows]:
    files: list[LogRows] = []
    names: dict[bytes, str] = {}
    empty: list[Source] = []
    unusable: list[InputError] = []
    for source in [sources] if isinstance(sources, Source) else sources:
        # Log rotation can leave empty files, and a file beside its compressed copy.
        if not source.data.strip(b"\x00 \r\n"):
            empty.append(source)
        elif (digest := hashlib.sha256(source.data).digest()) in names:
            notes.left_out.append(f"{source.name}, because it is a copy of {names[digest]}")
        else:
            names[digest] = source.name
            try:
                rows = read_rows(source, reading, devices, tasks, prefer_time=prefer_time)
            except InputError as error:
                if kind_of(error.message) not in (Kind.ALL_FAILED, Kind.NO_DOWNLOADS):
                    raise
                unusable.append(InputError(error.message))
                continue
            if files and ("time" in rows.columns) != ("time" in files[0].columns):
                raise InputError(
                    f"{rows.name} and {files[0].name} are not one log: only one of them has times"
                )
            files.append(rows)
            if sum(len(each.row) for each in files) > MAX_LOG_ROWS:
                raise InputError(f"{source.name}: with the files before it, {ROW_LIMIT}")
    if unusable and not files:
        raise unusable[0]
    notes.left_out += [error.message for error in unusable]
    if not files:
        raise InputError(f"{empty[0].name}: the file is empty" if empty else "a log needs at least one file")
    notes.left_out += [f"{source.name}, because it is empty" for source in empty]
    return files


def _slot_length_s(name: str, time_ns: Ints, device: Ints, slot_s: float | None, notes: Notes) -> float:
    if slot_s is None:
        slot_s = float(log_warnings.suggested_slot_s(time_ns, device) or 1)
        text = (
            f"{name}: no slot length was given, so {log_warnings.slot_sentence(slot_s)}, as the gaps between "
            "a device's requests suggest. To change that, give one"
        )
        notes.warn(Kind.SLOT_ASSUMED, text, "--slot T")
    if not 1e-6 <= slot_s <= 1e9:
        raise InputError(f"{name}: the slot length must lie between 1 μs and 1e9 s, not {slot_s:g} s")
    notes.assumed.append(
        f"{name}: {log_warnings.slot_sentence(slot_s)} and starts at a whole multiple of that"
    )
    return slot_s


def _first_in_each_slot(slot: Ints, device: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Indices of each device's first request in each slot, in time order, and indices of the repeats."""
    in_order = slot[order]
    pair = np.cumsum(np.diff(in_order, prepend=in_order[0]) > 0) * (int(device.max()) + 1) + device[order]
    by_pair = np.argsort(pair, kind="stable")
    is_first = np.empty(len(order), dtype=bool)
    is_first[by_pair] = np.diff(pair[by_pair], prepend=-1) > 0
    return order[is_first], order[~is_first]


def _repeat_notes(files: list[LogRows], repeats: Ints) -> list[str]:
    lines = []
    for each in files:
        own, repeats = repeats[repeats < len(each.row)], repeats[repeats >= len(each.row)] - len(each.row)
        if len(own):
            lines.append(
                f"{each.name}: {counted(len(own), 'repeat request')} by a device in one slot, "
                "which the model "
                f"does not allow; its first was kept: {some_rows(each.row[own])}"
            )
    return lines


def _efficiency(files: list[LogRows], kept: Ints) -> Floats | None:
    if all(each.efficiency is None for each in files):
        return None
    return np.concatenate(
        [np.full(len(each.row), np.nan) if each.efficiency is None else each.efficiency for each in files]
    )[kept]


def _task_sizes(files: list[LogRows], task: Ints, kept: Ints, kept_task: Ints) -> tuple[Floats | None, str]:
    """Each task's largest logged size, since a partial response is smaller than its object."""
    if not (sized := [each for each in files if each.size_bits is not None]):
        return None, ""
    bits = np.concatenate(
        [np.zeros(len(each.row)) if each.size_bits is None else each.size_bits for each in files]
    )
    largest, by_task = np.zeros(task.max() + 1), np.empty(kept_task.max() + 1)
    np.maximum.at(largest, task, bits)
    by_task[kept_task] = largest[task[kept]]
    return np.where(by_task > 0, by_task, np.nan), sized[0].sizes

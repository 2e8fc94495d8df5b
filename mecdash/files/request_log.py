"""A request log: who asked for what, and when."""

import dataclasses
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.columns import LOG, TASKS, Column, find_columns, mapping_text
from mecdash.files.notes import Notes, counted, some_names, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.table import NO_VALUE, ROW_LIMIT, Reading, Table, clean, open_table
from mecdash.files.times import TimeCells
from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.limits import MAX_DEVICES, MAX_LOG_ROWS, MAX_TASKS, check_size
from mecdash.model.slots import Requests
from mecdash.model.units import Unit, format_percent, format_quantity

_TIME_FIELD = next(field for field in LOG if field.name == "time")
_FEW_REQUESTS_PER_DEVICE = 30
_MANY_NEW_REQUESTS = 0.2
_MANY_REPEATS = 0.2


@dataclasses.dataclass(frozen=True, eq=False)
class RequestLog:
    """`requests` indexes the names, which are sorted so that the order of rows does not matter."""

    name: str
    device_names: tuple[str, ...]
    task_names: tuple[str, ...]
    requests: Requests
    repeats: int
    """Requests left out because their device had already asked in that slot."""
    incomplete: int
    """Rows left out because they lack a device, a task or a time."""
    notes: Notes
    size_column: str = ""
    """The header of a column that seems to give each request's size."""
    first_slot: int = 0
    """The log's own number for the slot that `requests` counts as 0."""


class _Names:
    """Numbers names as they appear. An empty cell is −1."""

    def __init__(self, noun: str, limit: int) -> None:
        self._noun, self._limit = noun, limit
        self._numbers: dict[str, int] = {}
        self._of_cell: dict[str, int] = {}

    def number(self, cells: list[str], rows: Ints) -> Ints:
        for cell in set(cells).difference(self._of_cell):
            name = clean(cell)
            if "\n" in name or "\r" in name:
                raise InputError(
                    f"row {rows[cells.index(cell)]}: "
                    f"{quoted(name)} spans lines; is a quotation mark not closed?"
                )
            self._of_cell[cell] = self._numbers.setdefault(name, len(self._numbers)) if name else -1
        # A footer or a left-out row may add a few names; the exact check follows at the end.
        if len(self._numbers) > self._limit + 10:
            raise InputError(f"by row {rows[-1]} it is past the limit of {self._limit:,} {self._noun}s")
        return np.fromiter(map(self._of_cell.__getitem__, cells), np.int32, len(cells))

    def sorted(self, numbers: Ints) -> tuple[tuple[str, ...], Ints]:
        """The names in use, with d2 before d10, and `numbers` as indices into them."""
        names = list(self._numbers)
        used = sorted(
            np.flatnonzero(np.bincount(numbers)).tolist(), key=lambda number: _natural(names[number])
        )
        position = np.zeros(len(names), dtype=np.int64)
        position[used] = np.arange(len(used))
        return tuple(names[number] for number in used), position[numbers]


def read_log(source: Source, slot_s: float | None = None, reading: Reading | None = None) -> RequestLog:
    """Read a log with a slot column, or with a time column that is cut into slots of `slot_s` seconds."""
    reading = reading or Reading()
    with blamed_on(source.name):
        table = open_table(source, LOG, reading)
        columns = log_columns(table, reading, prefer_time=slot_s is not None)
        if "time" in columns and slot_s is None:
            raise InputError(
                f"column {quoted(columns['time'].header)} holds times, "
                "so give the length of a slot, such as --slot 500ms"
            )
        devices, tasks = _Names("device", MAX_DEVICES), _Names("task", MAX_TASKS)
        rows, device, task, moments, incomplete = _read_rows(table, columns, devices, tasks)
        cells = TimeCells(moments, rows, columns.get("slot") or columns["time"], table, reading)
        slot, order = _slots_in_order(cells, slot_s, is_time="time" in columns)
        kept, repeats = _first_in_each_slot(slot, device, order)
        device_names, device = devices.sorted(device[kept])
        task_names, task = tasks.sorted(task[kept])
        check_size(len(device_names), len(task_names))
    slot = slot[kept]
    requests = Requests(int(slot[-1]) - int(slot[0]) + 1, slot - slot[0], device, task)
    size = find_columns(table.header, TASKS, {}).get("input_bits")
    log = RequestLog(
        source.name,
        device_names,
        task_names,
        requests,
        len(repeats),
        len(incomplete),
        table.notes,
        size.header if size else "",
        int(slot[0]),
    )
    _describe(log, columns, np.sort(rows[repeats]).tolist(), incomplete.tolist())
    return log


def log_columns(table: Table, reading: Reading, *, prefer_time: bool) -> dict[str, Column]:
    """Device, task, then either slot, or time after any date column of its own."""
    found = table.columns(reading.columns, required=("device", "task"))
    wants_time = not reading.columns.get("slot") and (prefer_time or reading.columns.get("time"))
    if "time" in found and (wants_time or "slot" not in found):
        clock = table.preview[0][found["time"].index] if table.preview else ""
        when = ["date", "time"] if "date" in found and re.match(r"\d{1,2}:", clock) else ["time"]
    elif "slot" in found:
        when = ["slot"]
    else:
        raise InputError(
            Advice(
                f"no column for slot or time among {', '.join(map(quoted, table.header[:12]))}; "
                "name one 'slot' or 'time', or choose it",
                "--column time=NAME",
            )
        )
    return {name: found[name] for name in ("device", "task", *when)}


def _read_rows(
    table: Table, columns: dict[str, Column], devices: _Names, tasks: _Names
) -> tuple[Ints, Ints, Ints, pa.Array, Ints]:
    """The complete rows' numbers, devices, tasks and times, then the numbers of the other rows."""
    parts, count = [], 0
    for rows, (device_cells, task_cells, *time_cells) in table.chunks(columns):
        if (count := count + len(rows)) > MAX_LOG_ROWS:
            raise InputError(ROW_LIMIT)
        device, task = devices.number(device_cells, rows), tasks.number(task_cells, rows)
        pieces = [pc.utf8_trim_whitespace(pa.array(cells, pa.string())) for cells in time_cells]
        timed = np.all([pc.binary_length(piece).to_numpy() > 0 for piece in pieces], axis=0)
        moments = pc.binary_join_element_wise(*pieces, " ")
        whole = (device >= 0) & (task >= 0) & timed
        parts.append((rows[whole], device[whole], task[whole], moments.filter(whole), rows[~whole]))
    if not any(len(part[0]) for part in parts):
        raise InputError(
            f"there is no request with a device, a task and a time below the header in row {table.header_row}"
        )
    all_rows, all_devices, all_tasks, all_moments, incomplete = zip(*parts, strict=True)
    join = np.concatenate
    return join(all_rows), join(all_devices), join(all_tasks), pa.concat_arrays(all_moments), join(incomplete)


def _slots_in_order(cells: TimeCells, slot_s: float | None, *, is_time: bool) -> tuple[Ints, Ints]:
    """Each row's slot, and the rows in order of time."""
    table = cells.table
    if not is_time or slot_s is None:
        if slot_s is not None:
            table.notes.left_out.append(f"the slot length, because {table.name} is already in slots")
        return (slot := cells.slots()), np.argsort(slot, kind="stable")
    if not 1e-6 <= slot_s <= 1e9:
        raise InputError(f"the slot length must lie between 1 μs and 1e9 s, not {slot_s:g} s")
    time_ns = cells.nanoseconds(_TIME_FIELD)
    length = format_quantity(slot_s, Unit.SECONDS, 6)
    table.notes.assumed.append(f"{table.name}: a slot lasts {length} and starts at a whole multiple of that")
    return time_ns // round(slot_s * 1e9), np.argsort(time_ns, kind="stable")


def _first_in_each_slot(slot: Ints, device: Ints, order: Ints) -> tuple[Ints, Ints]:
    """The rows that are a device's first in a slot, by slot, and the rest."""
    in_order = slot[order]
    pair = np.cumsum(np.diff(in_order, prepend=in_order[0]) > 0) * (int(device.max()) + 1) + device[order]
    by_pair = np.argsort(pair, kind="stable")
    is_first = np.empty(len(order), dtype=bool)
    is_first[by_pair] = np.diff(pair[by_pair], prepend=-1) > 0
    return order[is_first], order[~is_first]


def _describe(log: RequestLog, columns: dict[str, Column], repeats: list[int], incomplete: list[int]) -> None:
    requests, notes = log.requests, log.notes
    notes.read.append(
        f"{log.name}: {counted(len(requests), 'request')} by {counted(len(log.device_names), 'device')} for "
        f"{counted(len(log.task_names), 'task')} in {counted(requests.slots, 'slot')} "
        f"({mapping_text(columns)})"
    )
    if incomplete:
        notes.left_out.append(
            f"{log.name}: {counted(len(incomplete), 'row')} without a device, "
            f"a task or a time: {some_rows(incomplete)}"
        )
    if repeats:
        notes.left_out.append(
            f"{log.name}: {counted(len(repeats), 'repeat request')} by a device in one slot, which the model "
            f"does not allow; its first was kept: {some_rows(repeats)}"
        )
    if (share := len(repeats) / (len(repeats) + len(requests))) > _MANY_REPEATS:
        notes.warnings.append(
            f"{format_percent(share, 0)} of the requests were left out as repeats. "
            "Shorter slots would keep more."
        )
    for noun, names in (("device", log.device_names), ("task", log.task_names)):
        # These may be real names, so they are kept.
        if blanks := [name for name in names if name.lower() in NO_VALUE]:
            notes.warnings.append(
                f"{log.name}: {some_names(blanks)} counted as {counted(len(blanks), noun)}. "
                "If that marks a missing value, empty those cells, and their rows will be left out."
            )
        if alike := len(names) - len(set(map(str.casefold, names))):
            notes.assumed.append(
                f"{log.name}: {noun} names that differ only in "
                f"letter case are different {noun}s ({alike:,} such)"
            )
    gaps = np.diff(requests.slot, prepend=0)
    if gaps.max() > max(100, 0.9 * requests.slots):
        notes.warnings.append(
            f"One gap of {gaps.max():,} slots fills most of the "
            "log and lowers every popularity. Is a time wrong?"
        )
    if warning := shortness_warning(requests):
        notes.warnings.append(warning)


def new_request_share(seen: Requests, unseen: Requests) -> float:
    """The share of `unseen` that is for a task which its device never asked for in `seen`."""
    earlier, later = (part.device * MAX_TASKS + part.task for part in (seen, unseen))
    return float(np.isin(later, earlier, invert=True).mean()) if len(unseen) else 0.0


def shortness_warning(requests: Requests) -> str | None:
    """Why popularities counted from `requests` may not hold tomorrow, or None."""
    typical = np.median(np.bincount(requests.device))
    middle = requests.slots // 2
    new = new_request_share(requests.between(0, middle), requests.between(middle, requests.slots))
    if typical < _FEW_REQUESTS_PER_DEVICE:
        reason = f"half of the devices make only {counted(int(np.ceil(typical)), 'request')} or fewer"
    elif new > _MANY_NEW_REQUESTS:
        reason = f"{format_percent(new, 0)} of the requests in its second half are new to their device"
    else:
        return None
    return f"The log is too short to trust: {reason}. Expect a plan to do worse on new traffic."


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name

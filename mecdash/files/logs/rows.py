"""One file of a log as arrays, with a note for every row that is not in them."""

import contextlib
import dataclasses
import gc
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.logs.clients import Clients
from mecdash.files.logs.column_choice import FIELDS, log_columns
from mecdash.files.logs.downloads import kept_rows, outcomes
from mecdash.files.logs.names import Names
from mecdash.files.logs.times import FileTimes, TimeCells, are_timeless
from mecdash.files.logs.urls import REQUEST_LINE, task_codes
from mecdash.files.notes import Kind, Notes, counted, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.channels import row_efficiency
from mecdash.files.tables.columns import CHANNELS, LOG, Column
from mecdash.files.tables.forms import open_table
from mecdash.files.tables.numbers import matches, with_decimal_points
from mecdash.files.tables.table import NO_VALUE, ROW_LIMIT, Reading, Table, are_few
from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.limits import MAX_LOG_ROWS

Cells = dict[str, pa.Array]

_WHEN = {"slot", "date", "time"}
_PARSED_LATER = {*_WHEN, "size", *(field.name for field in CHANNELS)}
_TOTALS = re.compile(r"(?i)((grand|sub) ?)?(totals?|sum|summe|gesamt|totale?|totaal|итого|合计|合計):?")


@dataclasses.dataclass(frozen=True, eq=False)
class LogRows:
    name: str
    columns: dict[str, Column]
    row: Ints
    device: Ints
    task: Ints
    when: Ints
    """Nanoseconds if there is a time column, else slots."""
    times: FileTimes | None
    """What is needed to put `when` on one clock with the other files."""
    size_bits: Floats | None
    """0 where it is missing."""
    sizes: str
    """What the size column was taken to give."""
    efficiency: Floats | None
    """NaN where it is missing."""
    incomplete: int
    notes: Notes


def read_rows(
    source: Source, reading: Reading, devices: Names, tasks: Names, *, prefer_time: bool
) -> LogRows:
    with blamed_on(source.name):
        table = open_table(source, LOG, reading)
        reading = reading.fitted_to(table)
        columns = log_columns(table, reading, prefer_time=prefer_time)
        sizes = _use_of_sizes(table, columns, reading)
        if reading.failed == "drop" and "status" not in columns and "failed" not in reading.optional:
            raise InputError(Advice("no column gives a status; choose one", "--column status=NAME"))
        cells, incomplete = _read_cells(table, columns, devices, tasks)
        if "outcome" in cells:
            cells = _only(cells, kept_rows(table, cells.pop("outcome").to_numpy(), _rows(cells), reading))
        cells = _without_totals(table, cells, devices, tasks)
        try:
            when, times = _when(table, columns, cells, reading)
        except InputError:
            if not (cells := _without_strays(table, cells)):
                raise
            when, times = _when(table, columns, cells, reading)
        row, device, task = (cells[name].to_numpy() for name in ("row", "device", "task"))
        size = columns.get("size")
        size_bits = _size_bits(cells["size"], row, size, table, reading) if size else None
        efficiency = row_efficiency(table, columns, cells, row, reading)
    arrays = row, device, task, when, times, size_bits
    return LogRows(source.name, columns, *arrays, sizes, efficiency, incomplete, table.notes)


def _use_of_sizes(table: Table, columns: dict[str, Column], reading: Reading) -> str:
    """What the size column gives. It is removed from `columns` if it is not to be used."""
    sizes = reading.sizes or ("output" if table.is_machine_log or reading.columns.get("size") else "")
    if "size" not in columns and reading.sizes not in (None, "ignore"):
        raise InputError(Advice("no column gives a size; choose one", "--column size=NAME"))
    if sizes in ("", "ignore") and (column := columns.pop("size", None)) and not sizes:
        text = (
            f"{table.name}: column {quoted(column.header)} was not used. "
            "To take the tasks' sizes from it, say what it gives"
        )
        table.notes.warn(Kind.SIZES_UNUSED, text, "--sizes output or --sizes input")
    return sizes


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Millions of short-lived rows would start the collector again and again, though none is in a cycle."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
def _read_cells(table: Table, columns: dict[str, Column], devices: Names, tasks: Names) -> tuple[Cells, int]:
    """The complete rows by field, with names as codes, and how many rows are incomplete."""
    parts: dict[str, list[pa.Array]] = {}
    incomplete, count, clients = [np.empty(0, int)], 0, Clients(table, columns, devices)
    has_request_lines = any(map(REQUEST_LINE.fullmatch, table.sample[columns["task"].index][:100]))
    unfilled = columns.keys() & {"forwarded", "host", "query", "flags"}
    for rows, batch in table.chunks(columns):
        if (count := count + len(rows)) > MAX_LOG_ROWS:
            raise InputError(ROW_LIMIT)
        raw = dict(zip(columns, batch, strict=True))
        unfilled = {name for name in unfilled if not any(raw[name])}
        if has_request_lines:
            raw.setdefault("method", raw["task"])
        device, task = clients.codes(raw, rows), task_codes(tasks, raw, rows)
        numbers = {"row": rows.astype(np.int32), "device": device, "task": task}
        if raw.keys() & {"method", "status"}:
            numbers["outcome"] = outcomes(raw, len(rows))
        found = {name: pa.array(each) for name, each in numbers.items()} | {
            name: pc.utf8_trim_whitespace(pa.array(raw[name], pa.string()))
            for name in raw.keys() & _PARSED_LATER
        }
        is_complete = (device >= 0) & (task >= 0)
        for name in found.keys() & _WHEN:
            is_complete &= pc.binary_length(found[name]).to_numpy() > 0
        incomplete.append(rows[~is_complete])
        for name, cells in _only(found, is_complete).items():
            parts.setdefault(name, []).append(cells)
    clients.report()
    for name in unfilled:
        del columns[name]
    if len(lacking := np.concatenate(incomplete)):
        table.notes.left_out.append(
            f"{table.name}: {counted(len(lacking), 'row')} without a device, a task or a time: "
            f"{some_rows(lacking)}"
        )
    if len(lacking) == count:
        place = f" below the header in row {table.header_row}" if table.header_row else ""
        text = f"there is no request with a device, a task and a time{place}"
        if "device" in columns and not any(table.sample[columns["device"].index]) and count:
            text += "; to read it as one device, choose no column for that"
            raise InputError(Advice(text, "--column device=", Kind.NO_DEVICE))
        raise InputError(text)
    return {name: pa.concat_arrays(parts.pop(name)) for name in list(parts)}, len(lacking)


def _rows(cells: Cells) -> Ints:
    return cells["row"].to_numpy()


def _only(cells: Cells, is_kept: Bools) -> Cells:
    return cells if is_kept.all() else {name: each.filter(is_kept) for name, each in cells.items()}


def _without_totals(table: Table, cells: Cells, devices: Names, tasks: Names) -> Cells:
    """A last row with a name such as Total, which no other row has, holds sums."""
    rows = _rows(cells)
    for field, names in (("device", devices), ("task", tasks)):
        codes = cells[field].to_numpy()
        if len(rows) > 2 and _TOTALS.fullmatch(names.name(codes[-1])) and codes[-1] not in codes[:-1]:
            table.notes.left_out.append(f"{table.name}: totals in {some_rows(rows[-1:])}")
            return _only(cells, rows < rows[-1])
    return cells


def _without_strays(table: Table, cells: Cells) -> Cells:
    """The cells without the few rows that have other text in place of a time. Empty if they are many."""
    is_stray = np.any([are_timeless(cells[name]) for name in cells.keys() & _WHEN], axis=0)
    if not are_few(int(is_stray.sum()), len(is_stray)):
        return {}
    table.notes.left_out.append(
        f"{table.name}: {counted(int(is_stray.sum()), 'stray line')} with other text in place of a time: "
        f"{some_rows(_rows(cells)[is_stray])}"
    )
    return _only(cells, ~is_stray)


def _when(
    table: Table, columns: dict[str, Column], cells: Cells, reading: Reading
) -> tuple[Ints, FileTimes | None]:
    rows = _rows(cells)
    if "time" in columns:
        column = TimeCells(cells["time"], rows, columns["time"], table, reading)
        times = column.times(FIELDS["time"], cells.get("date"))
        return times.time_ns, times
    if "slot" in columns:
        return TimeCells(cells["slot"], rows, columns["slot"], table, reading).slots(), None
    table.notes.assumed.append(f"{table.name}: each request has a slot of its own, in the order of the rows")
    return np.arange(len(rows)), None


def _size_bits(cells: pa.Array, rows: Ints, column: Column, table: Table, reading: Reading) -> Floats:
    with blamed_on(f"column {quoted(column.header)}"):
        bits_per_unit = float(FIELDS["size"].factor(column.unit_name or "bytes"))
    is_missing = pc.is_in(pc.utf8_lower(cells), pa.array([*NO_VALUE, "-1"]))
    cells = with_decimal_points(
        {column.header: pc.if_else(is_missing, "0", cells)}, rows, table, reading.decimal
    )[column.header]
    if not (is_size := matches(cells, r"^\d{1,18}(\.\d*)?([eE]\+?[01]?\d)?$")).all():
        first = int(is_size.argmin())
        raise InputError(
            Advice(
                f"row {rows[first]}, column {quoted(column.header)}: "
                f"{quoted(cells[first].as_py())} is not a size; "
                "put it right, or ignore the sizes",
                "--sizes ignore",
                Kind.BAD_SIZE,
            )
        )
    return pc.cast(cells, pa.float64()).to_numpy() * bits_per_unit

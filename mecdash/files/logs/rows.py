"""One file of a log as arrays, with a note for every row that is not in them."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.logs.column_choice import FIELDS, log_columns
from mecdash.files.logs.times import TimeCells
from mecdash.files.notes import Notes, counted, some_names, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.channels import row_efficiency
from mecdash.files.tables.columns import LOG, Column
from mecdash.files.tables.forms import open_table
from mecdash.files.tables.numbers import matches, with_decimal_points
from mecdash.files.tables.table import NO_VALUE, ROW_LIMIT, Reading, Table, clean
from mecdash.model.arrays import Floats, Ints
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.limits import MAX_LOG_NAMES, MAX_LOG_ROWS

SIZES_FLAG = "--sizes output or --sizes input"

_ONE_DEVICE = "all"
_MANY_PARTIAL = 0.25


class Names:
    """Gives each device or task name an integer code. An empty cell gets −1."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._numbers: dict[str, int] = {}
        self._of_cell: dict[str, int] = {}

    def number(self, cells: Sequence[str], rows: Ints) -> Ints:
        for cell in set(cells).difference(self._of_cell):
            name = clean(cell)
            if "\n" in name or "\r" in name:
                raise InputError(
                    f"row {rows[cells.index(cell)]}: "
                    f"{quoted(name)} spans lines; is a quotation mark not closed?"
                )
            self._of_cell[cell] = self._numbers.setdefault(name, len(self._numbers)) if name else -1
        if len(self._numbers) > MAX_LOG_NAMES:
            raise InputError(
                f"by row {rows[-1]} it is past the limit of {MAX_LOG_NAMES:,} {self._noun}s in a log"
            )
        return np.fromiter(map(self._of_cell.__getitem__, cells), np.int32, len(cells))

    def merged(self, numbers: Ints, notes: Notes) -> Ints:
        """`numbers`, with ids such as 1 and 1.0 as one: some programs turn whole ids into floats."""
        same = np.arange(len(self._numbers), dtype=numbers.dtype)
        twins = [
            name
            for name in self._numbers
            if name.endswith(".0") and name[:-2].isdigit() and name[:-2] in self._numbers
        ]
        for name in twins:
            same[self._numbers[name]] = self._numbers[name[:-2]]
        if twins:
            notes.assumed.append(
                f"a {self._noun} is the same with and without its .0: {some_names(sorted(twins))}"
            )
        return same[numbers]

    def sorted(self, numbers: Ints) -> tuple[tuple[str, ...], Ints]:
        """The names in use, with d2 before d10, and `numbers` as indices into them."""
        names = list(self._numbers)
        used = sorted(
            np.flatnonzero(np.bincount(numbers)).tolist(), key=lambda number: _natural(names[number])
        )
        position = np.zeros(len(names), dtype=np.int64)
        position[used] = np.arange(len(used))
        return tuple(names[number] for number in used), position[numbers]


@dataclasses.dataclass(frozen=True, eq=False)
class LogRows:
    name: str
    columns: dict[str, Column]
    row: Ints
    device: Ints
    task: Ints
    when: Ints
    """Nanoseconds if there is a time column, else slots."""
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
        columns = log_columns(table, reading, prefer_time=prefer_time)
        sizes = reading.sizes or ("output" if table.is_machine_log or reading.columns.get("size") else "")
        failed = reading.failed or ("drop" if table.is_machine_log or reading.columns.get("status") else "")
        if "size" in columns and sizes in ("", "ignore"):
            if not sizes:
                _offer_sizes(table, columns["size"])
            del columns["size"]
        for wanted, name in (
            (reading.sizes not in (None, "ignore"), "size"),
            (reading.failed == "drop", "status"),
        ):
            if wanted and name not in columns:
                raise InputError(Advice(f"no column gives a {name}; choose one", f"--column {name}=NAME"))
        cells, incomplete = _read_cells(table, columns, devices, tasks, failed)
        row, device, task = (cells[name].to_numpy() for name in ("row", "device", "task"))
        if "time" in columns:
            when = TimeCells(cells["time"], row, columns["time"], table, reading).nanoseconds(
                FIELDS["time"], cells.get("date")
            )
        elif "slot" in columns:
            when = TimeCells(cells["slot"], row, columns["slot"], table, reading).slots()
        else:
            when = np.arange(len(row))
            table.notes.assumed.append(
                f"{table.name}: each request has a slot of its own, in the order of the rows"
            )
        size = columns.get("size")
        size_bits = _size_bits(cells["size"], row, size, table, reading) if size else None
        efficiency = row_efficiency(table, columns, cells, row, reading)
    if "device" not in columns:
        table.notes.assumed.append(
            f"{table.name}: all requests come from one device, called {quoted(_ONE_DEVICE)}"
        )
    return LogRows(
        source.name, columns, row, device, task, when, size_bits, sizes, efficiency, incomplete, table.notes
    )


def _offer_sizes(table: Table, column: Column) -> None:
    table.notes.warnings.append(
        Advice(
            f"{table.name}: column {quoted(column.header)} was not used. "
            "To take the tasks' sizes from it, say what it gives",
            SIZES_FLAG,
        )
    )


def _read_cells(
    table: Table, columns: dict[str, Column], devices: Names, tasks: Names, failed: str
) -> tuple[dict[str, pa.Array], int]:
    """The usable rows by field, with names as numbers, and how many rows are incomplete."""
    parts: dict[str, list[pa.Array]] = {}
    incomplete, failures, count, partial = [np.empty(0, int)], [np.empty(0, int)], 0, 0
    for rows, batch in table.chunks(columns):
        if (count := count + len(rows)) > MAX_LOG_ROWS:
            raise InputError(ROW_LIMIT)
        raw = dict(zip(columns, batch, strict=True))
        device = devices.number(raw.pop("device") if "device" in raw else [_ONE_DEVICE] * len(rows), rows)
        task = tasks.number(raw.pop("task"), rows)
        texts = {name: pc.utf8_trim_whitespace(pa.array(cells, pa.string())) for name, cells in raw.items()}
        is_kept = (device >= 0) & (task >= 0)
        for name in texts.keys() & {"slot", "date", "time"}:
            is_kept &= pc.binary_length(texts[name]).to_numpy() > 0
        incomplete.append(rows[~is_kept])
        if "status" in texts:
            partial += int(matches(texts["status"], "^206").sum())
            has_failed = is_kept & matches(texts.pop("status"), r"^[45]\d\d(\.0)?$")
            failures.append(rows[has_failed])
            is_kept &= ~has_failed | (failed != "drop")
        numbers = {"row": rows.astype(np.int32), "device": device, "task": task}
        for name, cells in (texts | {name: pa.array(each) for name, each in numbers.items()}).items():
            parts.setdefault(name, []).append(cells.filter(is_kept))
    if len(lacking := np.concatenate(incomplete)):
        table.notes.left_out.append(
            f"{table.name}: {counted(len(lacking), 'row')} without a device, a task or a time: "
            f"{some_rows(lacking)}"
        )
    if partial > _MANY_PARTIAL * count:
        table.notes.warnings.append(
            f"{table.name}: {counted(partial, 'request')} asked for only a part of a file (status "
            "206). All parts "
            "count as one task, which overstates hits and multicasts. Put the range into the task's name."
        )
    if len(refused := np.concatenate(failures)):
        found = f"{table.name}: {counted(len(refused), 'failed request')} (status 4xx or 5xx)"
        if failed == "drop":
            table.notes.left_out.append(f"{found}: {some_rows(refused)}")
        elif not failed:
            table.notes.warnings.append(
                Advice(f"{found} counted like any other. To leave such out, say so", "--failed drop")
            )
    if not sum(map(len, parts.get("row", ()))):
        if failed == "drop" and len(refused):
            raise InputError(
                Advice("every request has failed (status 4xx or 5xx); to count them, say so", "--failed keep")
            )
        place = f" below the header in row {table.header_row}" if table.header_row else ""
        raise InputError(f"there is no request with a device, a task and a time{place}")
    return {name: pa.concat_arrays(parts.pop(name)) for name in list(parts)}, len(lacking)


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
            )
        )
    return pc.cast(cells, pa.float64()).to_numpy() * bits_per_unit


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name

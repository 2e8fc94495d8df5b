"""A sweep's CSV file, which is also its checkpoint: each row goes to disk as soon as it is finished."""

import contextlib
import csv
import io
from collections.abc import Callable
from pathlib import Path

from mecdash.checks.sweep.axis import AXES
from mecdash.checks.sweep.grid import FAILED, GridPoint, Sweep, SweepRow
from mecdash.files.atomic import FilePath, append, is_stream, write_atomically
from mecdash.files.source import Source
from mecdash.jobs.batch import Executor
from mecdash.model.errors import InputError

_TEXT_COLUMNS = ("solver", "status", "note", "sweep_id")


def finished_rows(sweep: Sweep, path: FilePath) -> dict[GridPoint, SweepRow]:
    """The complete rows of an earlier run of this sweep. Any other file is refused, not overwritten."""
    if is_stream(path) or not Path(path).exists():
        return {}
    text = Source.read(path).data.decode("utf-8-sig", errors="replace").rstrip("\0")
    foreign = InputError(
        f"{path} does not hold this sweep: the scenario, parameters, columns, seed or time limit differ; "
        "choose another file, or replace it with --overwrite"
    )
    try:
        table = [line for line in csv.reader(io.StringIO(text, newline="")) if line]
        header, *lines = table or [sweep.columns]
        # A crash can cut the last line short. The id is its last cell, so a whole id means a whole row.
        if lines and lines[-1][-1] != sweep.id and not text.endswith("\n"):
            lines.pop()
        if header != sweep.columns or any(line[-1] != sweep.id for line in lines):
            raise foreign
        rows = [{key: _value(key, cell) for key, cell in zip(header, line, strict=True)} for line in lines]
    except (csv.Error, ValueError):
        raise foreign from None
    return {sweep.point_of(row): row for row in rows if row["status"] != FAILED}


def sweep_to_file(
    sweep: Sweep,
    executor: Executor,
    path: FilePath | None,
    finished: dict[GridPoint, SweepRow],
    on_row: Callable[[list[SweepRow]], object],
) -> list[SweepRow]:
    """Solve the points that are not `finished`, and leave all rows in `path`, if any, in grid order."""
    rows = list(finished.values())
    if path is not None:
        write_atomically(path, _csv_text(sweep, rows, header=True))
    with contextlib.closing(sweep.run(executor, finished)) as new_rows:
        for row in new_rows:
            if path is not None:
                append(path, _csv_text(sweep, [row], header=False).encode())
            rows.append(row)
            on_row(rows)
    rows = sweep.in_order(rows)
    if path is not None and not is_stream(path):
        write_atomically(path, _csv_text(sweep, rows, header=True))
    return rows


def _csv_text(sweep: Sweep, rows: list[SweepRow], *, header: bool) -> str:
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, sweep.columns, lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return buffer.getvalue()


def _value(key: str, cell: str) -> str | float | None:
    if not cell or key in _TEXT_COLUMNS:
        return cell or None
    try:
        return int(cell) if cell.isdigit() else float(cell)
    except ValueError:
        if key in AXES:
            return cell
        raise

"""What the forms with one record on each line share: a line that is no record is left out, and counted."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mecdash.files.notes import Kind, Notes, RowTally
from mecdash.files.tables.columns import Layout
from mecdash.files.tables.table import Batch, Table
from mecdash.model.errors import InputError

Lines = Callable[[], Iterator[list[str]]]
"""Each call reads from the start again, a batch at a time."""

_BATCH_CHARACTERS = 200_000
_MOST_TOLERATED_FAULTS = 10_000
_HEAD_LINES = 300


class Parser(NamedTuple):
    record: Callable[[str], Any]
    """None for a line that does not fit."""
    columns: Callable[[list[Any]], list[Sequence[str]]]
    """The cells that were asked for, from a batch of records."""


def lines_of(text: bytes) -> Lines:
    def batches() -> Iterator[list[str]]:
        lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8")
        return iter(lambda: lines.readlines(_BATCH_CHARACTERS), [])

    return batches


def head_of(lines: Lines) -> list[str]:
    """The first lines that are not blank: enough of them to get past a server's start-up messages."""
    return [line for line in next(lines(), [])[:_HEAD_LINES] if not line.isspace()]


def is_usual(fitting: int, head: list[str]) -> bool:
    """Whether so many fitting lines make a form the file's. Error messages may stand between them."""
    return fitting > 0 and 5 * fitting >= len(head)


def line_table(
    name: str,
    lines: Lines,
    layout: Layout,
    form: str,
    header: list[str],
    parser: Callable[[Sequence[int]], Parser],
) -> Table:
    """`parser` takes column indices, and is called anew for each pass through the file."""

    def batches(indices: Sequence[int], notes: Notes) -> Iterator[Batch]:
        parse, tally, first, fault = parser(indices), RowTally(), 1, f"lines that do not fit {form}"
        for batch in lines():
            records, numbers = list(map(parse.record, batch)), np.arange(first, first := first + len(batch))
            if None in records:
                for line, record, number in zip(batch, records, numbers.tolist(), strict=True):
                    if record is None:
                        content = "nothing" if line.isspace() else "comments" if line[0] == "#" else fault
                        tally.add(content, number)
                numbers = numbers[[record is not None for record in records]]
                records = [record for record in records if record is not None]
                if tally.count(fault) > max(_MOST_TOLERATED_FAULTS, first / 2):
                    raise InputError(
                        f"it starts as {form}, but by row {first - 1} most lines do not fit that"
                    )
            if records:
                yield numbers, parse.columns(records)
        tally.report(name, notes)
        if (faults := tally.count(fault)) > first / 10:
            notes.warn(Kind.STRAY_LINES, f"{name}: {faults:,} of its {first - 1:,} lines do not fit {form}.")

    return Table(name, layout, header, batches, is_machine_log=True, notes=Notes(read=[f"{name} is {form}"]))

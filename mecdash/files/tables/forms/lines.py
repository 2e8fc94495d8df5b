"""What the forms with one record on each line share: a line that is no record is left out, and counted."""

import io
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mecdash.files.notes import Notes, RowTally
from mecdash.files.tables.columns import Layout
from mecdash.files.tables.table import Batch, Table
from mecdash.model.errors import InputError

Parser = Callable[[list[str]], Sequence[Sequence[str] | None]]
"""For each line the cells that were asked for, or None."""

_BATCH_CHARACTERS = 200_000
_MOST_TOLERATED_FAULTS = 10_000


def line_batches(text: bytes) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8")
    return iter(lambda: lines.readlines(_BATCH_CHARACTERS), [])


def line_table(
    name: str,
    text: bytes,
    layout: Layout,
    form: str,
    header: list[str],
    parser: Callable[[Sequence[int]], Parser],
) -> Table:
    """`parser` takes column indices, and is called anew for each pass through the file."""

    def batches(indices: Sequence[int], notes: Notes) -> Iterator[Batch]:
        parse, tally, first, fault = parser(indices), RowTally(), 1, f"lines that do not fit {form}"
        for lines in line_batches(text):
            records, numbers = parse(lines), np.arange(first, first := first + len(lines))
            if None in records:
                for line, record, number in zip(lines, records, numbers.tolist(), strict=True):
                    if record is None:
                        tally.add(
                            "nothing" if line.isspace() else "comments" if line[0] == "#" else fault, number
                        )
                numbers = numbers[[record is not None for record in records]]
                if tally.count(fault) > max(_MOST_TOLERATED_FAULTS, first / 2):
                    raise InputError(
                        f"it starts as {form}, but by row {first - 1} most lines do not fit that"
                    )
            if len(numbers):
                yield numbers, list(zip(*(each for each in records if each is not None), strict=True))
        tally.report(name, notes)
        if tally.count(fault) > first / 10:
            notes.warnings.append(
                f"{name}: {tally.count(fault):,} of its {first - 1:,} lines do not fit {form}."
            )

    return Table(name, layout, header, batches, is_machine_log=True, notes=Notes(read=[f"{name} is {form}"]))

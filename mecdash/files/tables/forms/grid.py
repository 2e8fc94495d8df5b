"""Rows of cells, from delimited text or a sheet: where the header is, and which rows below it hold data."""

import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mecdash.files.notes import Kind, Notes, RowTally, counted
from mecdash.files.tables.columns import LOG, Layout, count_known
from mecdash.files.tables.table import HEAD_ROWS, Batch, Table, are_few, clean, numbered
from mecdash.model.errors import InputError, quoted

Rows = Callable[[RowTally], Iterator[list[str]]]

_TOO_WIDE = "stray lines with too many cells"
_CHUNK_CELLS = 30_000
_COMMENT_MARK = re.compile(r"^(?:#+|%|//)\s*(?:(?i:fields|columns|format):\s*)?")
_VALUE = re.compile(r"[\[+-]?\d[\d.,:/+ TZ-]*(?:[eE][+-]?\d+)?\]?|\[?\d\d?[/ -]\w{3}[/ -]\d{2}.*")
"""A number or a time, which no header is."""


@dataclasses.dataclass(frozen=True)
class _Grid:
    name: str
    rows: Rows
    header: list[str]
    skipped: int
    """The rows before the data."""
    separator: str | None
    allows_strays: bool

    def batches(self, indices: Sequence[int], notes: Notes) -> Iterator[Batch]:
        tally, faults = RowTally(), list[str]()
        rows, width = itertools.islice(self.rows(tally), self.skipped, None), len(self.header)
        first, telltale, size = self.skipped + 1, min(indices), 100
        while chunk := list(itertools.islice(rows, size)):
            size = max(1, min(_CHUNK_CELLS // width, 4 * size))
            numbers = np.arange(first, first := first + len(chunk))
            if set(map(len, chunk)) != {width} or self._may_hold_remarks(chunk, telltale):
                kept = [
                    self._tidy(row, number, tally, faults)
                    for row, number in zip(chunk, numbers.tolist(), strict=True)
                ]
                chunk, numbers = list(itertools.compress(chunk, kept)), numbers[kept]
            yield numbers, [[row[index] for row in chunk] for index in indices]
        tally.report(self.name, notes)
        if faults and not are_few(tally.count(_TOO_WIDE), first - self.skipped - 1):
            raise InputError(faults[0])
        if faults:
            left_out = counted(tally.count(_TOO_WIDE), "such row")
            notes.warn(Kind.STRAY_LINES, f"{self.name}: {faults[0]}. Left out: {left_out}.")

    def _may_hold_remarks(self, chunk: list[list[str]], index: int) -> bool:
        cells = [row[index].strip() for row in chunk]
        joined = "\n".join(cells)
        return self.header[index] in joined or "#" in joined or "" in cells

    def _tidy(self, row: list[str], number: int, tally: RowTally, faults: list[str]) -> bool:
        """Pad `row` to the header's width and say whether it holds data. `faults` gets the first too wide."""
        width, filled = len(self.header), [cell for cell in map(str.strip, row) if cell]
        if not filled:
            tally.add("nothing", number)
            return False
        is_comment = filled[0].startswith("#") and (
            len(filled) == 1 or (filled[0][1:2] in ("", " ") and self.header[0] != "#")
        )
        if is_comment or (
            filled[-1] in self.header and _uncommented([clean(cell) for cell in row[:width]]) == self.header
        ):
            tally.add("comments or repeated headers", number)
            return False
        if any(map(str.strip, row[width:])):
            fault = f"row {number} has {len(row)} cells, but the header has {width}"
            fix = f"; put a cell that holds {quoted(self.separator)} in quotation marks"
            faults[:] = faults or [fault + fix if self.separator else fault]
            tally.add(_TOO_WIDE, number)
            if not self.allows_strays or tally.count(_TOO_WIDE) > max(100, number / 4):
                raise InputError(faults[0])
            return False
        row.extend([""] * (width - len(row)))
        return True


def best_table(name: str, layout: Layout, readers: Sequence[tuple[Rows, str | None]]) -> tuple[int, Table]:
    """The header is the row that names most fields or, failing two, the first of the usual width."""
    best: tuple[tuple[int, int], int, list[list[str]], int] | None = None
    for index, (rows, separator) in enumerate(readers):
        head = _head(rows)
        widths = [sum(map(bool, row)) * (not _is_comment(row)) for row in head]
        if not any(widths):
            widths = [sum(map(bool, row)) for row in head]
        if not any(widths):
            continue
        usual, agreeing = Counter(filter(None, widths)).most_common(1)[0]
        headers = [_as_header(row, head[number + 1 :], separator) for number, row in enumerate(head)]
        known = [count_known(row, layout) for row in headers]
        at = (
            known.index(max(known)) if max(known) > 1 else next(i for i, w in enumerate(widths) if w >= usual)
        )
        # Titles and times hold spaces too, so a space is the separator only if no other gives columns.
        score = known[at], 0 if usual < 2 or separator is None else 1 if separator == " " else 2 * agreeing
        if best is None or score > best[0]:
            best = score, index, [*head[:at], headers[at], *head[at + 1 :]], at
    if best is None:
        for rows, _ in readers[:1]:
            next(rows(RowTally()), None)
        raise InputError(f"there is no header in the first {HEAD_ROWS} rows; the table seems to be empty")
    (known_fields, _), index, head, at = best
    (rows, separator), header, notes = readers[index], head[at], Notes()
    below = [row for row in head[at + 1 :] if any(row) and not _is_comment(row)]
    is_headed = known_fields > 1 or not _is_data(header, below)
    if not is_headed:
        header = numbered(max(map(len, (header, *below))))
    elif separator and _has_row_names(header, below):
        header = ["", *header]
        notes.assumed.append(f"{name}: each row starts with a row name, as R writes them")
    above = RowTally()
    for number, row in enumerate(head[:at], start=1):
        above.add("text above the header" if any(row) else "nothing", number)
    above.report(name, notes)
    grid = _Grid(name, rows, header, at + is_headed, separator, layout is LOG)
    return index, Table(name, layout, header, grid.batches, (at + 1) * is_headed, separator, notes=notes)


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith(("#", "%", "//"))


def _uncommented(row: list[str]) -> list[str]:
    return [_COMMENT_MARK.sub("", row[0]) or row[0], *row[1:]]


def _as_header(row: list[str], below: list[list[str]], separator: str | None) -> list[str]:
    """The row as column names, without a leading comment mark. A lone # may be a column's name."""
    data = [each for each in below if any(each) and not _is_comment(each)]
    if not (_is_comment(row) and data) or (row[0] == "#" and separator not in (" ", "\t")):
        return row
    width = Counter(map(len, data)).most_common(1)[0][0]
    if len(row) == width:
        return _uncommented(row)
    names = [cell for cell in (_COMMENT_MARK.sub("", row[0]), *row[1:]) if cell]
    words = re.findall(r"[^\s,;|]+", _COMMENT_MARK.sub("", " ".join(row)))
    return next((each for each in (names, words) if len(each) == width), row if row[0][1:2].isalpha() else [])


def _is_data(first: list[str], below: list[list[str]]) -> bool:
    """Whether a row is data and no header: it has numbers or times where the rows below do."""
    if first in (numbered(len(first)), ["0", *numbered(len(first) - 1)]) and first not in below:
        return False
    columns = [
        cell
        for index, cell in enumerate(first)
        if all(index < len(row) and _VALUE.fullmatch(row[index]) for row in below or [first])
    ]
    return bool(columns) and all(map(_VALUE.fullmatch, columns))


def _has_row_names(header: list[str], below: list[list[str]]) -> bool:
    """R's write.table gives every row one cell more than the header, the first of them its number."""
    if not below or any(len(row) != len(header) + 1 for row in below) or not any(row[-1] for row in below):
        return False
    numbers = [int(row[0]) for row in below if re.fullmatch(r"[1-9][0-9]{0,11}", row[0])]
    return len(set(numbers)) == len(below) > 1


def _head(rows: Rows) -> list[list[str]]:
    """The first rows. An error only ends them, since this separator may be the wrong one."""
    head: list[list[str]] = []
    try:
        for row in itertools.islice(rows(RowTally()), HEAD_ROWS):
            head.append([clean(cell) for cell in row])
    except InputError:
        pass
    return head

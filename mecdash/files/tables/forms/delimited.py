"""CSV and its kin as people save them, in which a quotation mark may be stray."""

import csv
import functools
import io
from collections.abc import Iterator

from mecdash.files.notes import RowTally
from mecdash.files.tables.columns import Layout
from mecdash.files.tables.forms.grid import best_table
from mecdash.files.tables.table import Table
from mecdash.model.errors import InputError

_SEPARATORS = (",", ";", "\t", "|", " ", "::")
# The csv module takes only one character as a separator.
_DOUBLE_COLON = "\x1f"
_END_MARK = "\x00"


def open_delimited(name: str, text: bytes, layout: Layout) -> Table:
    readers = [(functools.partial(_rows, text, separator), separator) for separator in _SEPARATORS]
    return best_table(name, layout, readers)[1]


def _rows(text: bytes, separator: str, tally: RowTally) -> Iterator[list[str]]:
    lines: Iterator[str] = io.TextIOWrapper(
        io.BytesIO(text.replace(b"\r\r\n", b"\r\n")), encoding="utf-8", newline=""
    )
    if separator == "::":
        lines, separator = (line.replace("::", _DOUBLE_COLON) for line in lines), _DOUBLE_COLON
    elif separator == " ":
        lines = (line.rstrip(" \r\n") + "\n" for line in lines)
    read = functools.partial(csv.reader, delimiter=separator, skipinitialspace=True)
    if b'"' not in text:
        reader = read(lines)
        try:
            yield from reader
        except csv.Error:
            raise InputError(f"row {reader.line_num}: a cell is far too long") from None
        return
    taken: list[str] = []

    def noted_lines() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line
        # An unclosed quotation runs to the end of the file, so its cell ends in this mark.
        yield _END_MARK

    def alone(line: str) -> tuple[list[str], bool]:
        """The cells of one line read by itself, and whether it leaves a quotation open."""
        cells, *rest = read([line.rstrip("\r\n"), _END_MARK])
        return (cells, False) if rest else ([*cells[:-1], *cells[-1][:-1].split(separator)], True)

    reader, number, width = read(noted_lines()), 0, 0
    while True:
        taken.clear()
        try:
            row = next(reader, [_END_MARK])
            is_open = bool(row) and row[-1].endswith(_END_MARK)
        except csv.Error:
            is_open = True
        if not taken:
            return
        if len(taken) == 1 and not is_open:
            number, width = number + 1, len(row) or width
            yield row
            continue
        try:
            single = [alone(line) for line in taken]
        except csv.Error:
            raise InputError(f"row {number + 1}: a cell is far too long") from None
        if _are_rows([cells for cells, _ in single], width):
            for cells, is_stray in single:
                number += 1
                if is_stray:
                    tally.add("a stray quotation mark", number, is_read=True)
                yield cells
        elif is_open:
            raise InputError(f"row {number + 1}: a quotation mark is never closed, or a cell is far too long")
        else:
            tally.add("a cell that spans lines", number := number + 1, is_read=True)
            yield row


def _are_rows(lines: list[list[str]], width: int) -> bool:
    """Whether a quoted cell of several lines is really rows after a stray quotation mark."""

    def digits(cells: list[str]) -> list[bool]:
        return [cell.strip()[:1].isdigit() for cell in cells]

    first, *others = lines
    alike = [len(cells) == width and digits(cells)[:1] == digits(first)[:1] for cells in others if cells]
    return width > 1 and len(first) >= width and 2 * sum(alike) >= len(alike) and bool(alike or not others)

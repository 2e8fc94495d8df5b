"""A CSV, TSV or xlsx table as people save it: finds the header, then streams the cells below it."""

import csv
import dataclasses
import functools
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from mecdash.files.columns import FIELD_NAMES, LOG, Column, Layout, count_known, find_columns, rival_of
from mecdash.files.exports import FORMULA_STARTS
from mecdash.files.notes import Notes, counted, some_names, some_rows
from mecdash.files.source import Source, as_utf8
from mecdash.files.workbook import ZIP_START, Workbook
from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, InputError, quoted, refuse_unknown
from mecdash.model.limits import MAX_LOG_ROWS

_SEPARATORS = (",", ";", "\t", "|", " ")
_HEAD_ROWS = 60
_CHUNK_CELLS = 30_000
_LONGEST_LINE_BYTES = 500_000
_END_MARK = "\x00"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_ACCESS_LOG_LINE = re.compile(rb'\S+ \S+ \S+ \[\d\d/\w+/\d{4}:[^]\n]*\] "')
NO_VALUE = frozenset({"", "-", "–", "—", "na", "nan", "n/a", "#n/a", "null", "none"})
ROW_LIMIT = f"it is past the limit of {MAX_LOG_ROWS:,} rows"


@dataclasses.dataclass(frozen=True)
class Reading:
    """A user's answers to what a file leaves open. By default each is detected."""

    columns: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """Field name → header, or "" for no column."""
    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        refuse_unknown(self.columns, FIELD_NAMES, "columns has no field")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {quoted(self.decimal)}")
        if self.day_first not in (None, True, False):
            raise InputError(f"day_first must be True or False, not {quoted(self.day_first)}")


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows are numbered as a spreadsheet shows them. Messages leave the file's name to the caller."""

    name: str
    layout: Layout
    rows: Callable[[], Iterator[list[str]]]
    header: list[str]
    header_row: int
    preview: list[list[str]]
    separator: str | None
    """None in a workbook."""
    notes: Notes = dataclasses.field(default_factory=Notes)

    def columns(self, chosen: Mapping[str, str], required: Sequence[str]) -> dict[str, Column]:
        found = find_columns(self.header, self.layout, chosen)
        for name in (name for name in required if name not in found):
            raise InputError(
                Advice(
                    f"no column for {name} among {some_names(self.header)} (row {self.header_row}); "
                    f"name one '{name}' in a header row, or choose it",
                    f"--column {name}=NAME",
                )
            )
        for field in (field for field in self.layout if field.name in found and field.name not in chosen):
            if rival := rival_of(self.header, field, found[field.name]):
                both = f"{quoted(found[field.name].header)} and {quoted(rival)}"
                raise InputError(
                    f"row {self.header_row}: two columns, {both}, both mean {field.name}; rename one"
                )
        return found

    def chunks(self, columns: Mapping[str, Column]) -> Iterator[tuple[Ints, list[list[str]]]]:
        """(row numbers, a list of raw cells for each of `columns`), some thousand rows at a time."""
        used = {column.index for column in columns.values()}
        if unused := [
            cell or f"column {i + 1}"
            for i, cell in enumerate(self.header)
            if i not in used and self._is_filled(i)
        ]:
            self.notes.left_out.append(
                f"{self.name}: {counted(len(unused), 'unused column')}: {some_names(unused)}"
            )
        rows, width = itertools.islice(self.rows(), self.header_row, None), len(self.header)
        first, remarks = self.header_row + 1, list[int]()
        telltale = min(used)
        while chunk := list(itertools.islice(rows, max(1, _CHUNK_CELLS // width))):
            numbers = np.arange(first, first := first + len(chunk))
            if set(map(len, chunk)) != {width} or self._may_hold_remarks(
                [row[telltale] for row in chunk], telltale
            ):
                kept = [
                    self._tidy(row, number, remarks)
                    for row, number in zip(chunk, numbers.tolist(), strict=True)
                ]
                chunk, numbers = list(itertools.compress(chunk, kept)), numbers[kept]
            yield numbers, [[row[column.index] for row in chunk] for column in columns.values()]
        if remarks:
            self.notes.left_out.append(f"{self.name}: comments or repeated headers in {some_rows(remarks)}")

    def _is_filled(self, index: int) -> bool:
        return bool(self.header[index]) or any(row[index] for row in self.preview)

    def _may_hold_remarks(self, cells: list[str], index: int) -> bool:
        joined = "\n".join(cells)
        return self.header[index] in joined or "#" in joined or "" in cells

    def _tidy(self, row: list[str], number: int, remarks: list[int]) -> bool:
        """Pad `row` to the header's width and say whether it holds data."""
        width, filled = len(self.header), [cell for cell in map(str.strip, row) if cell]
        if not filled:
            return False
        is_comment = filled[0].startswith("#") and (len(filled) == 1 or filled[0].startswith("# "))
        if is_comment or (filled[-1] in self.header and [clean(cell) for cell in row[:width]] == self.header):
            remarks.append(number)
            return False
        if any(map(str.strip, row[width:])):
            fix = (
                f"; put a cell that holds {quoted(self.separator)} in quotation marks"
                if self.separator
                else ""
            )
            raise InputError(f"row {number} has {len(row)} cells, but the header has {width}{fix}")
        row.extend([""] * (width - len(row)))
        return True


def clean(cell: str) -> str:
    """A cell without stray spaces, invisible marks, or the apostrophe that shields a formula-like text."""
    text = cell.strip() if cell.isascii() else _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).strip()
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def open_table(source: Source, layout: Layout, reading: Reading) -> Table:
    """Find the separator or sheet, and the header row, that fit `layout` best. Reads only the first rows."""
    if source.data.startswith(ZIP_START):
        table = _from_workbook(source, layout, reading.sheet)
    else:
        table = _from_text(source, layout, reading.encoding)
    above = itertools.islice(table.rows(), table.header_row - 1)
    if titles := [number for number, row in enumerate(above, start=1) if any(map(clean, row))]:
        table.notes.left_out.append(f"{source.name}: text above the header in {some_rows(titles)}")
    return table


def _from_workbook(source: Source, layout: Layout, sheet: str | None) -> Table:
    book = Workbook(source.data)
    if sheet is not None and sheet not in book.sheet_names:
        raise InputError(f"there is no sheet {quoted(sheet)}; it has {some_names(book.sheet_names)}")
    names = [sheet] if sheet else book.sheet_names[:50]
    index, table = _best_table(
        source.name, layout, [(functools.partial(book.rows, name), None) for name in names]
    )
    if others := [name for name in book.sheet_names if name != names[index]]:
        table.notes.assumed.append(
            f"{source.name}: the {_table_noun(layout)} is the sheet {quoted(names[index])}, "
            f"not {some_names(others)}"
        )
    return table


def _table_noun(layout: Layout) -> str:
    return "log" if layout is LOG else f"{layout[0].name} table"


def _from_text(source: Source, layout: Layout, encoding: str | None) -> Table:
    text, guessed = as_utf8(source.data, encoding)
    if re.match(rb'\s*(\{\s*"|\[\s*[\[{]|<[?!h])', text):
        raise InputError("this is JSON, XML or HTML; a table must be CSV, TSV or xlsx")
    if _ACCESS_LOG_LINE.match(text, endpos=1000):
        raise InputError(
            "this is a web server's raw log; convert it to CSV with the columns host, time and url"
        )
    line_end = b"\n" if b"\n" in text else b"\r"
    for start in range(0, len(text) - _LONGEST_LINE_BYTES, _LONGEST_LINE_BYTES):
        if text.find(line_end, start, start + _LONGEST_LINE_BYTES) < 0:
            raise InputError(
                f"line {text.count(line_end, 0, start) + 1} is "
                f"past the limit of {_LONGEST_LINE_BYTES:,} bytes"
            )
    readers = [(functools.partial(_text_rows, text, separator), separator) for separator in _SEPARATORS]
    _, table = _best_table(source.name, layout, readers)
    if text.count(line_end) + (not text.endswith(line_end)) - table.header_row > MAX_LOG_ROWS:
        raise InputError(ROW_LIMIT)
    if guessed:
        # A few words of Chinese, Japanese or Korean are often valid in each other's code pages.
        (table.notes.assumed if guessed == "cp1252" else table.notes.warnings).append(
            Advice(
                f"{source.name} is not UTF-8 and was read as {guessed}; "
                "if names look wrong, choose the encoding",
                "--encoding",
            )
        )
    return table


def _text_rows(text: bytes, separator: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text.replace(b"\r\r\n", b"\r\n")), encoding="utf-8", newline="")
    # An open quotation mark swallows the rest of the file, and so also this last line.
    reader = csv.reader(itertools.chain(lines, [_END_MARK]), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for row in reader:
            if row and row[-1].endswith(_END_MARK):
                if row == [_END_MARK]:
                    return
                break
            number += 1
            yield row
    except csv.Error:
        pass
    raise InputError(f"row {number + 1}: a quotation mark is never closed, or a cell is far too long")


def _best_table(
    name: str, layout: Layout, readers: Sequence[tuple[Callable[[], Iterator[list[str]]], str | None]]
) -> tuple[int, Table]:
    """The header is the row that names most fields or, failing two, the first of the usual width."""
    best: tuple[tuple[int, int], int, Table] | None = None
    for index, (rows, separator) in enumerate(readers):
        head = _head(rows)
        widths = [sum(map(bool, row)) for row in head]
        if not any(widths):
            continue
        known = [count_known(row, layout) for row in head]
        usual, agreeing = Counter(filter(None, widths)).most_common(1)[0]
        at = (
            known.index(max(known)) if max(known) > 1 else next(i for i, w in enumerate(widths) if w >= usual)
        )
        score = known[at], agreeing if usual > 1 and separator not in (" ", None) else 0
        if best is None or score > best[0]:
            width = len(head[at])
            preview = [(row + [""] * width)[:width] for row in head[at + 1 :] if any(row)]
            best = score, index, Table(name, layout, rows, head[at], at + 1, preview, separator)
    if best is None:
        for rows, _ in readers[:1]:
            next(rows(), None)
        raise InputError(f"there is no header in the first {_HEAD_ROWS} rows; the table seems to be empty")
    return best[1], best[2]


def _head(rows: Callable[[], Iterator[list[str]]]) -> list[list[str]]:
    """The first rows, up to any fault. Under the right separator the fault is met again later."""
    head: list[list[str]] = []
    try:
        for row in itertools.islice(rows(), _HEAD_ROWS):
            head.append([clean(cell) for cell in row])
    except InputError:
        pass
    return head

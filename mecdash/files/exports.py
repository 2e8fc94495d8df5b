"""Rows as CSV or as a workbook, in which a user's text can never become a formula."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from mecdash.model.errors import InputError

Row = Mapping[str, Any]

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MOST_SHEET_ROWS = 1_048_576


def csv_bytes(rows: Iterable[Row]) -> bytes:
    """UTF-8 CSV with a column for every key. Text that could start a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_csv_cell(cell) for cell in line] for line in _lines(rows))
    text = buffer.getvalue()
    # Excel needs the byte-order mark to read UTF-8; other programs prefer plain ASCII without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def xlsx_bytes(sheets: Mapping[str, Iterable[Row]]) -> bytes:
    """A workbook with one sheet per entry. Every text cell is typed as text."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    tables = {title: list(_lines(rows)) for title, rows in sheets.items()}
    if any(len(lines) > _MOST_SHEET_ROWS for lines in tables.values()):
        raise InputError(f"a sheet holds at most {_MOST_SHEET_ROWS:,} rows; export this table as CSV")
    book = Workbook(write_only=True)
    for title, lines in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for line in lines:
            for index, value in enumerate(line):
                if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
                    line[index] = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
                    line[index].data_type = "s"
            sheet.append(line)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _lines(rows: Iterable[Row]) -> Iterator[list[Any]]:
    """The header, then each row's plain Python values; None stands for an empty cell."""
    records = list(rows)
    if columns := list(dict.fromkeys(key for record in records for key in record)):
        yield list(columns)
        yield from ([_plain(record.get(column)) for column in columns] for record in records)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and math.isnan(value):
        return None
    return value if value is None or isinstance(value, int | float) else str(value)


def _csv_cell(value: Any) -> Any:
    is_risky = isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{value}" if is_risky else value

"""Telling a file's form from its content. Each form has a module that opens it as a `Table`."""

import functools
import re

from mecdash.files.notes import some_names
from mecdash.files.source import Source, as_utf8
from mecdash.files.tables.columns import LOG, Layout
from mecdash.files.tables.forms import delimited, json_lines, parquet, server_logs
from mecdash.files.tables.forms.grid import best_table
from mecdash.files.tables.forms.workbook import ZIP_START, Workbook
from mecdash.files.tables.table import ROW_LIMIT, Reading, Table
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.limits import MAX_LINE_BYTES, MAX_LOG_ROWS


def is_binary(source: Source) -> bool:
    return source.data.startswith((ZIP_START, parquet.START))


def open_table(source: Source, layout: Layout, reading: Reading) -> Table:
    """Find the form, and the separator or sheet and header row that fit `layout`. Reads only the start."""
    if source.data.startswith(ZIP_START):
        return _from_workbook(source, layout, reading.sheet)
    if source.data.startswith(parquet.START):
        return parquet.open_parquet(source, layout)
    text, guessed = as_utf8(source.data, reading.encoding)
    line_end = b"\n" if b"\n" in text else b"\r"
    _check_line_lengths(text, line_end)
    if json_lines.fits(text):
        table = json_lines.open_json_lines(source.name, text, layout)
    elif re.match(rb'\s*(\{\s*"|\[\s*[\[{]|<[?!h])', text):
        raise InputError(
            "this is JSON, XML or HTML; for a table in JSON, put one object on each line, "
            "as pandas does with lines=True"
        )
    else:
        table = server_logs.open_server_log(source.name, text, layout) or delimited.open_delimited(
            source.name, text, layout
        )
    if text.count(line_end) + (not text.endswith(line_end)) - table.header_row > MAX_LOG_ROWS:
        raise InputError(ROW_LIMIT)
    if source.data.startswith(bytes(4)):
        table.notes.left_out.append(f"{source.name}: zero bytes at its start, as log rotation leaves them")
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


def _check_line_lengths(text: bytes, line_end: bytes) -> None:
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        if (end := text.rfind(line_end, start, start + MAX_LINE_BYTES + 1)) < 0:
            raise InputError(
                f"line {text.count(line_end, 0, start) + 1} is past the limit of {MAX_LINE_BYTES:,} bytes"
            )
        start = end + 1


def _from_workbook(source: Source, layout: Layout, sheet: str | None) -> Table:
    book = Workbook(source.data)
    if sheet is not None and sheet not in book.sheet_names:
        raise InputError(f"there is no sheet {quoted(sheet)}; it has {some_names(book.sheet_names)}")
    names = [sheet] if sheet else book.sheet_names[:50]
    index, table = best_table(
        source.name, layout, [(functools.partial(book.rows, name), None) for name in names]
    )
    if others := [name for name in book.sheet_names if name != names[index]]:
        noun = "log" if layout is LOG else f"{layout[0].name} table"
        table.notes.assumed.append(
            f"{source.name}: the {noun} is the sheet {quoted(names[index])}, not {some_names(others)}"
        )
    return table

"""Telling a file's form from its content. Each form has a module that opens it as a `Table`."""

import dataclasses
import functools
import re

from mecdash.files.notes import Kind, some_names
from mecdash.files.source import Source, as_utf8
from mecdash.files.tables.columns import LOG, Layout, count_known, find_columns
from mecdash.files.tables.forms import access_lines, delimited, json_arrays, json_lines, parquet, server_logs
from mecdash.files.tables.forms.grid import best_table
from mecdash.files.tables.forms.lines import Lines, head_of, lines_of
from mecdash.files.tables.forms.workbook import ZIP_START, Workbook
from mecdash.files.tables.table import ROW_LIMIT, Reading, Table
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.limits import MAX_LINE_BYTES, MAX_LOG_ROWS

# A HAR file is one browser's, and its `time` is a duration.
_HAR_COLUMNS = {"device": "", "time": "startedDateTime"}


def is_binary(source: Source) -> bool:
    return source.data.startswith((ZIP_START, parquet.START))


def open_table(source: Source, layout: Layout, reading: Reading) -> Table:
    """Find the format, separator or sheet, and the header with `layout`'s columns, from the start alone."""
    if source.data.startswith(ZIP_START):
        return _from_workbook(source, layout, reading)
    if source.data.startswith(parquet.START):
        return parquet.open_parquet(source, layout)
    text, guessed = as_utf8(source.data, reading.encoding)
    table = _from_text(source.name, text, layout, reading)
    if source.data.startswith(bytes(4)):
        table.notes.left_out.append(f"{source.name}: zero bytes at its start, as log rotation leaves them")
    if guessed:
        said = (
            f"{source.name} is not UTF-8 and was read as {guessed}; if names look wrong, choose the encoding"
        )
        # A few words of Chinese, Japanese or Korean are often valid in each other's code pages.
        lines = table.notes.assumed if guessed == "cp1252" else table.notes.warnings
        lines.append(Advice(said, "--encoding", Kind.ENCODING))
    return table


def is_json_table(text: bytes) -> bool:
    return json_lines.fits(text) or json_arrays.array_start(text) is not None


def _from_text(name: str, text: bytes, layout: Layout, reading: Reading) -> Table:
    is_json_lines = json_lines.fits(text)
    # An object that is alone in the file may only wrap an array.
    if not (is_json_lines and re.search(rb"\}[,\s]*?[\r\n]\s*\{", text)) and (
        start := json_arrays.array_start(text)
    ):
        is_har = json_arrays.is_har(text)
        form = "a HAR file" if is_har else "a JSON array"
        table = _from_json(name, json_arrays.objects_of(text, *start), layout, form)
        return dataclasses.replace(table, implied=_HAR_COLUMNS) if is_har else table
    line_end, lines = b"\n" if b"\n" in text else b"\r", lines_of(text)
    _check_line_lengths(text, line_end)
    if is_json_lines:
        table = _from_json(name, lines, layout, "JSON Lines")
    elif re.match(rb'\s*(\{\s*"|\[\s*[\[{]|<[?!h])', text):
        raise InputError("this is JSON, XML or HTML, but no table: in JSON, that is an object for each row")
    else:
        # Column numbers count the cells between separators, unless the form has fixed fields.
        is_table = any(map(str.isdigit, reading.columns.values())) or _has_header(lines, layout)
        table = (
            server_logs.open_w3c_log(name, text, lines, layout)
            or _from_log_lines(name, lines, layout, only_fixed=is_table)
            or delimited.open_delimited(name, text, layout)
        )
    if text.count(line_end) + (not text.endswith(line_end)) - table.header_row > MAX_LOG_ROWS:
        raise InputError(ROW_LIMIT)
    return table


def _has_header(lines: Lines, layout: Layout) -> bool:
    """Whether one of the first lines consists of column names."""
    cells = (
        re.split(r"[,;|\t]" if re.search(r"[,;|\t]", line) else " ", line) for line in head_of(lines)[:10]
    )
    rows = ([cell.strip('#" \n') for cell in row] for row in cells)
    return any(
        count_known(row, layout) > 1 and not re.search(r"\d\d:\d\d|\d{4}", "".join(row)) for row in rows
    )


def _from_log_lines(name: str, lines: Lines, layout: Layout, *, only_fixed: bool = False) -> Table | None:
    """The table of a server's log; None if the lines are of no known form, with or without a prefix."""
    if not only_fixed and (objects := json_lines.without_prefixes(lines)):
        table = _from_json(name, objects, layout, "JSON Lines")
        if "task" in find_columns(table.header, LOG, {}):
            return table
    return (
        access_lines.open_common_log(name, lines, layout)
        or server_logs.open_squid_log(name, lines, layout)
        or (None if only_fixed else access_lines.open_any_access_log(name, lines, layout))
    )


def _from_json(name: str, lines: Lines, layout: Layout, form: str) -> Table:
    """The lines that the objects wrap, if those are a log's and the objects have not parsed them already."""
    table = json_lines.open_json_lines(name, lines, layout, form)
    if {"device", "task", "status"} <= find_columns(table.header, LOG, {}).keys():
        return table
    inner = (_from_log_lines(name, each, layout) for each in json_lines.unwrapped(lines, table.header))
    return next(filter(None, inner), table)


def _check_line_lengths(text: bytes, line_end: bytes) -> None:
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        if (end := text.rfind(line_end, start, start + MAX_LINE_BYTES + 1)) < 0:
            raise InputError(
                f"line {text.count(line_end, 0, start) + 1} is past the limit of {MAX_LINE_BYTES:,} bytes"
            )
        start = end + 1


def _from_workbook(source: Source, layout: Layout, reading: Reading) -> Table:
    book, sheet = Workbook(source.data), reading.sheet
    if "sheet" in reading.optional and sheet not in book.sheet_names:
        sheet = None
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

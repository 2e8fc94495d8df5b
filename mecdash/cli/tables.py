"""Reading the tables that a command names, as its flags say."""

import argparse
import dataclasses

from mecdash.files.importing.fact_table import Facts, read_facts
from mecdash.files.logs.request_log import RequestLog, read_log
from mecdash.files.source import Source
from mecdash.files.tables.columns import FIELD_NAMES, Layout
from mecdash.files.tables.forms.workbook import has_several_sheets
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from mecdash.model.errors import InputError, quoted


def log_from(paths: list[str], args: argparse.Namespace) -> RequestLog:
    return read_log(map(Source.read, paths), args.slot, reading_from(args))


def facts_from(path: str | None, layout: Layout, args: argparse.Namespace, log: RequestLog) -> Facts | None:
    if path is None:
        return None
    reading = dataclasses.replace(reading_from(args), sheet=None)
    return read_facts(Source.read(path), layout, reading, log.columns)


def own_sheets(path: str) -> dict[str, str]:
    """`path` for each kind of table that it holds, if it is a workbook of several sheets."""
    return dict.fromkeys(kinds_of(Source.read(path)), path) if has_several_sheets(path) else {}


def reading_from(args: argparse.Namespace) -> Reading:
    columns = {}
    for text in args.column:
        field, equals, header = text.partition("=")
        if not equals or field not in FIELD_NAMES:
            raise InputError(
                f"--column {quoted(text)} must be FIELD=NAME, with one of {', '.join(FIELD_NAMES)}"
            )
        columns[field] = header
    day_first = None if args.dates is None else args.dates == "day-first"
    return Reading(
        columns,
        args.encoding,
        args.decimal,
        day_first,
        args.sheet,
        args.failed,
        getattr(args, "sizes", "ignore"),
        args.join,
        args.cqi_table,
    )

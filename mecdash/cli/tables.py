"""Reading the tables that a command names, as its flags say."""

import argparse
import dataclasses

from mecdash.files.importing.fact_table import Facts, read_facts
from mecdash.files.logs.request_log import RequestLog, read_log
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.columns import DEVICES, FIELD_NAMES, LOG, TASKS
from mecdash.files.tables.forms import open_table
from mecdash.files.tables.forms.workbook import has_several_sheets
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario


def log_from(paths: list[str], args: argparse.Namespace, scenario: Scenario | None = None) -> RequestLog:
    """A `scenario` that was imported answers what the flags leave open."""
    reading = reading_from(args)
    return read_log(map(Source.read, paths), args.slot, reading, scenario.reading if scenario else None)


def read_for_import(args: argparse.Namespace) -> tuple[RequestLog, Facts | None, Facts | None]:
    """The log, the device table and the task table. A --column applies to those that have such a column."""
    reading, choices, sheets = reading_from(args), _choices(args), _own_sheets(args.requests[0])
    paths = args.device_table or sheets.get("devices"), args.task_table or sheets.get("tasks")
    facts: list[Facts | None] = []
    taken: dict[str, str] = {}
    for path, layout in zip(paths, (DEVICES, TASKS), strict=True):
        if path is None:
            facts.append(None)
            continue
        source, own = Source.read(path), dataclasses.replace(reading, sheet=None)
        with blamed_on(source.name):
            table = open_table(source, layout, own)
        fields = {field.name for field in layout}
        found = {field: name for field, name in choices if field in fields and table.has_column(name)}
        only_here = {field: name for field, name in choices if field not in {each.name for each in LOG}}
        facts.append(read_facts(source, layout, dataclasses.replace(own, columns=only_here | found)))
        taken |= found
    others = {field: name for field, name in choices if taken.get(field) != name or name.isdigit()}
    reading = dataclasses.replace(reading, columns=taken | others, optional=frozenset(taken.keys() - others))
    return read_log(map(Source.read, args.requests), args.slot, reading), facts[0], facts[1]


def _own_sheets(path: str) -> dict[str, str]:
    """`path` for each kind of table that it holds, if it is a workbook of several sheets."""
    return dict.fromkeys(kinds_of(Source.read(path)), path) if has_several_sheets(path) else {}


def reading_from(args: argparse.Namespace) -> Reading:
    return Reading(
        dict(_choices(args)),
        args.encoding,
        args.decimal,
        None if args.dates is None else args.dates == "day-first",
        args.sheet,
        args.failed,
        getattr(args, "sizes", "ignore"),
        args.join,
        args.cqi_table,
        args.non_downloads,
    )


def _choices(args: argparse.Namespace) -> list[tuple[str, str]]:
    """(field, column) for each --column."""
    for text in (
        text for text in args.column if "=" not in text or text.partition("=")[0] not in FIELD_NAMES
    ):
        raise InputError(f"--column {quoted(text)} must be FIELD=NAME, with one of {', '.join(FIELD_NAMES)}")
    return [text.partition("=")[::2] for text in args.column]

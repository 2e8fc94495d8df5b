"""Telling from its first rows what a file holds, so that a user can hand over several at once."""

import re

from mecdash.files.columns import DEVICES, LOG, TASKS, find_columns
from mecdash.files.source import Source, as_utf8, blamed_on
from mecdash.files.table import Reading, open_table
from mecdash.files.workbook import ZIP_START

LAYOUTS = {"log": LOG, "devices": DEVICES, "tasks": TASKS}


def kinds_of(source: Source) -> list[str]:
    """A scenario, or keys of `LAYOUTS`: several for a workbook of several. An unknown table is a log."""
    with blamed_on(source.name):
        is_workbook = source.data.startswith(ZIP_START)
        if source.name.lower().endswith(".json") or (
            not is_workbook and re.match(rb"\s*\{", as_utf8(source.data)[0])
        ):
            return ["scenario"]
        headers: dict[tuple[str, ...], str] = {}
        for kind, layout in LAYOUTS.items():
            header = open_table(source, layout, Reading()).header
            found = find_columns(header, layout, {}).keys()
            if kind == "log":
                fits = {"device", "task"} <= found and bool({"slot", "time"} & found)
            else:
                fits = bool(found - {layout[0].name})
            if fits:
                headers.setdefault(tuple(header), kind)
    return list(headers.values())[: None if is_workbook else 1] or ["log"]

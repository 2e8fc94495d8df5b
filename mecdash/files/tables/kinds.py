"""Telling from its first rows what a file holds, so that a user can hand over several at once."""

import re

from mecdash.files.source import Source, as_utf8, blamed_on
from mecdash.files.tables.columns import DEVICES, LOG, TASKS, find_columns
from mecdash.files.tables.forms import is_binary, is_json_table, open_table
from mecdash.files.tables.forms.workbook import ZIP_START
from mecdash.files.tables.table import Reading

LAYOUTS = {"log": LOG, "devices": DEVICES, "tasks": TASKS}


def kinds_of(source: Source) -> list[str]:
    """["scenario"], or a key of `LAYOUTS` for each table in the file. An unknown table counts as a log."""
    with blamed_on(source.name):
        is_workbook = source.data.startswith(ZIP_START)
        if not is_binary(source):
            text = as_utf8(source.data)[0]
            is_json = source.name.lower().endswith(".json") or re.match(rb"\s*\{", text)
            if is_json and not is_json_table(text):
                return ["scenario"]
        headers: dict[tuple[str, ...], str] = {}
        for kind, layout in LAYOUTS.items():
            header = (table := open_table(source, layout, Reading())).header
            found = (columns := find_columns(header, layout, {})).keys()
            if kind == "log":
                fits = "task" in found and bool({"slot", "time"} & found)
                # A task table may have a time too, but it names each task once.
                if fits and not {"device", "method", "status"} & found:
                    names = table.sample[columns["task"].index]
                    fits = len(set(names)) < len(names)
            else:
                fits = bool(found - {layout[0].name})
            if fits:
                headers.setdefault(tuple(header), kind)
    return list(headers.values())[: None if is_workbook else 1] or ["log"]

"""A message with the buttons that do what it advises."""

import dataclasses
from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.files.busiest import TooManyNamesError
from mecdash.files.log_doubts import slot_text
from mecdash.files.log_rows import SIZES_FLAG
from mecdash.files.notes import counted
from mecdash.model.errors import Advice, InputError
from mecdash.model.units import format_percent
from mecdash.ui.data import files_tab
from mecdash.ui.data.loading import Data
from mecdash.ui.data.workspace import Workspace
from mecdash.ui.page import plain, show_error, show_warning

_CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    "--column device=": {"Read it as one device": {"columns": {"device": ""}}},
    "--column time=": {"Give each request a slot": {"columns": {"time": "", "slot": ""}}},
    "--failed drop": {"Leave them out": {"failed": "drop"}},
    "--failed keep": {"Count them": {"failed": "keep"}},
    "--join together": {"They are one log": {"join": "together"}},
    "--sizes ignore": {"Ignore the sizes": {"sizes": "ignore"}},
    SIZES_FLAG: {"Output sizes": {"sizes": "output"}, "Input sizes": {"sizes": "input"}},
}
"""How an advice's flag ends → button → change to the log's reading."""


def show_fault(space: Workspace, error: InputError) -> None:
    if isinstance(error, TooManyNamesError):
        devices, tasks, share = error.args[1:]
        st.warning(plain(error.message.partition(". --keep")[0] + "."))
        st.button(
            f"Keep the busiest {counted(devices, 'device')} and {counted(tasks, 'task')}: "
            f"{format_percent(share)} of the requests",
            type="primary",
            on_click=space.type_in,
            args=({"keep-devices": str(devices), "keep-tasks": str(tasks)},),
        )
    else:
        _show(space, error.message, show_error)
        files_tab.show_files(space, expanded=True)


def show_warnings(space: Workspace, data: Data) -> None:
    better = data.log and data.log.better_slot_s and slot_text(data.log.better_slot_s)
    for warning in data.notes.warnings:
        if better and warning.endswith(f" {better}."):
            with _row():
                show_warning(warning)
                st.button(f"Use slots of {better}", on_click=space.type_in, args=({"slot": better},))
            better = None
        else:
            _show(space, warning, show_warning)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center")


def _show(space: Workspace, message: str, show: Callable[[str], None]) -> None:
    ending = next((each for each in _CHOICES if getattr(message, "flag", "").endswith(each)), None)
    if not (ending and isinstance(message, Advice) and "log" in space.files):
        show(message)
        return
    with _row():
        # Where it also says to choose a column, that is done in the preview.
        is_open = " or --column" in message.flag
        show(
            Advice(message.text.partition(", or choose none")[0], message.flag)
            if is_open
            else f"{message.text}."
        )
        for label, changes in _CHOICES[ending].items():
            st.button(label, key=f"remedy-{label}-{hash(message)}", on_click=_reread, args=(space, changes))


def _reread(space: Workspace, changes: dict[str, Any]) -> None:
    upload = space.files["log"]
    changes = changes | {"columns": {**upload.reading.columns, **changes.get("columns", {})}}
    reading = dataclasses.replace(upload.reading, **changes)
    space.files["log"] = dataclasses.replace(upload, reading=reading)

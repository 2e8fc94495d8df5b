"""A message with the buttons that do what it advises."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.files.logs.busiest import TooManyNamesError
from mecdash.files.logs.rows import SIZES_FLAG
from mecdash.files.logs.warnings import slot_text
from mecdash.files.notes import counted
from mecdash.model.errors import Advice, InputError
from mecdash.model.units import format_percent
from mecdash.ui.data import files_tab, state
from mecdash.ui.data.loading import Data
from mecdash.ui.page import plain, show_error, show_warning
from mecdash.ui.work.upload import Upload
from mecdash.ui.work.workspace import Workspace

_CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    "--column device=": {"Read it as one device": {"columns": {"device": ""}}},
    "--column time=": {"Give each request a slot": {"columns": {"time": "", "slot": ""}}},
    "--failed drop": {"Leave them out": {"failed": "drop"}},
    "--failed keep": {"Count them": {"failed": "keep"}},
    "--join together": {"They are one log": {"join": "together"}},
    "--sizes ignore": {"Ignore the sizes": {"sizes": "ignore"}},
    SIZES_FLAG: {"Output sizes": {"sizes": "output"}, "Input sizes": {"sizes": "input"}},
}
"""By the ending of an Advice's flag: each button's label, and its change to how the log is read."""


def show_fault(space: Workspace, error: InputError, *, offered: bool = False) -> None:
    if isinstance(error, TooManyNamesError):
        devices, tasks, share = error.args[1:]
        st.warning(plain(error.message.partition(". --keep")[0] + "."))
        st.button(
            f"Keep the busiest {counted(devices, 'device')} and {counted(tasks, 'task')}: "
            f"{format_percent(share)} of the requests",
            type="primary",
            key=f"keep-busiest-{offered}",
            on_click=_type_in,
            args=("keep the busiest", {"keep-devices": str(devices), "keep-tasks": str(tasks)}, offered),
        )
    else:
        _show(space, error.message, show_error, offered)
        files_tab.show_files(space, is_faulty=True, offered=offered)


def show_warnings(space: Workspace, data: Data) -> None:
    better = data.log and data.log.better_slot_s and slot_text(data.log.better_slot_s)
    for warning in data.notes.warnings:
        if better and warning.endswith(f" {better}."):
            with _row():
                show_warning(warning)
                label = f"Use slots of {better}"
                st.button(label, on_click=_type_in, args=(label, {"slot": better}, False))
            better = None
        else:
            _show(space, warning, show_warning, False)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center")


def _show(space: Workspace, message: str, show: Callable[[str], None], offered: bool) -> None:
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
            key = f"remedy-{label}-{offered}-{hash(message)}"
            st.button(label, key=key, on_click=_reread, args=(label, space.files["log"], changes, offered))


def _type_in(label: str, texts: dict[str, str], offered: bool) -> None:
    state.change(label, lambda space: space.typing(texts), offered=offered)


def _reread(label: str, upload: Upload, changes: dict[str, Any], offered: bool) -> None:
    columns = {**upload.reading.columns, **changes.get("columns", {})}
    files_tab.replace_file(label, upload, upload.reread(**changes | {"columns": columns}), offered)

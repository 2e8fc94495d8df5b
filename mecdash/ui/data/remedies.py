"""A message with the buttons that do what it advises."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.files.logs.busiest import TooManyNamesError
from mecdash.files.logs.warnings import slot_text
from mecdash.files.notes import Kind, counted
from mecdash.model.errors import Advice, InputError, kind_of
from mecdash.model.units import format_percent
from mecdash.ui.data import files_tab, state
from mecdash.ui.data.loading import Data
from mecdash.ui.page import plain, show_error, show_warning
from mecdash.ui.work.upload import Upload
from mecdash.ui.work.workspace import Workspace

_SLOT_FOR_EACH = {"Give each request a slot": {"columns": {"time": "", "slot": ""}}}
_CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    Kind.NO_DEVICE: {"Read it as one device": {"columns": {"device": ""}}},
    Kind.NO_TIME: _SLOT_FOR_EACH,
    Kind.SAME_TIMES: _SLOT_FOR_EACH,
    Kind.FAILED_COUNTED: {"Leave them out": {"failed": "drop"}},
    Kind.NO_DOWNLOADS: {"Count them": {"non_downloads": "keep"}},
    Kind.ALL_FAILED: {"Count them": {"failed": "keep"}},
    Kind.UNRELATED: {"They are one log": {"join": "together"}},
    Kind.BAD_SIZE: {"Ignore the sizes": {"sizes": "ignore"}},
    Kind.SIZES_UNUSED: {"Output sizes": {"sizes": "output"}, "Input sizes": {"sizes": "input"}},
}
"""By a message's kind: each button's label, and its change to how the log is read."""


def show_fault(space: Workspace, error: InputError, *, offered: bool = False) -> None:
    if isinstance(error, TooManyNamesError):
        devices, tasks, share, cause = error.args[1:]
        st.warning(plain(cause))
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
        if better and kind_of(warning) == Kind.SLOT_UNSUITED:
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
    choices = _CHOICES.get(kind_of(message))
    if not (choices and isinstance(message, Advice) and "log" in space.files):
        show(message)
        return
    with _row():
        # Where it also says to choose a column, that is done in the preview.
        show(message if message.kind in (Kind.NO_DEVICE, Kind.NO_TIME) else f"{message.text}.")
        for label, changes in choices.items():
            key = f"remedy-{label}-{offered}-{hash(message)}"
            st.button(label, key=key, on_click=_reread, args=(label, space.files["log"], changes, offered))


def _type_in(label: str, texts: dict[str, str], offered: bool) -> None:
    state.change(label, lambda space: space.typing(texts), offered=offered)


def _reread(label: str, upload: Upload, changes: dict[str, Any], offered: bool) -> None:
    columns = {**upload.reading.columns, **changes.get("columns", {})}
    files_tab.replace_file(label, upload, upload.reread(**changes | {"columns": columns}), offered)

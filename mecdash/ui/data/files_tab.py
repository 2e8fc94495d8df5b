"""What was read, and each file's preview with the choices of how to read it."""

import dataclasses
from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.charts.plan import notes_tables
from mecdash.files import code_pages
from mecdash.files.notes import Notes
from mecdash.files.source import has_code_page
from mecdash.files.tables.columns import rival_of
from mecdash.files.tables.forms import is_binary
from mecdash.files.tables.kinds import LAYOUTS
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.ui.blocks import show_blocks, show_table
from mecdash.ui.data import state
from mecdash.ui.data.editors import show_editors
from mecdash.ui.page import plain, show_error
from mecdash.ui.work.upload import KIND_LABELS, Upload
from mecdash.ui.work.workspace import Workspace

_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 12
_MAIN_FIELDS = ("device", "task", "slot", "time")
_READING_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "encoding": ("Encoding", {name: name for name in ("utf-8", *code_pages.CHOICES)}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "day_first": ("Dates", {True: "Day first", False: "Month first"}),
    "cqi_table": ("CQI table", {None: "Default (1)", 1: "1: 64QAM", 2: "2: 256QAM"}),
}
_LOG_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "sizes": ("Sizes are of the", {"output": "Output", "input": "Input", "ignore": "Neither: ignore"}),
    "failed": ("Failed requests", {"drop": "Leave out", "keep": "Count"}),
    "non_downloads": ("304s, uploads etc.", {"drop": "Leave out", "keep": "Count"}),
    "join": ("Several files", {"together": "Cover the same time", "in-turn": "Follow each other"}),
}


def show_data(space: Workspace, scenario: Scenario, notes: Notes) -> None:
    show_blocks(notes_tables(Notes(read=notes.read, left_out=notes.left_out)))
    st.subheader("Preview and columns", anchor=False)
    show_files(space)
    show_editors(space, scenario)
    show_blocks(notes_tables(Notes(assumed=notes.assumed)))


def show_files(space: Workspace, *, is_faulty: bool = False, offered: bool = False) -> None:
    for kind, upload in space.files.items():
        label = plain(f"{upload.names}: {'offered as ' if offered else ''}{KIND_LABELS[kind]}")
        # The browser would build a dozen choices for each file, also while they are folded away.
        preview = st.expander(label, is_faulty, on_change="rerun")
        if not preview.open:
            continue
        with preview:
            if kind in LAYOUTS:
                _show_code_pages(upload, offered)
                _show_columns(upload, offered, is_faulty=is_faulty)
                _show_reading(upload, offered)
            removal = f"remove {upload.names}", upload, None, offered
            st.button(
                "Remove this file", f"remove-{offered}-{upload.id}", on_click=replace_file, args=removal
            )


def replace_file(label: str, old: Upload, new: Upload | None, offered: bool) -> None:
    notices: list[str] = []

    def replaced(space: Workspace) -> Workspace:
        # Another tab may have put another file in its place.
        if space.files.get(old.kind) is not old:
            return space
        if new and new.kind != old.kind and (other := space.files.get(new.kind)):
            notices.append(f"{other.names} was removed: {new.names} took its place.")
        return space.with_file(old.kind, new)

    state.change(label, replaced, offered=offered)
    state.set_notices(*notices)


def _show_columns(upload: Upload, offered: bool, *, is_faulty: bool) -> None:
    try:
        table = state.cached(f"table-{upload.kind}", upload.id, upload.table)
        found = upload.columns(table)
    except InputError as error:
        show_error(error.message)
        return
    # Columns that share a header go by their numbers, as with --column.
    header, chosen = table.header, upload.reading.columns
    is_plain = [bool(cell) and header.count(cell) == 1 for cell in header]
    names = [cell if is_plain[i] else str(i + 1) for i, cell in enumerate(header)]
    labels = [cell if is_plain[i] else f"{cell[:40]} (column {i + 1})" for i, cell in enumerate(header)]
    rows = [labels, *table.preview[:_PREVIEW_ROWS]]
    show_table([tuple(cell[:60] for cell in row[:_PREVIEW_COLUMNS]) for row in rows])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        in_use = st.container(horizontal=True, vertical_alignment="bottom", width="content")
        unused = st.popover("More columns") if upload.kind == "log" else in_use
        for field in table.layout:
            choices, column = {"": "(none)"} | dict(zip(names, labels, strict=True)), found.get(field.name)
            current = names[column.index] if column else ""
            if is_faulty and column and field.name not in chosen and rival_of(header, field, column, ()):
                choices[current := "\0"] = "(choose one)"

            def choosing(name: str, field: str = field.name) -> Upload:
                others = {other: cell for other, cell in chosen.items() if cell != name or not cell}
                return upload.reread(columns=others | {field: name})

            with in_use if column or field.name in _MAIN_FIELDS or field.name in chosen else unused:
                _choose(upload, offered, f"Column for {field.name}", choices, current, choosing)


def _show_reading(upload: Upload, offered: bool) -> None:
    def as_kind(kind: str) -> Upload:
        return dataclasses.replace(upload.reread(columns={}), kind=kind)

    with st.container(horizontal=True):
        _choose(
            upload, offered, "Use as", {kind: KIND_LABELS[kind] for kind in LAYOUTS}, upload.kind, as_kind
        )
        for option, (label, choices) in (
            _READING_CHOICES | (_LOG_CHOICES if upload.kind == "log" else {})
        ).items():

            def choosing(choice: Any, option: str = option) -> Upload:
                return upload.reread(**{option: choice})

            _choose(
                upload, offered, label, {None: "Detect", **choices}, getattr(upload.reading, option), choosing
            )


def _show_code_pages(upload: Upload, offered: bool) -> None:
    """For a file that is not Unicode: the same words as each code page reads them."""
    if is_binary(upload.source) or not has_code_page(upload.source.data):
        return
    names_by_words: dict[str, list[str]] = {}
    for name, words in code_pages.readings(upload.source.data).items():
        names_by_words.setdefault(words, []).append(name)
    st.caption("Which of these reads right?")
    with st.container(horizontal=True):
        for place, (words, names) in enumerate(names_by_words.items()):
            in_use = upload.reading.encoding in names if upload.reading.encoding else place == 0
            st.button(
                plain(f"{names[0]}: {words}"),
                key=f"page-{names[0]}-{offered}-{upload.id}",
                type="primary" if in_use else "secondary",
                on_click=replace_file,
                args=(f"Encoding {names[0]}", upload, upload.reread(encoding=names[0]), offered),
            )


def _choose(
    upload: Upload,
    offered: bool,
    label: str,
    choices: dict[Any, str],
    current: Any,
    changed: Callable[[Any], Upload],
) -> None:
    values, labels = list(choices), list(choices.values())
    key = f"{label}-{offered}-{upload.id}"

    def keep() -> None:
        place = st.session_state[key]
        replace_file(f"{label}: {labels[place]}", upload, changed(values[place]), offered)

    st.selectbox(
        plain(label),
        range(len(values)),
        values.index(current),
        labels.__getitem__,
        key,
        on_change=keep,
        width=155,
    )

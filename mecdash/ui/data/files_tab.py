"""The Data tab: what was read, each file's preview and columns, and editable device and task tables."""

import dataclasses
from decimal import Decimal
from typing import Any

import streamlit as st

from mecdash.charts.plan import notes_tables
from mecdash.files import code_pages
from mecdash.files.forms import is_binary
from mecdash.files.kinds import LAYOUTS
from mecdash.files.notes import Notes
from mecdash.files.source import has_code_page
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import range_fault
from mecdash.model.scenario import MAY_BE_ZERO, Scenario
from mecdash.ui.blocks import show_blocks, show_table
from mecdash.ui.data.upload import Upload
from mecdash.ui.data.workspace import KIND_LABELS, Workspace
from mecdash.ui.page import plain, show_error

_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 12
_READING_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "encoding": ("Encoding", {name: name for name in ("utf-8", *code_pages.CHOICES)}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "day_first": ("Dates", {True: "Day first", False: "Month first"}),
}
_LOG_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "sizes": ("Sizes are of the", {"output": "Output", "input": "Input", "ignore": "Neither: ignore"}),
    "failed": ("Failed requests", {"drop": "Leave out", "keep": "Count"}),
    "join": ("Several files", {"together": "Cover the same time", "in-turn": "Follow each other"}),
}
_EDITABLE = {
    "Device": {
        "cache (Mbit)": ("cache_bits", 6),
        "energy (mJ)": ("energy_j", -3),
        "cpu (GHz)": ("cpu_hz", 9),
        "efficiency (bit/s/Hz)": ("spectral_efficiency", 0),
    },
    "Task": {
        "input (kbit)": ("input_bits", 3),
        "output (kbit)": ("output_bits", 3),
        "cycles per bit": ("cycles_per_bit", 0),
    },
}
"""Header → (scenario column, the power of ten of its unit)."""


def show_data(space: Workspace, scenario: Scenario, notes: Notes) -> None:
    show_blocks(notes_tables(Notes(read=notes.read, left_out=notes.left_out)))
    st.subheader("Preview and columns", anchor=False)
    show_files(space, expanded=False)
    _show_editors(space, scenario)
    show_blocks(notes_tables(Notes(assumed=notes.assumed)))


def show_files(space: Workspace, *, expanded: bool) -> None:
    for kind, upload in list(space.files.items()):
        # The browser would build a dozen choices for each file, also while they are folded away.
        preview = st.expander(plain(f"{upload.names}: {KIND_LABELS[kind]}"), expanded, on_change="rerun")
        if not preview.open:
            continue
        with preview:
            if kind in LAYOUTS:
                _show_code_pages(space, upload)
                _show_reading(space, upload)
            st.button("Remove this file", key=f"remove-{upload.id}", on_click=space.remove, args=(kind,))


def _show_editors(space: Workspace, scenario: Scenario) -> None:
    for noun, names in (("Device", scenario.device_names), ("Task", scenario.task_names)):
        st.subheader(f"{noun}s", anchor=False)
        st.caption("Double-click a number to change it.")
        key = f"edit-{noun}-{space.generation}"
        columns = {
            header: getattr(scenario, column) / 10.0**power
            for header, (column, power) in _EDITABLE[noun].items()
        }
        st.data_editor(
            {noun.lower(): names, **columns},
            key=key,
            disabled=[noun.lower()],
            column_config={
                header: st.column_config.NumberColumn(min_value=0, required=True) for header in columns
            },
            hide_index=True,
            height=min(38 + 35 * len(names), 283),
            on_change=_keep_edits,
            args=(space, key, noun, names),
            alt=f"{noun} table. Press Enter on a number to change it.",
        )


def _keep_edits(space: Workspace, key: str, noun: str, names: tuple[str, ...]) -> None:
    space.notices = []
    for row, cells in st.session_state[key]["edited_rows"].items():
        for header, value in cells.items():
            (column, power), name = _EDITABLE[noun][header], names[int(row)]
            in_si = None if value is None else float(Decimal(str(value)).scaleb(power))
            fault = (
                "needs a number" if in_si is None else range_fault(in_si, zero_allowed=column in MAY_BE_ZERO)
            )
            if in_si is None or fault:
                space.notices.append(f"The edit was undone: {header} of {quoted(name)} {fault}.")
                space.generation += 1
            else:
                space.edits[column, name] = in_si


def _show_reading(space: Workspace, upload: Upload) -> None:
    try:
        table, found = upload.table(), upload.columns()
    except InputError as error:
        show_error(error.message)
    else:
        rows = [table.header, *table.preview[:_PREVIEW_ROWS]]
        show_table([tuple(cell[:60] for cell in row[:_PREVIEW_COLUMNS]) for row in rows])
        headers = {header: header for header in ("", *table.header)} | {"": "(none)"}
        with st.container(horizontal=True):
            for field in (field.name for field in table.layout):
                current = found[field].header if field in found else ""
                if (header := _choose(upload, f"Column for {field}", headers, current)) != current:
                    others = {
                        name: cell
                        for name, cell in upload.reading.columns.items()
                        if cell != header or not cell
                    }
                    _replace(
                        space,
                        upload,
                        reading=dataclasses.replace(upload.reading, columns=others | {field: header}),
                    )
    with st.container(horizontal=True):
        if (
            kind := _choose(upload, "Use as", {kind: KIND_LABELS[kind] for kind in LAYOUTS}, upload.kind)
        ) != upload.kind:
            _replace(space, upload, kind=kind, reading=dataclasses.replace(upload.reading, columns={}))
        for option, (label, choices) in (
            _READING_CHOICES | (_LOG_CHOICES if upload.kind == "log" else {})
        ).items():
            current = getattr(upload.reading, option)
            if (choice := _choose(upload, label, {None: "Detect", **choices}, current)) != current:
                _replace(space, upload, reading=dataclasses.replace(upload.reading, **{option: choice}))


def _show_code_pages(space: Workspace, upload: Upload) -> None:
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
            label, key = plain(f"{names[0]}: {words}"), f"page-{names[0]}-{upload.id}"
            if st.button(label, key=key, type="primary" if in_use else "secondary"):
                _replace(space, upload, reading=dataclasses.replace(upload.reading, encoding=names[0]))


def _choose(upload: Upload, label: str, choices: dict[Any, str], current: Any) -> Any:
    values, labels = list(choices), list(choices.values())
    key = f"{label}-{upload.id}"
    return values[
        st.selectbox(
            plain(label), range(len(values)), values.index(current), labels.__getitem__, key=key, width=155
        )
    ]


def _replace(space: Workspace, upload: Upload, **changes: Any) -> None:
    changed = dataclasses.replace(upload, **changes)
    if changed.kind != upload.kind:
        del space.files[upload.kind]
        if other := space.files.get(changed.kind):
            space.notices = [f"{other.source.name} was removed: {upload.source.name} took its place."]
    space.files[changed.kind] = changed
    st.rerun()

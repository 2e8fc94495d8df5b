"""The boxes in which a visitor fills in what the files lack, or overrides what they say."""

import streamlit as st

from mecdash.files.notes import counted
from mecdash.model.errors import InputError
from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.ui.data import state
from mecdash.ui.data.loading import DEFAULT_SLOT, Data, parse_box
from mecdash.ui.page import PAGES, page_link
from mecdash.ui.work.workspace import COLUMNS, LOG_BOXES, Workspace


def show_setting(space: Workspace, data: Data | None, *, has_times: bool) -> None:
    """Without `data`, the boxes still show, so that a value that was mistyped can be put right."""
    st.header("Setting", anchor=False)
    st.caption(
        "Type a value for all, such as 4 Mbit, or a factor, such as 2x (not for Output ÷ input). "
        "A * marks what your files do not say."
    )
    with st.container(horizontal=True, key="data-setting"):
        for name in ASSUMED:
            parameter = PARAMETERS[name]
            is_assumed = data is not None and name in data.assumed
            from_file = parameter.range_text(data.unchanged) if data else ""
            shown = parameter.format(ASSUMED[name]) if is_assumed else from_file
            _box(space, name, parameter.label, shown, is_assumed=is_assumed)
        if has_times:
            _box(space, "slot", "Slot length", DEFAULT_SLOT, is_assumed=True)
        for noun in (noun for noun in ("devices", "tasks") if f"keep-{noun}" in space.typed):
            _box(space, f"keep-{noun}", f"Busiest {noun}", "all")
    if space.edits:
        st.caption(
            f"✎ {counted(len(space.edits), 'cell')} edited under Data. A new value for all replaces edits."
        )
    if space.edits or any(text.strip() for name, text in space.typed.items() if name not in LOG_BOXES):
        st.button(
            "Clear my changes", on_click=state.change, args=("clear my changes", Workspace.without_changes)
        )
    if data is not None:
        page_link(PAGES["Explore"], "Try it on Explore's sliders →")


def _box(space: Workspace, name: str, label: str, placeholder: str, *, is_assumed: bool = False) -> None:
    def keep(text: str) -> None:
        try:
            parse_box(name, text)
        except InputError as error:
            state.set_notices(f"{error}. Nothing was changed.")
        else:
            state.change(f"{label} {text.strip() or 'cleared'}", lambda space: space.typing({name: text}))

    text, is_edited = space.typed.get(name, ""), any(cell[0] == COLUMNS.get(name) for cell in space.edits)
    st.text_input(
        label + (" \\*" if is_assumed else "") + (" ✎" if is_edited else ""),
        text,
        placeholder=placeholder,
        max_chars=40,
        autocomplete="off",
        **state.bound(f"setting-{name}", text, keep),
    )

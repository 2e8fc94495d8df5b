"""The boxes in which a visitor fills in what the files lack, or overrides what they say."""

import streamlit as st

from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.ui.data.loading import DEFAULT_SLOT, Data
from mecdash.ui.data.workspace import LOG_BOXES, Workspace
from mecdash.ui.page import PAGES, page_link, widget_key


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
            _box(space, name, parameter.label + (" \\*" if is_assumed else ""), shown)
        if has_times:
            _box(space, "slot", "Slot length \\*", DEFAULT_SLOT)
        for noun in (noun for noun in ("devices", "tasks") if f"keep-{noun}" in space.typed):
            _box(space, f"keep-{noun}", f"Busiest {noun}", "all")
    if space.edits or any(text.strip() for name, text in space.typed.items() if name not in LOG_BOXES):
        st.button("Undo my changes", on_click=space.undo_changes)
    if data is not None:
        page_link(PAGES["Explore"], "Try it on Explore's sliders →")


def _box(space: Workspace, name: str, label: str, placeholder: str) -> None:
    key = widget_key(f"setting-{name}-{space.generation}")

    def keep() -> None:
        space.typed[name] = st.session_state[key]

    st.text_input(
        label,
        space.typed.get(name, ""),
        key=key,
        placeholder=placeholder,
        on_change=keep,
        max_chars=40,
        autocomplete="off",
    )

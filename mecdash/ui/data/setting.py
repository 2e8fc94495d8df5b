"""The boxes in which a visitor fills in what the files lack, or overrides what they say."""

import streamlit as st

from mecdash.checks.check import LIFETIME
from mecdash.files.logs.warnings import slot_text
from mecdash.files.notes import counted
from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.model.units import Unit, with_shown_unit
from mecdash.ui.data import state
from mecdash.ui.data.loading import DEFAULT_SLOT, Data, parse_box, with_lifetime
from mecdash.ui.page import PAGES, page_link
from mecdash.ui.work.workspace import COLUMNS, LOG_BOXES, Workspace

_LIFETIME_HELP = "All content is renewed after this many slots, or for a timed log after a time such as 2 s."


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
            _box(space, data, name, parameter.label, shown, is_assumed=is_assumed)
        if has_times:
            slot = slot_text(data.slot_s) if data and data.slot_s else DEFAULT_SLOT
            _box(space, data, "slot", "Slot length", slot, is_assumed=True)
        _box(space, data, LIFETIME.name, LIFETIME.label, "never", is_assumed=True)
        for noun in (noun for noun in ("devices", "tasks") if f"keep-{noun}" in space.typed):
            _box(space, data, f"keep-{noun}", f"Busiest {noun}", "all")
    if space.edits:
        st.caption(f"✎ {counted(len(space.edits), 'cell')} edited. A new value for all replaces edits.")
    if space.edits or any(text.strip() for name, text in space.typed.items() if name not in LOG_BOXES):
        st.button(
            "Clear my changes", on_click=state.change, args=("clear my changes", Workspace.without_changes)
        )
    if data is not None:
        page_link(PAGES["Explore"], "Try it on Explore's sliders →")


def _with_unit(name: str, typed: str, before: str, data: Data | None) -> str:
    """A bare number goes by what the box showed: the value typed `before`, or else the files' own."""
    if name == "slot":
        return with_shown_unit(typed, parse_box(name, before), Unit.SECONDS)
    if name not in ASSUMED:
        return typed
    shown, is_factor = parse_box(name, before) or (1, True)
    if is_factor:
        shown = PARAMETERS[name].mean(data.unchanged) if data else ASSUMED[name]
    return with_shown_unit(typed, shown or ASSUMED[name], PARAMETERS[name].unit)


def _box(
    space: Workspace, data: Data | None, name: str, label: str, placeholder: str, *, is_assumed: bool = False
) -> None:
    def keep(typed: str) -> None:
        new = _with_unit(name, typed, text, data)
        if name != LIFETIME.name:
            parse_box(name, new)
        elif data:
            with_lifetime(data.cell, new)
        state.change(f"{label} {new.strip() or 'cleared'}", lambda space: space.typing({name: new}))

    text, is_edited = space.typed.get(name, ""), any(cell[0] == COLUMNS.get(name) for cell in space.edits)
    st.text_input(
        label + (" \\*" if is_assumed else "") + (" ✎" if is_edited else ""),
        text,
        placeholder=placeholder,
        max_chars=40,
        autocomplete="off",
        help=_LIFETIME_HELP if name == LIFETIME.name else None,
        **state.bound(f"setting-{name}", text, keep),
    )

"""The device and task tables, in which single cells can be changed."""

import dataclasses
from decimal import Decimal
from typing import Any

import streamlit as st

from mecdash.model.errors import quoted
from mecdash.model.limits import range_fault
from mecdash.model.scenario import MAY_BE_ZERO, Scenario
from mecdash.ui import visitor_store
from mecdash.ui.data import state
from mecdash.ui.work.workspace import Workspace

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


@dataclasses.dataclass
class _Editor:
    """Streamlit's editor reports all its edits each time, and lays them over whatever it is given."""

    key: str
    shows: Workspace | None
    reported: dict[tuple[int, str], Any] = dataclasses.field(default_factory=dict)


def show_editors(space: Workspace, scenario: Scenario) -> None:
    for noun, names in (("Device", scenario.device_names), ("Task", scenario.task_names)):
        st.subheader(f"{noun}s", anchor=False)
        st.caption("Double-click a number to change it. ✎ marks what you have changed.")
        editor = state.derived().get(f"editor-{noun}")
        if editor is None or editor.shows is not space:
            editor = state.derived()[f"editor-{noun}"] = _Editor(state.new_key(f"edit-{noun}"), space)
        columns = {
            header: getattr(scenario, column) / 10.0**power
            for header, (column, power) in _EDITABLE[noun].items()
        }
        edited: dict[str, list[str]] = {}
        for header, (column, _) in _EDITABLE[noun].items():
            for name in (name for each, name in space.edits if each == column):
                edited.setdefault(name, []).append(header.partition(" (")[0])
        marks = [f"✎ {', '.join(edited[name])}" if name in edited else "" for name in names]
        st.data_editor(
            {noun.lower(): names, **columns, "edited": marks},
            key=editor.key,
            disabled=[noun.lower(), "edited"],
            column_config={noun.lower(): st.column_config.TextColumn(width=180)}
            | {header: st.column_config.NumberColumn(min_value=0, required=True) for header in columns},
            hide_index=True,
            height=min(38 + 35 * len(names), 283),
            on_change=_keep_edits,
            args=(editor, noun, names),
            alt=f"{noun} table. Press Enter on a number to change it.",
        )


def _keep_edits(editor: _Editor, noun: str, names: tuple[str, ...]) -> None:
    rows = st.session_state[editor.key]["edited_rows"]
    cells = {(int(row), header): value for row in rows for header, value in rows[row].items()}
    edits, faults = {}, []
    for (row, header), value in cells.items() - editor.reported.items():
        column, power = _EDITABLE[noun][header]
        in_si = None if value is None else float(Decimal(str(value)).scaleb(power))
        fault = "needs a number" if in_si is None else range_fault(in_si, zero_allowed=column in MAY_BE_ZERO)
        if in_si is None or fault:
            faults.append(f"The edit was undone: {header} of {quoted(names[row])} {fault}.")
        else:
            edits[column, names[row]] = in_si
    is_up_to_date = editor.shows is visitor_store.work().space and not faults
    edited = ", ".join(sorted({quoted(name) for _, name in edits})[:3])
    state.change(f"edit {edited}", lambda space: space.editing(edits))
    state.set_notices(*faults)
    editor.shows, editor.reported = visitor_store.work().space if is_up_to_date else None, cells

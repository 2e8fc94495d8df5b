"""The Sweep tab: solve over one or two parameters, with progress."""

import streamlit as st

from mecdash.charts.sections import sweep_section
from mecdash.charts.wording import solver_label
from mecdash.files.exports import csv_bytes
from mecdash.model.errors import InputError
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.registry import BASELINES, METHODS
from mecdash.studies.answer import Answer
from mecdash.studies.sweep import Axis, Row, Sweep
from mecdash.studies.variation import VARIABLES
from mecdash.ui import jobs
from mecdash.ui.data.calls import sweep_call
from mecdash.ui.data.loading import Data
from mecdash.ui.data.questions import keep_for_report
from mecdash.ui.data.show import show_section
from mecdash.ui.data.workspace import Workspace

_MOST_SOLVES = 400
_SOLVE_LIMIT_S = 5
_SLOT = "data-sweep"


def show_sweep(space: Workspace, data: Data, answer: Answer) -> None:
    st.subheader("Many at once", anchor=False)
    st.caption(
        "Ends are factors of each device's own value, such as 0.5x, or values for all, such as 2 Mbit."
    )
    texts = [text for text in (_axis_text("Vary", VARIABLES), _axis_text("And", ("", *VARIABLES))) if text]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        solvers = st.multiselect(
            "Solvers",
            METHODS,
            ["auto", "greedy-full"],
            solver_label,
            key="data-solvers",
            persist_state="session",
        )
        pressed = st.button("Run sweep", type="primary")
    # `auto` and the baselines end soon by themselves; the others can run for hours.
    limit_s = None if set(solvers) <= {"auto", *BASELINES} else _SOLVE_LIMIT_S
    sweep = Sweep(data.scenario, [Axis.parse(text) for text in texts], solvers, limit_s)
    if (count := len(sweep.points)) > _MOST_SOLVES:
        raise InputError(
            f"{count:,} solves is past this page's limit of {_MOST_SOLVES}; mecdash sweep takes more."
        )
    key = sweep.id, tuple(sweep.points)
    if pressed:
        space.sweep_asked = key
        if (earlier := jobs.current(_SLOT, key)) and earlier.ended:
            jobs.forget(_SLOT)
    if space.sweep_asked != key:
        return
    job = jobs.start(_SLOT, key, sweep_call, sweep, _finished(space, sweep))

    def show_progress(rows: list[Row]) -> None:
        space.cache[_SLOT] = sweep.id, rows
        st.progress(len(rows) / count, f"{len(rows)} of {count} solves")
        show_section(sweep_section(sweep, rows))

    if jobs.watch(_SLOT, job, "Sweeping", show_progress):
        space.cache[_SLOT] = sweep.id, job.value
        show_section(keep_for_report(space, data, sweep_section(sweep, job.value)))
        st.download_button(
            "All rows (CSV)", csv_bytes(sweep.in_order(job.value)), "sweep.csv", on_click="ignore"
        )


def _finished(space: Workspace, sweep: Sweep) -> list[Row]:
    """The rows of an earlier or a cancelled run that this sweep need not solve again."""
    sweep_id, rows = space.cache.get(_SLOT, (None, []))
    points = set(sweep.points)
    return [row for row in rows if sweep_id == sweep.id and sweep.point_of(row) in points]


def _axis_text(label: str, names: tuple[str, ...]) -> str | None:
    """One row of controls as `NAME=FROM:TO:COUNT`."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            label,
            names,
            format_func=lambda name: PARAMETERS[name].label if name else "nothing else",
            key=f"data-{label}",
            persist_state="session",
            width=170,
        )
        if not name:
            return None
        key, defaults = f"data-{label}-{name}", ("0.5x", "1x" if name in ("devices", "tasks") else "2x")
        low, high = (
            st.text_input(end, default, key=f"{key}-{end}", max_chars=40, persist_state="session", width=110)
            for end, default in zip(("From", "To"), defaults, strict=True)
        )
        count = st.number_input(
            "Points",
            2,
            50,
            7 if label == "Vary" else 4,
            key=f"{key}-count",
            persist_state="session",
            width=90,
        )
        log = st.checkbox("Equal ratios", key=f"{key}-log", persist_state="session")
    return f"{name}={low}:{high}:{count}" + (":log" if log else "")

"""The questions that follow a plan. Each shows its controls and answer, and keeps that for the report."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from mecdash.charts import sections
from mecdash.files.policy_file import policy_bytes
from mecdash.files.source import blamed_on
from mecdash.model.errors import InputError
from mecdash.model.units import Unit, format_hz, parse_quantity
from mecdash.studies.answer import Answer
from mecdash.studies.holdout import Hedge
from mecdash.studies.margins import margins
from mecdash.studies.sizing import RESOURCES, size
from mecdash.ui import jobs
from mecdash.ui.data.calls import study_call, tomorrow
from mecdash.ui.data.loading import Data
from mecdash.ui.data.show import show_section
from mecdash.ui.data.workspace import Workspace


def keep_for_report(space: Workspace, data: Data, section: sections.Section) -> sections.Section:
    space.findings[section.title] = data.key, section
    return section


def show_traffic(space: Workspace, data: Data, answer: Answer) -> None:
    st.subheader("Does the plan survive real traffic?", anchor=False)
    carrier_hz = _hertz("Carrier width", "data-carrier", answer.replay.telling_carrier_hz())
    section = sections.replay_section(answer.replay, [carrier_hz])
    show_section(keep_for_report(space, data, section), side_by_side=(1, 3))


def show_tomorrow(space: Workspace, data: Data, answer: Answer) -> None:
    st.subheader("Does it survive tomorrow?", anchor=False)
    if data.log is None:
        st.text("This needs a request log. Drop one with this scenario's device and task names above.")
        return
    st.text(
        "Two plans are made from the first part of the log, "
        "then run on the rest. The hedged one trusts the log less."
    )
    first, second, third = st.columns(3, gap="medium")
    with first:
        fit = _percent(
            "Plan on the first",
            "data-fit",
            (10, 90),
            0.5,
            "The share of the log's slots that the plans may see.",
        )
    with second:
        blend = _percent(
            "Blend",
            "data-blend",
            (0, 100),
            Hedge.blend,
            "The weight of everyone's popularity in each device's own.",
        )
    with third:
        margin = _percent(
            "Energy margin",
            "data-margin",
            (0, 90),
            Hedge.energy_margin,
            "The share of each budget to leave unused.",
        )
    arguments = {"scenario": data.scenario, "log": data.log, "hedge": Hedge(blend, margin), "fit_share": fit}
    if found := _study("data-tomorrow", (data.key, fit, blend, margin), "Planning", tomorrow, arguments):
        study, hedged = found
        show_section(keep_for_report(space, data, sections.holdout_section(study)))
        label = "Hedged policy for the whole log (JSON)"
        st.download_button(
            label, lambda: policy_bytes(data.scenario, hedged), "hedged-policy.json", on_click="ignore"
        )


def show_buying(space: Workspace, data: Data, answer: Answer) -> None:
    st.subheader("What do I need to buy?", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        resource = st.selectbox(
            "Find the least",
            RESOURCES,
            format_func=RESOURCES.__getitem__,
            key="data-resource",
            persist_state="session",
            width=150,
        )
        target_hz = _hertz(
            "Target bandwidth", "data-target", float(f"{0.8 * answer.result.bandwidth_hz:.2g}")
        )
        factor = st.checkbox(
            "Scale each device's own",
            key="data-factor",
            persist_state="session",
            help="Otherwise every device gets the same.",
        )
        pressed = st.button("Find", type="primary")
    key = data.key, resource, target_hz, factor
    if pressed or jobs.current("data-size", key):
        arguments = {
            "scenario": data.scenario,
            "resource": resource,
            "target_hz": target_hz,
            "factor": factor,
        }
        if sizing := _study("data-size", key, "Searching", size, arguments):
            keep_for_report(space, data, sections.sizing_section(sizing))
            (st.info if sizing.value is None else st.success)(sizing.verdict())
    st.subheader("What would 10 % more save?", anchor=False)
    arguments = {"scenario": data.scenario, "start": answer.result.routes}
    if found := _study("data-margins", data.key, "Solving", margins, arguments):
        show_section(keep_for_report(space, data, sections.margins_section(found)))


def show_comparison(space: Workspace, data: Data, answer: Answer) -> None:
    st.subheader("A or B?", anchor=False)
    now = data.scenario, answer.result

    def pin(pinned: Any) -> None:
        space.pinned = pinned

    with st.container(horizontal=True):
        st.button("Pin this as A", type="secondary" if space.pinned else "primary", on_click=pin, args=(now,))
        if space.pinned:
            st.button("Unpin", on_click=pin, args=(None,))
    if space.pinned is None:
        st.text("Pin the present setting, then change it. Both appear here with their differences.")
    elif space.pinned[0] == data.scenario:
        st.text(
            "A is pinned. For B, change a value under Setting, edit a table under Data, or bring other files."
        )
    else:
        show_section(sections.comparison_section(space.pinned, now))


def _study(slot: str, key: Hashable, doing: str, study: Callable[..., Any], arguments: dict[str, Any]) -> Any:
    job = jobs.start(slot, key, study_call, study, arguments)
    return (
        job.value
        if jobs.watch(slot, job, doing, lambda solves: st.caption(f"Solves so far: {solves}"))
        else None
    )


def _percent(label: str, key: str, limits: tuple[int, int], share: float, meaning: str) -> float:
    return (
        st.slider(
            label, *limits, round(100 * share), 5, "%d %%", key=key, help=meaning, persist_state="session"
        )
        / 100
    )


def _hertz(label: str, key: str, default_hz: float) -> float:
    text = st.text_input(
        label, key=key, placeholder=format_hz(default_hz), persist_state="session", max_chars=40, width=170
    )
    with blamed_on(label):
        hz = parse_quantity(text, Unit.HERTZ) if text.strip() else default_hz
        if hz < 0:
            raise InputError("must be zero or more")
    return hz

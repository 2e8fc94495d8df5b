"""The page's order: files, the answer, then one tab for each question that follows."""

from pathlib import Path

import streamlit as st

from mecdash.charts.sections import plan_section
from mecdash.charts.wording import answer_text
from mecdash.model.errors import InputError
from mecdash.studies.answer import Answer
from mecdash.ui import jobs, session
from mecdash.ui.data import bring, files_tab, loading, questions, take_away
from mecdash.ui.data.calls import answer_call
from mecdash.ui.data.loading import Data
from mecdash.ui.data.setting import show_setting
from mecdash.ui.data.show import show_headline, show_section, without_flags
from mecdash.ui.data.sweep_tab import show_sweep
from mecdash.ui.data.workspace import Workspace, workspace
from mecdash.ui.page import page, plain, show_error, show_warning

_STYLE = Path(__file__).with_name("data.css").read_text(encoding="utf-8")
_DATA_TAB = "Data"


def _show_plan(space: Workspace, data: Data, answer: Answer) -> None:
    show_section(plan_section(data.scenario, answer.result, answer.baselines), side_by_side=(0,))


_ANSWER_TABS = {
    "Plan": _show_plan,
    "Real traffic": questions.show_traffic,
    "Tomorrow": questions.show_tomorrow,
    "What to buy": questions.show_buying,
    "A or B": questions.show_comparison,
    "Sweep": show_sweep,
    "Take away": take_away.show_downloads,
}


def show_your_data() -> None:
    with page("Your data"):
        st.html(f"<style>{_STYLE}</style>")
        space = workspace()
        bring.take_dropped(space)
        if not space.files:
            with st.container(key="data-welcome"):
                _show_notices(space)
                bring.show_welcome(space)
            return
        main, side = st.container(key="data-columns").columns([3, 1], gap="medium")
        data, has_times = None, False
        with main:
            top, body = st.container(), st.container()
        with body:
            try:
                has_times = loading.has_times(space)
                data = loading.load(space)
            except loading.StillReading:
                pass
            except InputError as error:
                show_error(without_flags(str(error)))
                files_tab.show_files(space, expanded=True)
            if data is None:
                session.clear_loaded()
            else:
                session.set_loaded(space.name, data.scenario)
                _show_answers(space, data)
        with top:
            bring.show_file_bar(space)
            _show_notices(space)
        with side, st.container(border=True):
            show_setting(space, data, has_times=has_times)


def _show_notices(space: Workspace) -> None:
    for notice in space.notices:
        show_error(notice)
    bring.show_way_back(space)


def _show_answers(space: Workspace, data: Data) -> None:
    job = jobs.start("data-plan", data.key, answer_call, data.scenario, data.log)
    with st.container(key="data-head"):
        solved = jobs.watch(
            "data-plan", job, "Solving", lambda best: st.text(f"Best so far: {answer_text(best)}")
        )
        if solved:
            with st.container(horizontal=True, vertical_alignment="center"):
                show_headline(job.value.result)
                take_away.report_button(space, data, job.value)
    with st.container():
        if left_out := data.notes.left_out:
            more = f" The Data tab lists {len(left_out) - 1} more." if len(left_out) > 1 else ""
            st.caption(plain(f"Left out: {without_flags(left_out[0])}.{more}"))
        for warning in data.notes.warnings:
            show_warning(without_flags(warning))
    labels = [*_ANSWER_TABS, _DATA_TAB]
    # The tabs are gone while a file is read or a value is mistyped, and Streamlit then forgets the open one.
    st.session_state.setdefault("data-tab", space.tab or labels[0])
    for label, tab in zip(labels, st.tabs(labels, key="data-tab", on_change="rerun"), strict=True):
        if not tab.open:
            continue
        space.tab = label
        with tab:
            if label == _DATA_TAB:
                files_tab.show_data(space, data.scenario, data.notes)
            elif solved:
                try:
                    _ANSWER_TABS[label](space, data, job.value)
                except InputError as error:
                    show_error(str(error))

"""The page's order: files, the answer, then one tab for each question that follows."""

from pathlib import Path

import streamlit as st

from mecdash.charts.markup import text_html
from mecdash.charts.plan import headline
from mecdash.charts.wording import answer_text, quality_text
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.model.errors import InputError
from mecdash.model.units import format_hz
from mecdash.solvers.result import Result
from mecdash.ui import jobs, session
from mecdash.ui.blocks import show_blocks
from mecdash.ui.data import downloads, files_tab, loading, uploads
from mecdash.ui.data.calls import plan_call
from mecdash.ui.data.check_tab import show_check
from mecdash.ui.data.loading import Data
from mecdash.ui.data.setting import show_setting
from mecdash.ui.data.workspace import Workspace, workspace
from mecdash.ui.page import on_page, page, plain, show_error, show_warning, widget_key

_STYLE = Path(__file__).with_name("data.css").read_text(encoding="utf-8")
_PLAN, _DOWNLOADS, _DATA = "Plan", "Take away", "Data"
_TABS = list(dict.fromkeys([_PLAN, *(check.tab for check in CHECKS.values()), _DOWNLOADS, _DATA]))


def show_your_data() -> None:
    with page("Your data"):
        st.html(f"<style>{_STYLE}</style>")
        space = workspace()
        uploads.take_dropped(space)
        if not space.files:
            with st.container(key="data-welcome"):
                _show_notices(space)
                uploads.show_welcome(space)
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
                show_error(error.message)
                files_tab.show_files(space, expanded=True)
            if data is None:
                session.clear_loaded()
            else:
                session.set_loaded(space.name, data.scenario)
                _show_answers(space, data)
        with top:
            uploads.show_file_bar(space)
            _show_notices(space)
        with side, st.container(border=True):
            show_setting(space, data, has_times=has_times)


def _show_notices(space: Workspace) -> None:
    for notice in space.notices:
        show_error(notice)
    uploads.show_way_back(space)


def _show_answers(space: Workspace, data: Data) -> None:
    job = jobs.start("data-plan", data.scenario, plan_call, data.scenario)
    with st.container(key="data-head"):
        solved = jobs.watch(
            "data-plan", job, "Solving", lambda best: st.text(f"Best so far: {answer_text(best)}")
        )
        if solved:
            with st.container(horizontal=True, vertical_alignment="center"):
                _show_headline(job.value.result)
                downloads.report_button(space, data, job.value)
    with st.container():
        if left_out := data.notes.left_out:
            more = f" The Data tab lists {len(left_out) - 1} more." if len(left_out) > 1 else ""
            st.caption(plain(f"Left out: {on_page(left_out[0])}.{more}"))
        for warning in data.notes.warnings:
            show_warning(warning)
    # The tabs are gone while a file is read or a value is mistyped, and Streamlit then forgets the open one.
    st.session_state.setdefault(key := widget_key("tab"), space.tab or _TABS[0])
    for label, tab in zip(_TABS, st.tabs(_TABS, key=key, on_change="rerun"), strict=True):
        if tab.open:
            space.tab = label
            with tab:
                if label == _DATA:
                    files_tab.show_data(space, data.scenario, data.notes)
                elif solved:
                    _show_tab(label, space, data, job.value)


def _show_tab(label: str, space: Workspace, data: Data, plan: Plan) -> None:
    if label == _PLAN:
        show_blocks(plan.blocks())
    elif label == _DOWNLOADS:
        downloads.show_downloads(space, data, plan)
    for check in (check for check in CHECKS.values() if check.tab == label):
        try:
            show_check(check, space, data, plan)
        except InputError as error:
            show_error(error.message)


def _show_headline(result: Result) -> None:
    quality = quality_text(result.bandwidth_hz, result.lower_bound_hz)
    st.html(
        '<div class="data-answer" role="status" data-testid="answer" '
        f'data-bandwidth-hz="{result.bandwidth_hz!r}" data-mec-hz="{result.mec_hz!r}">'
        f"<h1><b>{format_hz(result.bandwidth_hz)}</b> on average, {text_html(quality)}</h1>"
        f"<p>{text_html(headline(result)[1])}</p></div>"
    )

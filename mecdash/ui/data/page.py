"""The page's order: files, the answer, then one tab for each question that follows."""

import contextlib
from pathlib import Path

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.checks.a_or_b import CHECK as A_OR_B
from mecdash.checks.check import FIT
from mecdash.checks.compare import CHECK as COMPARE
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.files.logs.matching import split_log
from mecdash.jobs.job import Job
from mecdash.model.errors import InputError
from mecdash.solvers.result import Result
from mecdash.ui import jobs, session, visitor_store
from mecdash.ui.blocks import prepare_for_charts, show_blocks
from mecdash.ui.data import downloads, drop_zone, files_tab, headline, loading, offers, remedies, state
from mecdash.ui.data.check_tab import PLAN_SLOT, preview_of, show_check, slot_of, start_check
from mecdash.ui.data.controls import values_of
from mecdash.ui.data.loading import Data
from mecdash.ui.data.setting import show_setting
from mecdash.ui.data.worker_tasks import plan_call, warm_up_call
from mecdash.ui.page import on_page, page, plain, show_error, widget_key
from mecdash.ui.work.workspace import Workspace

_STYLE = Path(__file__).with_name("data.css").read_text(encoding="utf-8")
_PLAN, _DOWNLOADS, _DATA = "Plan", "Take away", "Data"
_TABS = list(
    dict.fromkeys(
        [COMPARE.tab, _PLAN, *(check.tab for check in CHECKS.values() if check.tab), _DOWNLOADS, _DATA]
    )
)


def show_your_data() -> None:
    with page("Your data"):
        st.html(f"<style>{_STYLE}</style>")
        drop_zone.take_dropped()
        visitor_store.set_cookie()
        if (space := visitor_store.work().space).files:
            _show_workspace(space)
        else:
            _show_welcome()


def _show_welcome() -> None:
    work = visitor_store.work()
    session.clear_loaded()
    with st.container(key="data-welcome"):
        top = st.container()
        offers.show_offer(None)
        with top:
            if visitor_store.is_lost():
                st.warning(
                    "Your earlier files and changes are gone. The server was restarted, needed the room, "
                    f"or had kept them for {visitor_store.KEPT_HOURS} hours. Drop the files again."
                )
            if work.offer:
                drop_zone.show_file_bar(work.space)
            elif work.history.to_redo or work.history.to_undo:
                with st.container(horizontal=True):
                    drop_zone.history_buttons()
            _show_notices()
        if not work.offer:
            state.drop_derived()
            drop_zone.show_welcome()
    jobs.tracker().start("warm-up", None, warm_up_call)
    prepare_for_charts()


def _show_workspace(space: Workspace) -> None:
    main, side = st.container(key="data-columns").columns([3, 1], gap="medium")
    data, has_times, is_reading = None, False, False
    with main:
        top, body = st.container(), st.container()
    with body:
        try:
            has_times = loading.has_times(space)
            data = loading.load(space)
        except loading.StillReading:
            is_reading = True
        except InputError as error:
            session.clear_loaded()
            remedies.show_fault(space, error)
    if data:
        session.set_loaded(space.name, data.scenario)
    with top:
        drop_zone.show_file_bar(space)
        _show_notices()
        if not is_reading:
            offers.show_offer(data)
        offers.show_displaced(space)
        if not visitor_store.work().save():
            st.caption("These files are too large to be kept once their tabs are closed.")
    with side, st.container(border=True):
        show_setting(space, data, has_times=has_times)
    if data:
        with body:
            _show_answers(space, data)


def _show_notices() -> None:
    for notice in state.notices():
        show_error(notice)


def _show_answers(space: Workspace, data: Data) -> None:
    too_short = _too_short(data)
    compares = data.log is not None and not too_short
    baselines, comparing = None, start_check(COMPARE, space, data, None) if compares else None
    if not comparing:
        jobs.tracker().forget(slot_of(COMPARE))
    elif not comparing.ended:
        with contextlib.suppress(InputError):  # Its tab gives the message.
            baselines = preview_of(COMPARE, space, data)
    job = jobs.tracker().start(PLAN_SLOT, data.scenario, plan_call, data.scenario)
    head = st.container(key="data-head")
    meanwhile = head.empty()
    if baselines:
        meanwhile.html(headline.baselines_html(baselines))
    if too_short:
        st.info(plain(f"No policy can be recommended: {too_short}. The plan is for the log as it stands."))
    with st.container():
        if left_out := sorted(data.notes.left_out, key=lambda line: "unused column" in line):
            more = f" The Data tab lists {len(left_out) - 1} more." if len(left_out) > 1 else ""
            st.caption(plain(f"Left out: {on_page(left_out[0])}.{more}"))
        remedies.show_warnings(space, data)
    jobs.wait_briefly(job, comparing or job)
    plan: Plan | None = job.value
    # The report has A or B for as long as there is a pin, also if its tab is never opened.
    if plan and session.view().pin and values_of(A_OR_B, space, data, plan)["pinned"]:
        start_check(A_OR_B, space, data, plan)
    labels = [label for label in _TABS if compares or label != COMPARE.tab]
    # The tabs are gone while a file is read or a value is mistyped, and Streamlit then forgets the open one.
    key = widget_key(f"tab-{len(labels)}")
    work = visitor_store.work()
    st.session_state.setdefault(key, work.tab if work.tab in labels else labels[0])
    for label, tab in zip(labels, st.tabs(labels, key=key, on_change="rerun"), strict=True):
        if tab.open:
            # A visitor who has chosen no tab stays on the first, whichever that is.
            work.tab = None if label == labels[0] else label
            with tab:
                if label == _DATA:
                    files_tab.show_data(space, data.scenario, data.notes)
                elif plan or label == COMPARE.tab:
                    _show_tab(label, space, data, plan)
    with head:
        if _show_head(
            space, data, job, compares=compares, is_on_first_tab=st.session_state[key] == labels[0]
        ):
            meanwhile.empty()
    # The plan arrived after the tab was drawn, and nothing polls any more, so draw the page again.
    if job.value and not plan:
        st.rerun()


def _too_short(data: Data) -> str:
    """Why the log cannot be split in the middle, if there is one."""
    try:
        if data.log:
            split_log(data.log.name, data.log.requests, FIT.default)
    except InputError as error:
        return str(error)
    return ""


def _show_head(space: Workspace, data: Data, job: Job, *, compares: bool, is_on_first_tab: bool) -> bool:
    """Show the recommendation and the plan above the tabs. Returns whether the comparison has ended."""
    comparing = start_check(COMPARE, space, data, None) if compares else None
    if comparing and not is_on_first_tab:
        jobs.watch(
            slot_of(COMPARE), comparing, "Comparing the policies", covers=None if job.value else PLAN_SLOT
        )
    found = comparing.value[0] if comparing and comparing.value else None
    has_ended = comparing is None or comparing.ended
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch", key="data-words"):
            if found:
                headline.show_recommendation(found)
            # Until there is a plan, the comparison's buttons act on both.
            if comparing and not (comparing.error or comparing.state == "done" or job.value or job.error):
                jobs.follow(job, _show_best)
            elif jobs.watch(PLAN_SLOT, job, "Solving", _show_best):
                headline.show_plan(job.value.result, leads=has_ended and not found)
            if space.example and space.example.assumption:
                st.caption(plain(space.example.assumption))
        if job.value and has_ended:
            downloads.report_button(space, data, job.value)
    return has_ended


def _show_best(result: Result) -> None:
    st.text(f"Best so far: {answer_text(result)}")


def _show_tab(label: str, space: Workspace, data: Data, plan: Plan | None) -> None:
    if plan and label == _PLAN:
        show_blocks(plan.blocks())
    elif plan and label == _DOWNLOADS:
        downloads.show_downloads(space, data, plan)
    for check in (check for check in CHECKS.values() if check.tab == label):
        try:
            show_check(check, space, data, plan)
        except InputError as error:
            show_error(error.message)

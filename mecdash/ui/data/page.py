"""The page's order: files, the answer, then one tab for each question that follows."""

import contextlib
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mecdash.charts.wording import answer_text
from mecdash.checks.a_or_b import CHECK as A_OR_B
from mecdash.checks.check import FIT
from mecdash.checks.compare import CHECK as COMPARE
from mecdash.checks.compare.comparison import Comparison
from mecdash.checks.report import Plan
from mecdash.files.logs.matching import split_log
from mecdash.jobs.job import Job
from mecdash.model.errors import InputError
from mecdash.solvers.result import Result
from mecdash.ui import jobs, session, visitor_store
from mecdash.ui.blocks import prepare_for_charts
from mecdash.ui.data import downloads, drop_zone, loading, offers, remedies, state, tabs
from mecdash.ui.data.check_tab import PLAN_SLOT, answer_so_far, preview_of, slot_of, start_check
from mecdash.ui.data.controls import values_of
from mecdash.ui.data.headline import headline_html
from mecdash.ui.data.loading import Data
from mecdash.ui.data.setting import show_setting
from mecdash.ui.data.worker_tasks import plan_call, warm_up_call
from mecdash.ui.page import on_page, page, plain, show_error
from mecdash.ui.work.workspace import Workspace

_STYLE = Path(__file__).with_name("data.css").read_text(encoding="utf-8")


def show_your_data() -> None:
    with page("Your data"):
        st.html(f"<style>{_STYLE}</style>")
        drop_zone.take_dropped()
        visitor_store.set_cookie()
        drop_zone.explain_large_files()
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
    preview, comparing = None, start_check(COMPARE, space, data, None) if compares else None
    if not comparing:
        jobs.tracker().forget(slot_of(COMPARE))
    elif not comparing.ended:
        with contextlib.suppress(InputError):  # Its tab gives the message.
            preview = preview_of(COMPARE, space, data)
    job = jobs.tracker().start(PLAN_SLOT, data.scenario, plan_call, data.scenario)
    head = st.container(key="data-head", horizontal=True, vertical_alignment="center")
    words = head.container(width="stretch", key="data-words")
    top = words.empty()
    # This goes out at once, since the rest of the page waits for the jobs.
    if preview:
        top.html(headline_html(preview, None))
    if too_short:
        st.info(plain(f"No policy can be recommended: {too_short}. The plan is for the log as it stands."))
    with st.container():
        if left_out := sorted(data.notes.left_out, key=lambda line: "unused column" in line):
            more = f" {len(left_out) - 1} more under “{tabs.DATA}”" if len(left_out) > 1 else ""
            st.caption(plain(f"Left out: {on_page(left_out[0])}.{more}"))
        remedies.show_warnings(space, data)
    jobs.wait_briefly(job, comparing or job)
    plan: Plan | None = job.value
    # The report has A or B for as long as there is a pin, also if it is never opened.
    if plan and session.view().pin and values_of(A_OR_B, space, data, plan)["pinned"]:
        start_check(A_OR_B, space, data, plan)
    open_tab = tabs.show_tabs(space, data, plan, compares=compares)
    caveat = downloads.caveat(space, data, compares=compares)
    with words:
        if comparing and open_tab != tabs.ADVICE:
            jobs.watch(slot_of(COMPARE), comparing, "Comparing", covers=None if job.value else PLAN_SLOT)
        has_ended = _show_headline(top, job, comparing, preview)
        if caveat:
            st.caption(plain(caveat))
    if job.value and has_ended:
        with head:
            downloads.report_button(space, data, job.value, caveat)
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


def _show_headline(top: DeltaGenerator, job: Job, comparing: Job | None, preview: Comparison | None) -> bool:
    """Fills `top`, and follows the plan's `job`. Returns whether the comparison has ended."""
    has_ended = comparing is None or comparing.ended
    found = comparing.value[0] if comparing and comparing.value else None if has_ended else preview
    # Until there is a plan, the comparison's buttons act on both.
    if comparing and not (comparing.error or comparing.state == "done" or job.value or job.error):
        jobs.follow(job, id)
    else:
        jobs.watch(PLAN_SLOT, job, "Solving", None if found else _show_best)
    if comparing and not (found or has_ended):
        # A long log has no preview, so its first recommendation comes from the worker.
        jobs.follow(comparing, lambda _: _show_if_usable(answer_so_far(COMPARE, comparing)))
    else:
        top.html(headline_html(found, job.value and job.value.result))
    return has_ended


def _show_if_usable(found: Comparison | None) -> None:
    if found and found.is_usable:
        st.html(headline_html(found, None))


def _show_best(result: Result) -> None:
    st.text(f"Best so far: {answer_text(result)}")

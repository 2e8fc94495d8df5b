"""The Explore and Lessons pages: one component, rerun alone on every request that it sends."""

import dataclasses

import streamlit as st

from mecdash.explore.fit_reply import add_fit_line, fit_tracker
from mecdash.explore.lessons.steps import find_step
from mecdash.explore.reply import ViewRequest, reply_to
from mecdash.explore.solving.scheduler import SolveScheduler
from mecdash.jobs.tracker import Tracker
from mecdash.ui import component, session
from mecdash.ui.page import page


def show_explore() -> None:
    with page("Explore"):
        _explore()


def show_lessons() -> None:
    with page("Lessons"):
        _lessons()


@st.fragment
def _explore() -> None:
    request = view_request("explore", st.query_params.to_dict() or session.view().query())
    if request.action.get("type") == "pin":
        session.start_pinning()
    view, reply = reply_to(request, _scheduler(), session.loaded_scenario(), pinned=session.pinned_scenario())
    add_fit_line(reply, request, view, fit_jobs(), session.loaded_scenario())
    session.set_view(view)
    component.mount("explore/main", "explore", reply)


@st.fragment
def _lessons() -> None:
    request = view_request("lessons", st.query_params.to_dict() or st.session_state.get("lesson_query", {}))
    place, query, notices = find_step(request.query)
    _, reply = reply_to(dataclasses.replace(request, query=query), _scheduler(), None, place)
    st.session_state["lesson_query"] = reply["query"]
    reply["notices"][:0] = notices if request.seq is None else []
    component.mount("explore/main", "lessons", reply)


def view_request(key: str, opening_query: dict[str, str]) -> ViewRequest:
    sent = component.request(key)
    return ViewRequest.from_browser(sent) if sent else ViewRequest(opening_query)


def _scheduler() -> SolveScheduler:
    return st.session_state.setdefault("scheduler", SolveScheduler(session.owner()))


def fit_jobs() -> Tracker:
    return st.session_state.setdefault("fit-jobs", fit_tracker(session.owner()))

"""The Explore and Lessons pages: one component, rerun alone on every request that it sends."""

import dataclasses

import streamlit as st

from mecdash.ui import component, session
from mecdash.ui.explore.follower import Follower
from mecdash.ui.explore.reply import Request, reply_to
from mecdash.ui.lessons.place import find_place
from mecdash.ui.page import page


def show_explore() -> None:
    with page("Explore"):
        _explore()


def show_lessons() -> None:
    with page("Lessons"):
        _lessons()


@st.fragment
def _explore() -> None:
    request = _request("explore", st.query_params.to_dict() or session.view().query())
    view, reply = reply_to(request, _follower(), session.loaded_scenario())
    session.set_view(view)
    component.mount("explore/main", "explore", reply)


@st.fragment
def _lessons() -> None:
    request = _request("lessons", st.query_params.to_dict())
    place, query, notices = find_place(request.query, request.action, is_opening=request.seq is None)
    _, reply = reply_to(dataclasses.replace(request, query=query), _follower(), None, place)
    component.mount("explore/main", "lessons", reply | {"notices": notices + reply["notices"]})


def _request(key: str, opening_query: dict[str, str]) -> Request:
    sent = component.request(key)
    return Request.from_browser(sent) if sent else Request(opening_query)


def _follower() -> Follower:
    if "follower" not in st.session_state:
        st.session_state["follower"] = Follower(session.owner())
    return st.session_state["follower"]

"""Freeing what a closed tab held. Streamlit keeps its session until further visitors push it out."""

import asyncio
import contextlib
import ctypes
import gc

import streamlit as st
from streamlit.runtime import get_instance
from streamlit.runtime.scriptrunner import get_script_run_ctx

RECONNECT_S = 60
_CLOSING_S = 2


def _return_memory() -> None:
    gc.collect()
    # Without being asked, glibc keeps freed memory for the process. Other systems lack the function.
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def _close_if_gone(session_id: str) -> None:
    if not get_instance().is_active_session(session_id):
        get_instance().close_session(session_id)
        asyncio.get_running_loop().call_later(_CLOSING_S, _return_memory)


def _on_disconnect(session_id: str) -> None:
    # A page that runs without a server has no event loop.
    with contextlib.suppress(RuntimeError):
        asyncio.get_running_loop().call_later(RECONNECT_S, _close_if_gone, session_id)


@st.cache_resource(scope="session", on_release=_on_disconnect, show_spinner=False)
def close_when_left() -> str:
    """Runs once for each connection."""
    context = get_script_run_ctx()
    return context.session_id if context else ""

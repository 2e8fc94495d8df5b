"""Freeing what a closed tab held. Streamlit keeps its session until further visitors push it out."""

import asyncio
import contextlib
import ctypes
import gc

import streamlit as st

from mecdash.explore.solving.pools import LONG
from mecdash.ui.internals import ScriptRunContext, get_instance, get_script_run_ctx

RECONNECT_S = 60
_CLOSING_S = 2


def _return_memory() -> None:
    LONG.sweep()
    gc.collect()
    # Without being asked, glibc keeps freed memory for the process. Other systems lack the function.
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def _close_if_gone(context: ScriptRunContext) -> None:
    if get_instance().is_active_session(context.session_id):
        return
    get_instance().close_session(context.session_id)
    # Streamlit's main loop still refers to the last session that it served.
    context.fragment_storage.clear()
    for key in context.session_state.filtered_state:
        del context.session_state[key]
    asyncio.get_running_loop().call_later(_CLOSING_S, _return_memory)


def _on_disconnect(context: ScriptRunContext | None) -> None:
    # A page that runs without a server has no event loop.
    with contextlib.suppress(RuntimeError):
        if context:
            asyncio.get_running_loop().call_later(RECONNECT_S, _close_if_gone, context)


@st.cache_resource(scope="session", on_release=_on_disconnect, show_spinner=False)
def close_when_left() -> ScriptRunContext | None:
    """Runs once for each connection."""
    return get_script_run_ctx()

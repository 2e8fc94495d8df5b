"""All that the pages use of Streamlit beyond its documented API. Check this list before widening its range.

Besides the names below: `server.py` sets BACKEND_BASE_URL in INDEX_HTML, `leaving.py` clears a context's
`fragment_storage`, and the style sheets and `host.js` select Streamlit's elements by `data-testid`.
"""

from pathlib import Path

import streamlit as st
from streamlit.cli_util import open_browser
from streamlit.runtime import get_instance
from streamlit.runtime.scriptrunner import ScriptRunContext, get_script_run_ctx

__all__ = ["ScriptRunContext", "get_instance", "get_script_run_ctx", "open_browser"]

INDEX_HTML = Path(st.__file__).parent / "static" / "index.html"


def is_back_or_forward() -> bool:
    """Whether the browser's history caused this run. New in Streamlit 1.65."""
    return bool((context := get_script_run_ctx()) and context.is_history_navigation)


def free_upload(file_id: str) -> None:
    """Streamlit would keep its own copy for as long as the session lasts."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]

"""Mounts a module from `web/` on the page. The browser gets it, and plotly.js, from `server.py`."""

import functools
import json
import zlib
from typing import cast

import streamlit as st
from streamlit.components.v2.types import ComponentRenderer

from mecdash.charts.plotly_js import plotly_js
from mecdash.explore import WEB
from mecdash.explore.protocol.messages import BrowserMessage, ChartData, Reply, SlotScript
from mecdash.explore.view.theme import browser_theme

_PREFIX = "mecdash-"
"""page.css finds the mounted modules by it."""


@functools.cache
def _renderer() -> ComponentRenderer:
    boot = (WEB / "boot.js").read_text(encoding="utf-8")
    version = zlib.crc32(plotly_js().encode())
    constants = f"const THEME = {json.dumps(browser_theme())}, PLOTLY_VERSION = {version};"
    # A shadow DOM would break Plotly.
    return st.components.v2.component("mecdash", js=f"{constants}\n{boot}", isolate_styles=False)


def mount(module: str, key: str, data: Reply | ChartData | SlotScript | None) -> None:
    """Show `web/<module>.js`, or update it in place with `data`. Its `send` ends up in `request(key)`."""
    message = json.dumps({"module": module, "data": data}, allow_nan=False, separators=(",", ":"))
    _renderer()(key=_PREFIX + key, data=zlib.compress(message.encode(), 1), on_request_change=lambda: None)


def request(key: str) -> BrowserMessage | None:
    """The last thing that the module mounted under `key` sent."""
    sent = (st.session_state.get(_PREFIX + key) or {}).get("request")
    return cast(BrowserMessage, sent) if isinstance(sent, dict) else None

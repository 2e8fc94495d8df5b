"""A visitor's work, kept in memory across a reload.

Its key is a random cookie, and never part of the address, so that a copied link hands nothing over.
"""

import re
import secrets
import threading
import time
from collections import OrderedDict
from typing import Any, NamedTuple

import streamlit as st

KEPT_HOURS = 4
_MOST_BYTES, _MOST_VISITORS = 400_000_000, 200
_TOKEN = re.compile(r"[0-9a-f]{32}")


class _Work(NamedTuple):
    values: dict[str, Any]
    size_bytes: int
    expires: float


class Store:
    """What was used longest ago goes first."""

    def __init__(self, most_bytes: int = _MOST_BYTES, lifetime_s: float = KEPT_HOURS * 3600) -> None:
        self._most_bytes, self._lifetime_s = most_bytes, lifetime_s
        self._works: OrderedDict[str, _Work] = OrderedDict()
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None

    def get(self, token: str) -> dict[str, Any]:
        with self._lock:
            self._trim()
            return self._works[token].values if token in self._works else {}

    def put(self, token: str, values: dict[str, Any], size_bytes: int) -> bool:
        """Says whether it is kept. No values forget the token."""
        with self._lock:
            self._works.pop(token, None)
            if fits := bool(values) and size_bytes <= self._most_bytes:
                self._works[token] = _Work(values, size_bytes, time.monotonic() + self._lifetime_s)
            self._trim()
            return fits

    def _trim(self) -> None:
        works, now = self._works, time.monotonic()
        while works and (
            next(iter(works.values())).expires <= now
            or len(works) > _MOST_VISITORS
            or sum(work.size_bytes for work in works.values()) > self._most_bytes
        ):
            works.popitem(last=False)
        # Old work must go even if nobody comes.
        if works and self._timer is None:
            self._timer = threading.Timer(next(iter(works.values())).expires - now, self._expire)
            self._timer.daemon = True
            self._timer.start()

    def _expire(self) -> None:
        with self._lock:
            self._timer = None
            self._trim()


_STORE = Store()


def _cookie_name() -> str:
    """Browsers share cookies between the ports of a host."""
    return f"mecdash-{st.get_option('server.port')}"


def restored() -> dict[str, Any]:
    """What this browser's earlier visit left, as of the start of this one."""
    if "kept" not in st.session_state:
        sent = st.context.cookies.get(_cookie_name())
        token = sent if isinstance(sent, str) and _TOKEN.fullmatch(sent) else secrets.token_hex(16)
        st.session_state["kept-token"], st.session_state["kept"] = token, _STORE.get(token)
    return st.session_state["kept"]


def keep(values: dict[str, Any], size_bytes: int) -> bool:
    """Says whether there is room. No values forget what this visit had kept or restored."""
    if not (values or restored()):
        return True
    st.session_state["kept"] = values
    return _STORE.put(st.session_state["kept-token"], values, size_bytes) or not values


def set_cookie() -> None:
    restored()
    cookie = f"{_cookie_name()}={st.session_state['kept-token']}; Path=/; SameSite=Strict"
    script = f'document.cookie = "{cookie}" + (location.protocol === "https:" ? "; Secure" : "");'
    with st.container(key="cookie"):
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)

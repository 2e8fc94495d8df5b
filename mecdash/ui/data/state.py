"""How one tab reads and changes the workspace, and what it derives from it.

A widget only shows the workspace and reports a change. It holds no state, since another tab, an undo or
a reload may change the workspace.
"""

import uuid
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache

from mecdash.model.errors import InputError
from mecdash.ui import jobs, visitor_store
from mecdash.ui.page import widget_key
from mecdash.ui.work.workspace import Workspace

Value = TypeVar("Value")

SLOT_PREFIX = "data-"


def change(label: str, how: Callable[[Workspace], Workspace], *, offered: bool = False) -> None:
    """Add a step to the undo history. With `offered`, change the dropped files that are not in use yet."""
    work = visitor_store.work()
    set_notices()
    if not offered:
        work.change(label, how)
    elif work.offer:
        set_offer(how(work.offer))


def set_offer(offer: Workspace | None) -> None:
    visitor_store.work().offer = offer if offer and offer.files else None
    visitor_store.work().save()


def notices() -> tuple[str, ...]:
    """What this tab's last action could not do, and why."""
    return st.session_state.get("data-notices", ())


def set_notices(*lines: str) -> None:
    st.session_state["data-notices"] = lines


def derived() -> dict[str, Any]:
    return st.session_state.setdefault("data-derived", {})


def cached(slot: str, key: Hashable, make: Callable[[], Value]) -> Value:
    """Memoise `make` for this tab. Each slot keeps two values, so that undo or a new drop recomputes none."""
    values = derived().setdefault(slot, LRUCache(2))
    if key not in values:
        values[key] = make()
    return values[key]


def drop_derived() -> None:
    derived().clear()
    tracker = jobs.tracker()
    tracker.forget(*(slot for slot in tracker.jobs if str(slot).startswith(SLOT_PREFIX)))


def new_key(name: str) -> str:
    return widget_key(f"{name}-{uuid.uuid4().hex}")


def bound(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The keywords for a widget whose default is `value`. One that shows anything else is replaced.

    `on_change` refuses a value by raising InputError.
    """
    keys = st.session_state.setdefault("data-keys", {})
    if name not in keys or st.session_state.get(keys[name]) != value:
        keys[name] = new_key(name)
    key = keys[name]

    def report() -> None:
        # After a run that was cut short, Streamlit reports a replaced widget as changed back to its default.
        if keys[name] != key:
            return
        try:
            on_change(st.session_state[key])
        except InputError as error:
            set_notices(f"{error}. Nothing was changed.")

    return {"key": key, "on_change": report}

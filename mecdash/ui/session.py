"""What one visitor carries from page to page. Nothing here is shared between visitors."""

import dataclasses
import uuid

import streamlit as st

from mecdash.explore.view.state import OPENING, View
from mecdash.model.adjust import mean_setting
from mecdash.model.scenario import Scenario
from mecdash.ui import visitor_store
from mecdash.ui.work.packed import Packed
from mecdash.ui.work.workspace import Pin


def owner() -> str:
    """This visitor's name in the solve queue."""
    return st.session_state.setdefault("owner", uuid.uuid4().hex)


def _unpacked(slot: str, packed: Packed[Scenario] | None) -> Scenario | None:
    if st.session_state.get(slot, (None, None))[0] is not packed:
        st.session_state[slot] = packed, packed and packed.unpacked()
    return st.session_state.get(slot, (None, None))[1]


def loaded_scenario() -> Scenario | None:
    """The visitor's own scenario, if any."""
    own = visitor_store.work().loaded
    return _unpacked("loaded", own.scenario if own else None)


def set_loaded(name: str, scenario: Scenario) -> None:
    """Carry `scenario` over to every page. Calling this again with the same one changes nothing."""
    work, about = visitor_store.work(), (name, scenario.fingerprint)
    if (own := work.loaded) is None or own[:2] != about:
        own = work.loaded = visitor_store.KeptScenario(*about, Packed(scenario))
    st.session_state["loaded"] = own.scenario, scenario
    if st.session_state.get("on-sliders") != about:
        set_view(View(mean_setting(scenario), mode="data", pin=view().pin))
        st.session_state["on-sliders"] = about


def clear_loaded() -> None:
    visitor_store.work().loaded = None
    for slot in ("loaded", "pinned", "on-sliders"):
        st.session_state.pop(slot, None)


def view(default: View | None = None) -> View:
    """The sliders as the visitor last left them. A pin of their own data is part of the workspace."""
    work, last = visitor_store.work(), st.session_state.get("view") or default or OPENING
    if last.mode == "data" and work.loaded is None:
        last = dataclasses.replace(OPENING, pin=last.pin)
    return dataclasses.replace(last, pin=work.space.pin.view) if work.space.pin and not last.pin else last


def set_view(new: View) -> None:
    work, shown = visitor_store.work(), st.session_state.get("shown-pin")
    is_own = new.pin is not None and new.pin.mode == "data"
    if st.session_state.pop("is-pinning", False) and new.pin and is_own and work.loaded:
        pin = Pin(new.pin, work.loaded.scenario)
        work.change("pin A", lambda space: space.replace(pin=pin))
    # Only a tab that showed the pin can have taken it away.
    elif not is_own and work.space.pin and work.space.pin.view == shown:
        unpin()
    st.session_state["shown-pin"] = new.pin
    st.session_state["view"] = dataclasses.replace(new, pin=None) if is_own else new


def pinned_scenario() -> Scenario | None:
    """The visitor's own scenario as it was when they pinned, so that A outlives later edits and files."""
    if st.session_state.get("is-pinning"):
        return loaded_scenario()
    pin = visitor_store.work().space.pin
    return _unpacked("pinned", pin.scenario if pin else None)


def start_pinning() -> None:
    """Have the next `set_view` store the loaded scenario with its pin."""
    st.session_state["is-pinning"] = True


def pin_loaded() -> None:
    if scenario := loaded_scenario():
        start_pinning()
        set_view(dataclasses.replace(view(), pin=View(mean_setting(scenario), "data")))


def unpin() -> None:
    visitor_store.work().change("unpin A", lambda space: space.replace(pin=None))
    st.session_state["view"] = dataclasses.replace(view(), pin=None)

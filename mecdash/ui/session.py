"""What one visitor carries from page to page. Nothing here is shared between visitors."""

import dataclasses
import uuid

import streamlit as st

from mecdash.live.view import View
from mecdash.model.adjust import mean_setting
from mecdash.model.scenario import Scenario
from mecdash.ui import kept


@dataclasses.dataclass(frozen=True)
class Loaded:
    name: str
    scenario: Scenario


def owner() -> str:
    """This visitor's name in the solve queue."""
    return st.session_state.setdefault("owner", uuid.uuid4().hex)


def loaded() -> Loaded | None:
    """The visitor's own scenario, if any."""
    if "kept" not in st.session_state and (earlier := kept.restored().get("loaded")):
        st.session_state.setdefault("loaded", earlier)
    return st.session_state.get("loaded")


def set_loaded(name: str, scenario: Scenario) -> None:
    """Carry `scenario` over to every page. Calling this again with the same one changes nothing."""
    if loaded() != Loaded(name, scenario):
        st.session_state["loaded"] = Loaded(name, scenario)
        set_view(View(mean_setting(scenario), mode="data", pin=view().pin))


def clear_loaded() -> None:
    if st.session_state.pop("loaded", None) is not None and view().mode == "data":
        set_view(View(pin=view().pin))


def view(default: View | None = None) -> View:
    """The sliders as the visitor last left them."""
    return st.session_state.get("view") or default or View()


def set_view(new: View) -> None:
    st.session_state["view"] = new
    if new.pin is None:
        st.session_state.pop("pinned", None)


def loaded_scenario() -> Scenario | None:
    own = loaded()
    return own.scenario if own else None


def pinned_scenario() -> Scenario | None:
    """The visitor's own scenario as it was when they pinned, so that A outlives later edits and files."""
    return st.session_state.get("pinned")


def keep_loaded_for_pin() -> None:
    st.session_state["pinned"] = loaded_scenario()


def pin_loaded() -> None:
    if scenario := loaded_scenario():
        keep_loaded_for_pin()
        set_view(dataclasses.replace(view(), pin=View(mean_setting(scenario), "data")))


def unpin() -> None:
    set_view(dataclasses.replace(view(), pin=None))

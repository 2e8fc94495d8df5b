"""The current scenario, for pages without sliders: what Explore shows, a preset, or the visitor's own."""

import dataclasses

import streamlit as st

from mecdash.explore.view.presets import PRESETS, caveat_for
from mecdash.explore.view.state import SCENARIO_KEYS, View, parse_view
from mecdash.model.adjust import mean_setting
from mecdash.model.setting import PARAMETERS, SLIDERS
from mecdash.ui import session, visitor_store
from mecdash.ui.address import keep_notice
from mecdash.ui.page import PAGES, page_link, widget_key

_KINDS = {"identical": "Identical devices", "unequal": "Unequal devices"}


def current_view(default: View | None = None) -> View:
    """The view in the URL, else the visitor's last one, else `default`. The URL is kept in step with it."""
    in_url = {key: text for key, text in st.query_params.to_dict().items() if key in SCENARIO_KEYS}
    view = session.view(default)
    if in_url and in_url != st.session_state.get("scenario_in_url"):
        view, notices = parse_view(in_url, View(pin=view.pin), has_data=bool(visitor_store.work().loaded))
        for notice in notices:
            keep_notice(notice)
    session.set_view(view)
    wanted = {key: text for key, text in view.query().items() if key in SCENARIO_KEYS}
    if wanted != in_url:
        for key in in_url.keys() - wanted.keys():
            del st.query_params[key]
        st.query_params.update(wanted)
    st.session_state["scenario_in_url"] = wanted
    if view.setting.clock:
        st.info("This page models only a fixed clock: every task runs at f₁. The scaled clock is on Explore.")
    return view.at_fixed_clock()


def describe(view: View) -> str:
    own = visitor_store.work().loaded
    kind = own.name if own and view.mode == "data" else _KINDS[view.mode]
    values = (
        f"{p.label} {p.symbol} = {p.format(view.setting.value(p.name), 4)}"
        for p in map(PARAMETERS.__getitem__, SLIDERS)
    )
    return f"{kind}: {' · '.join(values)}. {caveat_for(view.setting)}".removesuffix(". ")


def show_picker(view: View) -> None:
    """Say what the scenario is, and offer the others."""
    own = visitor_store.work().loaded
    labels = ({"own": f"Your data: {own.name}"} if own else {}) | {
        name: preset.label for name, preset in PRESETS.items()
    }
    with st.container(key="picker", horizontal=True, vertical_alignment="center", border=True):
        st.text(describe(view), width="stretch")
        st.selectbox(
            "Another scenario",
            labels,
            index=None,
            format_func=labels.__getitem__,
            placeholder="Another scenario…",
            label_visibility="collapsed",
            key=widget_key("scenario"),
            on_change=_switch,
            width=190,
        )
        page_link(PAGES["Explore"], "Adjust on Explore →")


def _switch() -> None:
    key = widget_key("scenario")
    name, st.session_state[key] = st.session_state[key], None
    own, pin = session.loaded_scenario(), session.view().pin
    if name in PRESETS:
        session.set_view(dataclasses.replace(View.of(PRESETS[name]), pin=pin))
    elif own and name == "own":
        session.set_view(View(mean_setting(own), "data", pin=pin))

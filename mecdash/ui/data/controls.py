"""The control for each kind of a check's field."""

import re
from typing import Any

import streamlit as st

from mecdash.charts.wording import solver_label
from mecdash.checks.check import Field
from mecdash.checks.report import Plan
from mecdash.files.source import blamed_on
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.setting import VARIABLES
from mecdash.model.units import Unit, format_hz, parse_quantity
from mecdash.solvers.registry import methods
from mecdash.ui import session
from mecdash.ui.data.loading import Data

_LEAST_BARE_HZ = 1e5


def control(field: Field, key: str, data: Data, plan: Plan | None) -> Any:
    """Show it, and give its value. The value is kept while the visitor is on another tab."""
    usual = field.suggest(plan.result) if field.suggest and plan else field.default
    kept: dict[str, Any] = {"key": key, "persist_state": "session"}
    explained: dict[str, Any] = kept | {"help": field.meaning[:1].upper() + field.meaning[1:] or None}
    match field.kind:
        case "hertz":
            return _hertz(field.label, [usual], kept)[0]
        case "carriers":
            return _hertz(field.label, usual, kept)
        case "share":
            low, high, start = (round(100 * share) for share in (*field.limits, usual))
            return st.slider(field.label, low, high, start, 5, "%d %%", width=230, **explained) / 100
        case "choice":
            return st.selectbox(
                field.label,
                field.choices,
                format_func=field.choices.__getitem__,
                width=_choice_px(field),
                **kept,
            )
        case "switch":
            return st.checkbox(field.label, usual, **explained)
        case "count":
            low, high = map(int, field.limits)
            return st.number_input(field.label, low, high, usual, width=150, **explained)
        case "text":
            return st.text_input(field.label, usual, width=170, **explained)
        case "methods":
            return st.multiselect(field.label, methods(), usual, solver_label, width=420, **kept)
        case "axes":
            return list(filter(None, (_axis("Vary", key, is_first=True), _axis("And", key, is_first=False))))
        case "pin":
            return _pinned(field.label, data.scenario)


def _choice_px(field: Field) -> int:
    return 70 + 7 * max(map(len, field.choices.values()))


def _hertz(label: str, usual_hz: list[float], kept: dict[str, Any]) -> list[float]:
    text = st.text_input(
        label, placeholder=", ".join(map(format_hz, usual_hz)), max_chars=40, width=170, **kept
    )
    if not text.strip():
        return usual_hz
    with blamed_on(label):
        if (hz := parse_quantity(text, Unit.HERTZ)) < 0:
            raise InputError("must be zero or more")
    # The box shows MHz, so a small bare number cannot mean Hz.
    is_bare = re.fullmatch(r"[\d.\s]+", text)
    return [1e6 * hz if is_bare and hz < _LEAST_BARE_HZ else hz]


def _axis(label: str, key: str, *, is_first: bool) -> str | None:
    """One row of controls as `NAME=FROM:TO:COUNT`."""

    def kept(*parts: str) -> dict[str, Any]:
        return {"key": "/".join((key, label, *parts)), "persist_state": "session"}

    with st.container(horizontal=True, vertical_alignment="bottom", key=f"data-axis-{label}"):
        names = ([] if is_first else [""]) + list(VARIABLES)
        name = st.selectbox(
            label,
            names,
            format_func=lambda name: VARIABLES[name].label if name else "nothing else",
            width=170,
            **kept(),
        )
        if not name:
            return None
        low, high = (
            st.text_input(end, usual, max_chars=40, width=110, **kept(name, end))
            for end, usual in (("From", "0.5x"), ("To", "1x" if VARIABLES[name].whole else "2x"))
        )
        count = st.number_input("Points", 2, 50, 7 if is_first else 4, width=90, **kept(name, "count"))
        log = st.checkbox("Equal ratios", **kept(name, "log"))
    return f"{name}={low}:{high}:{count}" + (":log" if log else "")


def _pinned(label: str, now: Scenario) -> Scenario | None:
    """Scenario A, once there is one that differs from the present. Explore has the same pin."""
    pin = session.view().pin
    st.button(label, type="secondary" if pin else "primary", on_click=session.pin_loaded)
    if pin is None:
        st.text("Pin the present setting, then change it. Both appear here with their differences.")
        return None
    st.button("Unpin", on_click=session.unpin)
    if (pinned := pin.scenario(session.pinned_scenario() or now)) == now:
        st.text(
            "A is pinned. For B, change a value under Setting, edit a table under Data, or bring other files."
        )
        return None
    return pinned

"""The values of a check's fields, which are in the workspace, and the control for each kind of field."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from mecdash.charts.wording import solver_label
from mecdash.checks.check import Check, Field
from mecdash.checks.report import Plan
from mecdash.checks.sweep.axis import AXES, USUAL_ENDS
from mecdash.checks.sweep.grid import policy_names
from mecdash.files.source import blamed_on
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_hz, parse_quantity, with_shown_unit
from mecdash.solvers.registry import methods
from mecdash.ui import session
from mecdash.ui.data import state
from mecdash.ui.data.loading import Data
from mecdash.ui.work.workspace import Workspace


@dataclasses.dataclass(frozen=True)
class _Controls:
    """The widgets of one field. Without `show` they only return their stored values."""

    space: Workspace
    prefix: str
    show: bool

    def value(
        self,
        widget: Callable[..., Any],
        label: str,
        usual: Any,
        *,
        part: str = "",
        checked: Callable[[Any], Any] = lambda new: new,
        **keywords: Any,
    ) -> Any:
        name = f"{self.prefix}/{part}/{label}"
        value = self.space.controls.get(name, usual)

        def keep(new: Any) -> None:
            changed = {name: checked(new)}
            state.change(label, lambda space: space.replace(controls={**space.controls, **changed}))

        if self.show:
            if widget == st.selectbox:
                keywords["options"] = list(dict.fromkeys([*keywords["options"], value]))
                keywords["index"] = keywords["options"].index(value)
            else:
                keywords["default" if widget == st.multiselect else "value"] = value
            widget(label, **keywords, **state.bound(name, value, keep))
        return value


def values_of(
    check: Check, space: Workspace, data: Data, plan: Plan | None, *, show: bool = False
) -> dict[str, Any]:
    """The keywords for the check's `run`. With `show`, its controls are drawn too."""
    values, more = check.defaults(), None
    for field in sorted(check.fields, key=lambda field: field.is_minor):
        if field.on_page and (data.log or not field.needs_log):
            if show and field.is_minor and more is None:
                more = st.popover("More")
            with contextlib.nullcontext() if more is None else more:
                controls = _Controls(space, f"{check.name}/{field.name}", show)
                values[field.name] = _value(field, controls, data, plan)
    return values


def _value(field: Field, controls: _Controls, data: Data, plan: Plan | None) -> Any:
    label, usual = field.label, field.suggest(plan.result) if field.suggest and plan else field.default
    hint = field.meaning[:1].upper() + field.meaning[1:] or None
    match field.kind:
        case "hertz":
            return _hertz(controls, label, [usual])[0]
        case "carriers":
            return _hertz(controls, label, usual)
        case "share":
            low, high, start = (round(100 * share) for share in (*field.limits, usual))
            scale: dict[str, Any] = {"min_value": low, "max_value": high, "step": 5, "format": "%d %%"}
            return controls.value(st.slider, label, start, width=230, help=hint, **scale) / 100
        case "choice":
            return _choice(controls, label, field.choices, 70 + 7 * max(map(len, field.choices.values())))
        case "switch":
            return controls.value(st.checkbox, label, usual, help=hint)
        case "count":
            low, high = map(int, field.limits)
            return controls.value(
                st.number_input, label, usual, min_value=low, max_value=high, width=150, help=hint
            )
        case "text" if field.choices:
            return _choice_or_text(controls, field)
        case "text":
            look: dict[str, Any] = {"placeholder": field.placeholder, "max_chars": 40, "width": 230}
            return controls.value(st.text_input, label, usual or "", help=hint, **look).strip() or None
        case "methods":
            return controls.value(
                st.multiselect, label, usual, options=methods(), format_func=solver_label, width=420
            )
        case "policies":
            return controls.value(st.multiselect, label, [], options=policy_names(), width=300, help=hint)
        case "method":
            names = {name: solver_label(name) for name in (*methods(), *policy_names())}
            return _choice(controls, label, {"": "none"} | names | {"edge-only": "edge-only, simulated"}, 170)
        case "axes":
            return list(
                filter(None, (_axis(controls, "Vary", is_first=True), _axis(controls, "And", is_first=False)))
            )
        case "pin":
            return _pinned(controls, label, data.scenario)


def _choice(controls: _Controls, label: str, choices: Mapping[str, str], width_px: int) -> str:
    first = next(iter(choices))
    return controls.value(
        st.selectbox, label, first, options=list(choices), format_func=choices.get, width=width_px
    )


def _choice_or_text(controls: _Controls, field: Field) -> str:
    return controls.value(
        st.selectbox,
        field.label,
        field.placeholder,
        options=list(field.choices),
        format_func=lambda text: field.choices.get(text, text),
        accept_new_options=True,
        help="Choose one, or type a usable width such as 300 MHz.",
        width=260,
    )


def _hertz(controls: _Controls, label: str, usual_hz: list[float]) -> list[float]:
    def parse(text: str) -> list[float]:
        if not text.strip():
            return usual_hz
        with blamed_on(label):
            if (hz := parse_quantity(text, Unit.HERTZ)) < 0:
                raise InputError("must be zero or more")
        return [hz]

    def with_unit(typed: str) -> str:
        # Bandwidths are shown in MHz even from 1 GHz on. Zero counts as a usual carrier.
        parse(text := with_shown_unit(typed, min(usual_hz[0] or 1e8, 999e6), Unit.HERTZ))
        return text

    look: dict[str, Any] = {"placeholder": ", ".join(map(format_hz, usual_hz)), "max_chars": 40, "width": 170}
    return parse(controls.value(st.text_input, label, "", checked=with_unit, **look))


def _axis(controls: _Controls, label: str, *, is_first: bool) -> str | None:
    """One row of controls as `NAME=FROM:TO:COUNT`."""
    choices = ({} if is_first else {"": "nothing else"}) | {name: AXES[name].label for name in USUAL_ENDS}
    with (
        st.container(horizontal=True, vertical_alignment="bottom", key=f"data-axis-{label}")
        if controls.show
        else contextlib.nullcontext()
    ):
        if not (name := _choice(controls, label, choices, 170)):
            return None
        value = functools.partial(controls.value, part=f"{label}/{name}")
        low, high = (
            value(st.text_input, end, usual, max_chars=40, width=110)
            for end, usual in zip(("From", "To"), USUAL_ENDS[name], strict=True)
        )
        count = value(st.number_input, "Points", 7 if is_first else 4, min_value=2, max_value=50, width=90)
        log = value(st.checkbox, "Equal ratios", False)
    return f"{name}={low}:{high}:{count}" + (":log" if log else "")


def _pinned(controls: _Controls, label: str, now: Scenario) -> Scenario | None:
    """Scenario A, once there is one that differs from the present. Explore has the same pin."""
    pin, own = session.view().pin, session.pinned_scenario() or now
    pinned = state.cached("pinned", (pin, own), lambda: pin.at_fixed_clock().scenario(own)) if pin else None
    if controls.show:
        st.button(label, type="secondary" if pin else "primary", on_click=session.pin_loaded)
        if pin is None:
            st.text("Pin the present setting, then change it. Both appear here with their differences.")
        else:
            st.button("Unpin", on_click=session.unpin)
        if pinned == now:
            st.text("A is pinned. For B, change a value under Setting, edit a table, or bring other files.")
    return None if pinned == now else pinned

"""The buttons and typed values that change a view."""

import dataclasses
import math
from collections.abc import Mapping

from mecdash.live.presets import FIRST_VIEW, PRESETS
from mecdash.live.view import MODES, View
from mecdash.model.adjust import mean_setting
from mecdash.model.parameter import Parameter
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import Unit, parse_quantity, readable_unit


def apply(view: View, action: Mapping[str, str], loaded: Scenario | None) -> tuple[View, list[str]]:
    """The view after `action`, and notices. A typed value that cannot be read raises InputError."""
    match action:
        case {"type": "type", "name": name, "text": text} if name in PARAMETERS:
            value = _typed(PARAMETERS[name], text, view.setting.value(name) or FIRST_VIEW.value(name))
            return dataclasses.replace(view, setting=view.setting.with_values({name: value})), []
        case {"type": "preset", "name": name} if name in PRESETS:
            preset = PRESETS[name]
            return dataclasses.replace(view, setting=preset.setting, mode=preset.mode), [preset.note]
        case {"type": "mode", "mode": "data"} if loaded is not None and view.mode != "data":
            return dataclasses.replace(view, setting=mean_setting(loaded), mode="data"), []
        case {"type": "mode", "mode": mode} if mode in MODES and mode != "data":
            return dataclasses.replace(view, mode=mode), []
        case {"type": "reset"}:
            return View(
                mean_setting(loaded), "data"
            ) if loaded is not None and view.mode == "data" else View(), []
        case {"type": "pin"}:
            return dataclasses.replace(view, pin=View(view.setting, view.mode, view.solver)), []
        case {"type": "unpin"}:
            return dataclasses.replace(view, pin=None), []
    return view, []


def _typed(parameter: Parameter, text: str, shown: float) -> float:
    """A bare number is in the unit on show or in SI units, whichever lands nearer to the value on show."""
    text = text.strip()
    value = parameter.parse(text)
    if parameter.unit is Unit.NONE or not value or text[-1].isalpha():
        return value
    in_unit_shown = parse_quantity(text + readable_unit(shown, parameter.unit)[0], parameter.unit)
    return parameter.checked(min(value, in_unit_shown, key=lambda read: abs(math.log(read / shown))))

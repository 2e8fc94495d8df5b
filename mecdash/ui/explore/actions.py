"""The buttons and typed values that change a view."""

import dataclasses
from collections.abc import Mapping

from mecdash.model.adjust import mean_setting
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.ui.explore.presets import PRESETS
from mecdash.ui.explore.state import MODES, View


def apply(view: View, action: Mapping[str, str], loaded: Scenario | None) -> tuple[View, list[str]]:
    """The view after `action`, and notices. A typed value that cannot be read raises InputError."""
    match action:
        case {"type": "type", "name": name, "text": text} if name in PARAMETERS:
            return dataclasses.replace(
                view, setting=view.setting.with_values({name: PARAMETERS[name].parse(text)})
            ), []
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

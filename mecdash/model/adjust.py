"""Applying Explore's slider values to a loaded scenario."""

from typing import Any

from mecdash.model.errors import strict_keywords
from mecdash.model.scenario import Scenario, busiest
from mecdash.model.setting import VARIABLES, Setting, require_fixed_clock, setting_from


def mean_setting(scenario: Scenario) -> Setting:
    """The slider values at which `adjusted` changes nothing."""
    return setting_from({name: parameter.mean(scenario) for name, parameter in VARIABLES.items()})


@strict_keywords
def adjusted(scenario: Scenario, setting: Setting) -> Scenario:
    """A scenario as Explore's sliders change it.

    Args:
        scenario: What to change.
        setting: Its C, f₁, Ē and α become the scenario's means. Its K and F keep that many of the busiest.

    >>> small = Setting(1e6, 2e9, 0.002, alpha=2, devices=3, tasks=9)
    >>> sliders = small.with_values({"cache": 4e6, "devices": 2})
    >>> adjusted(small.unequal_scenario(), sliders).cache_bits.tolist()
    [4000000.0, 4000000.0]
    """
    require_fixed_clock(setting)
    changes: dict[str, Any] = {}
    for name, parameter in VARIABLES.items():
        if parameter.slider and parameter.scaling and not parameter.whole:
            value, mean = setting.value(name), parameter.mean(scenario)
            changes |= parameter.scaling.changes(scenario, value / (mean or 1), mean > 0)
    scaled = scenario.replace(**changes)
    return scaled.replace(**busiest(scaled, setting.devices, setting.tasks))


def scenario_for(setting: Setting, mode: str, loaded: Scenario | None = None) -> Scenario:
    """The scenario behind the sliders, in mode "identical", "unequal" or "data"."""
    if mode == "data" and loaded is not None:
        return adjusted(loaded, setting)
    return setting.symmetric_scenario() if mode == "identical" else setting.unequal_scenario()

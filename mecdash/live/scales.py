"""The stops of each slider."""

import functools

import numpy as np

from mecdash.model.limits import LARGEST_QUANTITY, SMALLEST_QUANTITY
from mecdash.model.setting import PARAMETERS, Setting

_STOPS = 121


def slider_stops(setting: Setting, name: str, most: int | None = None) -> tuple[float, ...]:
    """Round values from low to high. The range stretches to hold the setting's value, up to `most`."""
    reach = PARAMETERS[name].slider
    assert reach
    low, high = reach(setting)
    value = setting.value(name)
    ends = np.clip([min(low, value or low), most or max(high, value)], SMALLEST_QUANTITY, LARGEST_QUANTITY)
    return _stops(name, *ends.tolist())


@functools.lru_cache(maxsize=256)
def _stops(name: str, low: float, high: float) -> tuple[float, ...]:
    parameter = PARAMETERS[name]
    if parameter.linear:
        step = 0.05 * np.ceil(high / 6)
        inner = [float(f"{value:.6g}") for value in np.arange(np.ceil(low / step), high / step) * step]
    else:
        inner = [float(f"{value:.2g}") for value in np.geomspace(low, high, _STOPS)]
    if parameter.whole:
        inner = [round(value) for value in inner]
    ends = [float(f"{end:.6g}") for end in (low, high)]
    stops = {*ends, *(value for value in inner if ends[0] < value < ends[1])}
    return tuple(sorted(stops | {0.0} if parameter.zero_allowed else stops))


def coordinates(name: str, stops: tuple[float, ...], count: int) -> np.ndarray:
    """`count` evenly spaced chart positions across a slider's range: log10 of the value, unless linear."""
    low = next(stop for stop in stops if stop > 0)
    ends = np.array([low, max(stops[-1], 1.01 * low)])
    first, last = ends if PARAMETERS[name].linear else np.log10(ends)
    return np.linspace(first, last, count)


def values_at(name: str, positions: np.ndarray) -> np.ndarray:
    return positions if PARAMETERS[name].linear else 10**positions


def valid_values_at(name: str, positions: np.ndarray) -> list[float]:
    """The values at `positions`, rounded to ones that a Setting accepts."""
    values = values_at(name, positions).tolist()
    parameter = PARAMETERS[name]
    return [
        min(round(value), parameter.most) if parameter.whole else float(f"{value:.6g}") for value in values
    ]

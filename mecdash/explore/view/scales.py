"""The values along a slider at which the solver computes a curve or a map."""

import numpy as np

from mecdash.explore.view.state import View
from mecdash.explore.view.theory import slider_ends
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS


def coordinates(view: View, own: Scenario | None, name: str, count: int) -> np.ndarray:
    """`count` evenly spaced chart positions across a slider's range: log10 of the value, unless linear."""
    low, high = slider_ends(view.setting)[name]
    if own and view.mode == "data" and PARAMETERS[name].whole:
        high = getattr(own, name)
    ends = np.array([low, max(high, 1.01 * low)])
    first, last = ends if PARAMETERS[name].linear else np.log10(ends)
    return np.linspace(first, last, count)


def value_at(name: str, position: float) -> float:
    """The value at a chart position, rounded to one that a Setting accepts."""
    parameter = PARAMETERS[name]
    value = float(position if parameter.linear else 10**position)
    return min(round(value), parameter.most) if parameter.whole else float(f"{value:.6g}")

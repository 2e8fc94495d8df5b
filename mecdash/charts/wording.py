"""How an answer is put into words, the same on every page."""

import math

from mecdash.model.units import format_hz
from mecdash.solvers.registry import BUILT_IN
from mecdash.solvers.result import OPTIMAL_GAP, Result, gap

PLAN_NAME = "solver's plan"
_BEST = "the best possible fixed-clock, four-route plan"


def solver_label(name: str) -> str:
    return (name in BUILT_IN and BUILT_IN[name].label) or name


def quality_text(bandwidth_hz: float, lower_bound_hz: float | None) -> str:
    """What is proved about a bandwidth. The gap is rounded up, so that "within" is true."""
    if bandwidth_hz == 0 or gap(bandwidth_hz, lower_bound_hz or 0) <= OPTIMAL_GAP:
        return f"proved {_BEST}"
    if not lower_bound_hz:
        return "with no proof of how good it is"
    percent = 100 * gap(bandwidth_hz, lower_bound_hz)
    decimals = 2 if percent < 0.1 else 1 if percent < 10 else 0
    return f"within {math.ceil(percent * 10**decimals) / 10**decimals:.{decimals}f} % of {_BEST}"


def answer_text(result: Result) -> str:
    """Such as "812 MHz, within 0.6 % of the best possible fixed-clock, four-route plan"."""
    return f"{format_hz(result.bandwidth_hz)}, {quality_text(result.bandwidth_hz, result.lower_bound_hz)}"


def change_text(difference_hz: float, scale_hz: float) -> str:
    """A difference in bandwidth, shown as zero if it is within the optimality tolerance of `scale_hz`."""
    return format_hz(difference_hz if abs(difference_hz) > OPTIMAL_GAP * scale_hz else 0.0)

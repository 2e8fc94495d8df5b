"""How an answer is put into words, the same on every page."""

import math

from mecdash.model.units import format_hz
from mecdash.solvers.result import OPTIMAL_GAP, Result

_SOLVER_LABELS = {"mec": "edge-only"}


def solver_label(name: str) -> str:
    return _SOLVER_LABELS.get(name, name)


def quality_text(bandwidth_hz: float, lower_bound_hz: float | None) -> str:
    """What is proved about a bandwidth. The distance is rounded up, so that "at most" is true."""
    if bandwidth_hz == 0 or (lower_bound_hz or 0) >= bandwidth_hz * (1 - OPTIMAL_GAP):
        return "proved the best possible"
    if not lower_bound_hz:
        return "with no proof of how good it is"
    percent = 100 * (bandwidth_hz / lower_bound_hz - 1)
    decimals = 2 if percent < 0.1 else 1 if percent < 10 else 0
    return (
        f"at most {math.ceil(percent * 10**decimals) / 10**decimals:.{decimals}f} % above the best possible"
    )


def answer_text(result: Result) -> str:
    """Such as "812 MHz, at most 0.6 % above the best possible"."""
    return f"{format_hz(result.bandwidth_hz)}, {quality_text(result.bandwidth_hz, result.lower_bound_hz)}"

"""The least of a resource with which a policy met a target on a log's unseen part. Nothing here is proved."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mecdash.checks.margins import RESOURCES
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import format_hz

STATISTICS = {"mean": "mean", "p95": "95th percentile", "p99": "99th percentile", "peak": "peak"}

_GRID_POINTS = {"cache": 7, "energy": 7, "cpu": 14}
_TOLERANCE = 0.02


@dataclasses.dataclass(frozen=True)
class Measured:
    resource: str
    target_hz: float
    factor: bool
    policy: str
    aim: str
    tried: dict[float, float]
    """Value → the statistic in Hz."""

    @property
    def value(self) -> float | None:
        return min((value for value, hz in self.tried.items() if hz <= self.target_hz), default=None)

    @property
    def closest(self) -> float:
        return min(self.tried, key=lambda value: (self.tried[value], value))

    @property
    def bandwidth_hz(self) -> float:
        return self.tried[self.closest if self.value is None else self.value]

    @property
    def any_value(self) -> bool:
        return self.value == min(self.tried)

    def verdict(self) -> str:
        noun, reached = RESOURCES[self.resource], format_hz(self.bandwidth_hz)
        goal = f"the {STATISTICS[self.aim]} of {self.policy} within {format_hz(self.target_hz)}"
        if self.value is None:
            found = (
                f"No {noun} that was tried keeps {goal}. The lowest is {reached}, "
                f"at {self._text(self.closest)}."
            )
        elif self.any_value:
            found = f"Any {noun} keeps {goal}: even without it, that is {reached}."
        else:
            found = (
                f"To keep {goal}, give every device "
                f"{self._text(self.value)}{'' if self.factor else ' of'} {noun}; it is then {reached}."
            )
        return f"{found} This is measured on the log's unseen part, and not proved."

    def range_so_far(self) -> str:
        least = math.inf if self.value is None else self.value
        missed = max((value for value in self.tried if value < least), default=None)
        ends = (missed, "missed the target"), (self.value, "met the target")
        return ", and ".join(f"{self._text(value)} {outcome}" for value, outcome in ends if value is not None)

    def _text(self, value: float) -> str:
        return PARAMETERS[self.resource].format(value, factor=self.factor)

    def to_json(self) -> dict[str, Any]:
        keys = "resource", "target_hz", "factor", "policy", "aim", "value", "bandwidth_hz", "any_value"
        return {key: getattr(self, key) for key in keys} | {
            "reachable": self.value is not None,
            "closest": self.closest if self.value is None else None,
            "proved": False,
            "too_small": None,
            "routes": None,
            "solves": len(self.tried),
            "verdict": self.verdict(),
        }


def least_measured(found: Measured, scenario: Scenario, measure_hz: Callable[[Scenario], float]) -> Measured:
    """Climb a coarse grid to the first value that meets the target, then bisect below it."""
    parameter = PARAMETERS[found.resource]
    own = parameter.values(scenario) if found.factor else np.ones(1)

    def meets(value: float) -> bool:
        # Round first, so that the value reported is the one measured.
        if (value := float(f"{value:.3g}")) not in found.tried:
            found.tried[value] = measure_hz(parameter.varied(scenario, value, factor=found.factor))
        return found.tried[value] <= found.target_hz

    least, most = _useful_range(scenario, found.resource)
    if meets(1 / own.max() if found.resource == "cpu" else 0.0) or not (least and own.any()):
        return found
    grid = np.geomspace(least / own.max(), 1.01 * most / own[own > 0].min(), _GRID_POINTS[found.resource])
    for low, high in zip([grid[0], *grid], grid, strict=False):
        if meets(high):
            while high > low * (1 + _TOLERANCE):
                middle = math.sqrt(low * high)
                low, high = (low, middle) if meets(middle) else (middle, high)
            break
    return found


def _useful_range(scenario: Scenario, resource: str) -> tuple[float, float]:
    if resource == "cache":
        sizes = np.array([scenario.input_bits, scenario.output_bits])
        return sizes.min(), sizes.max(axis=0).sum()
    if resource == "energy":
        joules = scenario.request_energy_j[scenario.can_compute & (scenario.request_energy_j > 0)]
        return (joules.min() / 1000, joules.max()) if joules.size else (0, 0)
    cycles = scenario.input_bits * scenario.cycles_per_bit
    speeds_hz = cycles[cycles > 0] / scenario.deadline_s
    return (speeds_hz.min(), 50 * speeds_hz.max()) if speeds_hz.size else (0, 0)

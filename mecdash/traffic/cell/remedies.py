"""The least of one resource with which a crowd that does not fit would fit. Measured, and not proved."""

import bisect
import dataclasses
import functools
import math
from typing import NamedTuple

import numpy as np

from mecdash.model.cell import CARRIERS
from mecdash.model.channels import LEAST_EFFICIENCY
from mecdash.model.setting import PARAMETERS
from mecdash.traffic.cell.trials import SHARE_WHILE_BISECTING, Trials
from mecdash.traffic.simulator import Training

RESOURCES = ("cache", "energy", "coverage", "carrier")
MOST_COVERAGE_DB = 30

_ROUND_NUMBERS = (1.0, 1.2, 1.5, 1.8, 2.2, 2.6, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0)
_BITS_PER_BYTE = 8


class Remedy(NamedTuple):
    resource: str
    """Also the name of the parameter that takes `value`."""
    now: float
    value: float | None
    """The devices' mean in SI units, dB, or usable Hz. None if no amount of this resource is enough."""

    @property
    def named_carrier(self) -> str | None:
        """The narrowest that is wide enough."""
        if self.resource != "carrier" or self.value is None:
            return None
        return next((name for name, each in CARRIERS.items() if each.usable_hz >= self.value), None)


def remedy(resource: str, trials: Trials, devices: int) -> Remedy:
    """Bisects a grid of round values, from what there is now to the most that could matter."""
    now, values = _grid(resource, trials.training, devices)

    @functools.cache
    def trials_at(value: float) -> Trials:
        return Trials(trials.policy, _changed(trials.training, resource, value), trials.crowds)

    def seems_to_fit(value: float) -> bool:
        return trials_at(value).fits(devices, SHARE_WHILE_BISECTING)

    if not (values and trials_at(values[-1]).fits(devices)):
        return Remedy(resource, now, None)
    first = bisect.bisect_left(values, True, hi=len(values) - 1, key=seems_to_fit)
    return Remedy(resource, now, next(value for value in values[first:] if trials_at(value).fits(devices)))


def _grid(resource: str, training: Training, devices: int) -> tuple[float, list[float]]:
    scenario, cell = training.scenario, training.cell
    if resource == "coverage":
        return cell.coverage_db, list(map(float, range(int(cell.coverage_db) + 1, MOST_COVERAGE_DB + 1)))
    if resource == "carrier":
        named = [each.usable_hz for each in CARRIERS.values() if each.usable_hz > cell.usable_hz]
        most_hz = devices * scenario.output_rate_bps.max() / LEAST_EFFICIENCY
        return cell.usable_hz, sorted([*named, *_round_values(cell.usable_hz, most_hz)])
    own = PARAMETERS[resource].values(scenario)
    spread = own.mean() / own[own > 0].min() if own.any() else 1.0
    if resource == "cache":
        least, most = min(scenario.input_bits.min(), scenario.output_bits.min()), scenario.output_bits.sum()
        in_bytes = _round_values(
            max(own.mean(), least / spread) / _BITS_PER_BYTE, most * spread / _BITS_PER_BYTE
        )
        return float(own.mean()), [_BITS_PER_BYTE * value for value in in_bytes]
    most = scenario.request_energy_j.max(where=scenario.can_compute, initial=0) * spread
    return float(own.mean()), _round_values(max(own.mean(), most / 1000), most)


def _round_values(above: float, enough: float) -> list[float]:
    """Round numbers, from the first that is over `above` to the first that is `enough`."""
    if not 0 < above < enough:
        return []
    powers = range(math.floor(math.log10(above)), math.floor(math.log10(enough)) + 2)
    values = np.array([float(f"{digits}e{power}") for power in powers for digits in _ROUND_NUMBERS])
    return values[np.searchsorted(values, above * 1.001) : np.searchsorted(values, enough) + 1].tolist()


def _changed(training: Training, resource: str, value: float) -> Training:
    if resource in ("coverage", "carrier"):
        return dataclasses.replace(training, cell=training.cell.with_values({resource: value}))
    # As Explore's sliders do, this keeps the devices' proportions.
    mean = PARAMETERS[resource].values(training.scenario).mean()
    scenario = PARAMETERS[resource].varied(training.scenario, value / (mean or 1), factor=bool(mean))
    return dataclasses.replace(training, scenario=scenario, known_plan=None)

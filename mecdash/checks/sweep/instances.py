"""The scenario and the cell at one point of a sweep, for one draw."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from mecdash.checks.sweep.axis import AXES, Axis, Value
from mecdash.checks.venue import Venue
from mecdash.model.cell import CELL_KEYS
from mecdash.model.errors import InputError
from mecdash.model.limits import check_size
from mecdash.model.scenario import DEVICE_COLUMNS, Scenario
from mecdash.model.setting import VARIABLES


def venue_at(venue: Venue, point: Mapping[Axis, Value], draw: int | None) -> Venue:
    cell = venue.cell.with_values({axis.name: point[axis] for axis in point if axis.name in CELL_KEYS})
    changes: dict[Axis, Any] = {axis: point[axis] for axis in point if axis.name not in CELL_KEYS}
    if venue.view is None:
        repeats = [changes.pop(axis) for axis in list(changes) if axis.name == "repeat"]
        return Venue(_varied(venue.scenario, changes, draw), cell, *repeats)
    setting = venue.view.setting
    values = {axis.name: _absolute(axis, value, setting.value(axis.name)) for axis, value in changes.items()}
    setting = setting.with_values(values | ({} if draw is None else {"draw": draw}))
    return Venue.of(dataclasses.replace(venue.view, setting=setting, cell=cell))


def _absolute(axis: Axis, value: Any, own: float) -> Any:
    if not axis.factor:
        return value
    return round(value * own) if AXES[axis.name].whole else value * own


def _varied(scenario: Scenario, changes: Mapping[Axis, Any], draw: int | None) -> Scenario:
    """A scenario that comes from a file, and so has no recipe by which to draw it again."""
    if draw is not None and all(axis.name != "devices" for axis in changes):
        scenario = _crowd(scenario, scenario.devices, draw)
    for axis, value in changes.items():
        if axis.name == "devices":
            scenario = _crowd(scenario, _absolute(axis, value, scenario.devices), draw)
        elif axis.name == "zipf":
            scenario = _with_zipf(scenario, value)
        elif axis.name in VARIABLES:
            scenario = VARIABLES[axis.name].varied(scenario, value, factor=axis.factor)
        else:
            raise InputError(
                f"{axis.name} shapes a drawn scenario, so it cannot be varied in a file; "
                'give an address instead, such as "mode=unequal&devices=8"'
            )
    return scenario


def _crowd(scenario: Scenario, size: int, draw: int | None) -> Scenario:
    """A draw picks devices with replacement. Otherwise: the busiest, or all of them and copies in turn."""
    own = scenario.devices
    check_size(int(AXES["devices"].checked(size)), scenario.tasks)
    if draw is None and size <= own:
        return VARIABLES["devices"].varied(scenario, size)
    members = np.arange(size) % own if draw is None else np.random.default_rng([draw, 4]).choice(own, size)
    columns = {name: getattr(scenario, name)[members] for name in ("popularity", *DEVICE_COLUMNS)}
    return scenario.replace(**columns, device_names=None)


def _with_zipf(scenario: Scenario, exponent: float) -> Scenario:
    """Each device keeps the tasks that it asks for, their order, and how often it asks."""
    popularity = scenario.popularity
    ranks = (-popularity).argsort(kind="stable").argsort()
    weights = (1.0 + ranks) ** -exponent * (popularity > 0)
    # A device that asks at all has a first task, of weight 1.
    return scenario.replace(popularity=weights * (popularity.sum(1) / weights.sum(1).clip(1))[:, None])

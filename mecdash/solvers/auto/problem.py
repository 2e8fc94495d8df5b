"""A scenario as flat arrays over the (device, task) pairs that are ever requested."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Ints, Routes
from mecdash.model.plan import edge_only
from mecdash.model.scenario import Scenario
from mecdash.solvers.knapsack.items import BANNED, GET_INPUT, GET_OUTPUT, item_table

_DEVICES_PER_CLASS = 16
_CLASSES_RANGE = 12, 32
_MOST_PAIRS_TIMES_CLASSES = 6_000_000


class Problem(NamedTuple):
    """Devices are ranked from the worst channel to the best, and pairs are sorted by that rank.

    Rates are scaled so that costs are fractions of the edge-only bandwidth.
    """

    device: Ints
    """The scenario's number for each ranked device."""
    first_pair: Ints
    """Ranked device k owns pairs `first_pair[k]` to `first_pair[k + 1]` − 1."""
    channel: Floats
    """Each ranked device's channel cost c (Hz per bit/s), over the worst one's."""
    speed_class: Ints
    """For each ranked device; 0 is the fastest."""
    task: Ints
    chance: Floats
    """Each pair's request probability."""
    items: Floats
    """The knapsack table of all pairs."""
    input_rate: Floats
    """R3, the rate that route 3 needs, for each pair; 0 where that route is banned."""
    output_rate: Floats
    """R4, the rate that route 4 needs, for each task."""
    class_rate: Floats
    """R3 by task and speed class: exact if the class has one speed, or else its mean."""


def build_problem(scenario: Scenario, mec_hz: float) -> Problem:
    device = np.argsort(-scenario.hz_per_bps, kind="stable")
    rank, task = (np.ascontiguousarray(index) for index in np.nonzero(scenario.popularity[device]))
    owner = device[rank]
    items = item_table(scenario, owner, task)
    items[GET_INPUT, ~_input_can_help(scenario)[owner, task]] = BANNED
    allowed = items[GET_INPUT] == 0
    worst_channel = scenario.hz_per_bps.max()
    rate_unit_bps = mec_hz / worst_channel
    input_rate = np.where(allowed, scenario.input_rate_bps[owner, task], 0.0) / rate_unit_bps

    wanted_classes = np.clip(scenario.devices // _DEVICES_PER_CLASS, *_CLASSES_RANGE)
    most_classes = int(np.clip(_MOST_PAIRS_TIMES_CLASSES // len(task), 1, wanted_classes))
    speed_class = _speed_classes(scenario.cpu_hz[device], most_classes)
    classes = int(speed_class.max()) + 1
    cell, cells = task * classes + speed_class[rank], scenario.tasks * classes
    class_rate = np.bincount(cell, input_rate, cells) / np.bincount(cell, allowed, cells).clip(min=1)
    return Problem(
        device=device,
        first_pair=np.searchsorted(rank, np.arange(scenario.devices + 1)),
        channel=scenario.hz_per_bps[device] / worst_channel,
        speed_class=speed_class,
        task=task,
        chance=scenario.popularity[owner, task],
        items=items,
        input_rate=input_rate,
        output_rate=scenario.output_rate_bps / rate_unit_bps,
        class_rate=np.maximum.accumulate(class_rate.reshape(-1, classes), axis=1),
    )


def _input_can_help(scenario: Scenario) -> np.ndarray:
    """False where some optimal plan does without route 3, shape (K, F).

    List a task's R3 from 0 up through ever slower CPUs. If the list jumps by R4 or more, moving all devices
    past the jump from route 3 to route 4 saves at least as much as it adds, in every slot.
    """
    fastest_first = np.argsort(-scenario.cpu_hz, kind="stable")
    with np.errstate(invalid="ignore"):
        jumps_bps = np.diff(scenario.input_rate_bps[fastest_first], axis=0, prepend=0.0)
    helps = np.empty(jumps_bps.shape, dtype=bool)
    helps[fastest_first] = np.logical_and.accumulate(jumps_bps < scenario.output_rate_bps, axis=0)
    return helps


def _speed_classes(cpu_hz: Floats, most: int) -> Ints:
    speeds, index = np.unique(-cpu_hz, return_inverse=True)
    if len(speeds) <= most:
        return index
    # R3 rises ever faster as CPUs get slower, so classes are cut by the mean of rank and 1 / speed.
    slowness = speeds[0] / np.minimum(speeds, 1e-9 * speeds[0]) - 1
    place = (np.arange(len(speeds)) / len(speeds) + slowness / slowness[-1]) / 2
    return np.unique((place * most).astype(np.int64).clip(max=most - 1), return_inverse=True)[1][index]


def pair_devices(problem: Problem) -> Ints:
    """The scenario's device number for each pair."""
    return np.repeat(problem.device, np.diff(problem.first_pair))


def to_choices(problem: Problem, routes: Routes) -> np.ndarray:
    """A plan as one choice per pair, with route 4 in place of any that is banned."""
    choices = routes[pair_devices(problem), problem.task] - 1
    banned = problem.items[choices, np.arange(len(choices))] > 0
    return np.where(banned, GET_OUTPUT, choices).astype(np.int8)


def to_routes(problem: Problem, scenario: Scenario, choices: np.ndarray) -> Routes:
    routes = edge_only(scenario)
    routes[pair_devices(problem), problem.task] = choices + 1
    return routes

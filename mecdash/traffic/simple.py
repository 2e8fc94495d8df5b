"""The policies that one would try first."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Int32s, Ints, Routes
from mecdash.model.plan import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.model.scenario import Scenario
from mecdash.traffic.kernels import compilable
from mecdash.traffic.rules import (
    ALLOWED,
    END,
    FIRST,
    OUTPUT,
    State,
    drop,
    fill,
    fits,
    holds,
    keep,
    next_slot,
    serve,
)
from mecdash.traffic.simulator import Simulator


def edge_only(simulator: Simulator) -> None:
    """A request that no policy serves takes route 4."""


def plan(simulator: Simulator) -> None:
    routes = np.array(simulator.training.plan(), order="C")
    device, task = np.nonzero(routes <= INPUT_CACHED)
    simulator.run(_follow_plan, routes, device.copy(), 2 * task + routes[device, task] - OUTPUT_CACHED)


def _follow_plan(state: State, routes: Routes, holder: Ints, item: Ints) -> None:
    fill(state, holder, item)
    while next_slot(state):
        for request in range(state.clock[FIRST], state.clock[END]):
            device, task = state.device[request], state.task[request]
            route = int(routes[device, task])
            wanted = 2 * task + route - OUTPUT_CACHED
            if route > INPUT_CACHED or holds(state, device, wanted):
                serve(state, device, route)
            else:  # What it means to hold has been renewed.
                serve(state, device, EDGE_COMPUTED if route == OUTPUT_CACHED else INPUT_DOWNLOADED)
                keep(state, device, wanted)


class Recency(NamedTuple):
    """Each device's tasks by last use: a doubly linked ring through node 0, in which task f is node f + 1."""

    older: Int32s
    newer: Int32s


def new_recency(scenario: Scenario) -> Recency:
    unlinked = np.tile(np.arange(scenario.tasks + 1, dtype=np.int32), (scenario.devices, 1))
    return Recency(unlinked, unlinked.copy())


def lru(simulator: Simulator, computes: bool = False) -> None:
    past = simulator.training.requests
    simulator.run(_serve_by_lru, new_recency(simulator.scenario), past.device, past.task, computes)


def lru_compute(simulator: Simulator) -> None:
    lru(simulator, computes=True)


def _serve_by_lru(state: State, recency: Recency, past_device: Ints, past_task: Ints, computes: bool) -> None:
    tables = state.tables
    if not state.clock[END]:
        for index in range(len(past_task)):
            use(state, recency, past_device[index], past_task[index])
    while next_slot(state):
        for request in range(state.clock[FIRST], state.clock[END]):
            device, task = state.device[request], state.task[request]
            route = EDGE_COMPUTED
            if holds(state, device, 2 * task + OUTPUT):
                route = OUTPUT_CACHED
            elif computes and tables.input_rate_bps[device, task] < tables.output_rate_bps[task]:
                route = INPUT_DOWNLOADED
            if serve(state, device, route) != ALLOWED:
                serve(state, device, EDGE_COMPUTED)
            use(state, recency, device, task)


@compilable
def use(state: State, recency: Recency, device: int, task: int) -> None:
    """Make the task's output the latest in the cache, evicting the oldest ones for it."""
    output, older, newer = 2 * task + OUTPUT, recency.older, recency.newer
    if state.tables.bits[output] > state.tables.cache_bits[device]:
        return
    _unlink(recency, device, task + 1)
    while not (holds(state, device, output) or fits(state, device, output)) and newer[device, 0]:
        drop(state, device, 2 * (newer[device, 0] - 1) + OUTPUT)
        _unlink(recency, device, newer[device, 0])
    keep(state, device, output)
    latest = older[device, 0]
    older[device, task + 1], newer[device, task + 1] = latest, 0
    newer[device, latest] = older[device, 0] = task + 1


@compilable
def _unlink(recency: Recency, device: int, node: int) -> None:
    before, after = recency.older[device, node], recency.newer[device, node]
    recency.newer[device, before], recency.older[device, after] = after, before
    recency.older[device, node] = recency.newer[device, node] = node

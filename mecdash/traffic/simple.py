"""The policies that one would try first."""

from collections import OrderedDict

import numpy as np

from mecdash.model.policy import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.traffic.simulation import FULL, Simulation


def edge_only(simulation: Simulation) -> None:
    """A request that no policy serves takes route 4."""


def plan(simulation: Simulation) -> None:
    routes = simulation.plan()
    for device, task in np.argwhere(routes <= INPUT_CACHED).tolist():
        simulation.keep(device, task, "output" if routes[device, task] == OUTPUT_CACHED else "input")
    for requests in simulation.slots():
        for device, task in requests:
            if (route := routes.item(device, task)) != EDGE_COMPUTED and simulation.allows(device, route):
                simulation.serve(device, route)


def lru(simulation: Simulation) -> None:
    _least_recently_used(simulation, computes=False)


def lru_compute(simulation: Simulation) -> None:
    _least_recently_used(simulation, computes=True)


def _least_recently_used(simulation: Simulation, *, computes: bool) -> None:
    scenario, caches = simulation.scenario, _warm_caches(simulation)
    input_pays = (scenario.input_rate_bps < scenario.output_rate_bps) & computes
    can_hold = scenario.output_bits <= scenario.cache_bits[:, None] * FULL
    for requests in simulation.slots():
        for device, task in requests:
            if task in (cache := caches[device]):
                simulation.serve(device, OUTPUT_CACHED)
                cache.move_to_end(task)
                continue
            downloads_input = input_pays.item(device, task) and simulation.allows(device, INPUT_DOWNLOADED)
            simulation.serve(device, INPUT_DOWNLOADED if downloads_input else EDGE_COMPUTED)
            if can_hold.item(device, task):
                while cache and not simulation.fits(device, task, "output"):
                    simulation.drop(device, cache.popitem(last=False)[0], "output")
                if simulation.fits(device, task, "output"):
                    simulation.keep(device, task, "output")
                    cache[task] = None


def _warm_caches(simulation: Simulation) -> list[OrderedDict[int, None]]:
    """As after the learning part: the latest outputs, back to the first that does not fit beside them."""
    scenario, past = simulation.scenario, simulation.past
    caches = [OrderedDict[int, None]() for _ in range(scenario.devices)]
    latest = np.sort(np.unique((past.device * scenario.tasks + past.task)[::-1], return_index=True)[1])
    device, task = past.device[::-1][latest], past.task[::-1][latest]
    can_hold, full = scenario.output_bits[task] <= scenario.cache_bits[device] * FULL, set()
    for k, f in zip(device[can_hold].tolist(), task[can_hold].tolist(), strict=True):
        if k in full or not simulation.fits(k, f, "output"):
            full.add(k)
        else:
            simulation.keep(k, f, "output")
            caches[k][f] = None
            caches[k].move_to_end(f, last=False)
    return caches

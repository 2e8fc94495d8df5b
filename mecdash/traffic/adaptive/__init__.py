"""`adaptive`: forecasts each device's next request, prices its energy, and routes a slot's requests together.

A few designs are tried on the learning part, and the best serves the rest. docs/traffic.md explains them.
"""

import functools

import numpy as np

from mecdash.model.policy import INPUT_CACHED
from mecdash.model.slots import Requests
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import solve
from mecdash.traffic import simple
from mecdash.traffic.adaptive import caches, lookahead
from mecdash.traffic.adaptive.caches import Cell, Settings
from mecdash.traffic.adaptive.forecast import (
    FORECASTS,
    Forecast,
    fitted_weights,
    new_forecast,
    observe_all,
    seems_independent,
)
from mecdash.traffic.adaptive.routing import serve
from mecdash.traffic.repetition import excess_repeats
from mecdash.traffic.simulation import Item, Past, Policy, Simulation, simulate

_ITEMS: tuple[Item, Item] = ("output", "input")
_MOST_REHEARSED = 20_000
_STICKY = 0.25
_PLAN_ROUNDS, _MOST_PLANNED_PAIRS = 6, 300_000

USUAL, PATIENT, FROZEN = Settings(0.1, 0.05), Settings(0.6, 0.3), Settings(0.0, 0.0, frozen=True)


def adaptive(simulation: Simulation) -> None:
    _best_design(simulation)(simulation)


def _best_design(simulation: Simulation) -> Policy:
    """The one that suits the kind of log, unless another beats it on the end of the learning part."""
    past, scenario = simulation.past, simulation.scenario
    order = [USUAL, PATIENT]
    if excess_repeats(past) < _STICKY and scenario.popularity.size <= _MOST_PLANNED_PAIRS:
        order.insert(0 if seems_independent(scenario.devices, scenario.tasks, past) else 2, FROZEN)
    designs: list[Policy] = [*(functools.partial(run, settings=each) for each in order), simple.lru_compute]
    cut = int(past.slot[max(len(past) // 2, len(past) - _MOST_REHEARSED)])
    early, late = past.between(0, cut), past.between(cut, past.slots)
    if not len(early):
        return designs[0]
    known = Past.of(scenario, early, Planner(seed=simulation.seed))
    loads = [simulate(design, known, late) for design in designs]
    # Each margin less two standard errors, were slots independent.
    gains = [
        (saved := loads[0].busy_hz - load.busy_hz).mean() - 2 * saved.std() / np.sqrt(len(saved))
        for load in loads
    ]
    return designs[int(np.argmax(gains))]


def run(simulation: Simulation, settings: Settings) -> None:
    scenario, past = simulation.scenario, simulation.past
    cell, forecast = _rehearsed(simulation, settings)
    ahead = lookahead.new_lookahead(
        scenario, past, is_wanted=settings == USUAL and excess_repeats(past) >= _STICKY
    )
    cell.device[:, caches.SPENT_J], cell.device[:, caches.NEXT_PRICE] = (
        0,
        cell.device[:, caches.TYPICAL_PRICE],
    )
    for device, cache_bits in enumerate(scenario.cache_bits):
        if not settings.frozen:
            outlook = caches.outlook(cell, forecast, device)
            entries = (
                lookahead.start(ahead, forecast, device, outlook[2])
                if ahead.state[device] >= 0
                else caches.best_filling(outlook, cell.bits, cache_bits * caches.FULL)
            )
            caches.fill(cell, device, entries, cache_bits)
        for task, item in np.argwhere(cell.holds[device]).tolist():
            simulation.keep(device, task, _ITEMS[item])
    efficiency = scenario.spectral_efficiency.tolist()
    for requests in simulation.slots():
        requests.sort(key=lambda pair: (pair[1], efficiency[pair[0]]))
        rows = np.array([(simulation.slot, *request, 0) for request in requests], dtype=np.int64)
        serve(cell, forecast, ahead, rows)
        for _, device, _, route in rows.tolist():
            simulation.serve(device, route)
        for device, entry, keeps in cell.changes[1 : 1 + cell.changes[0, 0]].tolist():
            (simulation.keep if keeps else simulation.drop)(device, entry >> 1, _ITEMS[entry & 1])


def _rehearsed(simulation: Simulation, settings: Settings) -> tuple[Cell, Forecast]:
    """Count the learning part, and serve its end so that the prices settle."""
    scenario, past = simulation.scenario, simulation.past
    shape = scenario.devices, scenario.tasks
    cell, weights = caches.new_cell(scenario, settings), fitted_weights(*shape, past)
    if settings.frozen:
        _fill_by_plan(simulation, cell, _counted(new_forecast(*shape, weights), past))
    cut = int(past.slot[-_MOST_REHEARSED]) if len(past) > _MOST_REHEARSED else 0
    forecast, late = (
        _counted(new_forecast(*shape, weights), past.between(0, cut)),
        past.between(cut, past.slots),
    )
    order = np.lexsort((scenario.spectral_efficiency[late.device], late.task, late.slot))
    rows = np.array([late.slot, late.device, late.task, late.task], dtype=np.int64).T[order].copy()
    serve(cell, forecast, lookahead.new_lookahead(scenario, past, is_wanted=False), rows)
    return cell, forecast


def _counted(forecast: Forecast, requests: Requests) -> Forecast:
    observe_all(forecast, requests.device, requests.task, np.empty((0, FORECASTS)))
    return forecast


def _fill_by_plan(simulation: Simulation, cell: Cell, forecast: Forecast) -> None:
    """The solver's caches, for the popularities that the forecast expects."""
    scenario = simulation.scenario
    lasting = np.array([caches.outlook(cell, forecast, device)[3] for device in range(scenario.devices)])
    expected = scenario.replace(
        popularity=(lasting * scenario.popularity.sum(axis=1, keepdims=True)).clip(max=1)
    )
    for device, routes in enumerate(solve(expected, seed=simulation.seed, iterations=_PLAN_ROUNDS).routes):
        tasks = np.flatnonzero(routes <= INPUT_CACHED)
        caches.fill(cell, device, (2 * tasks + routes[tasks] - 1).tolist(), scenario.cache_bits[device])

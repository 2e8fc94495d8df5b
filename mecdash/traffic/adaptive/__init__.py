"""`adaptive`: forecasts each device's next request, prices its energy, and routes a slot's requests together.

A few designs are tried on the learning part, and the best serves the rest. docs/traffic.md explains them.
"""

import functools

import numpy as np

from mecdash.model.policy import INPUT_CACHED
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import solve
from mecdash.traffic import simple
from mecdash.traffic.adaptive import caches, lookahead
from mecdash.traffic.adaptive.caches import Cell, Settings
from mecdash.traffic.adaptive.forecast import (
    Forecast,
    counted,
    fitted_weights,
    new_forecast,
    seems_independent,
)
from mecdash.traffic.adaptive.lookahead import Learnt
from mecdash.traffic.adaptive.routing import serve
from mecdash.traffic.repetition import excess_repeats
from mecdash.traffic.simulation import Item, Past, Policy, Simulation, simulate

_ITEMS: tuple[Item, Item] = ("output", "input")
_MOST_REHEARSED = 20_000
_STICKY = 0.25
_MOST_POLISHED_PAIRS, _MOST_PLANNED_PAIRS = 5_000, 300_000

USUAL, PATIENT, FROZEN = Settings(0.1, 0.05), Settings(0.6, 0.3), Settings(0.0, 0.0, frozen=True)


def adaptive(simulation: Simulation) -> None:
    _best_design(simulation)(simulation)


def designs(simulation: Simulation) -> list[Policy]:
    """The one that suits the kind of log comes first."""
    past, scenario = simulation.past, simulation.scenario
    is_sticky = excess_repeats(past) >= _STICKY
    learnt = None
    if is_sticky and lookahead.may_suit(scenario):
        learnt = lookahead.learnt_values(scenario, *_rehearsed(simulation, USUAL), simulation.seed)
    found: list[Policy] = [
        functools.partial(run, settings=USUAL, learnt=learnt),
        functools.partial(run, settings=PATIENT),
    ]
    if not is_sticky and scenario.popularity.size <= _MOST_PLANNED_PAIRS:
        place = 0 if seems_independent(scenario.devices, scenario.tasks, past) else 2
        found.insert(place, functools.partial(run, settings=FROZEN))
    return [*found, simple.lru_compute]


def _best_design(simulation: Simulation) -> Policy:
    """The first, unless another beats it on the end of the learning part."""
    past, scenario, rivals = simulation.past, simulation.scenario, designs(simulation)
    cut = int(past.slot[max(len(past) // 2, len(past) - _MOST_REHEARSED)])
    early, late = past.between(0, cut), past.between(cut, past.slots)
    if not len(early):
        return rivals[0]
    known = Past.of(scenario, early, Planner(seed=simulation.seed))
    loads = [simulate(design, known, late) for design in rivals]
    # Each margin less two standard errors, were slots independent.
    gains = [
        (saved := loads[0].busy_hz - load.busy_hz).mean() - 2 * saved.std() / np.sqrt(len(saved))
        for load in loads
    ]
    return rivals[int(np.argmax(gains))]


def run(simulation: Simulation, settings: Settings, learnt: Learnt | None = None) -> None:
    scenario = simulation.scenario
    cell, forecast = _rehearsed(simulation, settings)
    ahead = lookahead.new_lookahead(scenario.devices, learnt)
    cell.device[:, caches.SPENT_J] = 0
    cell.device[:, caches.NEXT_PRICE] = cell.device[:, caches.TYPICAL_PRICE]
    for device, cache_bits in enumerate(scenario.cache_bits):
        if not settings.frozen:
            entries = (
                lookahead.start(ahead, cell, forecast, device, learnt.fillings)
                if learnt and learnt.members[device]
                else caches.best_filling(
                    caches.outlook(cell, forecast, device), cell.bits, cache_bits * caches.FULL
                )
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
        _fill_by_plan(simulation, cell, counted(new_forecast(*shape, weights), past))
    cut = int(past.slot[-_MOST_REHEARSED]) if len(past) > _MOST_REHEARSED else 0
    forecast, late = (
        counted(new_forecast(*shape, weights), past.between(0, cut)),
        past.between(cut, past.slots),
    )
    order = np.lexsort((scenario.spectral_efficiency[late.device], late.task, late.slot))
    rows = np.array([late.slot, late.device, late.task, late.task], dtype=np.int64).T[order].copy()
    serve(cell, forecast, lookahead.new_lookahead(scenario.devices), rows)
    return cell, forecast


def _fill_by_plan(simulation: Simulation, cell: Cell, forecast: Forecast) -> None:
    """The solver's caches, for the popularities that the forecast expects."""
    scenario = simulation.scenario
    lasting = np.array([caches.outlook(cell, forecast, device)[3] for device in range(scenario.devices)])
    expected = scenario.replace(
        popularity=(lasting * scenario.popularity.sum(axis=1, keepdims=True)).clip(max=1)
    )
    # On a large scenario, later rounds take most of the time and gain less than the forecast errs.
    rounds = 6 if scenario.popularity.size <= _MOST_POLISHED_PAIRS else 3
    for device, routes in enumerate(solve(expected, seed=simulation.seed, iterations=rounds).routes):
        tasks = np.flatnonzero(routes <= INPUT_CACHED)
        caches.fill(cell, device, (2 * tasks + routes[tasks] - 1).tolist(), scenario.cache_bits[device])

"""`adaptive`: see docs/traffic.md."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.slots import Requests
from mecdash.traffic.adaptive import state
from mecdash.traffic.adaptive.forecast import FORECASTS, Forecast, fitted_weights, new_forecast, observe_all
from mecdash.traffic.adaptive.state import INPUT, OUTPUT, Cell, new_cell
from mecdash.traffic.adaptive.step import serve_slot, serve_slots, worth_of_all
from mecdash.traffic.simulation import Item, Simulation

_ITEMS: tuple[Item, Item] = ("output", "input")
_MOST_REHEARSED = 50_000


def run(simulation: Simulation, settings: Floats) -> None:
    scenario = simulation.scenario
    cell, forecast = _rehearsed(simulation, settings)
    cell.holds[:] = False
    cell.device[:, [state.SPENT_J, state.HELD, state.CURSOR]] = 0
    cell.device[:, state.FREE_BITS] = scenario.cache_bits * (1 + 1e-10)
    cell.device[:, 9] = cell.device[:, state.TYPICAL_PRICE]
    for device in range(scenario.devices):
        entries = _best_filling(worth_of_all(cell, forecast, device), cell.bits, cell.device[device, state.FREE_BITS])
        for entry in entries:
            simulation.keep(device, entry >> 1, _ITEMS[entry & 1])
            cell.holds[device, entry >> 1, entry & 1] = True
            cell.device[device, state.FREE_BITS] -= cell.bits[entry & 1, entry >> 1]
        cell.held[device, : len(entries)], cell.device[device, state.HELD] = entries, len(entries)
    changes = np.empty((scenario.devices * 52, 3), np.int64)
    channel = (-scenario.hz_per_bps).tolist()
    for requests in simulation.slots():
        rows = np.array([(*request, 0) for request in sorted(requests, key=lambda pair: (pair[1], channel[pair[0]]))])
        count = serve_slot(cell, forecast, simulation.slot, rows, changes)
        for device, _, route in rows.tolist():
            simulation.serve(device, route)
        for device, entry, keeps in changes[:count].tolist():
            (simulation.keep if keeps else simulation.drop)(device, entry >> 1, _ITEMS[entry & 1])


def _rehearsed(simulation: Simulation, settings: Floats) -> tuple[Cell, Forecast]:
    scenario, past = simulation.scenario, simulation.past
    shape = scenario.devices, scenario.tasks
    cell, forecast = new_cell(scenario, settings), new_forecast(*shape, past, fitted_weights(*shape, past))
    cut = int(past.slot[-_MOST_REHEARSED]) if len(past) > _MOST_REHEARSED else 0
    early, late = past.between(0, cut), past.between(cut, past.slots)
    observe_all(forecast, early.device, early.task, np.empty((0, FORECASTS)))
    order = np.lexsort((-scenario.hz_per_bps[late.device], late.task, late.slot))
    serve_slots(cell, forecast, late.slot, np.column_stack([late.device, late.task, late.task])[order])
    return cell, forecast


def _best_filling(values: Floats, bits: Floats, room_bits: float) -> list[int]:
    """Greedily by worth per bit. Where an input comes first, changing it for the output is a later step."""
    input_first = (values[INPUT] / bits[INPUT] > values[OUTPUT] / bits[OUTPUT]) & (bits[INPUT] < bits[OUTPUT])
    gains = np.array([values[OUTPUT] - input_first * values[INPUT], input_first * values[INPUT]]).T.ravel()
    needs = np.array([bits[OUTPUT] - input_first * bits[INPUT], bits[INPUT]]).T.ravel()
    order = np.argsort(-gains / needs, kind="stable")
    order = order[(gains[order] > 0) & (needs[order] <= room_bits)]
    chosen: dict[int, int] = {}
    for entry in order[: np.searchsorted(needs[order].cumsum(), room_bits) + 200].tolist():
        task, item = entry >> 1, entry & 1
        need = bits[item, task] - (bits[INPUT, task] if task in chosen else 0)
        if need <= room_bits and not (item == INPUT and task in chosen):
            chosen[task], room_bits = entry, room_bits - need
    return list(chosen.values())

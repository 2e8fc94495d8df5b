"""What is worth caching: the items that save the most Hz on the next request, per bit."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.plan import INPUT_DOWNLOADED
from mecdash.model.scenario import Scenario
from mecdash.solvers.compiled import allocating_kernel, inner_kernel
from mecdash.traffic.adaptive.forecast import LAST, Forecast, lasting_chance, next_chance, stickiness
from mecdash.traffic.adaptive.tuning import CacheWeights
from mecdash.traffic.rules import INPUT, OUTPUT, State, drop, holds, keep

CHANNEL, CHANNEL_NOW, TYPICAL_J, TYPICAL_PRICE, PRICE, NEXT_PRICE, COMPUTING_HZ, EXPOSURE, CURSOR = range(9)
NEXT, LASTING = 2, 3
_ITEM, _WORTH, _BITS, _IS_EVICTED = range(4)
_MOST_COMPARED = 64


class DeviceStates(NamedTuple):
    state: State
    weights: CacheWeights
    device: Floats
    """A row for each device. Prices are Hz per joule; COMPUTING_HZ is what computing now costs it later."""
    exposure: Floats
    """By device and task: the share of a download that it alone would cause, as a fading sum and count."""
    others: Floats
    """Scratch rows for the cached items that are weighed against a new one."""
    routes: Ints
    """Scratch for the routes of one task's requesters."""


def new_states(scenario: Scenario, state: State, weights: CacheWeights) -> DeviceStates:
    devices, tasks = scenario.popularity.shape
    asks = (scenario.popularity.sum(axis=0) + 1e-9) * scenario.can_compute
    by_count, by_cost = (
        each / each.sum(axis=1, keepdims=True).clip(min=1e-300)
        for each in (asks, asks * scenario.output_rate_bps)
    )
    device = np.zeros((devices, CURSOR + 1))
    device[:, CHANNEL], device[:, EXPOSURE] = scenario.hz_per_bps, 1.0
    joules = (by_count * scenario.request_energy_j).sum(axis=1)
    joules[joules == 0] = 1.0
    device[:, TYPICAL_PRICE] = scenario.hz_per_bps * (by_count @ scenario.output_rate_bps) / joules
    # Where rare, large tasks carry the cost, the savings must be enough for one of those.
    device[:, TYPICAL_J] = np.maximum(joules, 0.5 * (by_cost * scenario.request_energy_j).sum(axis=1))
    device[:, PRICE] = 0.05 * device[:, TYPICAL_PRICE]
    scratch = np.zeros((_MOST_COMPARED, _IS_EVICTED + 1)), np.zeros(devices, np.int64)
    return DeviceStates(state, weights, device, np.zeros((devices, tasks, 2), np.float32), *scratch)


@inner_kernel
def exposed_channel(states: DeviceStates, device: int, task: int) -> float:
    """The device's c, less what worse channels that ask in the same slot tend to pay for anyway."""
    own, pair = states.device[device], states.exposure[device, task]
    return own[CHANNEL] * (0.02 + 0.98 * (pair[0] + 5 * own[EXPOSURE]) / (pair[1] + 5))


@inner_kernel
def _worth(states: DeviceStates, forecast: Forecast, device: int, task: int) -> tuple[float, float, float]:
    """The Hz that caching the task's output would save, its input, and both."""
    tables = states.state.tables
    is_current, channel = task == forecast.device[device, LAST], exposed_channel(states, device, task)
    computing = states.device[device, NEXT_PRICE if is_current else PRICE] * tables.joules[device, task]
    miss = min(
        channel * tables.output_rate_bps[task], channel * tables.input_rate_bps[device, task] + computing
    )
    by_input = max(miss - computing, 0.0) if tables.can_compute[device, task] else 0.0
    chance = next_chance(forecast, device, task)
    lasting = (1 - stickiness(forecast, device)) * lasting_chance(forecast, device, task)
    if not is_current:
        chance += states.weights.long_run * (lasting - chance)
    later = states.weights.input_bonus * lasting * by_input
    return chance * miss, chance * by_input + later, chance * miss + later


@inner_kernel
def repack(states: DeviceStates, forecast: Forecast, device: int, task: int, route: int) -> None:
    """Keep the task's output, its input, both or neither: whichever is worth most beyond what it evicts."""
    state, others, bits = states.state, states.others, states.state.tables.bits[2 * task :]
    has_output, has_input = holds(state, device, 2 * task + OUTPUT), holds(state, device, 2 * task + INPUT)
    room = state.free_bits[device] + has_output * bits[OUTPUT] + has_input * bits[INPUT]
    has_input |= route == INPUT_DOWNLOADED
    values, listed = _worth(states, forecast, device, task), 0
    if room < bits[OUTPUT] + has_input * bits[INPUT]:
        listed = _list_others(states, forecast, device, task)
    # A choice is a mask: 1 for the output, plus 2 for the input.
    best, most = 0, 0.0
    for choice in range(1, 4 if has_input else 2):
        lacking_bits = (choice & 1) * bits[OUTPUT] + (choice >> 1) * bits[INPUT] - room
        gain = values[choice - 1] - _evict(others, listed, lacking_bits)
        if gain > most:
            best, most = choice, gain
    _evict(others, listed, (best & 1) * bits[OUTPUT] + (best >> 1) * bits[INPUT] - room)
    for row in range(listed):
        if others[row, _IS_EVICTED]:
            drop(state, device, int(others[row, _ITEM]))
    for kind in range(2):
        if not best >> kind & 1:
            drop(state, device, 2 * task + kind)
    for kind in range(2):
        if best >> kind & 1:
            keep(state, device, 2 * task + kind)


@inner_kernel
def _list_others(states: DeviceStates, forecast: Forecast, device: int, task: int) -> int:
    """Fill `others` with the device's other items, the least worth per bit first, and return their number.

    A large cache lists only some of them, going on from where it stopped last time.
    """
    state, others, own, listed = states.state, states.others, states.device[device], 0
    for _ in range(min(state.held_count[device], _MOST_COMPARED)):
        own[CURSOR] = (own[CURSOR] + 1) % state.held_count[device]
        item = int(state.held[device, int(own[CURSOR])])
        if item >> 1 != task:
            values = _worth(states, forecast, device, item >> 1)
            value = values[item & 1]
            # Of two items for one task, the output is the one to give up.
            if item & 1 == OUTPUT and holds(state, device, item + INPUT):
                value = values[2] - values[INPUT]
            row, size = listed, state.tables.bits[item]
            while row and others[row - 1, _WORTH] * size > value * others[row - 1, _BITS]:
                for column in range(_IS_EVICTED):
                    others[row, column] = others[row - 1, column]
                row -= 1
            others[row, _ITEM], others[row, _WORTH], others[row, _BITS] = item, value, size
            listed += 1
    return listed


@inner_kernel
def _evict(others: Floats, listed: int, lacking_bits: float) -> float:
    """Mark what must go to free so many bits, and return its worth."""
    lost = 0.0
    for row in range(listed):
        others[row, _IS_EVICTED] = lacking_bits > 0
        lacking_bits -= others[row, _IS_EVICTED] * others[row, _BITS]
    for row in range(listed - 1, -1, -1):
        if others[row, _IS_EVICTED] and lacking_bits + others[row, _BITS] <= 0:
            others[row, _IS_EVICTED], lacking_bits = 0, lacking_bits + others[row, _BITS]
        lost += others[row, _IS_EVICTED] * others[row, _WORTH]
    return lost if lacking_bits <= 0 else 1e300


@allocating_kernel
def outlook(states: DeviceStates, forecast: Forecast, device: int) -> Floats:
    """Rows by task: the worth of its OUTPUT and of its INPUT, and its NEXT and LASTING chances."""
    rows = np.empty((4, len(states.state.tables.output_rate_bps)))
    for task in range(rows.shape[1]):
        rows[OUTPUT, task], rows[INPUT, task], _ = _worth(states, forecast, device, task)
        rows[NEXT, task] = next_chance(forecast, device, task)
        rows[LASTING, task] = lasting_chance(forecast, device, task)
    return rows


def best_filling(values: Floats, bits: Floats, room_bits: float) -> list[int]:
    """Greedily by worth per bit. Where an input comes first, changing it for the output is a later step."""
    input_first = (values[INPUT] / bits[INPUT] > values[OUTPUT] / bits[OUTPUT]) & (bits[INPUT] < bits[OUTPUT])
    gains = np.array([values[OUTPUT] - input_first * values[INPUT], input_first * values[INPUT]]).T.ravel()
    needs = np.array([bits[OUTPUT] - input_first * bits[INPUT], bits[INPUT]]).T.ravel()
    order = np.argsort(-gains / needs, kind="stable")
    order = order[(gains[order] > 0) & (needs[order] <= room_bits)]
    chosen: dict[int, int] = {}
    for item in order[: np.searchsorted(needs[order].cumsum(), room_bits) + 200].tolist():
        task, kind = item >> 1, item & 1
        need = bits[kind, task] - (bits[INPUT, task] if task in chosen else 0)
        if need <= room_bits and not (kind == INPUT and task in chosen):
            chosen[task], room_bits = item, room_bits - need
    return list(chosen.values())

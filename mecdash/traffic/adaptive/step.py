"""One slot of the adaptive policy: routes for each task's requesters together, then each one's cache."""

import math

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import allocating_kernel, inner_allocating_kernel, inner_kernel
from mecdash.traffic.adaptive.forecast import Forecast, observe
from mecdash.traffic.adaptive.state import (BUDGET_J, CHANNEL, CURSOR, EXPOSURE, FREE_BITS, FROZEN, HELD, HORIZON, INPUT, LEARNING, OUTPUT, PRICE, RENT, RESERVE, SOFTNESS, SPENT_J, TYPICAL_J, TYPICAL_PRICE, Cell, worth)

DEVICE, TASK, ROUTE = range(3)
_MOST_COMPARED = 48


@allocating_kernel
def serve_slots(cell: Cell, forecast: Forecast, slots: Ints, requests: Ints) -> None:
    """Run through requests that are in slot order, to learn the prices."""
    first, changes = 0, np.empty((len(cell.device) * (_MOST_COMPARED + 4), 3), np.int64)
    for end in range(1, len(slots) + 1):
        if end == len(slots) or slots[end] != slots[first]:
            serve_slot(cell, forecast, slots[first], requests[first:end], changes)
            first = end


@allocating_kernel
def serve_slot(cell: Cell, forecast: Forecast, slot: int, requests: Ints, changes: Ints) -> int:
    """Fill in the routes of `requests`, which are sorted by task, then from the worst channel to the best.

    Rows of `changes` get (device, 2·task + item, whether it is kept or dropped). Returns their number.
    """
    for row in range(len(requests)):
        observe(forecast, requests[row, DEVICE], requests[row, TASK])
    first, count, scratch = 0, 0, np.empty((max(len(requests), _MOST_COMPARED), 4))
    for end in range(1, len(requests) + 1):
        if end == len(requests) or requests[end, TASK] != requests[first, TASK]:
            _route(cell, forecast, slot, requests[first:end], scratch)
            _note_exposure(cell, requests[first:end])
            first = end
    for row in range(len(requests)):
        own = cell.device[requests[row, DEVICE]]
        saved = ((slot + 2) * own[BUDGET_J] - own[SPENT_J]) / own[TYPICAL_J]
        own[9] = own[PRICE] * math.exp(max((cell.settings[RESERVE] - saved) / cell.settings[SOFTNESS], -3.0)) + cell.settings[9] * own[TYPICAL_PRICE] * math.exp(-saved / cell.settings[10])
        if not cell.settings[FROZEN]:
            count = _repack(cell, forecast, requests[row], scratch, changes, count)
    return count


@inner_kernel
def _energy_price(cell: Cell, slot: int, device: int) -> float:
    """Dearer than the device's usual price while it has little saved up. The usual one follows slowly."""
    own, settings = cell.device[device], cell.settings
    saved = ((slot + 1) * own[BUDGET_J] - own[SPENT_J]) / own[TYPICAL_J]
    shortage = max((settings[RESERVE] - saved) / settings[SOFTNESS], -3.0)
    usual = own[PRICE] * math.exp(settings[LEARNING] * shortage)
    own[PRICE] = min(max(usual, 0.003 * own[TYPICAL_PRICE]), 2 * own[TYPICAL_PRICE])
    return own[PRICE] * math.exp(shortage) + settings[13 + 1] * own[TYPICAL_PRICE] * math.exp(-saved / settings[10])


@inner_kernel
def _route(cell: Cell, forecast: Forecast, slot: int, group: Ints, scratch: Floats) -> None:
    """The worst channels compute, and the others share one output. Every place for that cut is tried."""
    task = group[0, TASK]
    cut, least, energy, channel, rate, can_go_on = 0, 1e300, 0.0, 0.0, 0.0, True
    for row in range(len(group) + 1):
        if row < len(group) and cell.holds[group[row, DEVICE], task, OUTPUT]:
            _energy_price(cell, slot, group[row, DEVICE])
            group[row, ROUTE] = 1
            continue
        output = cell.device[group[row, DEVICE], CHANNEL] * cell.output_rate[task] if row < len(group) else 0.0
        if can_go_on and energy + channel * rate + output < least:
            cut, least = row, energy + channel * rate + output
            scratch[0, 1], scratch[0, 2] = channel, rate
        if row == len(group):
            break
        device = group[row, DEVICE]
        own, joules = cell.device[device], cell.joules[device, task]
        scratch[row, 0] = _energy_price(cell, slot, device) * joules
        group[row, ROUTE] = 4
        if own[SPENT_J] + joules <= (slot + 1) * own[BUDGET_J] * (1 + 1e-10):
            if cell.holds[device, task, INPUT] and cell.can_compute[device, task]:
                group[row, ROUTE] = 2
            elif cell.input_rate[device, task] < 1e300:
                group[row, ROUTE] = 3
                scratch[row, 0] -= _gain_from_input(cell, forecast, device, task)
                channel, rate = max(channel, own[CHANNEL]), max(rate, cell.input_rate[device, task])
        can_go_on = can_go_on and group[row, ROUTE] != 4
        energy += scratch[row, 0]
    for row in range(len(group)):
        device, route = group[row, DEVICE], group[row, ROUTE]
        # An input that is sent anyway is worth taking for the cache's sake.
        joins = route == 3 and scratch[row, 0] < 0 and cell.device[device, CHANNEL] <= scratch[0, 1] and cell.input_rate[device, task] <= scratch[0, 2]
        if route in (2, 3) and (row < cut or joins):
            cell.device[device, SPENT_J] += cell.joules[device, task]
        elif route != 1:
            group[row, ROUTE] = 4


@inner_kernel
def _gain_from_input(cell: Cell, forecast: Forecast, device: int, task: int) -> float:
    """What having the input to keep is worth, beyond having the output."""
    if cell.settings[FROZEN]:
        return 0.0
    output, by_input, both = worth(cell, forecast, device, task)
    output_rent, input_rent = cell.device[device, RENT] * cell.bits[OUTPUT, task], cell.device[device, RENT] * cell.bits[INPUT, task]
    gain = max(by_input, both - output_rent) - input_rent - max(output - output_rent, 0.0)
    return cell.settings[HORIZON] * max(gain, 0.0)


@inner_kernel
def _note_exposure(cell: Cell, group: Ints) -> None:
    """A device whose downloads are paid for by worse channels gains little from caching."""
    worst = second = 0.0
    payer = -1
    for row in range(len(group)):
        if group[row, ROUTE] >= 3:
            if payer < 0:
                payer, worst = row, cell.device[group[row, DEVICE], CHANNEL]
            else:
                second = max(second, cell.device[group[row, DEVICE], CHANNEL])
    for row in range(len(group)):
        own, pair = cell.device[group[row, DEVICE]], cell.exposure[group[row, DEVICE], group[row, TASK]]
        share = max(1 - (second if row == payer else worst) / own[CHANNEL], 0.0)
        own[EXPOSURE] += 0.02 * (share - own[EXPOSURE])
        pair[0], pair[1] = 0.97 * pair[0] + share, 0.97 * pair[1] + 1


@inner_kernel
def _repack(cell: Cell, forecast: Forecast, request: Ints, others: Floats, changes: Ints, count: int) -> int:
    """Keep the task's output, its input, both or neither: whichever is worth most beyond what it evicts."""
    device, task = request[DEVICE], request[TASK]
    holds, bits = cell.holds[device, task], cell.bits[:, task]
    has_input = holds[INPUT] or request[ROUTE] == 3
    room = cell.device[device, FREE_BITS] + holds[OUTPUT] * bits[OUTPUT] + holds[INPUT] * bits[INPUT]
    values = worth(cell, forecast, device, task)
    listed = _list_others(cell, forecast, device, task, others) if room < bits[OUTPUT] + has_input * bits[INPUT] else 0
    best, most = 0, 0.0
    for choice in range(1, 4 if has_input else 2):
        gain = values[choice - 1] - _evict(others, listed, (choice & 1) * bits[OUTPUT] + (choice >> 1) * bits[INPUT] - room)
        if gain > most:
            best, most = choice, gain
    _evict(others, listed, (best & 1) * bits[OUTPUT] + (best >> 1) * bits[INPUT] - room)
    if listed:
        cell.device[device, RENT] += 0.2 * (others[0, 1] / others[0, 2] - cell.device[device, RENT])
    for row in range(listed):
        if others[row, 3]:
            count = _change(cell, device, int(others[row, 0]), False, changes, count)
    for keeps in (False, True):
        for item in range(2):
            if bool(best >> item & 1) == keeps != holds[item]:
                count = _change(cell, device, 2 * task + item, keeps, changes, count)
    return count


@inner_kernel
def _list_others(cell: Cell, forecast: Forecast, device: int, task: int, others: Floats) -> int:
    """Rows of (item, worth, bits), the least worth per bit first. A large cache shows a part of itself in turn."""
    own, listed = cell.device[device], 0
    for _ in range(min(int(own[HELD]), _MOST_COMPARED)):
        own[CURSOR] = (own[CURSOR] + 1) % own[HELD]
        entry = cell.held[device, int(own[CURSOR])]
        other, item = entry >> 1, entry & 1
        if other != task:
            values = worth(cell, forecast, device, other)
            value = values[item]
            # Of two items for one task, the output is the one to give up.
            if item == OUTPUT and cell.holds[device, other, INPUT]:
                value = values[2] - values[INPUT]
            row, size = listed, cell.bits[item, other]
            while row and others[row - 1, 1] * size > value * others[row - 1, 2]:
                others[row, 0], others[row, 1], others[row, 2] = others[row - 1, 0], others[row - 1, 1], others[row - 1, 2]
                row -= 1
            others[row, 0], others[row, 1], others[row, 2] = entry, value, size
            listed += 1
    return listed


@inner_kernel
def _evict(others: Floats, listed: int, lacking_bits: float) -> float:
    """Mark what must go to free so many bits, and return its worth."""
    lost = 0.0
    for row in range(listed):
        others[row, 3] = lacking_bits > 0
        lacking_bits -= others[row, 3] * others[row, 2]
    for row in range(listed - 1, -1, -1):
        if others[row, 3] and lacking_bits + others[row, 2] <= 0:
            others[row, 3], lacking_bits = 0, lacking_bits + others[row, 2]
        lost += others[row, 3] * others[row, 1]
    return lost if lacking_bits <= 0 else 1e300


@inner_kernel
def _change(cell: Cell, device: int, entry: int, keeps: bool, changes: Ints, count: int) -> int:
    own, held = cell.device[device], cell.held[device]
    cell.holds[device, entry >> 1, entry & 1] = keeps
    own[FREE_BITS] += cell.bits[entry & 1, entry >> 1] * (-1 if keeps else 1)
    if keeps:
        held[int(own[HELD])] = entry
    else:
        # What is evicted lies just behind the cursor.
        place = min(int(own[CURSOR]), int(own[HELD]) - 1)
        while held[place] != entry:
            place = (place if place else int(own[HELD])) - 1
        held[place] = held[int(own[HELD]) - 1]
    own[HELD] += 1 if keeps else -1
    changes[count, 0], changes[count, 1], changes[count, 2] = device, entry, keeps
    return count + 1


@allocating_kernel
def worth_of_all(cell: Cell, forecast: Forecast, device: int) -> Floats:
    values = np.empty((2, len(cell.output_rate)))
    for task in range(len(cell.output_rate)):
        values[OUTPUT, task], values[INPUT, task], _ = worth(cell, forecast, device, task)
    return values

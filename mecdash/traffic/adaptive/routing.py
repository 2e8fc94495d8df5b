"""One slot of the adaptive policy: routes for each task's requesters together, then each one's cache."""

import math

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive.caches import (
    BUDGET_J,
    CHANNEL,
    COMPUTING_HZ,
    EXPOSURE,
    INPUT,
    NEXT_PRICE,
    OUTPUT,
    PRICE,
    SPENT_J,
    TYPICAL_J,
    TYPICAL_PRICE,
    Cell,
    exposed_channel,
    repack,
)
from mecdash.traffic.adaptive.forecast import Forecast, observe
from mecdash.traffic.adaptive.lookahead import Lookahead, arrive, refill

SLOT, DEVICE, TASK, ROUTE = range(4)

# In typical computations: what a device aims to have saved up, and what more makes energy e times cheaper.
_RESERVE, _SOFTNESS = 5.0, 6.0
_PRICE_LEARNING, _CAUTION = 0.02, 0.15


@kernel
def serve(cell: Cell, forecast: Forecast, lookahead: Lookahead, requests: Ints) -> None:
    """Fill in the routes of `requests`, sorted by slot, by task, and from the worst channel to the best."""
    start = 0
    while start < len(requests):
        slot, end, cell.changes[0, 0] = requests[start, SLOT], start, 0
        while end < len(requests) and requests[end, SLOT] == slot:
            observe(forecast, requests[end, DEVICE], requests[end, TASK])
            end += 1

        first = start
        for row in range(start, end):
            device, task = requests[row, DEVICE], requests[row, TASK]
            own = cell.device[device]
            if lookahead.state[device] < 0:
                own[COMPUTING_HZ] = _price(own, slot, _CAUTION) * cell.joules[device, task]
            else:
                downloads = arrive(lookahead, forecast, device, task, _saved(own, slot))
                own[COMPUTING_HZ] = downloads * exposed_channel(cell, device, task) * cell.output_rate[task]
            if row + 1 == end or requests[row + 1, TASK] != task:
                _route(cell, requests[first : row + 1])
                _note_exposure(cell.device, cell.exposure, requests[first : row + 1])
                first = row + 1

        for row in range(start, end):
            device, task, route = requests[row, DEVICE], requests[row, TASK], requests[row, ROUTE]
            computes = int(route == 2 or route == 3)
            _spend(cell.device[device], slot, computes * cell.joules[device, task])
            if lookahead.state[device] >= 0:
                refill(cell, lookahead, device, computes)
            elif not cell.frozen:
                repack(cell, forecast, device, task, route)
        start = end


@inner_kernel
def _spend(own: Floats, slot: int, joules: float) -> None:
    # The usual price follows a shortage or a surplus slowly.
    usual = own[PRICE] * math.exp(_PRICE_LEARNING * _shortage(own, slot))
    own[PRICE] = min(max(usual, 0.003 * own[TYPICAL_PRICE]), 2 * own[TYPICAL_PRICE])
    own[SPENT_J] += joules
    # A cached input is useless if the next request finds no energy.
    own[NEXT_PRICE] = _price(own, slot + 1, 10 * _CAUTION)


@inner_kernel
def _saved(own: Floats, slot: int) -> float:
    return ((slot + 1) * own[BUDGET_J] - own[SPENT_J]) / own[TYPICAL_J]


@inner_kernel
def _shortage(own: Floats, slot: int) -> float:
    return max((_RESERVE - _saved(own, slot)) / _SOFTNESS, -3.0)


@inner_kernel
def _price(own: Floats, slot: int, caution: float) -> float:
    """Hz per joule. `caution` is the surcharge with nothing saved, in typical downloads per computation."""
    return own[PRICE] * math.exp(_shortage(own, slot)) + caution * own[TYPICAL_PRICE] * math.exp(
        -1.25 * _saved(own, slot)
    )


@inner_kernel
def _route(cell: Cell, group: Ints) -> None:
    """The worst channels compute, and the others share one output. Every place for that cut is tried."""
    slot, task = group[0, SLOT], group[0, TASK]
    cut, least, energy, channel, rate, can_go_on = len(group), 1e300, 0.0, 0.0, 0.0, True
    for row in range(len(group)):
        device = group[row, DEVICE]
        own, route = cell.device[device], 1 if cell.holds[device, task, OUTPUT] else 4
        if route == 4 and can_go_on:
            cost = energy + channel * rate + own[CHANNEL] * cell.output_rate[task]
            if cost < least:
                cut, least = row, cost
            if own[SPENT_J] + cell.joules[device, task] <= (slot + 1) * own[BUDGET_J]:
                if cell.holds[device, task, INPUT] and cell.can_compute[device, task]:
                    route = 2
                elif cell.input_rate[device, task] < 1e300:
                    route, channel, rate = (
                        3,
                        max(channel, own[CHANNEL]),
                        max(rate, cell.input_rate[device, task]),
                    )
            can_go_on = route != 4
            if can_go_on:
                energy += own[COMPUTING_HZ]
        group[row, ROUTE] = route
    if not (can_go_on and energy + channel * rate < least):
        for row in range(cut, len(group)):
            if group[row, ROUTE] != 1:
                group[row, ROUTE] = 4


@inner_kernel
def _note_exposure(devices: Floats, exposure: Floats, group: Ints) -> None:
    """A device whose downloads are paid for by worse channels gains little from caching."""
    worst = second = 0.0
    payer = -1
    for row in range(len(group)):
        if group[row, ROUTE] >= 3:
            if payer < 0:
                payer, worst = row, devices[group[row, DEVICE], CHANNEL]
            else:
                second = max(second, devices[group[row, DEVICE], CHANNEL])
    for row in range(len(group)):
        own, pair = devices[group[row, DEVICE]], exposure[group[row, DEVICE], group[row, TASK]]
        share = max(1 - (second if row == payer else worst) / own[CHANNEL], 0.0)
        own[EXPOSURE] += 0.02 * (share - own[EXPOSURE])
        pair[0], pair[1] = 0.97 * pair[0] + share, 0.97 * pair[1] + 1

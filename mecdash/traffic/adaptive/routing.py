"""One slot of the adaptive policy: routes for each task's requesters together, then each one's cache."""

import math

from mecdash.model.arrays import Floats, Ints
from mecdash.model.plan import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive.caches import (
    CHANNEL_NOW,
    COMPUTING_HZ,
    EXPOSURE,
    NEXT_PRICE,
    PRICE,
    TYPICAL_J,
    TYPICAL_PRICE,
    DeviceStates,
    exposed_channel,
    repack,
)
from mecdash.traffic.adaptive.forecast import Forecast, observe
from mecdash.traffic.adaptive.lookahead import Lookahead, arrive, refill
from mecdash.traffic.adaptive.tuning import CAUTION, PRICE_LEARNING, RESERVE, SOFTNESS
from mecdash.traffic.rules import ALLOWED, END, FIRST, energy_left_j, next_slot, obstacle, serve


@kernel
def serve_slots(
    states: DeviceStates, forecast: Forecast, lookahead: Lookahead, order: Ints, hz_per_bps: Floats
) -> None:
    """`order` lists the requests by slot, by task, and from the worst channel to the best."""
    state, tables = states.state, states.state.tables
    while next_slot(state):
        requests, first = order[state.clock[FIRST] : state.clock[END]], 0
        for request in requests:
            observe(forecast, state.device[request], state.task[request])

        for row in range(len(requests)):
            device, task = state.device[requests[row]], state.task[requests[row]]
            own = states.device[device]
            own[CHANNEL_NOW], saved = hz_per_bps[requests[row]], energy_left_j(state, device) / own[TYPICAL_J]
            if lookahead.state[device] < 0:
                own[COMPUTING_HZ] = _price(own, saved, CAUTION) * tables.joules[device, task]
            else:
                downloads = arrive(lookahead, forecast, device, task, saved)
                own[COMPUTING_HZ] = (
                    downloads * exposed_channel(states, device, task) * tables.output_rate_bps[task]
                )
            # The usual price follows a shortage or a surplus slowly.
            usual = own[PRICE] * math.exp(PRICE_LEARNING * _shortage(saved))
            own[PRICE] = min(max(usual, 0.003 * own[TYPICAL_PRICE]), 2 * own[TYPICAL_PRICE])
            if row + 1 == len(requests) or state.task[requests[row + 1]] != task:
                _route(states, requests[first : row + 1])
                _note_exposure(states, requests[first : row + 1])
                first = row + 1

        for request in requests:
            device, route = state.device[request], state.route[request]
            own = states.device[device]
            # A cached input is useless if the next request finds no energy.
            saved = (energy_left_j(state, device) + tables.budget_j[device]) / own[TYPICAL_J]
            own[NEXT_PRICE] = _price(own, saved, 10 * CAUTION)
            if lookahead.state[device] >= 0:
                refill(state, lookahead, device, int(INPUT_CACHED <= route <= INPUT_DOWNLOADED))
            elif not states.weights.frozen:
                repack(states, forecast, device, state.task[request], route)


@inner_kernel
def _shortage(saved: float) -> float:
    return max((RESERVE - saved) / SOFTNESS, -3.0)


@inner_kernel
def _price(own: Floats, saved: float, caution: float) -> float:
    """Hz per joule, for a device that has `saved` the energy of so many typical computations."""
    return own[PRICE] * math.exp(_shortage(saved)) + caution * own[TYPICAL_PRICE] * math.exp(-1.25 * saved)


@inner_kernel
def _route(states: DeviceStates, group: Ints) -> None:
    """The worst channels compute, and the others share one output. Every place for that cut is tried."""
    state, tables, routes = states.state, states.state.tables, states.routes
    task = state.task[group[0]]
    cut, least, energy, channel, rate, can_go_on = len(group), 1e300, 0.0, 0.0, 0.0, True
    for row in range(len(group)):
        device, route = state.device[group[row]], OUTPUT_CACHED
        while obstacle(state, device, route) != ALLOWED:
            route += 1
        routes[row], own = route, states.device[device]
        if route != OUTPUT_CACHED and can_go_on:
            cost = energy + channel * rate + own[CHANNEL_NOW] * tables.output_rate_bps[task]
            if cost < least:
                cut, least = row, cost
            if route == INPUT_DOWNLOADED:
                channel, rate = max(channel, own[CHANNEL_NOW]), max(rate, tables.input_rate_bps[device, task])
            can_go_on, energy = route != EDGE_COMPUTED, energy + own[COMPUTING_HZ]
    if can_go_on and energy + channel * rate < least:
        cut = len(group)
    for row in range(len(group)):
        shares_output = row >= cut and routes[row] != OUTPUT_CACHED
        serve(state, state.device[group[row]], EDGE_COMPUTED if shares_output else routes[row])


@inner_kernel
def _note_exposure(states: DeviceStates, group: Ints) -> None:
    """A device whose downloads are paid for by worse channels gains little from caching."""
    state, worst, second, payer = states.state, 0.0, 0.0, -1
    for request in group:
        if state.route[request] >= INPUT_DOWNLOADED:
            if payer < 0:
                payer, worst = request, states.device[state.device[request], CHANNEL_NOW]
            else:
                second = max(second, states.device[state.device[request], CHANNEL_NOW])
    for request in group:
        own = states.device[state.device[request]]
        pair = states.exposure[state.device[request], state.task[request]]
        share = max(1 - (second if request == payer else worst) / own[CHANNEL_NOW], 0.0)
        own[EXPOSURE] += 0.02 * (share - own[EXPOSURE])
        pair[0], pair[1] = 0.97 * pair[0] + share, 0.97 * pair[1] + 1

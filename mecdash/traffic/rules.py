"""The simulator's state, and the rules by which a policy may change it. docs/traffic.md states them in words.

`serve` and `keep` do nothing if a rule forbids it, and return the obstacle. So every trace is lawful.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Int32s, Ints, Routes
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.plan import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests
from mecdash.traffic.kernels import compilable

OUTPUT, INPUT = range(2)
"""A cache holds items, which are numbered 2·task + OUTPUT or INPUT."""
OPEN = 0
"""The route of a request that is not served yet."""
# The clock's cells: the current slot's requests are FIRST to END − 1, and ELAPSED slots have earned energy.
# `next_slot` stops at request PAUSE, so that the caller can report progress.
# All content is renewed every LIFETIME slots, if that is not 0, and next in slot RENEWAL.
FIRST, END, ELAPSED, PAUSE, LIFETIME, FIRST_SLOT, RENEWAL = range(7)
ALLOWED, NOT_ASKING, NO_SUCH_ROUTE, NO_OUTPUT, NO_INPUT, TOO_SLOW, NO_ENERGY, NOT_RECEIVED, NO_ROOM = range(9)


class Tables(NamedTuple):
    """What never changes. The budgets include the tolerance for rounding."""

    bits: Floats
    """By item."""
    cache_bits: Floats
    budget_j: Floats
    output_rate_bps: Floats
    input_rate_bps: Floats
    """This and the next two are by device and task."""
    joules: Floats
    can_compute: Bools


class State(NamedTuple):
    tables: Tables
    slot: Ints
    """This and the next three are by request."""
    device: Ints
    task: Ints
    route: Routes
    clock: Ints
    latest: Ints
    """By device: its latest request, or −1."""
    spent_j: Floats
    free_bits: Floats
    held: Int32s
    """By device: its items, in the first `held_count` places of the row."""
    held_count: Ints
    place: Int32s
    """By device and item: 1 + its place in `held`, or 0 if it is not held."""


def new_state(scenario: Scenario, requests: Requests, lifetime: int) -> State:
    devices, slack = scenario.devices, 1 + BUDGET_TOLERANCE
    tables = Tables(
        np.column_stack([scenario.output_bits, scenario.input_bits]).ravel(),
        scenario.cache_bits * slack,
        scenario.energy_j * slack,
        scenario.output_rate_bps,
        scenario.input_rate_bps,
        scenario.request_energy_j,
        scenario.can_compute,
    )
    most_held = int(min(len(tables.bits), tables.cache_bits.max() / tables.bits.min() + 2))
    return State(
        tables,
        requests.slot,
        requests.device,
        requests.task,
        route=np.zeros(len(requests), np.int8),
        clock=np.array([0, 0, 0, 0, lifetime, requests.first_slot, 0]),
        latest=np.full(devices, -1),
        spent_j=np.zeros(devices),
        free_bits=tables.cache_bits.copy(),
        held=np.zeros((devices, most_held), np.int32),
        held_count=np.zeros(devices, np.int64),
        place=np.zeros((devices, len(tables.bits)), np.int32),
    )


@compilable
def next_slot(state: State) -> bool:
    """Go on to the next slot that has requests. False at the pause."""
    clock, slots = state.clock, state.slot
    first = end = clock[END]
    if first >= clock[PAUSE]:
        return False
    while end < len(slots) and slots[end] == slots[first]:
        state.latest[state.device[end]] = end
        end += 1
    clock[FIRST], clock[END], clock[ELAPSED] = first, end, slots[first] + 1
    if clock[LIFETIME] and slots[first] >= clock[RENEWAL]:
        clock[RENEWAL] = slots[first] + clock[LIFETIME] - (clock[FIRST_SLOT] + slots[first]) % clock[LIFETIME]
        for device in range(len(state.held_count)):
            for place in range(state.held_count[device]):
                state.place[device, state.held[device, place]] = 0
            state.held_count[device], state.free_bits[device] = 0, state.tables.cache_bits[device]
    return True


@compilable
def holds(state: State, device: int, item: int) -> bool:
    return state.place[device, item] > 0


@compilable
def fits(state: State, device: int, item: int) -> bool:
    return state.tables.bits[item] <= state.free_bits[device]


@compilable
def energy_left_j(state: State, device: int) -> float:
    return state.clock[ELAPSED] * state.tables.budget_j[device] - state.spent_j[device]


@compilable
def obstacle(state: State, device: int, route: int) -> int:
    """Why the device's request in this slot cannot take the route, or ALLOWED."""
    request, tables = state.latest[device], state.tables
    if request < state.clock[FIRST] or state.route[request] != OPEN:
        return NOT_ASKING
    task = state.task[request]
    if route == EDGE_COMPUTED:
        return ALLOWED
    if route == OUTPUT_CACHED:
        return ALLOWED if state.place[device, 2 * task + OUTPUT] else NO_OUTPUT
    if route == INPUT_CACHED:
        if not state.place[device, 2 * task + INPUT]:
            return NO_INPUT
        if not tables.can_compute[device, task]:
            return TOO_SLOW
    elif route != INPUT_DOWNLOADED:
        return NO_SUCH_ROUTE
    elif tables.input_rate_bps[device, task] == np.inf:
        return TOO_SLOW
    return NO_ENERGY if tables.joules[device, task] > energy_left_j(state, device) else ALLOWED


@compilable
def serve(state: State, device: int, route: int) -> int:
    refusal = obstacle(state, device, route)
    if refusal == ALLOWED:
        request = state.latest[device]
        state.route[request] = route
        if INPUT_CACHED <= route <= INPUT_DOWNLOADED:
            state.spent_j[device] += state.tables.joules[device, state.task[request]]
    return refusal


@compilable
def keep(state: State, device: int, item: int) -> int:
    """Before the first slot anything may be kept. Later only an output just served or an input just sent."""
    if state.place[device, item]:
        return ALLOWED
    if state.clock[ELAPSED]:
        request = state.latest[device]
        if request < state.clock[FIRST] or state.task[request] != item >> 1 or state.route[request] == OPEN:
            return NOT_RECEIVED
        if item & 1 == INPUT and state.route[request] != INPUT_DOWNLOADED:
            return NOT_RECEIVED
    if state.tables.bits[item] > state.free_bits[device]:
        return NO_ROOM
    state.held[device, state.held_count[device]] = item
    state.held_count[device] += 1
    state.place[device, item] = state.held_count[device]
    state.free_bits[device] -= state.tables.bits[item]
    return ALLOWED


@compilable
def fill(state: State, device: Ints, item: Ints) -> None:
    """The free filling before the first slot. Later it does nothing."""
    for index in range(0 if state.clock[END] else len(item)):
        keep(state, device[index], item[index])


@compilable
def drop(state: State, device: int, item: int) -> None:
    """Remove the item, if it is there. The device's last item takes its place in the row."""
    place = state.place[device, item]
    if place:
        state.held_count[device] -= 1
        last = state.held[device, state.held_count[device]]
        state.held[device, place - 1], state.place[device, last] = last, place
        state.place[device, item] = 0
        state.free_bits[device] += state.tables.bits[item]

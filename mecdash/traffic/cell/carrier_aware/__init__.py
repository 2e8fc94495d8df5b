"""`carrier-aware`: computes only while a slot overflows, and only for devices that can still be satisfied.

docs/capacity.md explains the policy. `moves` chooses who computes, and `caches` what is kept.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.plan import EDGE_COMPUTED, OUTPUT_CACHED
from mecdash.traffic.cell.admission import Radio, new_radio, total_hz
from mecdash.traffic.cell.carrier_aware import caches
from mecdash.traffic.cell.carrier_aware.caches import Values, update_cache
from mecdash.traffic.cell.carrier_aware.moves import Groups, new_groups, relieve
from mecdash.traffic.kernels import compilable, compiled
from mecdash.traffic.rules import END, FIRST, OUTPUT, State, fill, holds, next_slot, serve
from mecdash.traffic.simulator import Simulator, Trace

_HORIZON_SLOTS = 1_000  # From the start, a device may be as often late as so many slots would allow.
_MOST_GIVEN_UP = 0.5  # With a larger share of the devices unsatisfied, the policy works for all again.


class _Lateness(NamedTuple):
    allowed: float
    """The share of a device's requests that may be late."""
    horizon: Floats
    """This and the rest are by device: the requests that it makes in `_HORIZON_SLOTS`."""
    asked: Ints
    late: Ints
    is_given_up: Bools
    """In the current slot."""


def carrier_aware(simulator: Simulator) -> None:
    scenario, state, cell = simulator.scenario, simulator.state, simulator.training.cell
    # The radio has the routes under consideration. The simulator gets them once they are settled.
    radio = new_radio(Trace(scenario, simulator.requests, np.zeros_like(state.route)), cell)
    horizon = _HORIZON_SLOTS * scenario.popularity.sum(axis=1)
    asked, late = np.zeros((2, scenario.devices), np.int64)
    lateness = _Lateness((1 - cell.on_time) * (1 + 1e-3), horizon, asked, late, asked.astype(bool))
    groups, values = new_groups(scenario), caches.new_values(simulator.training)
    filling = caches.first_filling(scenario, values)
    for _ in simulator.stretches():
        compiled(_serve_slots)(state, radio, lateness, groups, values, *filling)


def _serve_slots(
    state: State, radio: Radio, lateness: _Lateness, groups: Groups, values: Values, holder: Ints, item: Ints
) -> None:
    fill(state, holder, item)
    while next_slot(state):
        first, end = state.clock[FIRST], state.clock[END]
        # Those who are late whatever is done need no help, so a second attempt without them saves energy.
        for attempt in range(2):
            for request in range(first, end):
                is_hit = holds(state, state.device[request], 2 * state.task[request] + OUTPUT)
                radio.route[request] = OUTPUT_CACHED if is_hit else EDGE_COMPUTED
            if not attempt:
                if total_hz(radio, first, end) <= radio.usable_hz:
                    break
                _give_up_on_unsatisfied(state, lateness)
            if relieve(state, radio, groups, lateness.is_given_up):
                break
        for request in range(first, end):
            device, route = state.device[request], int(radio.route[request])
            serve(state, device, route)
            lateness.asked[device] += 1
            lateness.late[device] += radio.is_late[request]
            update_cache(state, values, device, state.task[request], route)


@compilable
def _give_up_on_unsatisfied(state: State, lateness: _Lateness) -> None:
    first, end, count = state.clock[FIRST], state.clock[END], 0
    for request in range(first, end):
        device = state.device[request]
        allowance = lateness.allowed * max(lateness.asked[device], lateness.horizon[device])
        lateness.is_given_up[device] = lateness.late[device] > allowance
        count += lateness.is_given_up[device]
    for request in range(first, end):
        lateness.is_given_up[state.device[request]] &= count <= _MOST_GIVEN_UP * (end - first)

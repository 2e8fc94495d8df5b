"""Who computes in a slot that overflows.

A move lets the worst channels that ask for one task compute instead of downloading its output. Its gain is
the bandwidth that it frees, over the share of their saved energy that it takes. The best moves come first.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.plan import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED
from mecdash.model.scenario import Scenario
from mecdash.traffic.cell.admission import Radio, admit, group_of, stream_hz
from mecdash.traffic.cell.sorting import member_of, merge_sort, sort_key
from mecdash.traffic.kernels import compilable
from mecdash.traffic.rules import END, FIRST, State, energy_left_j, obstacle

_SIMILAR = 0.9  # Moves whose gain is within this factor of the best are made in one round.
_LATE_SHARE = 0.1  # Of a late download: what is freed for it before admission is tried again.
_GAIN, _SAVED_HZ, _LENGTH = range(3)
_TINY_J = 1e-200


class Groups(NamedTuple):
    """Scratch: a slot's misses by task, each group a linked list from the worst channel to the best."""

    head: Ints
    """By group; −1 between slots."""
    present: Ints
    move: Floats
    """For each group that is present, its best move: the gain, the Hz saved, and the members covered."""
    following: Ints
    """This and the next two are by member, which is a request counted from the slot's first."""
    local_route: Ints
    """Route 2 or 3 if the device can take one, else 4."""
    price: Floats


def new_groups(scenario: Scenario) -> Groups:
    devices = scenario.devices
    present, following, local_route = np.zeros((3, devices), np.int64)
    head = np.full(max(devices, scenario.tasks), -1)
    return Groups(head, present, np.zeros((devices, 3)), following, local_route, np.zeros(devices))


@compilable
def relieve(state: State, radio: Radio, groups: Groups, is_given_up: Bools) -> bool:
    """Change `radio.route` until only devices that are given up are late, and set `radio.is_late`.

    If the moves run out first, give up on those that are still late, and return False.
    """
    first, end, move = state.clock[FIRST], state.clock[END], groups.move
    count, leaves_out = _list_misses(state, radio, groups, is_given_up)
    excess_hz, least_gain, is_first_round = -radio.usable_hz, 0.0, True
    while True:
        best_gain = 0.0
        for index in range(count):
            member = head = groups.head[groups.present[index]]
            if is_first_round or (excess_hz > 0 and move[index, _GAIN] >= least_gain):
                if not is_first_round:
                    excess_hz -= move[index, _SAVED_HZ]
                    for _ in range(int(move[index, _LENGTH])):
                        radio.route[first + member] = groups.local_route[member]
                        member = groups.following[member]
                excess_hz += is_first_round * _find_move(radio, groups, first, head, index)
            best_gain = max(best_gain, move[index, _GAIN])
        least_gain, is_first_round = _SIMILAR * best_gain, False
        if (excess_hz <= 0 and leaves_out) or (excess_hz > 0 and not best_gain):
            # A device that is given up may be admitted and push out another. Then more moves follow.
            admit(radio, first, end)
            excess_hz = 0.0
            for request in range(first, end):
                if radio.is_late[request] and not is_given_up[state.device[request]]:
                    is_given_up[state.device[request]] = not best_gain
                    excess_hz += (
                        _LATE_SHARE * radio.hz_per_bps[request] * radio.output_rate_bps[state.task[request]]
                    )
        if excess_hz <= 0 or not best_gain:
            break
    for index in range(count):
        groups.head[groups.present[index]] = -1
    return excess_hz <= 0


@compilable
def _list_misses(state: State, radio: Radio, groups: Groups, is_given_up: Bools) -> tuple[int, bool]:
    """Returns the number of groups, and whether any miss is left out because its device is given up."""
    first, keys, misses, count, leaves_out = state.clock[FIRST], radio.keys, 0, 0, False
    for request in range(first, state.clock[END]):
        device, member = state.device[request], request - first
        if radio.route[request] == EDGE_COMPUTED and is_given_up[device]:
            # Its energy is of no other use, and an input that it holds takes nothing from the others.
            if obstacle(state, device, INPUT_CACHED):
                leaves_out = True
            else:
                radio.route[request] = INPUT_CACHED
        elif radio.route[request] == EDGE_COMPUTED:
            keys[0, misses], route = sort_key(radio.hz_per_bps[request], 0, member), INPUT_CACHED
            while obstacle(state, device, route):
                route += 1
            joules = state.tables.joules[device, state.task[request]]
            groups.local_route[member], misses = route, misses + 1
            groups.price[member] = 1e-12 + joules / max(energy_left_j(state, device), _TINY_J)
    side = merge_sort(keys, misses)
    for row in range(misses):
        member = member_of(keys[side, row])
        group = group_of(radio, first + member)
        if groups.head[group] < 0:
            groups.present[count], count = group, count + 1
        groups.following[member], groups.head[group] = groups.head[group], member
    return count, leaves_out


@compilable
def _find_move(radio: Radio, groups: Groups, first: int, head: int, index: int) -> float:
    """Note the group's best move, trying every number of its worst channels. Returns what it costs now."""
    task, move = radio.task[first + head], groups.move
    output_rate = radio.output_rate_bps[task]
    output_worst = output_alone = input_worst = input_rate = input_alone = 0.0
    member = head
    while member >= 0:
        channel, route = radio.hz_per_bps[first + member], radio.route[first + member]
        if route == EDGE_COMPUTED:
            output_worst, output_alone = max(output_worst, channel), output_alone + channel * output_rate
        elif route == INPUT_DOWNLOADED:
            rate = radio.input_rate_bps[radio.device[first + member], task]
            input_worst, input_rate = max(input_worst, channel), max(input_rate, rate)
            input_alone += channel * rate
        member = groups.following[member]
    before_hz = stream_hz(radio, output_worst, output_rate, output_alone)
    before_hz += stream_hz(radio, input_worst, input_rate, input_alone)

    member, length, worst_staying, price, move[index, _GAIN] = head, 0, 0.0, 0.0, 0.0
    while member >= 0:
        channel, following = radio.hz_per_bps[first + member], groups.following[member]
        length += 1
        if groups.local_route[member] == EDGE_COMPUTED:
            worst_staying = max(worst_staying, channel)
        elif radio.route[first + member] == EDGE_COMPUTED:
            output_alone, price = output_alone - channel * output_rate, price + groups.price[member]
            if groups.local_route[member] == INPUT_DOWNLOADED:
                rate = radio.input_rate_bps[radio.device[first + member], task]
                input_worst, input_rate = max(input_worst, channel), max(input_rate, rate)
                input_alone += channel * rate
            output_worst = max(worst_staying, radio.hz_per_bps[first + following] if following >= 0 else 0.0)
            saved_hz = before_hz - stream_hz(radio, output_worst, output_rate, output_alone)
            saved_hz -= stream_hz(radio, input_worst, input_rate, input_alone)
            if saved_hz > max(1e-9 * before_hz, move[index, _GAIN] * price):
                move[index, _GAIN], move[index, _SAVED_HZ] = saved_hz / price, saved_hz
                move[index, _LENGTH] = length
        member = following
    return before_hz

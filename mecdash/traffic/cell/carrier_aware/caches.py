"""The caches of `carrier-aware`: outputs of the likeliest tasks, and inputs of the next if energy is ample.

An output is worth its chance of being asked for next, times its size. An input saves the same download only
if the device can pay for computing, so it is worth a share of that.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Int32s, Ints
from mecdash.model.plan import INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.model.scenario import Scenario
from mecdash.traffic.kernels import compilable
from mecdash.traffic.repetition import excess_repeats
from mecdash.traffic.rules import INPUT, OUTPUT, State, drop, holds, keep
from mecdash.traffic.simulator import Training

# An input is worth its output times this factor times the share of misses that energy covers, up to a limit.
_INPUT_FACTOR, _MOST_INPUT_SHARE = 0.8, 0.65
_NOTABLE_REPEATS = 0.05  # With fewer repeats beyond independence, only popularity counts.
_MEMORY = 0.7  # What the chance of a repeat keeps with each later request of the device.
_COMPARED = 6  # Cached items that are weighed against a new one, taken in turn.


class Values(NamedTuple):
    popularity: Floats
    """By device and task, as a share of the device's requests."""
    repeats: float
    """The weight of a task's last use against its popularity."""
    input_share: Floats
    """By device: an input's worth over its output's."""
    last_use: Int32s
    """By device and task, counted in the device's requests."""
    uses: Ints
    cursor: Ints


def new_values(training: Training) -> Values:
    scenario, past = training.scenario, training.requests
    activity = scenario.popularity.sum(axis=1, keepdims=True)
    popularity = scenario.popularity / activity.clip(min=1e-300)
    repeats = excess_repeats(past)
    repeats = repeats if repeats > _NOTABLE_REPEATS else 0.0

    # The share of its misses that a device could compute, if it held only the likeliest outputs.
    order = np.argsort(-popularity, axis=1)
    is_missed = scenario.output_bits[order].cumsum(axis=1) > scenario.cache_bits[:, None]
    missed_j = (np.take_along_axis(scenario.mean_energy_j, order, axis=1) * is_missed).sum(axis=1)
    covered = scenario.energy_j / missed_j.clip(min=1e-200)
    # Where requests repeat, the output serves the repeat without any energy.
    input_share = np.minimum(_INPUT_FACTOR * covered, 0.0 if repeats else _MOST_INPUT_SHARE)
    uses, cursor = np.full(scenario.devices, 100), np.zeros(scenario.devices, np.int64)
    return Values(popularity, float(repeats), input_share, np.zeros(popularity.shape, np.int32), uses, cursor)


def first_filling(scenario: Scenario, values: Values) -> tuple[Ints, Ints]:
    """(device, item) pairs, by worth per bit. Where an input comes first, the output upgrades it."""
    output_bits, input_bits = scenario.output_bits, scenario.input_bits
    share = values.input_share[:, None] * scenario.can_compute
    input_first = share * output_bits > input_bits
    bits = np.stack([output_bits - input_first * input_bits, input_first * input_bits], axis=2)
    gains = np.stack([1 - input_first * share, input_first * share], axis=2)
    density = gains * (values.popularity * output_bits)[..., None] / bits.clip(min=1e-300)
    order = np.argsort(-density.reshape(scenario.devices, -1), axis=1)
    used_bits = np.take_along_axis(bits.reshape(order.shape), order, axis=1).cumsum(axis=1)
    is_chosen = np.zeros(bits.shape, bool)
    np.put_along_axis(
        is_chosen.reshape(order.shape), order, used_bits <= scenario.cache_bits[:, None], axis=1
    )
    is_chosen[..., INPUT] &= input_first & ~is_chosen[..., OUTPUT]
    return np.divmod(np.flatnonzero(is_chosen), 2 * scenario.tasks)


@compilable
def update_cache(state: State, values: Values, device: int, task: int, route: int) -> None:
    """After a request, keep its output or input if that is worth more per bit than what must go for it."""
    values.uses[device] += 1
    values.last_use[device, task] = values.uses[device]
    if route == OUTPUT_CACHED:
        return
    bits, item, own_input, replaced_bits = state.tables.bits, 2 * task + OUTPUT, 2 * task + INPUT, 0.0
    gain = _worth(state, values, device, item)
    if holds(state, device, own_input):
        gain, replaced_bits = gain * (1 - values.input_share[device]), bits[own_input]
    elif (
        route == INPUT_DOWNLOADED
        and bits[item] > state.free_bits[device]
        and values.input_share[device] * bits[item] > bits[own_input]
    ):
        item, gain = own_input, gain * values.input_share[device]
    if bits[item] > state.tables.cache_bits[device]:
        return
    while bits[item] - replaced_bits > state.free_bits[device]:
        count, victim, least = state.held_count[device], -1, gain / (bits[item] - replaced_bits)
        for _ in range(min(count, _COMPARED)):
            values.cursor[device] = values.cursor[device] + 1 if values.cursor[device] + 1 < count else 0
            other = int(state.held[device, values.cursor[device]])
            lost = _worth(state, values, device, other)
            if lost < least * bits[other] * (1 - 1e-9) and other != own_input:
                victim, least = other, lost / bits[other]
        if victim < 0:
            return
        drop(state, device, victim)
    drop(state, device, own_input)
    keep(state, device, item)


@compilable
def _worth(state: State, values: Values, device: int, item: int) -> float:
    task = item >> 1
    chance = (1 - values.repeats) * values.popularity[device, task]
    if values.repeats:
        chance += values.repeats * _MEMORY ** float(values.uses[device] - values.last_use[device, task])
    return chance * state.tables.bits[2 * task] * (values.input_share[device] if item & 1 == INPUT else 1.0)

"""The data of the multicasts' subproblems.

A *multicast* is one task on route 3 or 4. Its *members* are the (device, task) pairs that may receive it.
"""

import math
from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.compiled import allocating_kernel, inner_allocating_kernel, inner_kernel, kernel
from mecdash.solvers.knapsack.core import sort_falling
from mecdash.solvers.knapsack.items import GET_INPUT

_MOST_TABLED_MEMBERS = 12


class Multicasts(NamedTuple):
    """Multicast f sends task f's input, and multicast F + f its output."""

    first_member: Ints
    places: Ints
    """Each member's place in the flattened (2, pairs) array of multipliers."""
    chance: Floats
    """Each member's request probability."""
    unicast: Floats
    """Channel cost × rate: the cost of a slot in which only this member asks."""
    first_entry: Ints
    table: Floats
    """The exact cost of every receiver set, for the small multicasts that mix CPU speeds."""


def list_multicasts(problem: Problem) -> tuple[Multicasts, Bools]:
    """Each multicast's members, worst channel first, and which tasks mix CPU speeds but get no table.

    `prepare` must then fill the tables.
    """
    tasks, pairs = len(problem.output_rate), len(problem.task)
    may_get_input = problem.items[GET_INPUT] == 0
    sizes = np.concatenate([np.bincount(problem.task[who], minlength=tasks) for who in (may_get_input, ...)])
    first_member = np.concatenate([[0], sizes.cumsum()])
    places, (chance, unicast) = np.empty(first_member[-1], np.int64), np.empty((2, first_member[-1]))
    mixed = np.zeros(2 * tasks, dtype=bool)
    _enrol(problem, first_member[:-1].copy(), places, chance, unicast, np.zeros(tasks), mixed)

    entries = np.where(mixed & (sizes <= _MOST_TABLED_MEMBERS), 2 ** sizes.clip(max=_MOST_TABLED_MEMBERS), 0)
    while entries.sum() > np.clip(100 * pairs, 250_000, 4_000_000):
        entries[entries == entries.max()] = 0
    first_entry = np.concatenate([[0], entries.cumsum()])
    casts = Multicasts(first_member, places, chance, unicast, first_entry, np.empty(first_entry[-1]))
    return casts, (mixed & (entries == 0))[:tasks]


@kernel
def _enrol(
    problem: Problem,
    free: Ints,
    places: Ints,
    chance: Floats,
    unicast: Floats,
    last_rate: Floats,
    mixed: np.ndarray,
) -> None:
    tasks, pairs = len(problem.output_rate), len(problem.task)
    for device in range(len(problem.channel)):
        for pair in range(problem.first_pair[device], problem.first_pair[device + 1]):
            task = problem.task[pair]
            for side in range(0 if problem.items[GET_INPUT, pair] == 0 else 1, 2):
                rate = problem.output_rate[task] if side else problem.input_rate[pair]
                member = free[side * tasks + task]
                free[side * tasks + task] += 1
                places[member], chance[member] = side * pairs + pair, problem.chance[pair]
                unicast[member] = problem.channel[device] * rate
                if side == 0:
                    mixed[task] |= last_rate[task] > 0 and last_rate[task] != rate
                    last_rate[task] = rate


@allocating_kernel
def prepare(
    problem: Problem, casts: Multicasts, first: int, last: int, low: Floats, start: Floats, high: Floats
) -> None:
    """Tabulate or sort multicasts `first` to `last` − 1, and give each multiplier its range.

    An optimal multiplier lies between the member's least and greatest marginal cost. It starts at the
    marginal cost when each other member is in the set with probability ½.
    """
    for cast in range(first, last):
        begin, end = casts.first_member[cast], casts.first_member[cast + 1]
        places, chance, unicast = casts.places[begin:end], casts.chance[begin:end], casts.unicast[begin:end]
        table = casts.table[casts.first_entry[cast] : casts.first_entry[cast + 1]]
        if len(table):
            _tabulate(problem.input_rate, places, chance, unicast, table)
            _tabled_ranges(table, places, low, start, high)
            continue
        if cast < len(problem.output_rate):
            sort_falling(unicast, places, end - begin)
            for member in range(end - begin):
                chance[member] = problem.chance[places[member]]
        _marginal_costs(places, chance, unicast, 1.0, low)
        _marginal_costs(places, chance, unicast, 0.5, start)
        _marginal_costs(places, chance, unicast, 0.0, high)


@inner_kernel
def _marginal_costs(places: Ints, chance: Floats, unicast: Floats, presence: float, result: Floats) -> None:
    later, silent = 0.0, 1.0
    for member in range(len(places) - 1, -1, -1):
        result[places[member]] = chance[member] * max(unicast[member] - later, 0.0)
        later += presence * result[places[member]]
    for member in range(len(places)):
        result[places[member]] *= silent
        silent *= 1 - presence * chance[member]


@kernel
def split_costs(casts: Multicasts, first: int, last: int, is_receiver: Bools, multipliers: Floats) -> None:
    """Cost sharing: set the multipliers of untabled multicasts so that the receivers' sum to their cost.

    The other members' sum to what they would add. Each step down in `unicast` is split among the members
    above it in proportion to −log(1 − chance), so no set's multipliers exceed its cost.
    """
    for cast in range(first, last):
        if casts.first_entry[cast] < casts.first_entry[cast + 1]:
            continue
        begin, end = casts.first_member[cast], casts.first_member[cast + 1]
        for paying in (True, False):
            weight, silent, receivers_silent, price = 1e-300, 1.0, 1.0, 0.0
            for member in range(begin, end):
                place, chance = casts.places[member], casts.chance[member]
                if is_receiver[place] == paying:
                    multipliers[place] = price
                    weight, silent = weight + _weight(chance), silent * (1 - chance)
                elif not paying:
                    receivers_silent *= 1 - chance
                step = casts.unicast[member] - (casts.unicast[member + 1] if member + 1 < end else 0.0)
                price += step * receivers_silent * (1 - silent) / weight
            for member in range(begin, end):
                place = casts.places[member]
                if is_receiver[place] == paying:
                    multipliers[place] = _weight(casts.chance[member]) * (price - multipliers[place])


@inner_kernel
def _weight(chance: float) -> float:
    return -math.log1p(-min(chance, 1 - 1e-9))


@inner_allocating_kernel
def _tabulate(input_rate: Floats, places: Ints, chance: Floats, unicast: Floats, table: Floats) -> None:
    """E[max c · max R3] for every receiver set, as a bit mask whose bit n is the n-th member from the end."""
    size = len(places)
    rates, bits = np.empty(size), np.empty(size, np.int64)
    for bit in range(size):
        rates[bit], bits[bit] = input_rate[places[size - 1 - bit]], bit
    sort_falling(rates, bits, size)
    table[0] = 0.0
    for bit in range(size):
        member = size - 1 - bit
        own_rate = input_rate[places[member]]
        for better in range(1 << bit):
            mean_rate, silent = 0.0, 1.0
            for index in range(size):
                if rates[index] <= own_rate:
                    break
                asks = chance[size - 1 - bits[index]] * ((better >> bits[index]) & 1)
                mean_rate += silent * asks * rates[index]
                silent *= 1 - asks
            asking = unicast[member] * (silent + mean_rate / own_rate)
            table[(1 << bit) + better] = chance[member] * asking + (1 - chance[member]) * table[better]


@inner_kernel
def _tabled_ranges(table: Floats, places: Ints, low: Floats, start: Floats, high: Floats) -> None:
    for bit in range(len(places)):
        least, total, most = table[1 << bit], 0.0, 0.0
        for receivers in range(len(table)):
            if not (receivers >> bit) & 1:
                added = table[receivers + (1 << bit)] - table[receivers]
                least, total, most = min(least, added), total + added, max(most, added)
        place = places[len(places) - 1 - bit]
        low[place], start[place], high[place] = max(least, 0.0), max(2 * total / len(table), 0.0), most

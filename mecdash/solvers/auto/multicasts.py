"""The tasks' side of the bound. A *multicast* is one task on one route, with the pairs that may join it."""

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
    share: Ints
    """Each member's place in the flattened (2, pairs) array of shares."""
    chance: Floats
    alone: Floats
    """c·R, the cost of a slot in which only this member asks."""
    first_entry: Ints
    table: Floats
    """The exact cost of every audience, for the small multicasts that mix CPU speeds."""


def list_multicasts(problem: Problem) -> tuple[Multicasts, Bools]:
    """The members of each multicast, worst channel first, and which tasks mix speeds without a table.

    `prepare` finishes the job.
    """
    tasks, pairs = len(problem.output_rate), len(problem.task)
    may_get_input = problem.items[GET_INPUT] == 0
    sizes = np.concatenate([np.bincount(problem.task[who], minlength=tasks) for who in (may_get_input, ...)])
    first_member = np.concatenate([[0], sizes.cumsum()])
    share, (chance, alone) = np.empty(first_member[-1], np.int64), np.empty((2, first_member[-1]))
    mixed = np.zeros(2 * tasks, dtype=bool)
    _enrol(problem, first_member[:-1].copy(), share, chance, alone, np.zeros(tasks), mixed)

    entries = np.where(mixed & (sizes <= _MOST_TABLED_MEMBERS), 2 ** sizes.clip(max=_MOST_TABLED_MEMBERS), 0)
    while entries.sum() > np.clip(100 * pairs, 250_000, 4_000_000):
        entries[entries == entries.max()] = 0
    first_entry = np.concatenate([[0], entries.cumsum()])
    casts = Multicasts(first_member, share, chance, alone, first_entry, np.empty(first_entry[-1]))
    return casts, (mixed & (entries == 0))[:tasks]


@kernel
def _enrol(
    problem: Problem,
    free: Ints,
    share: Ints,
    chance: Floats,
    alone: Floats,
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
                share[member], chance[member] = side * pairs + pair, problem.chance[pair]
                alone[member] = problem.channel[device] * rate
                if side == 0:
                    mixed[task] |= last_rate[task] > 0 and last_rate[task] != rate
                    last_rate[task] = rate


@allocating_kernel
def prepare(
    problem: Problem, casts: Multicasts, first: int, last: int, low: Floats, start: Floats, high: Floats
) -> None:
    """Tabulate or sort multicasts `first` to `last` − 1, and give each member's range of shares.

    A share need never leave the range of the member's marginal costs. It starts at the marginal cost when
    every other member is half there.
    """
    for cast in range(first, last):
        begin, end = casts.first_member[cast], casts.first_member[cast + 1]
        share, chance, alone = casts.share[begin:end], casts.chance[begin:end], casts.alone[begin:end]
        table = casts.table[casts.first_entry[cast] : casts.first_entry[cast + 1]]
        if len(table):
            _tabulate(problem.input_rate, share, chance, alone, table)
            _tabled_ranges(table, share, low, start, high)
            continue
        if cast < len(problem.output_rate):
            sort_falling(alone, share, end - begin)
            for member in range(end - begin):
                chance[member] = problem.chance[share[member]]
        _marginal_costs(share, chance, alone, 1.0, low)
        _marginal_costs(share, chance, alone, 0.5, start)
        _marginal_costs(share, chance, alone, 0.0, high)


@inner_kernel
def _marginal_costs(share: Ints, chance: Floats, alone: Floats, presence: float, result: Floats) -> None:
    later, silent = 0.0, 1.0
    for member in range(len(share) - 1, -1, -1):
        result[share[member]] = chance[member] * max(alone[member] - later, 0.0)
        later += presence * result[share[member]]
    for member in range(len(share)):
        result[share[member]] *= silent
        silent *= 1 - presence * chance[member]


@kernel
def split_costs(casts: Multicasts, first: int, last: int, is_receiver: Bools, shares: Floats) -> None:
    """Set the shares of the untabled multicasts so that the receivers pay just what they cost together.

    The other members pay what they would add together. Each step down in `alone` is split among the members
    above it in proportion to −log(1 − chance), which charges no audience more than it costs.
    """
    for cast in range(first, last):
        if casts.first_entry[cast] < casts.first_entry[cast + 1]:
            continue
        begin, end = casts.first_member[cast], casts.first_member[cast + 1]
        for paying in (True, False):
            weight, silent, receivers_silent, price = 1e-300, 1.0, 1.0, 0.0
            for member in range(begin, end):
                place, chance = casts.share[member], casts.chance[member]
                if is_receiver[place] == paying:
                    shares[place] = price
                    weight, silent = weight + _weight(chance), silent * (1 - chance)
                elif not paying:
                    receivers_silent *= 1 - chance
                step = casts.alone[member] - (casts.alone[member + 1] if member + 1 < end else 0.0)
                price += step * receivers_silent * (1 - silent) / weight
            for member in range(begin, end):
                place = casts.share[member]
                if is_receiver[place] == paying:
                    shares[place] = _weight(casts.chance[member]) * (price - shares[place])


@inner_kernel
def _weight(chance: float) -> float:
    return -math.log1p(-min(chance, 1 - 1e-9))


@inner_allocating_kernel
def _tabulate(input_rate: Floats, share: Ints, chance: Floats, alone: Floats, table: Floats) -> None:
    """E[max c · max R3] for every audience. Bit n of an audience stands for the n-th member from the end."""
    size = len(share)
    rates, bits = np.empty(size), np.empty(size, np.int64)
    for bit in range(size):
        rates[bit], bits[bit] = input_rate[share[size - 1 - bit]], bit
    sort_falling(rates, bits, size)
    table[0] = 0.0
    for bit in range(size):
        member = size - 1 - bit
        own_rate = input_rate[share[member]]
        for better in range(1 << bit):
            mean_rate, silent = 0.0, 1.0
            for index in range(size):
                if rates[index] <= own_rate:
                    break
                asks = chance[size - 1 - bits[index]] * ((better >> bits[index]) & 1)
                mean_rate += silent * asks * rates[index]
                silent *= 1 - asks
            asking = alone[member] * (silent + mean_rate / own_rate)
            table[(1 << bit) + better] = chance[member] * asking + (1 - chance[member]) * table[better]


@inner_kernel
def _tabled_ranges(table: Floats, share: Ints, low: Floats, start: Floats, high: Floats) -> None:
    for bit in range(len(share)):
        least, total, most = table[1 << bit], 0.0, 0.0
        for audience in range(len(table)):
            if not (audience >> bit) & 1:
                added = table[audience + (1 << bit)] - table[audience]
                least, total, most = min(least, added), total + added, max(most, added)
        place = share[len(share) - 1 - bit]
        low[place], start[place], high[place] = max(least, 0.0), max(2 * total / len(table), 0.0), most

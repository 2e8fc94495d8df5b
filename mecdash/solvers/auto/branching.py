"""The best receiver set of a small mixed-speed multicast, by branch and bound, pruned by `grid`'s tables."""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.auto.grid import CHANCE, CHANNEL, JOINED, LEVEL, MULTIPLIER, RATE, Grid, look_up
from mecdash.solvers.compiled import inner_allocating_kernel, inner_kernel

_OPEN, _RECEIVERS, _COST, _PAID, _BOUND, _SILENT = range(6)


@inner_allocating_kernel
def branch(members: Floats, count: int, grid: Grid, most_nodes: int, slack: float) -> float:
    """Bound min(cost − multipliers), to within `slack` unless the nodes run out. Sets the row JOINED.

    A node has decided all but the first few members. It holds the true cost of those that joined and, for
    each distinct rate, the chance that nobody of that rate or more asks.
    """
    levels = grid.levels
    rates = np.empty((2, count + 1))
    kinds = _list_rates(members, count, levels, rates)
    stack, size = np.empty((count + 2, _SILENT + kinds)), 1
    for entry in range(_SILENT + kinds):
        stack[0, entry] = entry >= _SILENT
    stack[0, _OPEN], stack[0, _BOUND] = count, -1e300
    least = bound = 0.0
    best_set = 0
    while size:
        size -= 1
        out, into, member = stack[size], stack[size + 1], int(stack[size, _OPEN]) - 1
        if member < 0 and out[_COST] - out[_PAID] < least:
            least, best_set = out[_COST] - out[_PAID], int(out[_RECEIVERS])
        if member < 0 or out[_BOUND] >= least - slack or most_nodes <= 0:
            bound = min(bound, out[_BOUND] if member >= 0 else least)
            continue
        most_nodes -= 1
        chance, rate = members[CHANCE, member], members[RATE, member]
        mean_rate = rate
        for kind in range(kinds):
            into[_SILENT + kind] = out[_SILENT + kind] * (1 - chance * (rates[0, kind] <= rate))
            if rates[0, kind] > rate:
                mean_rate += (rates[0, kind] - rates[0, kind - 1]) * (1 - out[_SILENT + kind])
        into[_COST] = (1 - chance) * out[_COST] + chance * members[CHANNEL, member] * mean_rate
        into[_PAID], into[_RECEIVERS] = (
            out[_PAID] + members[MULTIPLIER, member],
            out[_RECEIVERS] + (1 << member),
        )
        for child in range(size, size + 2):
            mean = levels[0]
            for kind in range(1, kinds):
                mean += (rates[1, kind] - rates[1, kind - 1]) * (1 - stack[child, _SILENT + kind])
            rest = look_up(members, member, grid, stack[child, _COST], mean)
            stack[child, _BOUND] = rest - stack[child, _PAID]
            stack[child, _OPEN] = member
        if out[_BOUND] < into[_BOUND]:
            for entry in range(_SILENT + kinds):
                out[entry], into[entry] = into[entry], out[entry]
        size += 2
    for member in range(count):
        members[JOINED, member] = (best_set >> member) & 1
    return bound


@inner_kernel
def _list_rates(members: Floats, count: int, levels: Floats, rates: Floats) -> int:
    """Put the distinct rates, rising, in row 0, and their levels in row 1. Returns how many there are."""
    rates[0, 0], kinds = levels[0], 0
    while rates[0, kinds] < 1e300:
        rates[0, kinds + 1] = 1e300
        for member in range(count):
            if members[RATE, member] == rates[0, kinds]:
                rates[1, kinds] = levels[int(members[LEVEL, member])]
            elif members[RATE, member] > rates[0, kinds]:
                rates[0, kinds + 1] = min(rates[0, kinds + 1], members[RATE, member])
        kinds += 1
    return kinds

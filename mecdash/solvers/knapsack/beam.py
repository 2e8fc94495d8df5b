"""Beam search: dynamic programming over partial packings, keeping the most promising few at each item.

A partial packing is discarded if another dominates it on cost, cache and energy, or if its bound shows that
it cannot beat the incumbent. If more than `width` remain, the worst are dropped, and the least dropped bound
limits what is proved. With none dropped it is exact.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import allocating_kernel, inner_kernel, kernel
from mecdash.solvers.knapsack.completion import completion_bounds
from mecdash.solvers.knapsack.items import BANNED, cache_need, energy_need

COST, CACHE, ENERGY, BOUND = range(4)
_RIVALS = 4
_BINS = 64


@allocating_kernel
def new_beam(width: int, levels: int) -> tuple[Floats, Floats, np.ndarray, np.ndarray]:
    """Arrays for the partial packings, their children, the children's parents, and all back-pointers."""
    return (
        np.empty((4, width)),
        np.empty((4, 4 * width)),
        np.empty(4 * width + _BINS, np.int32),
        np.empty((levels, width), np.int32),
    )


@kernel
def advance(
    items: Floats,
    core: Ints,
    planes: Floats,
    tables: Floats,
    beam: tuple[Floats, Floats, np.ndarray, np.ndarray],
    alive: int,
    first: int,
    last: int,
    budget: float,
    cutoff: float,
) -> tuple[int, float]:
    """Decide core items `first` to `last` − 1. Returns the packings alive and the least dropped bound."""
    states, children, origins, trail = beam
    dropped = BANNED
    for level in range(first, last):
        count = _branch(items, core[level], planes, level, states, alive, children, origins, budget, cutoff)
        cache, energy, bounds = children[CACHE], children[ENERGY], children[BOUND, :count]
        completion_bounds(planes, tables, level + 1, cache, energy, bounds)
        alive, least = _keep_best(children, origins, count, states, trail, level, cutoff)
        dropped = min(dropped, least)
        if alive == 0:
            break
    return alive, dropped


@inner_kernel
def _branch(
    items: Floats,
    item: int,
    planes: Floats,
    level: int,
    states: Floats,
    alive: int,
    children: Floats,
    origins: np.ndarray,
    budget: float,
    cutoff: float,
) -> int:
    """Give every packing each choice. Merging from the back keeps them sorted by cache, then energy."""
    cache_price, energy_price = planes[0, 0], planes[1, 0]
    room = cutoff - planes[level + 3, 0]
    cheapest = BANNED
    for state in range(alive):
        priced = (
            states[COST, state] + cache_price * states[CACHE, state] + energy_price * states[ENERGY, state]
        )
        states[BOUND, state] = priced
        cheapest = min(cheapest, priced)
    count = 0
    for choice in range(3, -1, -1):
        cost = items[choice, item]
        cache, energy = cache_need(items, item, choice), energy_need(items, item, choice)
        most = room - cost - cache_price * cache - energy_price * energy
        if cheapest >= most:
            continue
        old = count - 1
        for state in range(alive):
            fits = max(states[CACHE, state] + cache, states[ENERGY, state] + energy) <= budget
            count += fits & (states[BOUND, state] < most)
        slot = count - 1
        for state in range(alive - 1, -1, -1):
            new_cache, new_energy = states[CACHE, state] + cache, states[ENERGY, state] + energy
            if max(new_cache, new_energy) > budget or states[BOUND, state] >= most:
                continue
            while old >= 0 and (
                children[CACHE, old] > new_cache
                or (children[CACHE, old] == new_cache and children[ENERGY, old] > new_energy)
            ):
                for row in range(3):
                    children[row, slot] = children[row, old]
                origins[slot] = origins[old]
                old, slot = old - 1, slot - 1
            children[COST, slot] = states[COST, state] + cost
            children[CACHE, slot], children[ENERGY, slot] = new_cache, new_energy
            origins[slot] = 4 * state + choice
            slot -= 1
    return count


@inner_kernel
def _keep_best(
    children: Floats,
    origins: np.ndarray,
    count: int,
    states: Floats,
    trail: np.ndarray,
    level: int,
    cutoff: float,
) -> tuple[int, float]:
    count, low, high = _discard_beaten(children, origins, count, cutoff)
    width, bins = states.shape[1], len(origins) - _BINS
    # A histogram of the bounds finds the cut faster than sorting them would.
    last_bin, spare = _BINS, 0
    scale = (_BINS - 1) / max(high - low, 1e-200)
    if count > width:
        for index in range(_BINS):
            origins[bins + index] = 0
        for child in range(count):
            origins[bins + int((children[BOUND, child] - low) * scale)] += 1
        last_bin, spare = 0, width
        while origins[bins + last_bin] <= spare:
            spare -= origins[bins + last_bin]
            last_bin += 1
    alive, dropped, best_is_due = 0, BANNED, last_bin == 0
    for child in range(count):
        bound = children[BOUND, child]
        index = int((bound - low) * scale)
        if best_is_due and bound == low:
            best_is_due, spare = False, spare - 1
        elif index == last_bin and spare > best_is_due:
            spare -= 1
        elif index >= last_bin or alive == width:
            dropped = min(dropped, bound)
            continue
        for row in range(3):
            states[row, alive] = children[row, child]
        trail[level, alive] = origins[child]
        alive += 1
    return alive, dropped


@inner_kernel
def _discard_beaten(
    children: Floats, origins: np.ndarray, count: int, cutoff: float
) -> tuple[int, float, float]:
    """Drop dominated and pruned children. Returns how many remain and the range of their bounds.

    Earlier children use no more cache. Comparing with the cheapest of them and the nearest few finds every
    beaten child when one budget matters, and many when both do.
    """
    kept, cheapest, low, high = 0, 0, BANNED, 0.0
    for child in range(count):
        cost, energy = children[COST, child], children[ENERGY, child]
        bound = cost + children[BOUND, child]
        if bound >= cutoff:
            continue
        if kept > 0:
            beaten = (children[COST, cheapest] <= cost) & (children[ENERGY, cheapest] <= energy)
            for rival in range(max(kept - _RIVALS, 0), kept):
                beaten |= (children[COST, rival] <= cost) & (children[ENERGY, rival] <= energy)
            if beaten:
                continue
            if children[CACHE, kept - 1] == children[CACHE, child] and children[ENERGY, kept - 1] == energy:
                kept -= 1
        children[COST, kept], children[CACHE, kept] = cost, children[CACHE, child]
        children[ENERGY, kept], children[BOUND, kept] = energy, bound
        origins[kept] = origins[child]
        if cost <= children[COST, cheapest]:
            cheapest = kept
        low, high, kept = min(low, bound), max(high, bound), kept + 1
    return kept, low, high


@kernel
def trace_back(core: Ints, states: Floats, alive: int, trail: np.ndarray, choices: np.ndarray) -> float:
    """Write the core's choices in the cheapest finished packing, and return its cost."""
    state = 0
    for other in range(alive):
        if states[COST, other] < states[COST, state]:
            state = other
    cost = states[COST, state]
    for level in range(len(core) - 1, -1, -1):
        choices[core[level]] = trail[level, state] & 3
        state = trail[level, state] >> 2
    return cost

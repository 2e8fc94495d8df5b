"""Improving one device's packing in a single call, as `auto` does thousands of times a second."""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.compiled import inner_allocating_kernel
from mecdash.solvers.knapsack.beam import CACHE, COST, ENERGY, advance, new_beam, trace_back
from mecdash.solvers.knapsack.completion import bounding_planes, cache_tables
from mecdash.solvers.knapsack.core import open_items
from mecdash.solvers.knapsack.items import GET_OUTPUT, packing_cost


@inner_allocating_kernel
def repack(
    items: Floats,
    count: int,
    prices: Floats,
    relaxed: float,
    choices: np.ndarray,
    width: int,
    budget: float,
    tolerance: float,
    slack: float,
) -> float:
    """Improve `choices`, which need not be feasible. Returns a bound on the least cost.

    `relaxed` is the bound that `prices` prove. Gains below `slack`, or below the share `tolerance` of the
    cost, are not sought.
    """
    cost, trial = packing_cost(items, count, choices, budget), np.empty(count, np.int8)
    edge_only_cost = 0.0
    for item in range(count):
        edge_only_cost += items[GET_OUTPUT, item]
    if cost > edge_only_cost:
        cost = edge_only_cost
        for item in range(count):
            choices[item] = GET_OUTPUT
    bound = relaxed
    # A quick pass on a small core comes first, as a better incumbent fixes more items for the full pass.
    for pass_width, most_gap in ((min(4, width), 0.5 * cost / max(count, 1)), (width, cost)):
        cutoff = cost - max(tolerance * cost, slack)
        if bound >= cutoff:
            break
        gap = min(cutoff - relaxed, most_gap)
        core, fixed_cost, cache, energy = open_items(items, count, prices, gap, trial)
        beam = new_beam(pass_width, len(core))
        states = beam[0]
        states[COST, 0], states[CACHE, 0], states[ENERGY, 0] = fixed_cost, cache, energy
        alive, dropped = int(max(cache, energy) <= budget and fixed_cost < cutoff), cutoff
        if alive:
            planes = bounding_planes(items, count, core, prices, gap, pass_width)
            tables = cache_tables(items, core, planes, gap, pass_width)
            first = alive - 1  # A literal 0 would make numba compile `advance` a second time.
            alive, dropped = advance(
                items, core, planes, tables, beam, alive, first, len(core), budget, cutoff
            )
        if alive:
            cost = trace_back(core, states, alive, beam[3], trial)
            for item in range(count):
                choices[item] = trial[item]
        bound = max(bound, min(dropped, relaxed + gap, cost))
    return bound

"""Improving one device's packing in a single call, as `auto` does thousands of times a second."""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.compiled import kernel
from mecdash.solvers.knapsack.beam import CACHE, COST, ENERGY, advance, new_beam, trace_back
from mecdash.solvers.knapsack.core import bounding_planes, open_items
from mecdash.solvers.knapsack.items import GET_OUTPUT, packing_cost


@kernel
def repack(
    items: Floats,
    count: int,
    prices: Floats,
    relaxed: float,
    choices: np.ndarray,
    width: int,
    budget: float,
    tolerance: float,
) -> float:
    """Improve `choices`, which need not be feasible. Returns a bound on the least cost.

    `relaxed` is the bound that `prices` prove. Gains below the share `tolerance` of the cost are not sought.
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
    # A narrow pass comes first: the better the packing to beat, the fewer items stay open.
    for pass_width in (min(2, width), width):
        cutoff = cost * (1 - tolerance)
        if bound >= cutoff:
            break
        core, fixed_cost, cache, energy = open_items(items, count, prices, cutoff - relaxed, trial)
        beam = new_beam(pass_width, len(core))
        states = beam[0]
        states[COST, 0], states[CACHE, 0], states[ENERGY, 0] = fixed_cost, cache, energy
        alive, dropped = np.int64(max(cache, energy) <= budget and fixed_cost < cutoff), cutoff
        if alive:
            planes = bounding_planes(items, core, prices)
            alive, dropped = advance(items, core, planes, beam, alive, np.int64(0), len(core), budget, cutoff)
        if alive:
            cost = trace_back(core, states, alive, beam[3], trial)
            for item in range(count):
                choices[item] = trial[item]
        bound = max(bound, min(dropped, cutoff, cost))
        if width <= 2:
            break
    return bound

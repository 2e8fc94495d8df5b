"""The knapsack's core: the items that reduced-cost fixing leaves open, in the order to branch on them."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import allocating_kernel, inner_kernel
from mecdash.solvers.knapsack.items import GET_OUTPUT, cache_need, cheapest_choice, energy_need, priced_costs


@allocating_kernel
def open_items(
    items: Floats, count: int, prices: Floats, gap: float, choices: np.ndarray
) -> tuple[Ints, float, float, float]:
    """The items whose second-best choice at `prices` is within `gap` of the best, most important first.

    In a packing that costs less than the bound at `prices` plus `gap`, every other item has its best choice.
    That goes into `choices`, and the cost, cache and energy of those items are returned too.
    """
    core, bulk = np.empty(count, np.int64), np.empty(count)
    size, cost, cache, energy = 0, 0.0, 0.0, 0.0
    for item in range(count):
        costs = priced_costs(items, item, prices[0], prices[1])
        best = cheapest_choice(costs)
        best_cache, best_energy = cache_need(items, item, best), energy_need(items, item, best)
        swing = -1.0
        for choice in range(4):
            if choice != best and costs[choice] - costs[best] < gap:
                cache_swing = prices[0] * abs(cache_need(items, item, choice) - best_cache)
                energy_swing = prices[1] * abs(energy_need(items, item, choice) - best_energy)
                # A choice that loses much at these prices is unlikely to be taken, so it counts for less.
                swing = max(swing, cache_swing + energy_swing - (costs[choice] - costs[best]), 0.0)
        if swing >= 0:
            # An item that saves much also goes early, or lesser ones would use up the budget that it needs.
            core[size], bulk[size] = item, max(swing, costs[GET_OUTPUT] - costs[best])
            size += 1
        else:
            choices[item] = best
            cost, cache, energy = cost + items[best, item], cache + best_cache, energy + best_energy
    sort_falling(bulk, core, size)
    return core[:size], cost, cache, energy


@inner_kernel
def sort_falling(keys: Floats, values: Ints, count: int) -> None:
    """Shell sort of the first `count` keys with their values. It compiles far faster than numba's argsort."""
    stride = 1
    while stride * 9 < count:
        stride = 3 * stride + 1
    while stride > 0:
        for index in range(stride, count):
            key, value, slot = keys[index], values[index], index
            while slot >= stride and keys[slot - stride] < key:
                keys[slot], values[slot] = keys[slot - stride], values[slot - stride]
                slot -= stride
            keys[slot], values[slot] = key, value
        stride //= 3

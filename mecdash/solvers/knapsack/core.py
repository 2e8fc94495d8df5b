"""The items that prices leave open, and bounds on what finishing a partial packing must cost."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import kernel
from mecdash.solvers.knapsack.items import (
    BOUND_BUDGET,
    cache_need,
    cheapest_choice,
    energy_need,
    priced_costs,
)

# Any prices give a valid bound. Deciding an item moves the best prices, so a fan of them is tried:
# the relaxation's own first, then each price moved alone, then both.
_ALONE = (-1, -0.75, -0.55, -0.35, -0.15, -0.04, 0.04, 0.15, 0.5, 1.5)
_TOGETHER = [(a * size, b * size) for size in (0.08, 0.35) for a in (-1, 1) for b in (-1, 1)]
_FAR = [(-0.7, -0.7), (-0.55, 0.1), (-0.55, -0.1)]
_SHIFTS = np.array([(0, 0), *((a, 0) for a in _ALONE), *((0, a) for a in _ALONE), *_TOGETHER, *_FAR]).T.copy()
PLANES = _SHIFTS.shape[1]


@kernel
def open_items(
    items: Floats, count: int, prices: Floats, gap: float, choices: np.ndarray
) -> tuple[Ints, float, float, float]:
    """The items whose second-best choice at `prices` is within `gap` of the best, bulkiest first.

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
                swing = max(swing, cache_swing + energy_swing - (costs[choice] - costs[best]), 0.0)
        if swing >= 0:
            core[size], bulk[size] = item, swing
            size += 1
        else:
            choices[item] = best
            cost, cache, energy = cost + items[best, item], cache + best_cache, energy + best_energy
    sort_falling(bulk, core, size)
    return core[:size], cost, cache, energy


@kernel
def bounding_planes(items: Floats, core: Ints, prices: Floats) -> Floats:
    """Rows 0 and 1 are cache and energy prices, a pair a column.

    Row 2 + n, plus the priced cache and energy in use, is at most the cost of core items n and later.
    """
    planes = np.empty((len(core) + 3, PLANES))
    floor = 0.05 * (prices[0] + prices[1])
    for plane in range(PLANES):
        for row in range(2):
            planes[row, plane] = max(prices[row] + _SHIFTS[row, plane] * max(prices[row], floor), 0.0)
        planes[len(core) + 2, plane] = -(planes[0, plane] + planes[1, plane]) * BOUND_BUDGET
    for level in range(len(core) - 1, -1, -1):
        item = core[level]
        for plane in range(PLANES):
            one, two, three, four = priced_costs(items, item, planes[0, plane], planes[1, plane])
            planes[level + 2, plane] = planes[level + 3, plane] + min(min(one, two), min(three, four))
    return planes


@kernel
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

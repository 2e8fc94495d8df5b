"""Lower bounds on what it costs to finish a partial packing."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.compiled import allocating_kernel, inner_allocating_kernel, inner_kernel
from mecdash.solvers.knapsack.items import INPUT_NEED, KEEP_INPUT, OUTPUT_NEED, cheapest_choice, priced_costs
from mecdash.solvers.knapsack.relaxation import relax

# Any prices give a valid bound. Deciding an item moves the best prices, so a fan of relative shifts
# (cache, energy) is tried. The first is the relaxation's own, and the first three also price the tables.
_SHIFTS = np.array(
    [
        *((0, shift) for shift in (0, -0.15, 0.15, -0.04, 0.04, -0.35, 0.5, -0.55, -0.75, -1, 1.5)),
        *((shift, 0) for shift in (-0.15, 0.15, -0.04, 0.04, -0.35, 0.5, -0.55, -0.75, -1, 1.5)),
        *((a * size, b * size) for size in (0.08, 0.35) for a in (-1, 1) for b in (-1, 1)),
        *((-0.7, -0.7), (-0.55, 0.1), (-0.55, -0.1)),
    ]
).T.copy()
_FAN = _SHIFTS.shape[1]
_WIDTH_PER_PROBE = 8
_MOST_PROBES = 32
_TABLES = 3
_CELLS_PER_WIDTH = 32
_MOST_CELLS_IN_ALL = 1_500_000
_ROUNDING = 1e-9


@allocating_kernel
def bounding_planes(items: Floats, count: int, core: Ints, prices: Floats, gap: float, width: int) -> Floats:
    """Lagrangian bounds at several prices, one a column. Rows 0 and 1 are the cache and energy prices.

    Row 2 + n, plus the priced cache and energy in use, is at most the cost of core items n and later.
    """
    probed = _probed_prices(items, count, core, prices, gap, min(width // _WIDTH_PER_PROBE, _MOST_PROBES))
    planes = np.empty((len(core) + 3, _FAN + len(probed)))
    floor = 0.05 * (prices[0] + prices[1])
    for plane in range(planes.shape[1]):
        for row in range(2):
            if plane < _FAN:
                planes[row, plane] = max(prices[row] + _SHIFTS[row, plane] * max(prices[row], floor), 0.0)
            else:
                planes[row, plane] = probed[plane - _FAN, row]
        planes[len(core) + 2, plane] = -(planes[0, plane] + planes[1, plane]) * BOUND_BUDGET
    for level in range(len(core) - 1, -1, -1):
        item = core[level]
        for plane in range(planes.shape[1]):
            one, two, three, four = priced_costs(items, item, planes[0, plane], planes[1, plane])
            planes[level + 2, plane] = planes[level + 3, plane] + min(min(one, two), min(three, four))
    return planes


@inner_allocating_kernel
def _probed_prices(items: Floats, count: int, core: Ints, prices: Floats, gap: float, most: int) -> Floats:
    """Probing: the LP's prices with one of the first core items fixed to a choice, one pair a row."""
    probed, mixture, saved, found = np.empty((most, 2)), np.empty((3, 3)), np.empty(4), 0
    for item in core:
        costs = priced_costs(items, item, prices[0], prices[1])
        for held in range(4):
            if found == most:
                return probed
            if costs[held] - costs[cheapest_choice(costs)] >= gap:
                continue
            for choice in range(4):
                saved[choice] = items[choice, item]
                items[choice, item] += (prices[0] + prices[1]) * (choice != held)
            probed[found, 0], probed[found, 1] = prices[0], prices[1]
            relax(items, count, probed[found], 1e-5, mixture)
            for choice in range(4):
                items[choice, item] = saved[choice]
            found += 1
    return probed[:found]


@allocating_kernel
def cache_tables(items: Floats, core: Ints, planes: Floats, gap: float, width: int) -> Floats:
    """Bounds by dynamic programming over the cache, with only energy priced, so unusable leftovers count.

    Row 3·n + p holds, for each number of free cells of cache, the least cost of core items n and later at
    plane p's energy price. Needs are rounded down to whole cells. There are no rows if that loses the `gap`.
    """
    cells = min(_CELLS_PER_WIDTH * width, _MOST_CELLS_IN_ALL // (_TABLES * (len(core) + 1)))
    cached = 1
    for item in core:
        cached += cheapest_choice(priced_costs(items, item, planes[0, 0], planes[1, 0])) <= KEEP_INPUT
    useful = 0 < planes[0, 0] * cached < gap * cells
    tables = np.empty((_TABLES * (len(core) + 1) * useful, cells + 1))
    for row in range(len(tables) - 1, -1, -1):
        level, energy_price, table = row // _TABLES, planes[1, row % _TABLES], tables[row]
        if level == len(core):
            for free in range(cells + 1):
                table[free] = -energy_price * BOUND_BUDGET
            continue
        item, rest = core[level], tables[row + _TABLES]
        costs = priced_costs(items, item, 0.0, energy_price)
        for free in range(cells + 1):
            table[free] = rest[free] + min(costs[2], costs[3])
        for cost, need in ((costs[0], items[OUTPUT_NEED, item]), (costs[1], items[INPUT_NEED, item])):
            roomy = table[int(need * cells * (1 - _ROUNDING)) :]
            for free in range(len(roomy)):
                roomy[free] = min(roomy[free], rest[free] + cost)
    return tables


@inner_kernel
def completion_bounds(
    planes: Floats, tables: Floats, level: int, cache: Floats, energy: Floats, bounds: Floats
) -> None:
    """For packings that use this `cache` and `energy`, bound the cost of core items `level` and later."""
    for state in range(len(bounds)):
        bounds[state] = 0.0
    for plane in range(planes.shape[1]):
        cache_price, energy_price, rest = planes[0, plane], planes[1, plane], planes[level + 2, plane]
        for state in range(len(bounds)):
            bounds[state] = max(
                bounds[state], rest + cache_price * cache[state] + energy_price * energy[state]
            )
    if len(tables):
        cells = tables.shape[1] - 1
        for state in range(len(bounds)):
            free = int((BOUND_BUDGET + _ROUNDING - cache[state]) * cells)
            for plane in range(_TABLES):
                rest = tables[_TABLES * level + plane, free]
                bounds[state] = max(bounds[state], rest + planes[1, plane] * energy[state])

"""The knapsack's linear relaxation, by column generation on the prices of cache and energy."""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.compiled import allocating_kernel, inner_kernel
from mecdash.solvers.knapsack.items import ENERGY_NEED, GET_OUTPUT, INPUT_NEED, OUTPUT_NEED, priced_costs

# A column is the packing that is cheapest at some prices. The first two columns are the budgets' slacks.
_CACHE, _ENERGY, _WEIGHT, _COST, _CACHE_PRICE, _ENERGY_PRICE = range(6)
_MOST_COLUMNS = 64
_FIRST_TRIES = ((1.04, 1.04), (0.94, 1.02), (1.02, 0.94))
PROHIBITIVE_PRICE = 1e20


@allocating_kernel
def relax(items: Floats, count: int, prices: Floats, tolerance: float, mixture: Floats) -> float:
    """A lower bound on the cost of every feasible packing, within `tolerance` (relative) of the LP's.

    `prices` (cache, energy) holds a guess and receives the prices that prove the bound. Each of the three
    rows of `mixture` receives (weight, cache price, energy price): the LP's solution is the weighted mean
    of the packings that are cheapest at those prices.
    """
    columns = np.zeros((_MOST_COLUMNS, 6))
    inverse = np.zeros((3, 3))
    basis = np.empty(3, np.int64)
    for row in range(3):
        columns[row, row] = inverse[row, row] = 1.0
        basis[row] = row
    columns[2, _CACHE_PRICE] = columns[2, _ENERGY_PRICE] = PROHIBITIVE_PRICE
    for item in range(count):
        columns[2, _COST] += items[GET_OUTPUT, item]
    noise = 1e-14 * columns[2, _COST]

    bound = -1.0
    cache_guess, energy_guess = prices[0], prices[1]
    cache_price = energy_price = 0.0
    mixed_cost = columns[2, _COST]
    for used in range(3, _MOST_COLUMNS):
        if used < 6:
            cache_price = cache_guess * _FIRST_TRIES[used - 3][0]
            energy_price = energy_guess * _FIRST_TRIES[used - 3][1]
        cost, cache, energy = _cheapest_packing(items, count, cache_price, energy_price)
        columns[used, _CACHE], columns[used, _ENERGY], columns[used, _WEIGHT] = cache, energy, 1.0
        columns[used, _COST] = cost
        columns[used, _CACHE_PRICE], columns[used, _ENERGY_PRICE] = cache_price, energy_price
        value = cost + cache_price * (cache - BOUND_BUDGET) + energy_price * (energy - BOUND_BUDGET)
        if value > bound:
            bound, prices[0], prices[1] = value, cache_price, energy_price
        if used >= 5:
            mixed_cost, cache_price, energy_price = _mix_columns(columns, used + 1, basis, inverse, noise)
        if mixed_cost - bound <= tolerance * mixed_cost + noise:
            break
    for row in range(3):
        mixture[row, 0] = _level(inverse, row) * columns[basis[row], _WEIGHT]
        mixture[row, 1] = columns[basis[row], _CACHE_PRICE]
        mixture[row, 2] = columns[basis[row], _ENERGY_PRICE]
    return bound


@inner_kernel
def _cheapest_packing(
    items: Floats, count: int, cache_price: float, energy_price: float
) -> tuple[float, float, float]:
    """The cost, cache and energy of the cheapest packing at these prices. Branch-free, so it vectorises."""
    cost = cache = energy = 0.0
    for item in range(count):
        one, two, three, four = priced_costs(items, item, cache_price, energy_price)
        output_need, input_need = items[OUTPUT_NEED, item], items[INPUT_NEED, item]
        cost_one, cost_two, cost_three = items[0, item], items[1, item], items[2, item]
        energy_need = items[ENERGY_NEED, item]
        keeps = min(one, two) <= min(three, four)
        cost += (cost_one if one <= two else cost_two) if keeps else (cost_three if three <= four else four)
        cache += (output_need if one <= two else input_need) if keeps else 0.0
        energy += (0.0 if one <= two else energy_need) if keeps else (energy_need if three <= four else 0.0)
    return cost, cache, energy


@inner_kernel
def _level(inverse: Floats, row: int) -> float:
    return max((inverse[row, 0] + inverse[row, 1]) * BOUND_BUDGET + inverse[row, 2], 0.0)


@inner_kernel
def _mix_columns(
    columns: Floats, used: int, basis: np.ndarray, inverse: Floats, noise: float
) -> tuple[float, float, float]:
    """The simplex method on three rows: the least cost of a mixture within budget, and its prices."""
    cache_price = energy_price = level = 0.0
    for _ in range(20):
        cache_price = energy_price = level = 0.0
        for row in range(3):
            cost = columns[basis[row], _COST]
            cache_price -= cost * inverse[row, 0]
            energy_price -= cost * inverse[row, 1]
            level += cost * inverse[row, 2]
        entering, steepest = -1, -noise
        for column in range(used):
            reduced = columns[column, _COST] - level * columns[column, _WEIGHT]
            reduced += cache_price * columns[column, _CACHE] + energy_price * columns[column, _ENERGY]
            if reduced < steepest:
                entering, steepest = column, reduced
        if entering < 0 or not _pivot(columns, entering, basis, inverse):
            break
    return level - (cache_price + energy_price) * BOUND_BUDGET, max(cache_price, 0.0), max(energy_price, 0.0)


@inner_kernel
def _pivot(columns: Floats, entering: int, basis: np.ndarray, inverse: Floats) -> bool:
    cache, energy, weight = columns[entering, _CACHE], columns[entering, _ENERGY], columns[entering, _WEIGHT]
    rates = (
        inverse[0, 0] * cache + inverse[0, 1] * energy + inverse[0, 2] * weight,
        inverse[1, 0] * cache + inverse[1, 1] * energy + inverse[1, 2] * weight,
        inverse[2, 0] * cache + inverse[2, 1] * energy + inverse[2, 2] * weight,
    )
    leaving, shortest = -1, 1e300
    for row in range(3):
        if rates[row] > 1e-11 and _level(inverse, row) < shortest * rates[row]:
            leaving, shortest = row, _level(inverse, row) / rates[row]
    if leaving < 0:
        return False
    for column in range(3):
        scaled = inverse[leaving, column] / rates[leaving]
        for row in range(3):
            inverse[row, column] -= rates[row] * scaled
        inverse[leaving, column] = scaled
    basis[leaving] = entering
    return True

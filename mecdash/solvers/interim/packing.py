"""One device's knapsack, nearly solved in plain numpy: price the two budgets, then search a beam.

`costs` has shape (F, 4) and is infinite on closed routes. `needs` has shape (2, F, 4): shares of the cache
and of the energy. A packing is a column, 0 to 3, for each task.
"""

import math

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET

_EDGE = 3
_PRICING_STEPS = 60
_SEARCHED_TASKS = 64
_WIDTH = 64
_PRICE_FACTORS = np.array([0, 0.1, 0.3, 0.6, 0.85, 1, 1.2, 1.7, 3, 10])
_ROUNDING = 1e-12


def pack(costs: Floats, needs: Floats, cells: int) -> tuple[Ints, float]:
    """A packing that fits, and a bound on the cost of any.

    The beam search divides each budget into `cells` steps; 0 skips it.
    """
    prices, bound = _prices(costs, needs)
    priced_costs = costs + np.tensordot(prices, needs, 1)
    packing = _filled(priced_costs, needs)
    if cells:
        # The tasks with the smallest reduced costs are decided again, the costliest first.
        every = np.arange(len(packing))
        doubts = np.sort(priced_costs - priced_costs[every, packing, None], axis=1)[:, 1]
        tasks = np.flatnonzero(doubts < np.inf)
        tasks = tasks[np.argsort(doubts[tasks])[:_SEARCHED_TASKS]]
        tasks = tasks[np.argsort(-costs[tasks, _EDGE])]
        before, packing[tasks] = packing.copy(), _EDGE
        left = ANSWER_BUDGET - needs[:, every, packing].sum(axis=1)
        packing[tasks] = _searched(costs[tasks], needs[:, tasks], left.clip(min=0), prices, cells)
        if costs[every, before].sum() < costs[every, packing].sum():
            packing = before
    return packing, bound


def _prices(costs: Floats, needs: Floats) -> tuple[Floats, float]:
    """The prices of cache and energy, and the Lagrangian bound that they prove.

    They come from the ellipsoid method. Neither can be worth more than sending every output.
    """
    flat_costs, flat_needs, rows = costs.ravel(), needs.reshape(2, -1), np.arange(0, costs.size, 4)
    most = float(costs[:, _EDGE].sum())
    best, bound = (0.0, 0.0), float(costs.min(axis=1).sum()) * (1 - _ROUNDING)
    # The ellipse's centre, and its matrix [[xx, xy], [xy, yy]], in units of `most`.
    x = y = xx = yy = 0.5
    xy = 0.0
    for _ in range(_PRICING_STEPS):
        if min(x, y) < 0:
            slope_x, slope_y = (1.0, 0.0) if x < y else (0.0, 1.0)
        else:
            totals = flat_costs + np.dot((most * x, most * y), flat_needs)
            cheapest = rows + totals.reshape(-1, 4).argmin(axis=1)
            paid = float(totals.take(cheapest).sum()) * (1 - _ROUNDING) - most * (x + y) * BOUND_BUDGET
            if paid > bound:
                best, bound = (most * x, most * y), paid
            slope_x, slope_y = (flat_needs.take(cheapest, axis=1).sum(axis=1) - 1).tolist()
        step_x, step_y = xx * slope_x + xy * slope_y, xy * slope_x + yy * slope_y
        if (square := step_x * slope_x + step_y * slope_y) <= 0:
            break
        step_x, step_y = step_x / math.sqrt(square), step_y / math.sqrt(square)
        x, y = x + step_x / 3, y + step_y / 3
        xx, yy = 4 / 3 * (xx - 2 / 3 * step_x**2), 4 / 3 * (yy - 2 / 3 * step_y**2)
        xy = 4 / 3 * (xy - 2 / 3 * step_x * step_y)
    return np.array(best), bound


def _filled(priced_costs: Floats, needs: Floats) -> Ints:
    """The tasks that gain most go first, each on its cheapest route that still fits."""
    packing = np.full(len(priced_costs), _EDGE)
    gains = priced_costs[:, _EDGE] - priced_costs.min(axis=1)
    tasks = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]
    cache_left = energy_left = ANSWER_BUDGET
    for task, columns, cache, energy in zip(
        tasks.tolist(), priced_costs[tasks].argsort(axis=1).tolist(), *needs[:, tasks].tolist(), strict=True
    ):
        column = next(
            c for c in columns if c == _EDGE or (cache[c] <= cache_left and energy[c] <= energy_left)
        )
        packing[task], cache_left, energy_left = (
            column,
            cache_left - cache[column],
            energy_left - energy[column],
        )
    return packing


def _searched(costs: Floats, needs: Floats, left: Floats, prices: Floats, cells: int) -> Ints:
    """Partial packings are ranked by the best of their Lagrangian bounds on a grid around `prices`."""
    around = np.maximum(prices, 0.05 * prices.max())
    grid = np.stack(np.meshgrid(*np.outer(around, _PRICE_FACTORS))).reshape(2, -1)
    least = (costs[:, :, None] + np.tensordot(needs, grid, (0, 0))).min(axis=1)
    later = least[::-1].cumsum(axis=0)[::-1] - least
    # A state is its cost, and its use of each budget less what is left of that.
    states, steps = np.array([[0.0, *-left]]), np.stack([costs, *needs], axis=2)
    per_share = cells / left.clip(min=1e-9)
    weights, kept = np.vstack([np.ones(grid.shape[1]), grid]), []
    for step, later_costs in zip(steps, later, strict=True):
        states = (states[:, None] + step).reshape(-1, 3)
        fitting = np.flatnonzero((states[:, 0] < np.inf) & (states[:, 1] <= 0) & (states[:, 2] <= 0))
        bounds = (states[fitting] @ weights + later_costs).max(axis=1)
        ranked = fitting[bounds.argsort()]
        # The bounds overrate leftover budget that no task fits, so keep states with different leftovers.
        cell = (states[ranked, 1:] * per_share).astype(np.int64) @ (1, 2**20)
        kept.append(ranked[np.sort(np.unique(cell, return_index=True)[1])[:_WIDTH]])
        states = states[kept[-1]]
    packing, state = np.empty(len(costs), dtype=np.int64), int(states[:, 0].argmin())
    for task in reversed(range(len(costs))):
        state, packing[task] = divmod(int(kept[task][state]), 4)
    return packing

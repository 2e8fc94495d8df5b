"""Randomised rounding: each device draws routes with the iterate's weights, and keeps its cheapest draw.

Rounding by weight drops a split task whatever it costs. Where a few tasks fill a budget, that is most of the
cost, and it is better to keep the task and drop others.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints, Routes
from mecdash.solvers.budgets import ANSWER_BUDGET
from mecdash.solvers.cccp.problem import PenalisedProblem
from mecdash.solvers.rounding import as_weights

_EDGE = 3
_TASKS = 32
_MOST_DRAWS = 32
_MOST_DRAWN_PAIRS = 40_000


def redrawn(problem: PenalisedProblem, x: Floats, routes: Routes, rng: np.random.Generator) -> Routes:
    """The feasible `routes`, with each device's costliest tasks rounded again where that costs less."""
    tasks = np.argsort(-problem.weight, axis=1, kind="stable")[:, :_TASKS]
    draws = min(_MOST_DRAWS, _MOST_DRAWN_PAIRS // tasks.size)
    if not draws:
        return routes
    choices, devices = problem.choices, np.arange(len(x))
    pairs = devices[:, None], tasks
    shares = np.stack([choices.cache_share, choices.energy_share])
    held = as_weights(routes)
    held[pairs] = 0.0
    left = ANSWER_BUDGET - (shares * held).sum(axis=(2, 3))
    needs, costs = shares[:, *pairs, :_EDGE], problem.added_costs(x)[pairs]

    drawn = (rng.random((draws, *tasks.shape, 1)) >= x[pairs].cumsum(axis=2)[..., :_EDGE]).sum(axis=3)
    is_drawn = drawn[..., None] == np.arange(_EDGE)
    savings = costs[..., _EDGE:] - costs[..., :_EDGE]
    # Drawn routes go first, and others take what is left: both by saving per budget, with some noise.
    worth = np.log(savings.clip(min=1e-100) / needs.sum(axis=0).clip(min=1e-100))
    ranks = 1e3 * is_drawn + worth + rng.random((draws, 1, 1, 1)) * rng.standard_normal(is_drawn.shape)
    ranks[~(choices.usable[pairs][..., :_EDGE] & (is_drawn | (savings > 0)))] = -np.inf

    columns = np.concatenate([routes[pairs][None] - 1, _filled(ranks, needs, left)])
    totals = np.take_along_axis(costs[None], columns[..., None], axis=3).sum(axis=(2, 3))
    routes = routes.copy()
    routes[pairs] = columns[totals.argmin(axis=0), devices] + 1
    return routes


def _filled(ranks: Floats, needs: Floats, left: Floats) -> Ints:
    """In each draw, each device takes routes 1–3 by falling rank while they fit. Gives their columns."""
    draws, devices, tasks, _ = ranks.shape
    ranks = ranks.reshape(draws * devices, -1)
    row = np.arange(len(ranks))
    order = np.argsort(-ranks, axis=1).T[: np.isfinite(ranks).sum(axis=1).max()]
    caches, energies = needs.reshape(2, devices, -1)[:, row % devices, order]
    caches[np.isinf(ranks[row, order])] = np.inf
    cache_left, energy_left = np.tile(left, draws)
    columns = np.full(len(row) * tasks, _EDGE)
    for pair, column, cache, energy in zip(
        row * tasks + order // _EDGE, order % _EDGE, caches, energies, strict=True
    ):
        takes = (cache <= cache_left) & (energy <= energy_left) & (columns[pair] == _EDGE)
        columns[pair[takes]] = column[takes]
        np.subtract(cache_left, cache, out=cache_left, where=takes)
        np.subtract(energy_left, energy, out=energy_left, where=takes)
    return columns.reshape(draws, devices, tasks)

"""From fractional routes to a feasible plan. It follows the weights and looks at no cost."""

import numpy as np

from mecdash.model.arrays import Floats, Routes
from mecdash.model.evaluator import bandwidth_hz
from mecdash.model.plan import EDGE_COMPUTED, ROUTES, edge_only
from mecdash.solvers.budgets import ANSWER_BUDGET
from mecdash.solvers.choices import Choices
from mecdash.solvers.run import Run

WHOLE = 0.999
"""A weight above this counts as 1, and one below 1 − WHOLE as 0."""


def as_weights(routes: Routes) -> Floats:
    """The paper's x: shape (K, F, 4), with a 1 on each pair's route."""
    return (routes[:, :, None] == ROUTES).astype(float)


def fractional_share(weights: Floats) -> float:
    """The share of (device, task) pairs that are not on one route."""
    return float((weights.max(axis=2) < WHOLE).mean())


def rounded(choices: Choices, weights: Floats) -> Routes:
    """Each device takes its routes by falling weight while they fit. What is left goes to route 4."""
    weights = np.where(choices.usable, weights, 0.0)
    routes = np.full(weights.shape[:2], EDGE_COMPUTED, dtype=np.int8)
    for device, row in enumerate(routes):
        tasks, columns = np.nonzero(weights[device, :, :3] > 1 - WHOLE)
        order = np.argsort(-weights[device, tasks, columns], kind="stable")
        tasks, columns = tasks[order], columns[order]
        cache_left = energy_left = ANSWER_BUDGET
        placed: dict[int, int] = {}
        for task, column, cache, energy in zip(
            tasks.tolist(),
            columns.tolist(),
            choices.cache_share[device, tasks, columns].tolist(),
            choices.energy_share[device, tasks, columns].tolist(),
            strict=True,
        ):
            if task not in placed and cache <= cache_left and energy <= energy_left:
                placed[task] = ROUTES[column]
                cache_left -= cache
                energy_left -= energy
        row[list(placed)] = list(placed.values())
    return routes


def starting_routes(run: Run, choices: Choices) -> Routes:
    """The caller's start made feasible, or else edge-only. Its cost is noted, but it is not offered."""
    routes = edge_only(run.scenario) if run.start is None else rounded(choices, as_weights(run.start))
    run.note_start(bandwidth_hz(run.scenario, routes))
    return routes

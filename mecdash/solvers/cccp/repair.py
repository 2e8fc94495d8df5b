"""Round CCCP's iterate, which a tight budget leaves fractional, and refill the budget that this frees."""

import numpy as np

from mecdash.model.arrays import Floats, Routes
from mecdash.model.plan import INPUT_DOWNLOADED, ROUTES
from mecdash.model.scenario import Scenario
from mecdash.solvers.choices import Choices
from mecdash.solvers.rounding import as_weights, rounded


def repaired(scenario: Scenario, choices: Choices, x: Floats) -> Routes:
    """A feasible plan near `x`. The refill stays within what `x` spent, so a whole `x` comes back as is."""
    rate_bps = np.zeros(x.shape)
    rate_bps[:, :, 2] = np.where(choices.usable[:, :, 2], scenario.input_rate_bps, 0.0)
    rate_bps[:, :, 3] = scenario.output_rate_bps
    # A small weight on route 3 comes from relaxing max × max, unless the input is the smaller download.
    weights = x.copy()
    weights[(rate_bps[:, :, 2] >= rate_bps[:, :, 3]) & (x[:, :, 2] <= x[:, :, 3]), 2] = 0.0
    routes = rounded(choices, weights)

    shares = np.stack([choices.cache_share, choices.energy_share])
    spare = np.minimum((shares * x).sum(axis=(2, 3)), 1.0) - (shares * as_weights(routes)).sum(axis=(2, 3))
    held = routes[:, :, None].astype(np.int64) - 1
    needs = shares - np.take_along_axis(shares, held[None], axis=3)
    saving = scenario.popularity[:, :, None] * (np.take_along_axis(rate_bps, held, axis=2) - rate_bps)
    spare = np.maximum(spare, 0.0)
    fits = (needs <= spare[:, :, None, None]).all(axis=0) & (needs > 0).any(axis=0)
    device, task, column = np.nonzero(choices.usable & fits & (saving > 0) & (held >= INPUT_DOWNLOADED - 1))
    need = needs[:, device, task, column]
    order = np.argsort(-saving[device, task, column] / need.clip(min=0).sum(axis=0), kind="stable")

    cache_left, energy_left = spare.tolist()
    moved: set[tuple[int, int]] = set()
    candidates = (part[order].tolist() for part in (device, task, column, *need))
    for k, f, j, cache, energy in zip(*candidates, strict=True):
        if (k, f) not in moved and cache <= cache_left[k] and energy <= energy_left[k]:
            moved.add((k, f))
            routes[k, f] = ROUTES[j]
            cache_left[k] -= cache
            energy_left[k] -= energy
    return routes

"""The routes open to each (device, task), and what they take as shares of the device's budgets."""

import dataclasses

import numpy as np

from mecdash.model.arrays import Bools, Floats
from mecdash.model.evaluator import mean_worst_channel
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import BOUND_BUDGET


@dataclasses.dataclass(frozen=True)
class Choices:
    """Arrays of shape (K, F, 4); the last axis is the route. Shares are zero where a route is closed."""

    usable: Bools
    cache_share: Floats
    energy_share: Floats


def route_choices(scenario: Scenario) -> Choices:
    """Close the routes that no optimal plan needs. Route 4 always stays open.

    A route is closed if the device never asks for the task, if it misses the deadline or overruns a budget
    on its own, or if this one download would cost more than serving the whole task from the edge.
    """
    needs_bits = np.zeros((scenario.tasks, 4))
    needs_bits[:, 0], needs_bits[:, 1] = scenario.output_bits, scenario.input_bits
    cache_share = _share(needs_bits, scenario.cache_bits)
    energy_share = _share(scenario.mean_energy_j[:, :, None] * [0, 1, 1, 0], scenario.energy_j)

    asks = scenario.popularity > 0
    edge_hz = scenario.output_rate_bps * mean_worst_channel(scenario.hz_per_bps, scenario.popularity)
    input_rate_bps = np.where(scenario.can_download_input, scenario.input_rate_bps, 0.0)
    download_hz = scenario.popularity * scenario.hz_per_bps[:, None] * input_rate_bps

    usable = (cache_share <= BOUND_BUDGET) & (energy_share <= BOUND_BUDGET)
    usable[:, :, :3] &= asks[:, :, None]
    usable[:, :, 1] &= scenario.can_compute
    usable[:, :, 2] &= scenario.can_download_input & (download_hz < edge_hz)
    return Choices(usable, np.where(usable, cache_share, 0.0), np.where(usable, energy_share, 0.0))


def _share(needs: Floats, budgets: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(needs > 0, needs / budgets[:, None, None], 0.0)

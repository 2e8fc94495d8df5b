"""The paper's baselines. Per device, each sorts stably and stops at the first task that does not fit."""

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints, Routes
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.plan import (
    EDGE_COMPUTED,
    INPUT_CACHED,
    INPUT_DOWNLOADED,
    OUTPUT_CACHED,
    cache_used_bits,
    edge_only,
    energy_used_j,
)
from mecdash.model.scenario import Scenario
from mecdash.solvers.run import Run

# Half the evaluator's tolerance, so that summing in another order cannot tip a plan over it.
_SLACK = BUDGET_TOLERANCE / 2


def mec(run: Run) -> None:
    run.offer(edge_only(run.scenario))


def greedy_cache(run: Run) -> None:
    run.offer(greedy_cache_routes(run.scenario))


def greedy(run: Run) -> None:
    run.offer(greedy_routes(run.scenario, always_download=False))


def greedy_full(run: Run) -> None:
    run.offer(greedy_routes(run.scenario, always_download=True))


def greedy_cache_routes(scenario: Scenario) -> Routes:
    routes = edge_only(scenario)
    _cache_outputs(scenario, routes)
    return routes


def greedy_routes(scenario: Scenario, *, always_download: bool) -> Routes:
    """Route 2, then route 1, then route 3.

    As the paper words it, route 3 follows only where route 2 filled the cache to the last bit.
    """
    routes = edge_only(scenario)
    worth = scenario.popularity * scenario.output_rate_bps / (scenario.output_bits + scenario.mean_energy_j)
    budgets = [
        (scenario.input_bits, _cache_left(scenario, routes)),
        (scenario.mean_energy_j, _energy_left(scenario, routes)),
    ]
    routes[_fitting_prefix(worth, scenario.can_compute, budgets)] = INPUT_CACHED
    cache_is_full = cache_used_bits(scenario, routes) >= scenario.cache_bits * (1 - _SLACK)
    _cache_outputs(scenario, routes)

    saving_bps = scenario.output_rate_bps - scenario.input_rate_bps
    candidates = (routes == EDGE_COMPUTED) & (saving_bps > 0) & (cache_is_full | always_download)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        worth = saving_bps / (scenario.input_bits * scenario.cycles_per_bit)
    routes[_fitting_prefix(worth, candidates, [(scenario.mean_energy_j, _energy_left(scenario, routes))])] = (
        INPUT_DOWNLOADED
    )
    return routes


def _cache_outputs(scenario: Scenario, routes: Routes) -> None:
    budgets = [(scenario.output_bits, _cache_left(scenario, routes))]
    routes[_fitting_prefix(scenario.popularity, routes == EDGE_COMPUTED, budgets)] = OUTPUT_CACHED


def _cache_left(scenario: Scenario, routes: Routes) -> Floats:
    return scenario.cache_bits * (1 + _SLACK) - cache_used_bits(scenario, routes)


def _energy_left(scenario: Scenario, routes: Routes) -> Floats:
    return scenario.energy_j * (1 + _SLACK) - energy_used_j(scenario, routes)


def _fitting_prefix(worth: Floats, candidates: Bools, budgets: list[tuple[Floats, Floats]]) -> Bools:
    """The candidates that each device takes by falling worth until one overruns a (need, left) budget."""
    order = _falling_order(worth)
    fits = np.ones_like(candidates)
    for need, left in budgets:
        fits &= np.take_along_axis(need * candidates, order, axis=1).cumsum(axis=1) <= left[:, None]
    taken = np.empty_like(candidates)
    np.put_along_axis(taken, order, fits, axis=1)
    return taken & candidates


def _falling_order(worth: Floats) -> Ints:
    """Each row's stable order. numpy's unstable sorts are several times faster, so ties are settled after."""
    order = np.argsort(-worth, axis=1)
    ranked = np.take_along_axis(worth, order, axis=1)
    differs = ranked[:, 1:] != ranked[:, :-1]
    if differs.all():
        return order
    tasks = worth.shape[1]
    order[:, 1:] += differs.cumsum(axis=1) * tasks
    return np.sort(order, axis=1) % tasks

"""A plan and a weak bound without compiled code. Nothing here imports numba."""

import numpy as np

from mecdash.model.arrays import Floats, Routes
from mecdash.model.errors import Message
from mecdash.model.evaluator import mean_input_hz, mean_worst_channel, task_bandwidth_hz
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED, edge_only
from mecdash.model.scenario import Scenario
from mecdash.solvers.choices import Choices, route_choices
from mecdash.solvers.interim.packing import pack
from mecdash.solvers.run import Run
from mecdash.solvers.starts import offer_starts

NOTE = Message(
    "The solver is still being compiled, which happens once on a machine. "
    "This answer is from a simpler search, and its bound is weaker.",
    "compiling",
)

_CELLS = (12, 25, 50, 200)
_PATIENCE = 40
# Building the arrays cannot be interrupted, so its time is estimated beforehand.
_SETUP_S_PER_PAIR = 4e-7


def search_without_kernels(run: Run) -> None:
    """Offer `greedy-full`, then ever better plans, until the run stops or they no longer improve.

    Every result of the run has `NOTE` among its warnings.
    """
    run.warnings.append(NOTE)
    offer_starts(run)
    if run.goal_reached or run.should_stop(reserve_s=_SETUP_S_PER_PAIR * run.scenario.popularity.size):
        return
    choices, rng = route_choices(run.scenario), np.random.default_rng(run.seed)
    routes = _pack_at_least_costs(run, choices)
    unbiased, idle_rounds = np.ones((run.scenario.tasks, 4)), 0
    while idle_rounds < _PATIENCE and not (run.goal_reached or run.should_stop()):
        before_hz = run.bandwidth_hz
        if idle_rounds:
            routes = run.routes.copy()
            _sweep(run, choices, routes, _kick(run, rng), rng)
        _sweep(run, choices, routes, unbiased, rng)
        idle_rounds = 0 if run.bandwidth_hz < before_hz * (1 - 1e-6) else idle_rounds + 1
        if not idle_rounds:
            run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=run.lower_bound_hz or 0.0)


def _pack_at_least_costs(run: Run, choices: Choices) -> Routes:
    """Charge each download only for the slots in which no costlier one of its task and route is asked for.

    No multicast costs less than its receivers are charged, so the devices' bounds add up to a bound.
    """
    scenario, routes, bound_hz = run.scenario, run.routes.copy(), 0.0
    costs_hz = np.where(choices.usable, 0.0, np.inf)
    for column, rate_bps in ((2, scenario.input_rate_bps), (3, scenario.output_rate_bps)):
        is_open = choices.usable[:, :, column]
        alone_hz = scenario.hz_per_bps[:, None] * np.where(is_open, rate_bps, 0.0)
        asks, dearest_first = scenario.popularity * is_open, np.argsort(-alone_hz, axis=0)
        unshared = np.ones_like(asks)
        silent = np.cumprod(1 - np.take_along_axis(asks, dearest_first[:-1], axis=0), axis=0)
        np.put_along_axis(unshared, dearest_first[1:], silent, axis=0)
        costs_hz[:, :, column] += alone_hz * asks * unshared
    for device, costs in enumerate(costs_hz):
        if run.should_stop(reserve_s=run.scoring_s):
            break
        packing, least_hz = pack(costs, _needs(choices, device), cells=0)
        routes[device], bound_hz = packing + 1, bound_hz + least_hz
    run.offer(routes)
    run.prove(bound_hz)
    return routes


def _kick(run: Run, rng: np.random.Generator) -> Floats:
    """Random factors on all devices' costs, as a multicast gets cheap only when all its receivers leave.

    Half of the time, two costly tasks get far larger ones than the rest.
    """
    spread = np.full((run.scenario.tasks, 1), rng.choice([0.03, 0.1, 0.3]))
    if rng.random() < 0.5:
        costs_hz = task_bandwidth_hz(
            run.scenario, run.routes if rng.random() < 0.5 else edge_only(run.scenario)
        )
        spread[rng.choice(len(spread), 2, p=costs_hz / costs_hz.sum())] = 2.0
    return np.exp(spread * rng.standard_normal((len(spread), 4)))


def _sweep(run: Run, choices: Choices, routes: Routes, bias: Floats, rng: np.random.Generator) -> None:
    """Best responses: each device in turn solves its knapsack at its marginal bandwidths times `bias`."""
    tasks = np.arange(run.scenario.tasks)
    for device in rng.permutation(run.scenario.devices):
        if run.should_stop(reserve_s=run.scoring_s):
            break
        costs = np.where(choices.usable[device], bias * _added_hz(run.scenario, routes, device), np.inf)
        packing, _ = pack(costs, _needs(choices, device), rng.choice(_CELLS))
        if costs[tasks, packing].sum() < costs[tasks, routes[device] - 1].sum():
            routes[device] = packing + 1
    run.offer(routes)


def _added_hz(scenario: Scenario, routes: Routes, device: int) -> Floats:
    """What each route of each task of one device adds to the bandwidth of the others, shape (F, 4)."""

    def without_and_with(route: int, chances: Floats) -> Floats:
        asks = np.tile(scenario.popularity * (routes == route), 2)
        asks[device] = np.concatenate([np.zeros_like(chances), chances])
        return asks

    chances, added_hz = scenario.popularity[device], np.zeros((scenario.tasks, 4))
    asks = without_and_with(INPUT_DOWNLOADED, chances * scenario.can_download_input[device])
    inputs_hz = mean_input_hz(scenario.hz_per_bps, scenario.cpu_hz, np.tile(scenario.input_rate_bps, 2), asks)
    channels = mean_worst_channel(scenario.hz_per_bps, without_and_with(EDGE_COMPUTED, chances))
    added_hz[:, 2] = np.diff(inputs_hz.reshape(2, -1), axis=0)
    added_hz[:, 3] = np.diff(channels.reshape(2, -1), axis=0) * scenario.output_rate_bps
    return added_hz.clip(min=0)


def _needs(choices: Choices, device: int) -> Floats:
    return np.stack([choices.cache_share[device], choices.energy_share[device]])

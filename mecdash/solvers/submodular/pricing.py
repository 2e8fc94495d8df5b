"""Price each cache, so that every task becomes an unconstrained submodular minimisation over devices.

By Property 1 only routes 1 and 4 are needed. At any prices, the tasks' minima less the priced capacities
are a Lagrangian bound. Column generation sets the prices: they are the duals of the LP in `master`.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.evaluator import mean_worst_channel
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.choices import Choices, route_choices
from mecdash.solvers.highs import minimise
from mecdash.solvers.rounding import fractional_share, rounded, starting_routes
from mecdash.solvers.run import Run
from mecdash.solvers.submodular.master import Master
from mecdash.solvers.submodular.schrijver import Marginals, minimise_submodular

_SCALED_MEC = 1e4
_ROUNDING = 1e-12
_PRICED_GAP = 1e-4
_STEADINESS = 0.8
_MAX_ROUNDS = 200
_REPAIR_GAP = 1e-3
_REPAIR_NODES = 50


def solve_submodular(run: Run) -> None:
    scenario, choices = run.scenario, route_choices(run.scenario)
    start = starting_routes(run, choices)
    run.prove(0.0)
    can_cache = choices.usable[:, :, 0]
    if not can_cache.any() or run.mec_hz == 0:
        run.offer(rounded(choices, np.zeros(choices.usable.shape)))
        run.prove(run.mec_hz * (1 - _ROUNDING))
        return
    unit_hz = run.mec_hz / _SCALED_MEC
    master = Master(scenario, choices.cache_share[:, :, 0], unit_hz)
    every_task = np.arange(scenario.tasks)
    master.add(every_task, can_cache & (start == 1))
    master.add(every_task, can_cache)
    pricer = _Pricer(run, choices, master, unit_hz)
    pricer.add_best_sets(pricer.prices)
    weights = None
    for _ in range(_MAX_ROUNDS):
        if run.should_stop() or (relaxed := master.relaxed(max(run.seconds_left, 0.0))) is None:
            break
        mixture, prices, cost = relaxed
        weights = master.weights(mixture)
        run.offer(rounded(choices, weights))
        # Dual smoothing: the LP's prices oscillate, so prices near the best so far are tried first.
        found = pricer.add_best_sets(_STEADINESS * pricer.prices + (1 - _STEADINESS) * prices)
        found = found or pricer.add_best_sets(prices)
        _record(run, objective_hz=cost * unit_hz, fractional=fractional_share(weights))
        if not found or cost - pricer.bound <= _PRICED_GAP * cost:
            break
    if weights is not None and not run.goal_reached and not run.should_stop():
        _repair(run, master, choices)
        _record(run)


class _Pricer:
    """Holds the best bound so far and the prices, each for a whole cache, that proved it."""

    def __init__(self, run: Run, choices: Choices, master: Master, unit_hz: float) -> None:
        self._run, self._master, self._unit_hz = run, master, unit_hz
        self._can_cache, self._share = choices.usable[:, :, 0], choices.cache_share[:, :, 0]
        self._rate = run.scenario.output_rate_bps / unit_hz
        self._unicast_cost = run.scenario.popularity * run.scenario.hz_per_bps[:, None] * self._rate
        self.prices = _lone_prices(self._unicast_cost, self._share)
        self.bound = -np.inf

    def add_best_sets(self, prices: Floats) -> int:
        """Give the master each task's best set at these prices. Returns how many were new."""
        run = self._run
        cachers = np.zeros_like(self._can_cache)
        bound = -BOUND_BUDGET * prices.sum()
        for task in range(run.scenario.tasks):
            # No task costs less than zero, so the bound holds without the remaining ones.
            if run.should_stop():
                break
            bound += self._master.edge_cost[task]
            if len(devices := np.flatnonzero(self._can_cache[:, task])):
                rents = prices[devices] * self._share[devices, task]
                marginals = caching_marginals(run.scenario, task, devices, self._rate[task], rents)
                order = np.argsort(rents / self._unicast_cost[devices, task])
                minimum = minimise_submodular(marginals, order, run.should_stop)
                cachers[devices, task] = minimum.members
                bound += minimum.lower_bound
        if bound > self.bound:
            self.bound, self.prices = bound, prices
            run.prove((bound - _ROUNDING * (_SCALED_MEC + prices.sum())) * self._unit_hz)
        return self._master.add(np.arange(run.scenario.tasks), cachers)


def _lone_prices(saving: Floats, share: Floats) -> Floats:
    """A first guess: what the first task that does not fit would be worth to each device on its own."""
    worth = np.divide(saving, share, out=np.zeros(share.shape), where=share > 0)
    order = np.argsort(-worth, axis=1)
    overflows = np.take_along_axis(share, order, axis=1).cumsum(axis=1) > 1
    return (np.take_along_axis(worth, order, axis=1) * overflows).max(axis=1)


def caching_marginals(scenario: Scenario, task: int, devices: Ints, rate: float, rents: Floats) -> Marginals:
    """The change in cache price plus route 4's cost as `devices` cache the task one after another."""
    steps = np.arange(len(devices) + 1)

    def marginals(order: Ints) -> Floats:
        leaves_at = np.full(scenario.devices, len(steps))
        leaves_at[devices[order]] = steps[1:]
        asks = scenario.popularity[:, task, None] * (steps < leaves_at[:, None])
        return rents[order] + rate * np.diff(mean_worst_channel(scenario.hz_per_bps, asks))

    return marginals


def _repair(run: Run, master: Master, choices: Choices) -> None:
    """Choose whole sets that fit: among those found, the rounded plan's, and those one device away."""
    cached = run.routes == 1
    every_task = np.arange(run.scenario.tasks)
    master.add(every_task, cached)
    for device, can_cache in enumerate(choices.usable[:, :, 0]):
        flipped = cached.copy()
        flipped[device] ^= can_cache
        master.add(every_task, flipped)
    minimise(
        master.milp(),
        run,
        lambda mixture, _: _offer(run, choices, master.weights(np.rint(mixture))),
        start=(master.cachers == cached[:, master.tasks]).all(axis=0).astype(float),
        mip_rel_gap=0.0,
        mip_abs_gap=_REPAIR_GAP * _SCALED_MEC * run.bandwidth_hz / run.mec_hz,
        mip_max_nodes=_REPAIR_NODES,
    )


def _offer(run: Run, choices: Choices, weights: Floats) -> None:
    run.offer(rounded(choices, weights))


def _record(run: Run, **figures: float) -> None:
    run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=run.lower_bound_hz or 0.0, **figures)

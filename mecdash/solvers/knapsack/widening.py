"""Solving one device's knapsack to proved optimality, by beam searches of growing width."""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.evaluator import mean_worst_channel
from mecdash.model.plan import edge_only
from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET
from mecdash.solvers.knapsack import beam
from mecdash.solvers.knapsack.completion import bounding_planes, cache_tables
from mecdash.solvers.knapsack.core import open_items
from mecdash.solvers.knapsack.items import (
    BANNED,
    GET_INPUT,
    GET_OUTPUT,
    KEEP_INPUT,
    item_table,
    with_count_budget,
)
from mecdash.solvers.knapsack.relaxation import relax
from mecdash.solvers.run import Run
from mecdash.solvers.starts import offer_starts

_TOLERANCE = 1e-9
_WIDEST = 2**18
# "Optimal" means to six digits. Narrow passes go on after that, as a large knapsack can still improve.
_WIDEST_ONCE_PROVED = 1024
_STATES_BETWEEN_CHECKS = 100_000


def solve_alike(run: Run, passes: int | None = None, most_states: int = 60_000_000) -> None:
    """Solve a scenario of one device, or of identical devices, in at most `passes` passes.

    A multicast's cost is concave in the number of identical receivers, so one packing for all is optimal.
    `most_states` limits the partial packings of one pass, which take 4 bytes each.
    """
    offer_starts(run)
    if not (run.goal_reached or run.should_stop()):
        _Widening(run, proves=True).solve(passes, most_states)
        run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=run.lower_bound_hz or 0.0)


def offer_alike(run: Run) -> None:
    """Offer one good packing for all devices, which may differ in their channels. This proves nothing."""
    _Widening(run, proves=False).solve(passes=3, most_states=40_000)


class _Widening:
    def __init__(self, run: Run, *, proves: bool) -> None:
        self._run, self._proves, scenario = run, proves, run.scenario
        self._tasks = tasks = np.flatnonzero(scenario.popularity[0])
        self._items = items = item_table(scenario, np.zeros_like(tasks), tasks)
        share_per_bps = mean_worst_channel(scenario.hz_per_bps, scenario.popularity)[tasks] / run.mec_hz
        input_bps, output_bps = scenario.input_rate_bps[0, tasks], scenario.output_rate_bps[tasks]
        items[GET_OUTPUT] = share_per_bps * output_bps
        items[GET_INPUT] += np.where(
            input_bps < output_bps, share_per_bps * input_bps.clip(max=output_bps), BANNED
        )
        self._relaxed, self._prices = _relaxation(items)
        self._prove(self._relaxed, self._prices)
        if (items[[KEEP_INPUT, GET_INPUT]] >= BANNED).all():
            # Only the bound is used: at its prices many items tie, so they would rank a beam poorly.
            self._prove(*_relaxation(with_count_budget(items)))

    def solve(self, passes: int | None, most_states: int) -> None:
        run, width, done, budget = self._run, 2, 0, BOUND_BUDGET
        while done != passes and width <= (_WIDEST_ONCE_PROVED if run.goal_reached else _WIDEST):
            cutoff = run.bandwidth_hz / run.mec_hz * (1 - _TOLERANCE)
            choices = np.empty(len(self._tasks), np.int8)
            core, *fixed = open_items(
                self._items, len(choices), self._prices, cutoff - self._relaxed, choices
            )
            if width * len(core) > most_states:
                return
            outcome = self._search(core, fixed, width, budget, cutoff, choices)
            if outcome is None:
                return
            cost, bound = outcome
            if budget == BOUND_BUDGET:
                self._prove(bound, self._prices)
            if cost < cutoff and not self._offer(choices) and budget == BOUND_BUDGET:
                budget = ANSWER_BUDGET  # The best packing lies just past the edge of the tolerance.
                continue
            run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=run.lower_bound_hz or 0.0)
            if bound >= min(cost, cutoff):
                return
            width, done = width * (8 if width < 1024 else 4), done + 1

    def _search(
        self,
        core: np.ndarray,
        fixed: list[float],
        width: int,
        budget: float,
        cutoff: float,
        choices: np.ndarray,
    ) -> tuple[float, float] | None:
        """One pass. Returns the cost of the packing put in `choices` and a bound, or None if stopped."""
        gap = cutoff - self._relaxed
        planes = bounding_planes(self._items, len(choices), core, self._prices, gap, width)
        tables = cache_tables(self._items, core, planes, gap, width)
        states, _, _, trail = work = beam.new_beam(width, len(core))
        states[: beam.BOUND, 0] = fixed
        alive, bound = int(max(fixed[1:]) <= budget and fixed[0] < cutoff), cutoff
        stride = max(_STATES_BETWEEN_CHECKS // (width + 8), 1)
        for first in range(0, len(core), stride):
            if self._run.should_stop():
                return None
            last = min(first + stride, len(core))
            alive, dropped = beam.advance(
                self._items, core, planes, tables, work, alive, first, last, budget, cutoff
            )
            bound = min(bound, dropped)
        cost = beam.trace_back(core, states, alive, trail, choices) if alive else BANNED
        return cost, min(bound, cost)

    def _offer(self, choices: np.ndarray) -> bool:
        routes = edge_only(self._run.scenario)
        routes[:, self._tasks] = choices + 1
        return self._run.offer(routes)

    def _prove(self, share: float, prices: Floats) -> None:
        if self._proves:
            self._run.prove((share - 1e-14 * prices.sum()) * (1 - 1e-12) * self._run.mec_hz)


def _relaxation(items: Floats) -> tuple[float, Floats]:
    """The linear relaxation's bound, and the prices that prove it."""
    prices = np.zeros(2)
    return relax(items, items.shape[1], prices, 1e-12, np.empty((3, 3))), prices

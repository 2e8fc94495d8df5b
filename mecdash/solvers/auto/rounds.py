"""The search, round by round. What a round does depends on sizes and results only, never on the clock."""

import numpy as np

from mecdash.solvers.auto.local_search import LocalSearch
from mecdash.solvers.auto.problem import build_problem, to_choices, to_routes
from mecdash.solvers.auto.slicing import TimeSlicer
from mecdash.solvers.auto.subgradient import Subgradient
from mecdash.solvers.run import Run

_KICKS_PER_ROUND = 6


class Rounds:
    """One quick round, then rounds with fractional knapsacks while they pay, then rounds with whole ones."""

    def __init__(self, run: Run, slicer: TimeSlicer) -> None:
        self._run = run
        self._problem = problem = build_problem(run.scenario, run.mec_hz)
        slicer.check()
        self._dual = Subgradient(problem, slicer)
        self._offered = to_choices(problem, run.routes)
        self._search = LocalSearch(problem, slicer, self._offered, run.seed)
        self._bound = 0.0
        self._fractional = True
        self._whole_rounds = 0
        self.done = 0

    def advance(self) -> None:
        """Do one round. What it has found reaches the run even if it is stopped halfway."""
        self.done += 1
        # Effort on a single device is wasted while it is far finer than the gap.
        gap = 1 - self._bound / self._search.cost if self._search.cost else 0.0
        self._dual.tolerance = self._search.tolerance = float(np.clip(gap / (10 * self.done), 1e-8, 2e-3))
        try:
            if self.done == 1:
                self._first_round()
            elif self._fractional:
                self._fractional_round()
            else:
                self._whole_round()
        finally:
            self._offer_best()

    def _first_round(self) -> None:
        dual, search = self._dual, self._search
        start = search.choices if self._run.start is None else to_choices(self._problem, self._run.start)
        dual.evaluate(0)
        search.descend(start, dual.shares, (0.7,), 4, sweeps=0)
        dual.split_cost_of(search.choices)
        dual.evaluate(0)

    def _fractional_round(self) -> None:
        dual, search, before = self._dual, self._search, self._bound
        dual.ascend(min(2 ** (self.done + 1), 32), 0.4 / (self.done - 1) ** 1.3, 0)
        dual.evaluate(0)
        if self.done == 2:
            search.descend(search.choices, dual.shares, (0.8,), 4, sweeps=2)
        else:
            search.descend(search.choices, dual.shares, (1, 0.5), 6)
        self._fractional = dual.bound - before > 0.1 * (search.cost - dual.bound)

    def _whole_round(self) -> None:
        dual, search = self._dual, self._search
        self._whole_rounds += 1
        count = self._whole_rounds
        dual.evaluate(16 * count**2)
        search.descend(search.choices, dual.shares, (), 24 * count)
        self._offer_best()
        dual.ascend(16, 0.12 / count, min(4 + 2 * count, 64))
        self._offer_best()
        search.descend(dual.choices, dual.shares, (1, 0.6, 0.3), min(8 + 2 * count, 64))
        # Kicks go where devices depend on each other and the bound's packings keep changing their minds.
        variance = dual.span * (0.02 + dual.mean_downloads * (1 - dual.mean_downloads))
        weights = np.bincount(self._problem.task, variance.sum(axis=0), self._run.scenario.tasks).astype(
            float
        )
        for _ in range(_KICKS_PER_ROUND):
            search.kick(dual.shares, weights, 8)

    def _offer_best(self) -> None:
        run, choices = self._run, self._search.choices
        if self.done == 1 and self._search.unfinished is not None:
            choices = self._search.unfinished  # Half of the first sweep already beats the greedy start.
        if choices is not self._offered:
            self._offered = choices
            run.offer(to_routes(self._problem, run.scenario, choices))
        self._bound = self._dual.bound
        run.prove(self._bound * run.mec_hz)
        run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=self._bound * run.mec_hz)

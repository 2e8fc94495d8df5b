"""The search, round by round. What a round does depends on sizes and results only, never on the clock."""

import math
from typing import NamedTuple

import numpy as np

from mecdash.solvers.auto.local_search import LocalSearch
from mecdash.solvers.auto.mixed_speeds import Detail
from mecdash.solvers.auto.problem import build_problem, to_choices, to_routes
from mecdash.solvers.auto.slicing import TimeSlicer
from mecdash.solvers.auto.subgradient import Subgradient
from mecdash.solvers.run import Run


class _Schedule(NamedTuple):
    last_fractional_round: float
    steps: int
    step_size: float
    kicks: int


_USUAL = _Schedule(last_fractional_round=math.inf, steps=16, step_size=0.12, kicks=5)
# Where many ask for the same task at once, the bound is much further from the optimum than the plan is.
_HIGH_LOAD = _Schedule(last_fractional_round=3, steps=32, step_size=0.24, kicks=3)
_HIGH_LOAD_REQUESTS_PER_TASK = 5


class Rounds:
    """One quick round, then rounds with LP knapsacks while the bound rises fast, then with integer ones."""

    def __init__(self, run: Run, slicer: TimeSlicer) -> None:
        self._run, self._slicer = run, slicer
        self._problem = problem = build_problem(run.scenario, run.mec_hz)
        slicer.check()
        self._dual = Subgradient(problem, slicer)
        self._offered = to_choices(problem, run.routes)
        self._search = LocalSearch(problem, slicer, self._offered, run.seed)
        is_high_load = problem.chance.sum() >= _HIGH_LOAD_REQUESTS_PER_TASK * run.scenario.tasks
        self._schedule = _HIGH_LOAD if is_high_load else _USUAL
        self._bound = 0.0
        self._fractional = True
        self._whole_rounds = 0
        self.done = 0

    def advance(self) -> None:
        """Do one round. What it has found reaches the run even if it is stopped halfway."""
        self.done += 1
        # Solving a knapsack far more precisely than the present gap would be wasted.
        tolerance = float(np.clip(self._gap / (10 * self.done), 1e-8, 2e-3))
        self._dual.tolerance = self._search.tolerance = tolerance
        try:
            if self.done == 1:
                self._first_round()
            elif self._fractional:
                self._fractional_round()
            else:
                self._whole_round()
        finally:
            self._offer_best()

    @property
    def _gap(self) -> float:
        return 1 - self._bound / self._search.cost if self._search.cost else 0.0

    def _first_round(self) -> None:
        dual, search = self._dual, self._search
        start = search.choices if self._run.start is None else to_choices(self._problem, self._run.start)
        dual.evaluate(0)
        search.descend(start, dual.multipliers, (0.7,), 4, sweeps=0)
        dual.split_cost_of(search.choices)
        dual.evaluate(0)

    def _fractional_round(self) -> None:
        dual, search, before = self._dual, self._search, self._bound
        detail = _detail_of_steps(0) if self.done > 2 else None
        dual.ascend(min(2 ** (self.done + 1), 32), 0.4 / (self.done - 1) ** 1.3, 0, detail)
        dual.evaluate(0, detail)
        if self.done == 2:
            search.descend(search.choices, dual.multipliers, (0.8,), 4, sweeps=2)
        else:
            search.descend(search.choices, dual.multipliers, (1, 0.5), 6)
        has_paid = dual.bound - before > 0.1 * (search.cost - dual.bound)
        self._fractional = has_paid and self.done < self._schedule.last_fractional_round

    def _whole_round(self) -> None:
        """Subgradient steps and local search run in parallel, so the search copies the multipliers."""
        dual, search, schedule = self._dual, self._search, self._schedule
        if not self._whole_rounds:
            self._prove_and_polish(None)
            self._offer_best()
        self._whole_rounds += 1
        count, multipliers = self._whole_rounds, dual.multipliers.copy()
        # Perturb the tasks whose multipliers have wide ranges and whose routes oscillate between steps.
        variance = dual.span * (0.02 + dual.mean_downloads * (1 - dual.mean_downloads))
        weights = np.bincount(self._problem.task, variance.sum(axis=0), self._run.scenario.tasks)

        def ascend() -> None:
            size = schedule.step_size / count
            dual.ascend(schedule.steps, size, min(4 + 2 * count, 64), _detail_of_steps(count))

        def kick() -> None:
            if count > 1:
                search.shake(multipliers, 8)
                for _ in range(schedule.kicks):
                    search.kick(multipliers, weights.astype(float), 8)

        self._slicer.together(kick, ascend)
        self._prove_and_polish(dual.devices.choices.copy())

    def _prove_and_polish(self, packings: np.ndarray | None) -> None:
        """Evaluate the bound and improve the plan, both with wide beams."""
        dual, search, count = self._dual, self._search, self._whole_rounds + 1
        # A beam's loss falls with its width, and need only be small beside the gap.
        width = int(min(16 * count**2, max(16 * count, 2 / max(self._gap, 1e-9))))

        def polish() -> None:
            if packings is not None:
                search.descend(packings, dual.multipliers, (1, 0.6, 0.3), min(6 + 2 * count, 64))
            search.descend(search.choices, dual.multipliers, (), 24 * count)

        self._slicer.together(polish, lambda: dual.evaluate(width, _detail_of_proof(count)))

    def _offer_best(self) -> None:
        run, choices = self._run, self._search.choices
        if self.done == 1 and self._search.unfinished is not None:
            choices = self._search.unfinished  # Half of the first sweep already beats the greedy start.
        if choices is not self._offered:
            self._offered = choices
            run.offer(to_routes(self._problem, run.scenario, choices))
        self._bound = self._dual.bound
        run.prove(self._bound * run.mec_hz)
        run.record(round=self.done, bandwidth_hz=run.bandwidth_hz, lower_bound_hz=self._bound * run.mec_hz)


def _detail_of_steps(count: int) -> Detail:
    levels = min(5 + count, 24)
    return Detail(levels, cells=5 * levels, nodes=300 * count, walks=2)


def _detail_of_proof(count: int) -> Detail:
    levels = min(4 + 4 * count, 32)
    return Detail(levels, cells=6 * levels, nodes=5_000 * count)

"""The search, round by round. What a round does depends on sizes and results only, never on the clock."""

import numpy as np

from mecdash.solvers.auto.ascent import Ascent
from mecdash.solvers.auto.descent import Descent
from mecdash.solvers.auto.pace import Pace
from mecdash.solvers.auto.problem import build_problem, to_choices, to_routes
from mecdash.solvers.run import Run

_KICKS_PER_ROUND = 6


class Rounds:
    """One quick round, then rounds with fractional knapsacks while they pay, then rounds with whole ones."""

    def __init__(self, run: Run, pace: Pace) -> None:
        self._run = run
        self._problem = problem = build_problem(run.scenario, run.mec_hz)
        pace.check()
        self._ascent = Ascent(problem, pace)
        self._offered = to_choices(problem, run.routes)
        self._descent = Descent(problem, pace, self._offered, run.seed)
        self._bound = 0.0
        self._fractional = True
        self._whole_rounds = 0
        self.done = 0

    def advance(self) -> None:
        """Do one round. What it has found reaches the run even if it is stopped halfway."""
        self.done += 1
        # Effort on a single device is wasted while it is far finer than the gap.
        gap = 1 - self._bound / self._descent.cost if self._descent.cost else 0.0
        self._ascent.tolerance = self._descent.tolerance = float(np.clip(gap / (10 * self.done), 1e-8, 2e-3))
        try:
            if self.done == 1:
                self._first_round()
            elif self._fractional:
                self._fractional_round()
            else:
                self._whole_round()
        finally:
            self._hand_in()

    def _first_round(self) -> None:
        ascent, descent = self._ascent, self._descent
        start = descent.choices if self._run.start is None else to_choices(self._problem, self._run.start)
        ascent.measure(0)
        descent.dive(start, ascent.shares, (0.7,), 4, sweeps=0)
        ascent.follow(descent.choices)
        ascent.measure(0)

    def _fractional_round(self) -> None:
        ascent, descent, before = self._ascent, self._descent, self._bound
        ascent.climb(min(2 ** (self.done + 1), 32), 0.4 / (self.done - 1) ** 1.3, 0)
        ascent.measure(0)
        if self.done == 2:
            descent.dive(descent.choices, ascent.shares, (0.8,), 4, sweeps=2)
        else:
            descent.dive(descent.choices, ascent.shares, (1, 0.5), 6)
        self._fractional = ascent.bound - before > 0.1 * (descent.cost - ascent.bound)

    def _whole_round(self) -> None:
        ascent, descent = self._ascent, self._descent
        self._whole_rounds += 1
        count = self._whole_rounds
        ascent.measure(16 * count**2)
        descent.dive(descent.choices, ascent.shares, (), 24 * count)
        self._hand_in()
        ascent.climb(16, 0.12 / count, min(4 + 2 * count, 64))
        self._hand_in()
        descent.dive(ascent.choices, ascent.shares, (1, 0.6, 0.3), min(8 + 2 * count, 64))
        # Kicks go where devices depend on each other and the bound's packings keep changing their minds.
        doubt = ascent.span * (0.02 + ascent.mean_downloads * (1 - ascent.mean_downloads))
        interest = np.bincount(self._problem.task, doubt.sum(axis=0), self._run.scenario.tasks).astype(float)
        for _ in range(_KICKS_PER_ROUND):
            descent.kick(ascent.shares, interest, 8)

    def _hand_in(self) -> None:
        run, choices = self._run, self._descent.choices
        if self.done == 1 and self._descent.unfinished is not None:
            choices = self._descent.unfinished  # Half of the first sweep already beats the greedy start.
        if choices is not self._offered:
            self._offered = choices
            run.offer(to_routes(self._problem, run.scenario, choices))
        self._bound = self._ascent.bound
        run.prove(self._bound * run.mec_hz)
        run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=self._bound * run.mec_hz)

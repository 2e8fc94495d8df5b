"""The search, round by round. What a round does depends on sizes and results only, never on the clock."""

import numpy as np

from mecdash.solvers.auto.ascent import Ascent
from mecdash.solvers.auto.descent import Descent
from mecdash.solvers.auto.pace import Pace
from mecdash.solvers.auto.problem import build_problem, to_choices, to_routes
from mecdash.solvers.run import Run


class Rounds:
    def __init__(self, run: Run, pace: Pace) -> None:
        self._run, self._pace = run, pace
        self._problem = problem = build_problem(run.scenario, run.mec_hz)
        pace.check()
        self._ascent = Ascent(problem, pace)
        start = to_choices(problem, run.routes if run.start is None else run.start)
        self._descent = Descent(problem, pace, start, run.seed)
        self._offered = start
        self._bound = 0.0
        self._whole_rounds = 0
        self._fractional = True
        self.done = 0

    def advance(self) -> None:
        if self.done == 0:
            self._first_answer()
        elif self._fractional:
            self._fractional_round()
        else:
            self._whole_round()
        self.done += 1

    def hand_in(self) -> None:
        run, choices = self._run, self._descent.choices
        if choices is not self._offered:
            self._offered = choices
            run.offer(to_routes(self._problem, run.scenario, choices))
        run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=run.lower_bound_hz or 0.0)

    def _prove(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._run.prove(bound * self._run.mec_hz)

    def _first_answer(self) -> None:
        ascent, descent = self._ascent, self._descent
        self._prove(ascent.bound(ascent.shares, 0))
        descent.dive(
            descent.choices, ascent.shares, (0.7,) if self._run.start is None else (0.2,), 2, sweeps=0
        )

    def _fractional_round(self) -> None:
        ascent, descent, before = self._ascent, self._descent, self._bound
        self._prove(ascent.climb(min(4 * 2**self.done, 32), 0.4 / self.done**1.3, 0))
        self._prove(ascent.bound(ascent.shares, 0))
        if self.done == 1:
            descent.dive(descent.choices, ascent.shares, (0.8,), 4, sweeps=2)
        else:
            descent.dive(descent.choices, ascent.shares, (1, 0.5), 4)
        self._fractional = self.done == 1 or self._bound - before > 0.1 * (descent.cost - self._bound)

    def _whole_round(self) -> None:
        ascent, descent = self._ascent, self._descent
        self._whole_rounds += 1
        count = self._whole_rounds
        self._prove(ascent.bound(ascent.shares, 16 * count**2, 1e-7))
        descent.dive(descent.choices, ascent.shares, (), 32 * count)
        self._prove(ascent.climb(16, 0.12 / count, 4 + 2 * count))
        descent.dive(ascent.choices, ascent.shares, (1, 0.6, 0.3), 8 + 2 * count)
        doubt = ascent.span * (0.02 + ascent.mean_downloads * (1 - ascent.mean_downloads))
        interest = np.bincount(self._problem.task, doubt.sum(axis=0), self._run.scenario.tasks)
        for _ in range(6):
            descent.kick(ascent.shares, interest, 8)

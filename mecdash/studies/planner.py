"""The solver as studies call it, many times over with the same settings."""

import dataclasses
from collections.abc import Callable

from mecdash.model.arrays import Routes
from mecdash.model.scenario import Scenario
from mecdash.solvers import Result, solve


class Cancelled(Exception):
    """The caller asked a study to stop."""


@dataclasses.dataclass
class Planner:
    solver: str = "auto"
    time_limit_s: float | None = None
    """For each solve."""
    seed: int = 0
    on_solved: Callable[[int], object] | None = None
    """Called with the number of solves so far."""
    cancelled: Callable[[], bool] | None = None
    solves: int = 0

    def plan(self, scenario: Scenario, start: Routes | None = None) -> Result:
        result = solve(scenario, self.solver, self.time_limit_s, self.seed, start, cancelled=self.cancelled)
        if self.cancelled is not None and self.cancelled():
            raise Cancelled
        self.solves += 1
        if self.on_solved is not None:
            self.on_solved(self.solves)
        return result

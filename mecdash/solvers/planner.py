"""The solver as checks call it, many times over with the same settings."""

import dataclasses
from collections.abc import Callable

from mecdash.model.arrays import Routes
from mecdash.model.scenario import Scenario
from mecdash.solvers.registry import DEFAULT
from mecdash.solvers.result import Result
from mecdash.solvers.run import Enough
from mecdash.solvers.solve import Solver, solve_until

_OPTIMUM = Enough()


class Cancelled(Exception):
    """The caller asked a check to stop."""


@dataclasses.dataclass
class Planner:
    solver: Solver = DEFAULT.name
    time_limit_s: float | None = None
    """For each solve."""
    seed: int = 0
    on_solved: Callable[[int], object] | None = None
    """Called with the number of solves so far."""
    cancelled: Callable[[], bool] | None = None
    solves: int = 0
    warnings: list[str] = dataclasses.field(default_factory=list)
    """The distinct warnings of the solves so far."""

    def plan(self, scenario: Scenario, start: Routes | None = None, enough: Enough = _OPTIMUM) -> Result:
        result = solve_until(
            enough, scenario, self.solver, self.time_limit_s, self.seed, start, None, self.cancelled, {}
        )
        self.check_cancelled()
        self.solves += 1
        self.warnings += [warning for warning in result.warnings if warning not in self.warnings]
        if self.on_solved is not None:
            self.on_solved(self.solves)
        return result

    def check_cancelled(self) -> None:
        if self.cancelled is not None and self.cancelled():
            raise Cancelled

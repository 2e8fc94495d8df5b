"""One solve in progress: its clock, its best plan and its best bound."""

import math
import time
from collections.abc import Callable
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from mecdash.model.arrays import Routes
from mecdash.model.evaluator import bandwidth_hz, mec_hz, unicast_hz
from mecdash.model.plan import as_routes, edge_only, violations
from mecdash.model.scenario import Scenario
from mecdash.solvers.result import OPTIMAL_GAP, Result, StopReason, exceeds, report_fault

_PROGRESS_INTERVAL_S = 0.1


class Enough(NamedTuple):
    """A search may end at a plan that needs at most `plan_hz`, or at a bound above `bound_hz`."""

    plan_hz: float = -math.inf
    bound_hz: float = math.inf


class Run:
    """A method hands its findings to a Run, which checks and scores them, so no method scores itself.

    `solve` makes it. A method reads `scenario`, `seed`, `start` (routes or None), `seconds_left`, and the
    best `routes` and `bandwidth_hz` so far. It calls `offer`, and if it likes `should_stop`, `prove` and
    `record`.

    >>> import mecdash
    >>> run = Run(mecdash.Setting(45e6, 50e9, 0, 3, devices=1, tasks=2).symmetric_scenario(), "mine")
    >>> run.offer([[1, 1]]), run.offer([[1, 4]]), run.bandwidth_hz / 1e6
    (False, True, 562.5)
    """

    def __init__(
        self,
        scenario: Scenario,
        solver: str,
        *,
        time_limit_s: float | None = None,
        seed: int = 0,
        start: Routes | None = None,
        on_progress: Callable[[Result], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self._began = time.perf_counter()
        self.scenario = scenario
        self.solver = solver
        self.time_limit_s = time_limit_s
        self.seed = seed
        self.start = start
        """The caller's warm start. It has the scenario's shape but may break its budgets."""
        self.start_hz: float | None = None
        self.mec_hz = mec_hz(scenario)
        self.routes = edge_only(scenario)
        self.bandwidth_hz = math.inf
        self.lower_bound_hz: float | None = None
        self.scoring_s = 0.0
        """The longest that a plan has taken to check and score."""
        self.warnings: list[str] = []
        self.stopped: Literal["time limit", "cancelled"] | None = None
        self.enough = Enough()
        self._unicast_hz: float | None = None
        self._history: list[dict[str, float]] = []
        self._on_progress = on_progress
        self._cancelled = cancelled
        self._reported_s = -math.inf
        self._has_news = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit_s is None else self.time_limit_s - self.seconds

    @property
    def allowed_delay_s(self) -> float:
        """How long after its time limit a solve may still return."""
        return 0.1 + 0.1 * (self.time_limit_s or 0.0)

    @property
    def goal_reached(self) -> bool:
        """Whether the search may end: the plan is proved optimal, or good enough for what the caller asks."""
        bound_hz = -math.inf if self.lower_bound_hz is None else self.lower_bound_hz
        is_enough = self.bandwidth_hz <= self.enough.plan_hz or bound_hz > self.enough.bound_hz
        return is_enough or bound_hz >= self.bandwidth_hz * (1 - OPTIMAL_GAP)

    def should_stop(self, reserve_s: float = 0.0) -> bool:
        """Whether the caller cancelled, or less than `reserve_s` of the time limit is left."""
        if self._has_news:
            self._report()
        if self._cancelled is not None and self._cancelled():
            self.stopped = "cancelled"
        elif self.stopped is None and self.seconds_left <= reserve_s:
            self.stopped = "time limit"
        return self.stopped is not None

    def offer(self, routes: ArrayLike) -> bool:
        """Keep `routes`, K rows of F route numbers, if feasible and the cheapest so far. Says if it was."""
        began_s, routes = self.seconds, as_routes(self.scenario, routes)
        if violations(self.scenario, routes):
            return False
        cost_hz = bandwidth_hz(self.scenario, routes)
        self.scoring_s = max(self.scoring_s, self.seconds - began_s)
        if cost_hz >= self.bandwidth_hz:
            return False
        self.routes, self.bandwidth_hz, self._unicast_hz = routes, cost_hz, None
        self._report()
        return True

    def prove(self, lower_bound_hz: float) -> None:
        """Take a lower bound, in Hz, on the true expected bandwidth of every feasible plan."""
        if not math.isfinite(lower_bound_hz):
            raise ValueError(f"a bound must be a finite number, not {lower_bound_hz}")
        if self.lower_bound_hz is None or lower_bound_hz > self.lower_bound_hz:
            self.lower_bound_hz = max(float(lower_bound_hz), 0.0)
            self._report()

    def note_start(self, bandwidth_hz: float) -> None:
        """Record the bandwidth of the method's starting point."""
        self.start_hz = bandwidth_hz

    def record(self, **values: float) -> None:
        """Add a row, stamped with `seconds`, to the history.

        Charts know `bandwidth_hz`, `lower_bound_hz`, `objective_hz`, `primal_residual`, `dual_residual`
        and `fractional` (the share of (device, task) pairs that are not yet on one route).
        """
        self._history.append({"seconds": self.seconds} | {key: float(value) for key, value in values.items()})
        self._report()

    def finish(self) -> Result:
        cost_hz = min(self.bandwidth_hz, self.mec_hz)
        if self.lower_bound_hz and exceeds(self.lower_bound_hz, cost_hz, self.mec_hz):
            self.warnings.append(report_fault(self.solver, self.lower_bound_hz, cost_hz))
            self.lower_bound_hz = None
        return self._result("finished" if self.goal_reached else self.stopped or "finished")

    def _report(self) -> None:
        """Tell the caller, or leave it to a later `should_stop` if the last report is too recent."""
        if self._on_progress is None:
            return
        self._has_news = self.seconds - self._reported_s < _PROGRESS_INTERVAL_S
        if not self._has_news:
            self._on_progress(self._result("running"))
            # Until there is a plan, reports must not delay the first one.
            self._reported_s = self.seconds if self.bandwidth_hz < math.inf else -math.inf

    def _result(self, stop_reason: StopReason) -> Result:
        cost_hz = self.bandwidth_hz if self.bandwidth_hz < math.inf else self.mec_hz
        bound_hz = self.lower_bound_hz
        if bound_hz is not None and bound_hz > cost_hz:
            bound_hz = None if exceeds(bound_hz, cost_hz, self.mec_hz) else cost_hz
        if self._unicast_hz is None:
            self._unicast_hz = unicast_hz(self.scenario, self.routes)
        return Result(
            solver=self.solver,
            routes=self.routes,
            bandwidth_hz=cost_hz,
            lower_bound_hz=bound_hz,
            mec_hz=self.mec_hz,
            unicast_hz=self._unicast_hz,
            seconds=self.seconds,
            stop_reason=stop_reason,
            start_hz=self.start_hz,
            history=tuple(self._history),
            bound_solver=None if bound_hz is None else self.solver,
            warnings=tuple(self.warnings),
        )

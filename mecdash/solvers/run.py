"""One solve in progress: its clock, its best policy and its best bound."""

import math
import time
from collections.abc import Callable
from typing import Literal

from mecdash.model.arrays import Routes
from mecdash.model.evaluator import bandwidth_hz, mec_hz, unicast_hz
from mecdash.model.policy import edge_only, violations
from mecdash.model.scenario import Scenario
from mecdash.solvers.result import OPTIMAL_GAP, Result, StopReason

_PROGRESS_INTERVAL_S = 0.1


class Run:
    """A method hands its findings to a Run, which checks and scores them, so no method scores itself."""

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
        """The longest that a policy has taken to check and score."""
        self._unicast_hz: float | None = None
        self._history: list[dict[str, float]] = []
        self._on_progress = on_progress
        self._cancelled = cancelled
        self._reported_s = -math.inf
        self._has_news = False
        self._stopped: Literal["time limit", "cancelled"] | None = None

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
    def proved(self) -> bool:
        return self.lower_bound_hz is not None and self.lower_bound_hz >= self.bandwidth_hz * (
            1 - OPTIMAL_GAP
        )

    def should_stop(self, reserve_s: float = 0.0) -> bool:
        """Whether the caller cancelled, or less than `reserve_s` of the time limit is left."""
        if self._has_news:
            self._report()
        if self._cancelled is not None and self._cancelled():
            self._stopped = "cancelled"
        elif self._stopped is None and self.seconds_left <= reserve_s:
            self._stopped = "time limit"
        return self._stopped is not None

    def offer(self, routes: Routes) -> bool:
        """Keep `routes` if it is feasible and the cheapest so far. Returns whether it was kept."""
        began_s = self.seconds
        if violations(self.scenario, routes):
            return False
        cost_hz = bandwidth_hz(self.scenario, routes)
        self.scoring_s = max(self.scoring_s, self.seconds - began_s)
        if cost_hz >= self.bandwidth_hz:
            return False
        self.routes, self.bandwidth_hz, self._unicast_hz = routes.astype("int8"), cost_hz, None
        self._report()
        return True

    def prove(self, lower_bound_hz: float) -> None:
        """Take a valid lower bound on the true expected bandwidth of every feasible policy."""
        if self.lower_bound_hz is None or lower_bound_hz > self.lower_bound_hz:
            self.lower_bound_hz = max(float(lower_bound_hz), 0.0)
            self._report()

    def record(self, **values: float) -> None:
        """Add a row, stamped with `seconds`, to the history.

        Charts know `bandwidth_hz`, `lower_bound_hz`, `objective_hz`, `primal_residual`, `dual_residual`
        and `fractional` (the share of (device, task) pairs that are not yet on one route).
        """
        self._history.append({"seconds": self.seconds} | {key: float(value) for key, value in values.items()})
        self._report()

    def finish(self) -> Result:
        return self._result("finished" if self.proved else self._stopped or "finished")

    def _report(self) -> None:
        """Tell the caller, or leave it to a later `should_stop` if the last report is too recent."""
        if self._on_progress is None:
            return
        self._has_news = self.seconds - self._reported_s < _PROGRESS_INTERVAL_S
        if not self._has_news:
            self._on_progress(self._result("running"))
            # Until there is a policy, reports must not delay the first one.
            self._reported_s = self.seconds if self.bandwidth_hz < math.inf else -math.inf

    def _result(self, stop_reason: StopReason) -> Result:
        cost_hz = self.bandwidth_hz if self.bandwidth_hz < math.inf else self.mec_hz
        bound_hz = self.lower_bound_hz
        if bound_hz is not None and bound_hz > cost_hz:
            # Rounding may be trimmed. Anything more is a fault, and such a bound proves nothing.
            bound_hz = cost_hz if bound_hz - cost_hz <= OPTIMAL_GAP * cost_hz + 1e-12 * self.mec_hz else None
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
        )

"""What every solver returns."""

import dataclasses
from typing import Any, Literal

from mecdash.model.arrays import Routes

OPTIMAL_GAP = 1e-6

StopReason = Literal["finished", "time limit", "cancelled", "running"]


@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """A feasible policy, its exact mean bandwidth in Hz, and what is proved about it."""

    solver: str
    routes: Routes
    bandwidth_hz: float
    lower_bound_hz: float | None
    """No feasible policy needs less than this; None if the solver proves nothing."""
    mec_hz: float
    unicast_hz: float
    seconds: float
    """The solve alone, without loading or compiling the solver."""
    stop_reason: StopReason = "finished"
    start_hz: float | None = None
    """The cost of the point that an iterative method began from."""
    history: tuple[dict[str, float], ...] = ()
    """One row per recorded iteration; see `Run.record`."""

    @property
    def gap(self) -> float | None:
        """1 − bound / bandwidth."""
        if self.lower_bound_hz is None:
            return None
        return 1 - self.lower_bound_hz / self.bandwidth_hz if self.bandwidth_hz > 0 else 0.0

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.gap is not None and self.gap <= OPTIMAL_GAP else "feasible"

    def to_json(self) -> dict[str, Any]:
        keys = (
            "solver",
            "status",
            "bandwidth_hz",
            "lower_bound_hz",
            "gap",
            "mec_hz",
            "unicast_hz",
            "seconds",
        )
        extra = {"stop_reason": self.stop_reason, "start_hz": self.start_hz, "routes": self.routes.tolist()}
        return {key: getattr(self, key) for key in keys} | extra

"""What every solver returns."""

import dataclasses
import warnings
from typing import Any, Literal

from mecdash.model.arrays import Routes
from mecdash.model.units import format_hz

OPTIMAL_GAP = 1e-6

StopReason = Literal["finished", "time limit", "cancelled", "running"]


@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """A feasible plan, its exact mean bandwidth in Hz, and what is proved about it.

    >>> import mecdash
    >>> result = mecdash.solve(mecdash.Setting(90e6, 50e9, 0, 3, devices=2, tasks=4).symmetric_scenario())
    >>> result.status, round(result.bandwidth_hz / result.mec_hz, 6)
    ('optimal', 0.5)
    """

    solver: str
    routes: Routes
    bandwidth_hz: float
    lower_bound_hz: float | None
    """No feasible plan needs less; None if nothing is proved. An outside method gets `auto`'s."""
    mec_hz: float
    unicast_hz: float
    seconds: float
    """The solve alone, without loading or compiling the solver."""
    stop_reason: StopReason = "finished"
    start_hz: float | None = None
    """The cost of the point that an iterative method began from."""
    history: tuple[dict[str, float], ...] = ()
    """One row per recorded iteration; see `Run.record`."""
    claimed_bound_hz: float | None = None
    """A bound that an outside method claims. It is not checked, so `gap` and `status` ignore it."""
    bound_solver: str | None = None
    """Which method proved `lower_bound_hz`."""
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float | None:
        """1 − bound / bandwidth."""
        return None if self.lower_bound_hz is None else gap(self.bandwidth_hz, self.lower_bound_hz)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.gap is not None and self.gap <= OPTIMAL_GAP else "feasible"

    def to_json(self) -> dict[str, Any]:
        plain = {key: value for key, value in vars(self).items() if key not in ("routes", "history")}
        lists = {"warnings": list(self.warnings), "routes": self.routes.tolist()}
        return {"solver": self.solver, "status": self.status, "gap": self.gap} | plain | lists


def gap(bandwidth_hz: float, lower_bound_hz: float) -> float:
    """The most that a better plan could save, as a share of the bandwidth."""
    return max(1 - lower_bound_hz / bandwidth_hz, 0.0) if bandwidth_hz > 0 else 0.0


def remarks(result: Result) -> list[str]:
    """The warnings, and any unchecked claim of a bound, to show beside a result."""
    if result.claimed_bound_hz is None:
        return list(result.warnings)
    claim = f"{result.solver} claims a bound of {format_hz(result.claimed_bound_hz, 6)}"
    return [f"{claim}. That is its own claim, and mecdash has not proved it.", *result.warnings]


def exceeds(bound_hz: float, bandwidth_hz: float, mec_hz: float) -> bool:
    """Whether a feasible plan refutes a bound by more than rounding."""
    return bound_hz - bandwidth_hz > 1e-9 * bandwidth_hz + 1e-12 * mec_hz


def report_fault(solver: str, bound_hz: float, bandwidth_hz: float) -> str:
    """Warn that a built-in bound is invalid, and return the message. The tests make this warning an error."""
    words = (
        f"mecdash fault: {solver} gave a bound of {bound_hz:.9g} Hz, "
        f"but a plan needs {bandwidth_hz:.9g} Hz. "
        "The plan holds, but nothing is proved. Please report this scenario."
    )
    warnings.warn(words, RuntimeWarning, stacklevel=2)
    return words

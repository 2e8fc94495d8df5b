"""The full solver at one position of the sliders, boiled down to what the charts need."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from mecdash.model import plan
from mecdash.model.adjust import scenario_for
from mecdash.model.arrays import Routes
from mecdash.model.evaluator import unicast_hz
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting
from mecdash.model.symmetric import Region
from mecdash.solvers.registry import BASELINES, FAIR_BASELINE, method_named
from mecdash.solvers.result import Result, exceeds, remarks, report_fault
from mecdash.solvers.solve import solve

# A route with a smaller share than this is put down to rounding to whole tasks.
_NOTABLE_SHARE = 0.05
# Below this share of edge-only's bandwidth, too few downloads are left to tell which resource is the limit.
_NEGLIGIBLE_SHARE = 0.01
_PICTURED_DEVICES, _PICTURED_TASKS = 30, 60


@dataclasses.dataclass(frozen=True, slots=True)
class Summary:
    """One solve's result. Its size is bounded whatever the scenario's, so a cache of them is too."""

    bandwidth_hz: float
    lower_bound_hz: float | None
    mec_hz: float
    unicast_hz: float
    mec_unicast_hz: float
    counts: tuple[float, ...]
    request_shares: tuple[float, ...]
    picture: tuple[str, ...]
    region: Region
    baselines_hz: tuple[float, ...]
    effort_s: float
    """The longest time limit that has been used up on it; infinite if more time cannot help."""
    remarks: str = ""

    @property
    def fair_baseline_hz(self) -> float:
        return self.baselines_hz[BASELINES.index(FAIR_BASELINE.name)]

    def saved(self, bandwidth_hz: float) -> float:
        return 1 - bandwidth_hz / self.mec_hz if self.mec_hz else 0.0

    def merged(self, other: "Summary | None") -> "Summary":
        """The better plan and the higher bound of two answers to one scenario."""
        if other is None:
            return self
        best = min(self, other, key=lambda answer: answer.bandwidth_hz)
        bound_hz = max(
            (a.lower_bound_hz for a in (self, other) if a.lower_bound_hz is not None), default=None
        )
        best = dataclasses.replace(best, effort_s=max(self.effort_s, other.effort_s))
        if bound_hz and exceeds(bound_hz, best.bandwidth_hz, best.mec_hz):
            return dataclasses.replace(
                best, lower_bound_hz=None, remarks=report_fault("the solver", bound_hz, best.bandwidth_hz)
            )
        return dataclasses.replace(best, lower_bound_hz=bound_hz and min(bound_hz, best.bandwidth_hz))


def answer_maker(scenario: Scenario) -> Callable[[Result, float], Summary]:
    """Solves the baselines once, and gives a function from (result, effort_s) to a Summary."""
    baselines_hz = tuple(solve(scenario, name).bandwidth_hz for name in BASELINES)
    mec_unicast_hz = unicast_hz(scenario, plan.edge_only(scenario))
    busiest = np.argsort(-scenario.popularity.sum(axis=0), kind="stable")[:_PICTURED_TASKS]
    is_asked = scenario.popularity[:_PICTURED_DEVICES, busiest] > 0

    def answer(result: Result, effort_s: float) -> Summary:
        pictured = result.routes[:_PICTURED_DEVICES, busiest] * is_asked
        return Summary(
            bandwidth_hz=result.bandwidth_hz,
            lower_bound_hz=result.lower_bound_hz,
            mec_hz=result.mec_hz,
            unicast_hz=result.unicast_hz,
            mec_unicast_hz=mec_unicast_hz,
            counts=tuple(plan.route_split(result.routes).tolist()),
            request_shares=tuple(plan.request_shares(scenario, result.routes).tolist()),
            picture=tuple("".join(map(str, row)) for row in pictured.tolist()),
            region=observed_region(scenario, result),
            baselines_hz=baselines_hz,
            effort_s=effort_s,
            remarks=" ".join(remarks(result)),
        )

    return answer


def solve_point(
    setting: Setting,
    mode: str,
    loaded: Scenario | None,
    solver: str,
    time_limit_s: float,
    start: Routes | None,
    *,
    report: Callable[[Summary], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> tuple[Summary, Routes]:
    scenario = scenario_for(setting, mode, loaded)
    answer = answer_maker(scenario)
    result = solve(
        scenario,
        solver,
        time_limit_s,
        start=start if start is not None and start.shape == scenario.popularity.shape else None,
        # A brief solve ends before anyone could look at its progress.
        on_progress=(lambda so_far: report(answer(so_far, 0.0))) if report and time_limit_s > 0.1 else None,
        cancelled=cancelled,
    )
    is_final = result.status == "optimal" or (
        result.stop_reason == "finished" and method_named(solver).kind != "anytime"
    )
    effort_s = math.inf if is_final else 0.0 if result.stop_reason == "cancelled" else time_limit_s
    return answer(result, effort_s), result.routes


def observed_region(scenario: Scenario, result: Result) -> Region:
    """The symmetric region that a plan for unequal devices resembles, by the routes that it uses."""
    if result.bandwidth_hz <= _NEGLIGIBLE_SHARE * result.mec_hz:
        return Region.NOTHING_TO_SEND
    if (scenario.output_bits <= scenario.input_bits).all():
        return Region.SMALL_OUTPUT
    traffic = scenario.popularity / scenario.popularity.sum()
    if traffic[scenario.can_compute].sum() < _NOTABLE_SHARE:
        return Region.CPU_TOO_SLOW
    # Shares of requests, not of tasks: equally good plans may route rare tasks very differently.
    _, from_cache, inputs, outputs = plan.request_shares(scenario, result.routes)
    energy_is_spent = np.mean(plan.energy_used_j(scenario, result.routes) >= 0.9 * scenario.energy_j) >= 0.5
    # With scarce energy, routes 2 and 3 cost nearly the same, so only their sum is a stable sign.
    if energy_is_spent and from_cache + inputs < _share_of_inputs_that_fit(scenario):
        return Region.ENERGY_LIMITED
    if inputs > _NOTABLE_SHARE * (inputs + outputs):
        return Region.DOWNLOAD_AND_COMPUTE
    # Where downloading inputs would pay and is not done, only energy can be in the way.
    input_would_pay = traffic[scenario.input_rate_bps < scenario.output_rate_bps].sum() >= 0.5
    return Region.ENERGY_LIMITED if input_would_pay or energy_is_spent else Region.CACHE_LIMITED


def _share_of_inputs_that_fit(scenario: Scenario) -> float:
    """The share of requests whose input is cached, if caches hold the inputs most asked for per bit."""
    order = np.argsort(-scenario.popularity / scenario.input_bits, axis=1)
    fits = scenario.input_bits[order].cumsum(axis=1) <= scenario.cache_bits[:, None]
    return float(
        np.take_along_axis(scenario.popularity, order, axis=1)[fits].sum() / scenario.popularity.sum()
    )

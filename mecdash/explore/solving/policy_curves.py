"""What the fixed plan and the LRU policies save as drawn requests go from independent to sticky."""

from collections.abc import Callable

import numpy as np

from mecdash.charts.traffic import policy_colour
from mecdash.explore.protocol.messages import PolicyCurves
from mecdash.explore.solving.work_list import SliderPoint, WorkList
from mecdash.jobs.job import Job
from mecdash.jobs.tracker import SharedAnswers, Tracker
from mecdash.model.adjust import scenario_for
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.traffic.policies import EDGE_ONLY, LRU, LRU_COMPUTE, PLAN, serve
from mecdash.traffic.simulator import Training

SHOWN = (PLAN.name, LRU.name, LRU_COMPUTE.name)

_REQUESTS, _FEWEST_SLOTS = 10_000, 40
_CHANCES = [step / 20 for step in range(20)]

_FINISHED = SharedAnswers(200)


def simulate_curves(
    point: SliderPoint,
    own: Scenario | None,
    *,
    report: Callable[[PolicyCurves], None],
    cancelled: Callable[[], bool],
) -> PolicyCurves | None:
    """The plan is given the true popularities. Every chance of a repeat uses the same drawn requests."""
    scenario = scenario_for(point.setting(), point.mode, own)
    drawn = draw_requests(scenario, slots := max(_REQUESTS // scenario.devices, _FEWEST_SLOTS))
    saved = {name: list[float]() for name in SHOWN}
    known = Training(scenario, drawn, Planner(time_limit_s=1))
    for done, chance in enumerate(_CHANCES, start=1):
        requests = with_repeats(drawn, chance)
        known.requests, unseen = requests.between(0, slots // 5), requests.between(slots // 5, slots)
        edge_hz = serve(EDGE_ONLY.name, known, unseen).mean_hz
        for name, shares in saved.items():
            shares.append(1 - serve(name, known, unseen).mean_hz / edge_hz if edge_hz else 0.0)
        curves = PolicyCurves(
            stops=_CHANCES[:done],
            curves=[
                {"name": name, "colour": policy_colour(name), "saved": shares}
                for name, shares in saved.items()
            ],
        )
        report(curves)
        if cancelled():
            return None
    return curves


def curve_jobs(tracker: Tracker, work: WorkList, points: list[SliderPoint]) -> dict[SliderPoint, Job]:
    """A simulation for each of these points."""
    return {
        point: tracker.start(point, point, simulate_curves, point, work.scenario_of(point), store=_FINISHED)
        for point in points
    }


def saved_at(curves: PolicyCurves, chance: float) -> dict[str, float]:
    """The share of bandwidth that each policy saves at this chance of a repeat, once that is simulated."""
    if chance > curves["stops"][-1]:
        return {}
    return {
        each["name"]: float(np.interp(chance, curves["stops"], each["saved"])) for each in curves["curves"]
    }

"""What the fixed plan and the LRU policies save as drawn requests go from independent to sticky."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable

import numpy as np

from mecdash.charts.traffic import policy_colour
from mecdash.explore.protocol.messages import PolicyCurves
from mecdash.explore.solving.pools import LONG
from mecdash.explore.solving.work_list import SliderPoint, WorkList
from mecdash.jobs.job import Job
from mecdash.model.adjust import scenario_for
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.traffic.policies import EDGE_ONLY, LRU, LRU_COMPUTE, PLAN, serve
from mecdash.traffic.simulator import Training

SHOWN = (PLAN.name, LRU.name, LRU_COMPUTE.name)

_REQUESTS, _FEWEST_SLOTS = 10_000, 40
_MOST_KEPT = 200
_CHANCES = [step / 20 for step in range(20)]

_kept: OrderedDict[SliderPoint, PolicyCurves] = OrderedDict()
_lock = threading.Lock()


def simulate_curves(
    point: SliderPoint,
    own: Scenario | None,
    *,
    report: Callable[[PolicyCurves], None],
    cancelled: Callable[[], bool],
) -> PolicyCurves | None:
    """The plan knows the true popularities, and all stops share one draw."""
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


class CurveJobs:
    """One visitor's simulations. Finished curves are kept for everyone."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._jobs: dict[SliderPoint, Job] = {}

    @property
    def is_working(self) -> bool:
        return any(not job.ended for job in self._jobs.values())

    def follow(self, points: Iterable[SliderPoint], work: WorkList) -> dict[SliderPoint, PolicyCurves]:
        """Work on these points alone, and give the curves that there are so far."""
        wanted, found = list(dict.fromkeys(points)), {}
        for point in self._jobs.keys() - wanted:
            self._jobs.pop(point).cancel()
        with _lock:
            for point in wanted:
                job = self._jobs.get(point)
                if point not in _kept and (job is None or job.state == "cancelled"):
                    job = self._jobs[point] = LONG.submit(
                        Job(self._owner, simulate_curves, (point, work.scenario_of(point)))
                    )
                if job and job.value:
                    _kept[point] = job.value
                if curves := _kept.get(point) or (job and job.progress):
                    found[point] = curves
            while len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
        return found


def saved_at(curves: PolicyCurves, chance: float) -> dict[str, float]:
    """By policy; nothing until the simulation has come that far."""
    if chance > curves["stops"][-1]:
        return {}
    return {
        each["name"]: float(np.interp(chance, curves["stops"], each["saved"])) for each in curves["curves"]
    }

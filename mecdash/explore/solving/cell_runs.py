"""One crowd on the view's carrier: what each policy needs slot by slot, and who is late."""

import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from mecdash.explore.protocol.messages import CellRun, PolicyRun
from mecdash.explore.solving.work_list import SliderPoint, WorkList
from mecdash.explore.view.state import View
from mecdash.jobs.job import Job
from mecdash.jobs.tracker import SharedAnswers, Tracker
from mecdash.model.adjust import scenario_for
from mecdash.model.cell import Cell
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import solve
from mecdash.traffic.cell.admission import new_radio, total_hz
from mecdash.traffic.cell.crowds import Crowd, DrawnCrowds, Effort
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.kernels import for_python
from mecdash.traffic.policies import CARRIER_AWARE, EDGE_ONLY, LRU, LRU_COMPUTE, PLAN, UNICAST
from mecdash.traffic.simulator import Training

CHART_POLICIES = {
    "slots": (PLAN.name,),
    "aware-slots": (CARRIER_AWARE.name,),
    "needs": (UNICAST.name, EDGE_ONLY.name, LRU.name, LRU_COMPUTE.name),
}
"""The policies that each chart shows. Only those are simulated."""

_MOST_DEVICES, _SLOTS_SHOWN = 200, 120
_FINISHED = SharedAnswers(200)


class CellPoint(NamedTuple):
    """All that a run depends on."""

    point: SliderPoint
    cell: Cell
    repeat_chance: float
    policies: tuple[str, ...]

    @classmethod
    def of(cls, view: View, point: SliderPoint) -> "CellPoint":
        shown = (name for chart, names in CHART_POLICIES.items() if chart in view.charts for name in names)
        return cls(point, view.cell, view.setting.repeat_chance, tuple(shown))


def run_cell(
    asked: CellPoint, own: Scenario | None, *, report: object, cancelled: Callable[[], bool]
) -> CellRun:
    """Every policy meets the same requests, and knows the true popularities."""
    scenario = scenario_for(asked.point.setting(), asked.point.mode, own)
    if (devices := scenario.devices) > _MOST_DEVICES:
        raise InputError(f"Slots are simulated for at most {_MOST_DEVICES} devices.")
    crowds = DrawnCrowds(scenario, 0, Effort(devices, 1), None, asked.cell.fading_db > 0, asked.repeat_chance)
    crowd = crowds.crowd(devices, 0)
    training = Training(scenario, crowd.past, Planner(cancelled=cancelled), asked.cell)
    if PLAN.name in asked.policies:
        # Counted iterations give the same plan on a slow computer. The time limit is for large crowds.
        training.known_plan = solve(scenario, time_limit=5, iterations=3, cancelled=cancelled).routes
    runs = {name: _run(Trials(name, training, crowds), crowd) for name in asked.policies}
    return CellRun(carrier_hz=asked.cell.usable_hz, policies=runs)


def _run(trials: Trials, crowd: Crowd) -> PolicyRun:
    trace, is_late = trials.run(crowd)
    cell, slot = trials.cell, trace.requests.slot
    radio = for_python(new_radio(trace, cell))
    firsts = np.searchsorted(slot, np.arange(trace.requests.slots + 1)).tolist()
    need_hz = np.array([total_hz(radio, *ends) for ends in itertools.pairwise(firsts)])
    first_shown = np.clip(need_hz.argmax() - _SLOTS_SHOWN // 2, 0, len(need_hz) - _SLOTS_SHOWN)
    return PolicyRun(
        need_hz=need_hz[first_shown:][:_SLOTS_SHOWN].round().tolist(),
        mean=float(need_hz.mean()),
        peak=float(need_hz.max()),
        overflow=len(np.unique(slot[is_late])) / len(need_hz),
        satisfied=trials.shares(len(crowd.originals)).satisfied,
    )


def cell_jobs(tracker: Tracker, work: WorkList, views: Iterable[View]) -> dict[View, Job]:
    """A run for each of these views that has a chart of one."""
    points = {view: CellPoint.of(view, work.point_of(view)) for view in views}
    return {
        view: tracker.start(each, each, run_cell, each, work.scenario_of(each.point), store=_FINISHED)
        for view, each in points.items()
        if each.policies
    }

"""An answer for the sliders while the solver's worker is still compiling or loading its kernels."""

import dataclasses
from collections.abc import Callable

from mecdash.explore.solving.pools import DIRECT
from mecdash.explore.solving.summaries import Summary, answer_maker
from mecdash.explore.solving.work_list import SliderPoint
from mecdash.jobs.job import Job
from mecdash.model.adjust import scenario_for
from mecdash.model.scenario import Scenario
from mecdash.solvers.interim.search import search_without_kernels
from mecdash.solvers.result import Result
from mecdash.solvers.run import Run

_TIME_LIMIT_S = 10.0
_REMARK = "It is from a simpler search, while the full solver starts."


def interim_answer(
    point: SliderPoint,
    own: Scenario | None,
    *,
    report: Callable[[Summary], None],
    cancelled: Callable[[], bool],
) -> Summary:
    scenario = scenario_for(point.setting(), point.mode, own)
    from_result = answer_maker(scenario)

    def answer(result: Result) -> Summary:
        return dataclasses.replace(from_result(result, 0.0), remarks=_REMARK)

    run = Run(
        scenario,
        point.solver,
        time_limit_s=_TIME_LIMIT_S,
        on_progress=lambda so_far: report(answer(so_far)),
        cancelled=cancelled,
    )
    search_without_kernels(run)
    return answer(run.finish())


class InterimJob:
    """One visitor's. Its answers are never cached, so the full solver's take their place."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._point: SliderPoint | None = None
        self._job: Job | None = None

    def follow(self, point: SliderPoint | None, own: Scenario | None) -> None:
        if point != self._point:
            if self._job:
                self._job.cancel()
            self._point = point
            self._job = point and DIRECT.submit(
                Job(self._owner, interim_answer, (point, own), background=True)
            )

    def answer(self, point: SliderPoint) -> Summary | None:
        return self._job.value or self._job.progress if self._job and point == self._point else None

"""An answer for the sliders while the solver's worker is still compiling or loading its kernels."""

import dataclasses
from collections.abc import Callable

from mecdash.explore.solving.summaries import Summary, answer_maker
from mecdash.explore.solving.work_list import SliderPoint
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

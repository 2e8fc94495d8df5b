"""What the page hands to workers. Nothing here knows Streamlit.

`auto` gets no time limit: by itself it stops sooner, and with the same answer as on the command line.
"""

from collections.abc import Callable
from typing import Any

from mecdash.files.request_log import RequestLog
from mecdash.model.scenario import Scenario
from mecdash.solvers import Result, solve
from mecdash.studies.answer import Answer, examine
from mecdash.studies.executor import InProcess
from mecdash.studies.holdout import Hedge, Holdout, holdout
from mecdash.studies.planner import Cancelled, Planner
from mecdash.studies.sweep import Row, Sweep

Report = Callable[[Any], None]
Flag = Callable[[], bool]


def plain_call(function: Callable[..., Any], *args: Any, report: Report, cancelled: Flag) -> Any:
    return function(*args)


def answer_call(scenario: Scenario, log: RequestLog | None, *, report: Report, cancelled: Flag) -> Answer:
    return examine(scenario, solve(scenario, on_progress=report, cancelled=cancelled), log)


def study_call(
    study: Callable[..., Any], arguments: dict[str, Any], *, report: Report, cancelled: Flag
) -> Any:
    """`study` with a planner. Its progress is the number of solves so far."""
    try:
        return study(planner=Planner(on_solved=report, cancelled=cancelled), **arguments)
    except Cancelled:
        return None


def tomorrow(
    scenario: Scenario, log: RequestLog, hedge: Hedge, fit_share: float, planner: Planner
) -> tuple[Holdout, Result]:
    """The test on unseen requests, and the hedged plan for the whole scenario."""
    return holdout(scenario, log, hedge, planner, fit_share), planner.plan(hedge.applied(scenario))


def sweep_call(sweep: Sweep, finished: list[Row], *, report: Report, cancelled: Flag) -> list[Row]:
    rows = list(finished)
    for row in sweep.run(InProcess(), skip={sweep.point_of(row) for row in finished}):
        rows.append(row)
        report(rows)
        if cancelled():
            break
    return rows

"""What the page hands to workers. Nothing here knows Streamlit.

The solver gets no time limit: by itself it stops sooner, and with the same answer as on the command line.
"""

import dataclasses
from collections.abc import Callable
from typing import Any

from mecdash.checks.check import Answer, Inputs, Progress
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.model.scenario import Scenario
from mecdash.solvers.planner import Cancelled, Planner
from mecdash.solvers.solve import solve

Report = Callable[[Any], None]
Flag = Callable[[], bool]


def plan_call(scenario: Scenario, *, report: Report, cancelled: Flag) -> Plan:
    return Plan.of(scenario, solve(scenario, on_progress=report, cancelled=cancelled))


def check_call(
    name: str, inputs: Inputs, values: dict[str, Any], *, report: Report, cancelled: Flag
) -> tuple[Answer, list[str]] | None:
    """A check's answer, and its solves' warnings."""
    planner = Planner(on_solved=lambda solves: report(Progress(solves)), cancelled=cancelled)
    try:
        return CHECKS[name].run(
            dataclasses.replace(inputs, planner=planner, report=report), **values
        ), planner.warnings
    except Cancelled:
        return None


def warm_up_call(*, report: Report, cancelled: Flag) -> None:
    """Makes a worker import this module, and so the checks, while the visitor looks for a file."""

"""What the pages hand to workers. Nothing here knows Streamlit."""

from collections.abc import Callable
from typing import Any

from mecdash.model.scenario import Scenario
from mecdash.solvers.result import Result
from mecdash.solvers.solve import solve


def solve_call(
    scenario: Scenario,
    solver: str,
    keywords: dict[str, Any],
    *,
    report: Callable[[Result], None],
    cancelled: Callable[[], bool],
) -> Result:
    """`solve` with `keywords`; the job's progress is the best Result so far. `start` may name a baseline."""
    if isinstance(keywords.get("start"), str):
        keywords = keywords | {"start": solve(scenario, keywords["start"])}
    return solve(scenario, solver, on_progress=report, cancelled=cancelled, **keywords)

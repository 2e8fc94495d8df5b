"""The first look at a scenario: its plan, the baselines, and the plan under traffic."""

import dataclasses

from mecdash.files.request_log import RequestLog
from mecdash.files.table import Reading
from mecdash.model.scenario import Scenario
from mecdash.solvers import Result, solve
from mecdash.solvers.registry import BASELINES
from mecdash.studies.replay import DEFAULT_SLOTS, Replay, replay_drawn, replay_log

_MOST_DRAWS = 2_000_000


@dataclasses.dataclass(frozen=True)
class Answer:
    result: Result
    baselines: list[Result]
    replay: Replay


def examine(scenario: Scenario, result: Result, log: RequestLog | None) -> Answer:
    """Without a log, the traffic is drawn from the model."""
    if log is None:
        traffic = replay_drawn(scenario, result.routes, min(DEFAULT_SLOTS, _MOST_DRAWS // scenario.devices))
    else:
        traffic = replay_log(scenario, result.routes, log)
    return Answer(result, [solve(scenario, name) for name in reversed(BASELINES)], traffic)


def python_lines(
    scenario_path: str,
    answer: Answer,
    keywords: dict[str, object],
    log: tuple[str, float | None, Reading] | None,
) -> str:
    """A script that gives `answer` again. `keywords` go to `solve`; `log` is (path, slot_s, reading)."""

    def listed(options: dict[str, object]) -> str:
        return "".join(f", {key}={value!r}" for key, value in options.items() if value not in (None, {}))

    if log is None:
        requests = listed({"slots": answer.replay.slots})
    else:
        path, slot_s, reading = log
        requests = f", {path!r}" + listed({"slot_s": slot_s} | vars(reading))
    lines = [
        "import mecdash",
        "",
        f"scenario = mecdash.load({scenario_path!r})",
        f"plan = mecdash.solve(scenario{listed(keywords)})",
        "print(plan.bandwidth_hz, plan.lower_bound_hz, plan.mec_hz)",
        f"traffic = mecdash.replay(scenario, plan.routes{requests})",
        'print(traffic["mean_hz"], traffic["p95_hz"], traffic["peak_hz"])',
    ]
    return "\n".join(lines) + "\n"

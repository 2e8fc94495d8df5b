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
    imports = ["import mecdash"]
    if log is None:
        imports.append("from mecdash.studies.replay import replay_drawn")
        traffic = [f"traffic = replay_drawn(scenario, plan.routes, slots={answer.replay.slots})"]
    else:
        path, slot_s, reading = log
        imports += [
            "from mecdash.files.request_log import read_log",
            "from mecdash.files.source import Source",
        ]
        options = "" if slot_s is None else f", slot_s={slot_s!r}"
        if chosen := [f"{key}={value!r}" for key, value in vars(reading).items() if value not in (None, {})]:
            imports.append("from mecdash.files.table import Reading")
            options += f", reading=Reading({', '.join(chosen)})"
        imports.append("from mecdash.studies.replay import replay_log")
        traffic = [
            f"log = read_log(Source.read({path!r}){options})",
            "traffic = replay_log(scenario, plan.routes, log)",
        ]
    arguments = "".join(f", {key}={value!r}" for key, value in keywords.items() if value is not None)
    lines = [
        *imports,
        "",
        f"scenario = mecdash.load({scenario_path!r})",
        f"plan = mecdash.solve(scenario{arguments})",
        "print(plan.bandwidth_hz, plan.lower_bound_hz, plan.mec_hz)",
        *traffic,
        "print(traffic.mean_hz, traffic.p95_hz, traffic.peak_hz)",
    ]
    return "\n".join(lines) + "\n"

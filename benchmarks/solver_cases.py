"""The scenarios on which the solvers are measured: the reference cases and fresh ones drawn like them."""

import dataclasses
import functools
import json
from pathlib import Path

import mecdash
from benchmarks import fresh_scenarios
from mecdash import Scenario

SHARED = Path(__file__).resolve().parents[2] / "shared"


@dataclasses.dataclass(frozen=True)
class Case:
    name: str
    scenario: Scenario
    best_hz: float | None = None
    """The best known bandwidth, if one is on file."""


def reference_cases(folder: str, *names: str) -> list[Case]:
    """The named cases under shared/`folder`, or all of them; none if it is absent."""
    if not SHARED.is_dir():
        return []
    expected = json.loads((SHARED / folder / "expected.json").read_bytes())
    return [
        Case(name, mecdash.load(SHARED / folder / f"{name}.json"), expected[name].get("best_hz"))
        for name in names or expected
    ]


def nasa_log() -> Case:
    # Arrow is imported late, to keep it out of the processes whose memory is measured.
    from mecdash.files.importing.fact_table import read_facts
    from mecdash.files.importing.importer import build_scenario
    from mecdash.files.logs.request_log import read_log
    from mecdash.files.source import Source
    from mecdash.files.tables.columns import TASKS

    requests, tasks = (Source.read(SHARED / "data" / "web" / f"{name}.csv") for name in ("requests", "tasks"))
    logged = build_scenario(read_log(requests), tasks=read_facts(tasks, TASKS)).scenario
    return Case("NASA log", fresh_scenarios.with_web_values(logged.popularity, logged.input_bits, seed=0))


def fresh_small(seed: int) -> list[Case]:
    return [Case(f"fresh {name} #{seed}", drawn) for name, drawn in fresh_scenarios.small_cases(seed).items()]


def fresh_knapsacks(seed: int) -> list[Case]:
    return [
        Case(f"fresh {kind}_{items}", *fresh_scenarios.knapsack(seed, kind, items))
        for kind in (1, 2, 3)
        for items in (100, 500, 1000)
    ]


def fresh_medium(seed: int) -> list[Case]:
    return [
        *(Case(f"fresh viewers #{draw}", fresh_scenarios.viewers(draw)) for draw in range(seed, seed + 4)),
        Case("fresh same-cpu-50x200", fresh_scenarios.mixed(seed, 50, 200, (25e9,))),
    ]


def fresh_mixed(seed: int) -> list[Case]:
    return [
        Case("fresh mixed-30x200", fresh_scenarios.mixed(seed, 30, 200)),
        Case("fresh 30x200, 30 speeds", fresh_scenarios.mixed(seed, 30, 200, None)),
    ]


def fresh_large(seed: int) -> list[Case]:
    return [
        Case("fresh mixed-100x1000", fresh_scenarios.mixed(seed, 100, 1000)),
        Case("fresh web log", fresh_scenarios.web(seed)),
    ]


def fresh_crowds(seed: int, has_own_speeds: bool) -> dict[str, Case]:
    """A counterpart of each reference crowd, under that one's name."""
    phones = functools.partial(fresh_scenarios.phones, seed, has_own_speeds=has_own_speeds)
    drawn = {
        "one-task-14": fresh_scenarios.one_task(seed, 14, has_own_speeds=has_own_speeds),
        "phones-17x5": phones(17, 5),
        "phones-30x20": phones(30, 20),
        "charged-200x20": phones(200, 20, is_charged=True),
        "phones-500x50": phones(500, 50),
        "phones-2000x20": phones(2000, 20),
    }
    speeds = ", own speeds" if has_own_speeds else ""
    return {name: Case(f"fresh {name}{speeds}", scenario) for name, scenario in drawn.items()}

"""The paper's methods: ADMM's speed and growth, and each method's distance from the optimum.

    python -m benchmarks.paper_methods [--cases FOLDER]

FOLDER holds scenario files and an expected.json with `best_hz` and `lower_bound_hz` for each. Without one,
the distances are measured on the paper's settings against `exact`'s bound. Exits 1 if a target is missed.
"""

import argparse
import json
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import mecdash
from mecdash import Result, Scenario
from mecdash.solvers.registry import METHODS
from mecdash.studies.paper import Assumptions
from mecdash.studies.paper.solved_figures import paper_setting

_COMPARED = ("exact", "sampled-milp", "submodular", "cccp", "cccp-admm", "greedy", "greedy-full")
_LIMIT_S = 20.0
_SEEDS = range(3)
_LEAST_SPEED_UP = 5.0
_SAMPLES = (1_000, 2_000, 5_000, 10_000)

# Linear growth, with a quarter more for the noise of a timer.
_MOST_GROWTH = 1.25 * _SAMPLES[-1] / _SAMPLES[0]

_ASSUMED = Assumptions()
_SETTINGS = {
    "Figure 2, 17.5 %": paper_setting(_ASSUMED, cache_share=0.175),
    "Figure 3, 200 GHz": paper_setting(_ASSUMED, cpu_hz=200e9),
    "Figure 4, K = 8": paper_setting(_ASSUMED, devices=8),
}


def timed(scenario: Scenario, solver: str, **options: Any) -> tuple[Result, float]:
    """The result and its CPU seconds, without loading the solver."""
    METHODS[solver].load()
    began = time.process_time()
    result = mecdash.solve(scenario, solver, **options)
    return result, time.process_time() - began


def median_seconds(scenario: Scenario, solver: str, samples: int) -> float:
    return statistics.median(timed(scenario, solver, samples=samples, seed=seed)[1] for seed in _SEEDS)


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))


def print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def speed_up_is_met() -> bool:
    print_head("CPU seconds at N = 1,000, median of 3 seeds", ["setting", "cccp", "cccp-admm", "speed-up"])
    ratios = []
    for name, setting in _SETTINGS.items():
        conic_s, admm_s = (
            median_seconds(setting.unequal_scenario(), m, 1_000) for m in ("cccp", "cccp-admm")
        )
        ratios.append(conic_s / admm_s)
        print_row([name, f"{conic_s:.2f}", f"{admm_s:.3f}", f"{ratios[-1]:.1f}×"])
    return min(ratios) >= _LEAST_SPEED_UP


def growth_is_met() -> bool:
    print_head("CPU seconds of cccp-admm against N", ["setting", *(f"N = {n:,}" for n in _SAMPLES), "growth"])
    growths = []
    # With few devices most samples repeat a multicast group; with 30 they seldom do.
    for devices in (4, 30):
        scenario = paper_setting(_ASSUMED, cpu_hz=200e9, devices=devices).unequal_scenario()
        seconds = [median_seconds(scenario, "cccp-admm", samples) for samples in _SAMPLES]
        growths.append(seconds[-1] / seconds[0])
        print_row([f"200 GHz, K = {devices}", *(f"{s:.2f}" for s in seconds), f"{growths[-1]:.1f}×"])
    return max(growths) <= _MOST_GROWTH


def cases(folder: Path) -> Iterator[tuple[str, Scenario, float]]:
    """Each scenario with a proved bound on its optimum, or 0 if none is on file."""
    if not (folder / "expected.json").is_file():
        yield from ((name, setting.unequal_scenario(), 0.0) for name, setting in _SETTINGS.items())
        return
    for name, expected in json.loads((folder / "expected.json").read_bytes()).items():
        yield name, mecdash.load(folder / f"{name}.json"), expected["lower_bound_hz"]


def print_distances(folder: Path) -> None:
    print_head(
        f"Per cent above the best proved bound (CPU seconds; * stopped at {_LIMIT_S:g} s)",
        ["case", *_COMPARED],
    )
    for name, scenario, known_hz in cases(folder):
        fitting = [solver for solver in _COMPARED if not METHODS[solver].misfit(scenario)]
        runs = {solver: timed(scenario, solver, time_limit=_LIMIT_S) for solver in fitting}
        bound_hz = max(known_hz, *(result.lower_bound_hz or 0.0 for result, _ in runs.values()))
        cells = {
            solver: f"{max(100 * (result.bandwidth_hz / bound_hz - 1), 0):.2f}"
            + (
                ""
                if solver.startswith("greedy")
                else f" ({seconds:.1f}{'*' * (result.stop_reason != 'finished')})"
            )
            for solver, (result, seconds) in runs.items()
        }
        print_row([name, *(cells.get(solver, "–") for solver in _COMPARED)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--cases", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "cases"
    )
    folder = parser.parse_args().cases
    targets = {"ADMM at least 5× faster": speed_up_is_met(), "time at most linear in N": growth_is_met()}
    print_distances(folder)
    print("\n" + "; ".join(f"{name}: {'met' if met else 'MISSED'}" for name, met in targets.items()))
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())

"""The paper's methods: ADMM's speed and growth, and each method's distance from the optimum.

    python -m benchmarks.paper_methods [--cases FOLDER] [--causes]

Prints the tables of docs/solvers.md. FOLDER holds scenario files, an expected.json with `lower_bound_hz` for
each, and larger scenarios under large/. Without one, the distances are measured on the paper's settings
against `exact`'s bound.
--causes prints only the table of what limits `cccp-admm` on the larger scenarios.
Exits 1 if a target is missed.
"""

import argparse
import json
import math
import statistics
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import mecdash
from benchmarks.solver_trials import print_head, print_row
from mecdash import Result, Scenario
from mecdash.paper import Assumptions
from mecdash.paper.solved_figures import paper_setting
from mecdash.solvers.registry import BASELINES, BUILT_IN
from mecdash.solvers.result import gap

_COMPARED = ("exact", "sampled-milp", "submodular", "cccp", "cccp-admm", "greedy", "greedy-full")
_COMPARED_WHEN_LARGE = ("cccp-admm", "greedy", "greedy-full")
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


def timed(
    scenario: Scenario, solver: str, limit_s: float | None = None, **options: Any
) -> tuple[Result, float]:
    result = mecdash.solve(scenario, solver, limit_s, **options)
    return result, result.seconds


def median_seconds(scenario: Scenario, solver: str, samples: int) -> float:
    return statistics.median(timed(scenario, solver, samples=samples, seed=seed)[1] for seed in _SEEDS)


def speed_up_is_met() -> bool:
    print_head("Seconds at N = 1,000, median of 3 seeds", ["setting", "cccp", "cccp-admm", "speed-up"])
    ratios = []
    for name, setting in _SETTINGS.items():
        conic_s, admm_s = (
            median_seconds(setting.unequal_scenario(), m, 1_000) for m in ("cccp", "cccp-admm")
        )
        ratios.append(conic_s / admm_s)
        print_row([name, f"{conic_s:.2f}", f"{admm_s:.3f}", f"{ratios[-1]:.1f}×"])
    return min(ratios) >= _LEAST_SPEED_UP


def growth_is_met() -> bool:
    print_head(
        "Seconds of cccp-admm (ms per ADMM iteration), median of 3 seeds",
        ["setting", *(f"N = {n:,}" for n in _SAMPLES), "growth"],
    )
    growths = []
    # With few devices most samples repeat a multicast group; with 30 they seldom do.
    for devices in (4, 30):
        scenario = paper_setting(_ASSUMED, cpu_hz=200e9, devices=devices).unequal_scenario()
        medians, cells = [], []
        for samples in _SAMPLES:
            runs = [timed(scenario, "cccp-admm", samples=samples, seed=seed) for seed in _SEEDS]
            medians.append(statistics.median(seconds for _, seconds in runs))
            iteration_s = statistics.median(seconds / admm_iterations(result) for result, seconds in runs)
            cells.append(f"{medians[-1]:.2f} ({1e3 * iteration_s:.2f})")
        growths.append(medians[-1] / medians[0])
        print_row([f"200 GHz, K = {devices}", *cells, f"{growths[-1]:.1f}×"])
    return max(growths) <= _MOST_GROWTH


def admm_iterations(result: Result) -> float:
    return sum(row.get("admm_iterations", 0) for row in result.history)


def cases(folder: Path) -> Iterator[tuple[str, Scenario, float]]:
    """Each scenario with a proved bound on its optimum, or 0 if none is on file."""
    if (folder / "expected.json").is_file():
        for name, expected in json.loads((folder / "expected.json").read_bytes()).items():
            yield name, mecdash.load(folder / f"{name}.json"), expected.get("lower_bound_hz", 0.0)


def print_distances(title: str, solvers: Sequence[str], rows: Iterable[tuple[str, Scenario, float]]) -> None:
    print_head(f"{title} (seconds; * stopped at {_LIMIT_S:g} s)", ["case", "K × F", *solvers])
    for name, scenario, known_hz in rows:
        fitting = [solver for solver in solvers if not BUILT_IN[solver].misfit(scenario)]
        runs = {solver: timed(scenario, solver, limit_s=_LIMIT_S) for solver in fitting}
        bound_hz = max(known_hz, *(result.lower_bound_hz or 0.0 for result, _ in runs.values()))
        cells = (distance_cell(*runs[solver], bound_hz) if solver in runs else "–" for solver in solvers)
        print_row([name, f"{scenario.devices} × {scenario.tasks}", *cells])


def distance_cell(result: Result, seconds: float, bound_hz: float) -> str:
    percent = f"{100 * gap(result.bandwidth_hz, bound_hz):.2f}"
    if result.solver in BASELINES:
        return percent
    return f"{percent} ({seconds:.{1 if seconds >= 1 else 2}f}{'*' * (result.stop_reason != 'finished')})"


def with_auto_bound(rows: Iterable[tuple[str, Scenario, float]]) -> Iterator[tuple[str, Scenario, float]]:
    for name, scenario, _ in rows:
        yield name, scenario, mecdash.solve(scenario, "auto").lower_bound_hz or 0.0


def print_causes(rows: Iterable[tuple[str, Scenario, float]]) -> None:
    """Nothing here has a time limit, so one seed gives one table."""
    print_head(
        "What limits cccp-admm: gap to auto's bound, in per cent",
        ["case", "default", "N = 1,000", "from auto's policy, ρ = 0.3", "Problem 6 at the first ρ ÷ bound"],
    )
    for name, scenario, _ in rows:
        best, usual = mecdash.solve(scenario), mecdash.solve(scenario, "cccp-admm")
        results = (
            usual,
            mecdash.solve(scenario, "cccp-admm", samples=1_000),
            mecdash.solve(scenario, "cccp-admm", start=best, rho=0.3),
        )
        bound_hz = best.lower_bound_hz or math.nan
        relaxed_hz = next(row["objective_hz"] for row in usual.history if "bandwidth_hz" in row)
        gaps = (f"{100 * gap(result.bandwidth_hz, bound_hz):.1f}" for result in results)
        print_row([name, *gaps, f"{relaxed_hz / bound_hz:.2f}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--cases", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "cases"
    )
    parser.add_argument("--causes", action="store_true")
    args = parser.parse_args()
    folder = args.cases
    if args.causes:
        print_causes(cases(folder / "large"))
        return 0
    small = list(cases(folder)) or [(name, s.unequal_scenario(), 0.0) for name, s in _SETTINGS.items()]
    print_distances("Gap to the proved bound, in per cent", _COMPARED, small)
    if large := list(cases(folder / "large")):
        print_distances("Gap to auto's bound, in per cent", _COMPARED_WHEN_LARGE, with_auto_bound(large))
    targets = {"ADMM at least 5× faster": speed_up_is_met(), "time at most linear in N": growth_is_met()}
    print("\n" + "; ".join(f"{name}: {'met' if met else 'MISSED'}" for name, met in targets.items()))
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())

"""The targets of `auto`, measured beside the other solvers. docs/auto.md has the figures.

    python -m benchmarks.solver_targets [--row NAME] [--seed N]

Reads the reference cases from ../shared; without it, drawn ones stand in. Draws quality against time into
build/solver_targets.html.
Exits 1 if a target is missed.
"""

import argparse
import dataclasses
import itertools
import statistics
import sys
import tracemalloc
from collections.abc import Callable, Sequence
from pathlib import Path

import mecdash
from benchmarks import fresh_scenarios, solver_cases
from benchmarks.solver_cases import SHARED, Case, reference_cases
from benchmarks.solver_trials import Trials, own_gap, percent, print_row, seconds_to_reach
from mecdash import Result, Scenario

_RIVALS = ("exact", "sampled-milp", "cccp-admm", "greedy-full")
_CHART = Path(__file__).resolve().parents[1] / "build" / "solver_targets.html"
_MILP_LIMIT_S = 20.0
_SMALL_DRAWS = 3

Verdict = tuple[str, bool]
"""A measured figure in words, and whether it meets the target."""


@dataclasses.dataclass(frozen=True)
class Row:
    cases: str
    time: str
    target: str
    reference: Verdict
    fresh: Verdict
    rivals: Sequence[str] = ("",) * len(_RIVALS)

    @property
    def is_met(self) -> bool:
        return self.reference[1] and self.fresh[1]

    def cells(self) -> list[str]:
        met = "yes" if self.is_met else "**no**"
        return [self.cases, self.time, self.target, self.reference[0], self.fresh[0], *self.rivals, met]


class Targets:
    """One method for each row. Every figure is the worst over the row's cases, unless it says otherwise."""

    def __init__(self, seed: int) -> None:
        self.trials = Trials()
        self._seed = seed
        self._small = reference_cases("cases") or solver_cases.fresh_small(0)
        draws = range(seed, seed + _SMALL_DRAWS)
        self._fresh_small = [case for draw in draws for case in solver_cases.fresh_small(draw)]

    def quick(self) -> Row:
        def verdict(cases: list[Case]) -> Verdict:
            distance = max(self._distance(case, self.trials.auto(case, 0.2)) for case in cases)
            return percent(distance), distance <= 1 - 1 / 1.01

        verdicts = verdict(self._small), verdict(self._fresh_small)
        rivals = self._rivals(self._small, 0.2, self._distance)
        return Row("4–8 devices", "0.2 s", "within 1 % of the best known", *verdicts, rivals)

    def small(self) -> Row:
        def verdict(cases: list[Case]) -> Verdict:
            distance = max(self._distance(case, self.trials.auto(case, 2)) for case in cases)
            gap = max(own_gap(self.trials.auto(case, 2)) for case in cases)
            return f"{percent(distance)}, gap {percent(gap)}", distance <= 1 - 1 / 1.002 and gap <= 0.02

        verdicts = verdict(self._small), verdict(self._fresh_small)
        rivals = self._rivals(self._small, 2, self._distance)
        return Row("the same", "2 s", "within 0.2 %, gap ≤ 2 %", *verdicts, rivals)

    def sooner(self) -> Row:
        def verdict(cases: list[Case]) -> Verdict:
            ratios, worse = [], 0
            for case in cases:
                milp, auto = self.trials.run(case, "sampled-milp", _MILP_LIMIT_S), self.trials.auto(case, 2)
                assert milp is not None, "sampled-milp fits the small cases"
                milp_s, auto_s = (seconds_to_reach(result, milp.bandwidth_hz) for result in (milp, auto))
                worse += auto_s > auto.seconds
                ratios.append(milp_s / min(auto_s, auto.seconds))
            ratio = statistics.geometric_mean(ratios)
            return f"{ratio:.0f}×, worse on {worse}", ratio >= 30 and not worse

        verdicts = verdict(self._small), verdict(solver_cases.fresh_small(self._seed))
        rivals = self._rivals(self._small, _MILP_LIMIT_S, self._distance, only="sampled-milp")
        cases = "the same, against `sampled-milp`"
        return Row(cases, f"≤ {_MILP_LIMIT_S:g} s", "30× sooner, and no worse on any", *verdicts, rivals)

    def knapsack(self) -> Row:
        def verdict(cases: list[Case]) -> Verdict:
            results = [self.trials.auto(case, 2) for case in cases]
            solved = sum(abs(self._distance(*trial)) <= 1e-9 for trial in zip(cases, results, strict=True))
            slowest_ms = 1e3 * max(result.seconds for result in results)
            return f"{solved} of {len(cases)}, in {slowest_ms:.0f} ms", solved == len(cases)

        cases = reference_cases("cases/knapsack") or solver_cases.fresh_knapsacks(0)
        verdicts = verdict(cases), verdict(solver_cases.fresh_knapsacks(self._seed))
        return Row("knapsacks", "2 s", "the optimum", *verdicts, self._rivals(cases, 2, self._distance))

    def medium(self) -> Row:
        cases = reference_cases("cases/large", "vr-video04", "vr-video19", "same-cpu-50x200")
        return self._gap_row(
            cases or solver_cases.fresh_medium(0), solver_cases.fresh_medium(self._seed), 2, 0.02
        )

    def mixed(self) -> Row:
        cases = reference_cases("cases/large", "mixed-30x200")
        return self._gap_row(
            cases or solver_cases.fresh_mixed(0), solver_cases.fresh_mixed(self._seed), 10, 0.05
        )

    def large(self) -> Row:
        def weighed(verdict: Verdict, peak_bytes: int) -> Verdict:
            return f"{verdict[0]}, {peak_bytes / 1e6:.0f} MB", verdict[1] and peak_bytes < 1e9

        cases = reference_cases("cases/large", "mixed-100x1000")
        cases = [*cases, solver_cases.nasa_log()] if cases else solver_cases.fresh_large(0)
        fresh = solver_cases.fresh_large(self._seed)
        peaks = [max(self.trials.auto_peak_bytes(case, 30) for case in group) for group in (cases, fresh)]
        row = self._gap_row(cases, fresh, 30, 0.08)
        return dataclasses.replace(
            row,
            target=f"{row.target}, under 1 GB",
            reference=weighed(row.reference, peaks[0]),
            fresh=weighed(row.fresh, peaks[1]),
        )

    def scaling(self) -> Row:
        growths = []
        for devices, tasks in ((10, 100), (30, 200), (100, 1000)):
            sizes = (devices, tasks), (10 * devices, tasks), (devices, 10 * tasks)
            base, *grown = (_first_answer(fresh_scenarios.mixed(self._seed, *size)) for size in sizes)
            growths += [(seconds / base[0], peak_bytes / base[1]) for seconds, peak_bytes in grown]
        time, memory = map(max, zip(*growths, strict=True))
        verdict = f"time {time:.1f}×, memory {memory:.1f}×", max(time, memory) <= 15
        return Row("10× the devices, or the tasks", "", "first answer and memory ≤ 15×", ("", True), verdict)

    def limits(self) -> Row:
        def verdict(cases: list[Case]) -> Verdict:
            trials = itertools.product(cases, (0.03, 0.2, 1.0))
            late_s = max(self.trials.auto(case, limit_s).seconds - 1.1 * limit_s for case, limit_s in trials)
            return f"10 % + {max(late_s, 0):.3f} s", late_s <= 0.1

        sizes = (4, 50), (50, 200), (1000, 100), (10, 10_000), (300, 1000)
        fresh = [Case(f"fresh {size}", fresh_scenarios.mixed(self._seed, *size, None)) for size in sizes]
        verdicts = verdict(reference_cases("cases/large") or solver_cases.fresh_medium(0)), verdict(fresh)
        return Row("4 × 50 to 300 × 1,000", "0.03–1 s", "late by ≤ 10 % + 0.1 s", *verdicts)

    def _gap_row(self, cases: list[Case], fresh: list[Case], limit_s: float, most_gap: float) -> Row:
        def verdict(group: list[Case]) -> Verdict:
            gap = max(own_gap(self.trials.auto(case, limit_s)) for case in group)
            return f"gap {percent(gap)}", gap <= most_gap

        def gap_to_best_bound(case: Case, result: Result) -> float:
            return 1 - self.trials.bound_hz(case.name) / result.bandwidth_hz

        verdicts = verdict(cases), verdict(fresh)
        names, rivals = (
            ", ".join(case.name for case in cases),
            self._rivals(cases, limit_s, gap_to_best_bound),
        )
        return Row(names, f"{limit_s:g} s", f"gap ≤ {100 * most_gap:g} %", *verdicts, rivals)

    def _distance(self, case: Case, result: Result) -> float:
        """The gap to the best known bandwidth or, with none on file, to a proved bound."""
        return 1 - (case.best_hz or self.trials.auto(case, 2).lower_bound_hz or 0.0) / result.bandwidth_hz

    def _rivals(
        self, cases: list[Case], limit_s: float, distance: Callable[[Case, Result], float], only: str = ""
    ) -> list[str]:
        def cell(solver: str) -> str:
            results = [(case, self.trials.run(case, solver, limit_s)) for case in cases]
            distances = [distance(case, result) for case, result in results if result]
            if not distances:
                return "does not fit"
            fits = "" if len(distances) == len(cases) else f" (fits {len(distances)} of {len(cases)})"
            return percent(max(distances)) + fits

        return [cell(solver) if only in ("", solver) else "" for solver in _RIVALS]


_ROWS = ("quick", "small", "sooner", "knapsack", "medium", "mixed", "large", "scaling", "limits")


def _first_answer(scenario: Scenario) -> tuple[float, int]:
    """Seconds (best of five) and peak bytes of one round, which gives a searched policy and a bound."""
    # A scenario keeps the tables that it derives, so each solve gets a copy without them.
    seconds = min(mecdash.solve(scenario.replace(), iterations=1).seconds for _ in range(5))
    tracemalloc.start()
    mecdash.solve(scenario.replace(), iterations=1)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak_bytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--row", choices=_ROWS, action="append", help="measure only this row; may be repeated"
    )
    parser.add_argument("--seed", type=int, default=1000, help="draws the fresh scenarios")
    arguments = parser.parse_args()
    if not SHARED.is_dir():
        print(f"{SHARED} is absent, so both of auto's columns are on drawn cases.", file=sys.stderr)
    targets, missed = Targets(arguments.seed), 0
    columns = [
        "cases",
        "time",
        "target",
        "`auto`",
        "`auto`, fresh",
        *(f"`{name}`" for name in _RIVALS),
        "met",
    ]
    print_row(columns)
    print_row(["---"] * len(columns))
    for name in arguments.row or _ROWS:
        row = getattr(targets, name)()
        print_row(row.cells())
        missed += not row.is_met
    targets.trials.draw(_CHART)
    print(f"Wrote {_CHART}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())

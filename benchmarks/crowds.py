"""`auto` on crowds, beside other solvers with the same time, and how a round grows. See docs/auto.md.

    python -m benchmarks.crowds [--auto-only] [--only gaps|growth] [--seed N] [--seconds S]

Reads the reference cases from ../shared; without it, only drawn ones are measured.
Exits 1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Sequence

import numpy as np

import mecdash
from benchmarks import fresh_scenarios
from benchmarks.solver_cases import Case, fresh_crowds, reference_cases
from benchmarks.solver_trials import Trials, own_gap, percent, print_head, print_row
from mecdash.jobs.cores import usable_threads
from mecdash.model.arrays import Floats
from mecdash.solvers.result import OPTIMAL_GAP

_MOST_GAP = {
    "one-task-14": OPTIMAL_GAP,
    "phones-17x5": 0.003,
    "phones-30x20": 0.003,
    "charged-200x20": 0.03,
    "phones-500x50": 0.03,
    "phones-2000x20": 0.03,
}
_RIVALS = ("sampled-milp", "cccp-admm")
_DEVICES, _TASKS, _ROUNDS = (200, 2000), 20, 6
_MOST_GROWTH, _MOST_BYTES = 15, 1e9


def show_gaps(seed: int, limit_s: float, rivals: Sequence[str]) -> bool:
    """Print each solver's gap to auto's bound. Says if auto met every target."""
    groups = [
        {case.name: case for case in reference_cases("cases/crowds")},
        *(fresh_crowds(seed, has_own_speeds) for has_own_speeds in (False, True)),
    ]
    trials, verdicts = Trials(), []
    print_head("", ["case", "target", "`auto`", *(f"`{name}`" for name in rivals), "met"])
    for name, most_gap in _MOST_GAP.items():
        for case in (group[name] for group in groups if group):
            gap = own_gap(trials.auto(case, limit_s))
            results = [trials.run(case, solver, limit_s) for solver in rivals]
            cells = [
                percent(1 - trials.bound_hz(case.name) / result.bandwidth_hz) if result else "does not fit"
                for result in results
            ]
            verdicts.append(gap <= most_gap)
            print_row([case.name, _in_words(most_gap), _in_words(gap), *cells, _met(verdicts[-1])])
    return all(verdicts)


def show_growth(seed: int, limit_s: float) -> bool:
    """Print how much longer rounds take with ten times the devices. Says if that met the target."""
    verdicts = []
    print_head("", ["200 → 2,000 devices", "first round", "mean round", "worst round", "memory", "met"])
    for name, has_own_speeds in (("three CPU classes", False), ("own speeds", True)):
        few, many = (
            fresh_scenarios.phones(seed, devices, _TASKS, has_own_speeds=has_own_speeds)
            for devices in _DEVICES
        )
        few_s, many_s = _round_seconds(few), _round_seconds(many)
        growths = many_s[0] / few_s[0], many_s.sum() / few_s.sum(), (many_s / few_s).max()
        peak_bytes = Trials().auto_peak_bytes(Case(name, many), limit_s)
        verdicts.append(max(growths) <= _MOST_GROWTH and peak_bytes < _MOST_BYTES)
        cells = [f"{growth:.1f}×" for growth in growths]
        print_row([name, *cells, f"{peak_bytes / 1e6:.0f} MB", _met(verdicts[-1])])
    return all(verdicts)


def _round_seconds(scenario: mecdash.Scenario) -> Floats:
    """The best of three, for each round."""

    def once() -> Floats:
        # A scenario keeps the tables that it derives, so each solve gets a copy without them.
        history = mecdash.solve(scenario.replace(), iterations=_ROUNDS).history
        ends_s = {row["round"]: row["seconds"] for row in history if "round" in row}
        return np.diff([0.0, *ends_s.values()])

    return np.min([once() for _ in range(3)], axis=0)


def _in_words(gap: float) -> str:
    return "optimal" if gap <= OPTIMAL_GAP else percent(gap)


def _met(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--auto-only", action="store_true", help="leave out the other solvers")
    parser.add_argument("--only", choices=("gaps", "growth"), help="measure only this table")
    parser.add_argument("--seed", type=int, default=1000, help="draws the fresh scenarios")
    parser.add_argument("--seconds", type=float, default=10.0, help="each solver's time limit")
    arguments = parser.parse_args()
    print(f"Time limit {arguments.seconds:g} s; threads for auto: {usable_threads()}")
    is_met = True
    if arguments.only != "growth":
        is_met &= show_gaps(arguments.seed, arguments.seconds, () if arguments.auto_only else _RIVALS)
    if arguments.only != "gaps":
        is_met &= show_growth(arguments.seed, arguments.seconds)
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())

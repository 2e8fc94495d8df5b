"""Running solvers on cases, keeping every result, and drawing their quality against time."""

import multiprocessing
import resource
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import mecdash
from benchmarks.solver_cases import Case
from mecdash import Result, Scenario
from mecdash.model.errors import InputError

# A logarithmic axis has no zero, so a proved optimum is drawn at this distance.
_FLOOR_PERCENT = 1e-4


class Trials:
    def __init__(self) -> None:
        self._results: dict[str, dict[tuple[str, float], Result | None]] = {}

    def run(self, case: Case, solver: str, limit_s: float) -> Result | None:
        """The result, or None if the solver does not fit. No trial is run twice."""
        results = self._results.setdefault(case.name, {})
        if (solver, limit_s) not in results:
            print(f"{case.name}: {solver}, {limit_s:g} s", file=sys.stderr)
            try:
                results[solver, limit_s] = mecdash.solve(case.scenario, solver, limit_s)
            except InputError:
                results[solver, limit_s] = None
        return results[solver, limit_s]

    def auto(self, case: Case, limit_s: float) -> Result:
        result = self.run(case, "auto", limit_s)
        assert result is not None, "auto takes any scenario"
        return result

    def auto_peak_bytes(self, case: Case, limit_s: float) -> int:
        """Run `auto` in a process of its own, and return that process's peak resident memory."""
        print(f"{case.name}: auto, {limit_s:g} s, in a new process", file=sys.stderr)
        # A process started directly would inherit this one's peak.
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            result, peak_bytes = pool.submit(_solve_and_weigh, case.scenario, limit_s).result()
        self._results.setdefault(case.name, {})["auto", limit_s] = result
        return peak_bytes

    def bound_hz(self, name: str) -> float:
        """The best bound that any trial has proved for the case."""
        return max(result.lower_bound_hz or 0.0 for result in self._results[name].values() if result)

    def draw(self, path: Path) -> None:
        """Write a chart for each case that several solvers ran on, from each solver's longest trial."""
        from mecdash.charts.export import figure_html, html_page
        from mecdash.charts.theme import new_figure, series_style

        charts = []
        for name, results in self._results.items():
            longest = {solver: result for (solver, _), result in sorted(results.items()) if result}
            if len(longest) < 2:
                continue
            figure = new_figure(name, "Seconds", "Gap to the best bound (%)", height=380)
            for index, (solver, result) in enumerate(longest.items()):
                seconds, bandwidth_hz = best_so_far(result)
                gaps = np.maximum(100 * (1 - self.bound_hz(name) / bandwidth_hz), _FLOOR_PERCENT)
                figure.add_scatter(x=seconds, y=gaps, name=solver, **series_style(index))
            figure.update_traces(mode="lines+markers", line_shape="hv")
            figure.update_layout(xaxis_type="log", yaxis_type="log")
            charts.append(
                figure_html(figure, f"{name}: the best policy that each solver holds at each time.")
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        title = "Quality against time"
        path.write_text(html_page(title, f"<h1>{title}</h1>{''.join(charts)}"), encoding="utf-8")


def best_so_far(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """The times at which a solver's policy improved, and its end, with the bandwidths in Hz."""
    points = [(row["seconds"], row["bandwidth_hz"]) for row in result.history if "bandwidth_hz" in row]
    seconds, bandwidth_hz = np.array([*points, (result.seconds, result.bandwidth_hz)]).T
    # A history may list a starting point that the method itself does not reach.
    bandwidth_hz = np.minimum.accumulate(np.maximum(bandwidth_hz, result.bandwidth_hz))
    shown = np.r_[True, np.diff(bandwidth_hz) < 0]
    shown[-1] = True
    return seconds[shown], bandwidth_hz[shown]


def seconds_to_reach(result: Result, target_hz: float) -> float:
    """When the solver first held a policy as good as `target_hz`; infinite if it never did."""
    seconds, bandwidth_hz = best_so_far(result)
    return float(seconds[bandwidth_hz <= target_hz * (1 + 1e-9)].min(initial=np.inf))


def own_gap(result: Result) -> float:
    return 1.0 if result.gap is None else result.gap


def percent(share: float) -> str:
    value = round(100 * share, 3) + 0.0  # Adding 0.0 drops the sign of a negative zero.
    return f"{value:.{3 if value < 0.1 else 2 if value < 10 else 0}f} %"


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n" if title else "")
    print_row(columns)
    print_row(["---"] * len(columns))


def print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _solve_and_weigh(scenario: Scenario, limit_s: float) -> tuple[Result, int]:
    result = mecdash.solve(scenario, time_limit=limit_s)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result, peak if sys.platform == "darwin" else 1024 * peak

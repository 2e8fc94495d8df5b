"""How fast the cell is simulated, and how long `mecdash capacity` takes, also on a new machine.

    python -m benchmarks.capacity_speed

Linux only. The venues are ../shared's, or without it the presets. Exits 1 on a miss.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import OrderedDict
from collections.abc import Callable

import mecdash
from benchmarks.log_import import measure
from benchmarks.solver_cases import SHARED
from mecdash.model.cell import Cell
from mecdash.model.slots import draw_requests
from mecdash.solvers.planner import Planner
from mecdash.traffic.cell.capacity import Question
from mecdash.traffic.cell.crowds import FULL
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.policies import simulate_policy
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Training

_LEAST_SPEED_UP, _MOST_GROWTH, _MOST_S, _MOST_MB, _MOST_FIRST_S = 20, 12, 6, 500, 15
_BUILT_IN = ("lru", "lru-compute", "plan", "carrier-aware")


def python_lru(simulation: mecdash.Simulation) -> None:
    caches = [OrderedDict[int, None]() for _ in range(simulation.scenario.devices)]
    for requests in simulation.slots():
        for device, task in requests:
            cache = caches[device]
            simulation.serve(device, 1 if simulation.allows(device, 1) else 4)
            cache.pop(task, None)
            while cache and not (
                simulation.holds(device, task, "output") or simulation.fits(device, task, "output")
            ):
                simulation.drop(device, cache.popitem(last=False)[0], "output")
            simulation.keep(device, task, "output")
            cache[task] = None


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of three runs, so that the first may load the kernels."""
    spans = []
    for _ in range(3):
        began = time.process_time()
        work()
        spans.append(time.process_time() - began)
    return min(spans)


def speed_ups(scenario: mecdash.Scenario) -> list[float]:
    """On a crowd that just fills its carrier."""
    training = Training(scenario, draw_requests(scenario, 200, 1), Planner(), Cell(80e6))
    requests = draw_requests(scenario, 10_000)

    def seconds(policy: str | Policy) -> float:
        return cpu_seconds(lambda: simulate_policy(policy, training, requests))

    python_s = seconds(python_lru)
    print(f"LRU in Python: {len(requests) / python_s / 1e6:.2f} million requests a second")
    return [python_s / seconds(name) for name in _BUILT_IN]


def growths(scenario: mecdash.Scenario) -> list[float]:
    """From a crowd of 30 to one of 300, on ten times the carrier."""

    def seconds(policy: str, size: int) -> float:
        training = Training(
            scenario, draw_requests(scenario, 0), Planner(), Cell(size * 2e6), known_plan=plan
        )
        trials = Trials(policy, training, crowds)
        return cpu_seconds(lambda: [trials.run(crowds.crowd(size, number)) for number in range(3)])

    plan = mecdash.solve(scenario).routes
    crowds = Question(Training(scenario, draw_requests(scenario, 0), Planner())).crowds(FULL)
    return [seconds(name, 300) / seconds(name, 30) for name in _BUILT_IN]


def first_run_seconds(venue: str) -> float:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        began = time.perf_counter()
        command = [sys.executable, "-m", "mecdash", "capacity", venue]
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": empty}, check=True, capture_output=True)
        return time.perf_counter() - began


def main() -> None:
    tour, checks = mecdash.load("tour"), []
    for name, speed_up, growth in zip(_BUILT_IN, speed_ups(tour), growths(tour), strict=True):
        print(f"{name}: {speed_up:.0f} times as fast; ten times the crowd costs {growth:.1f} times as much")
        checks += [speed_up >= _LEAST_SPEED_UP, growth <= _MOST_GROWTH]
    venues = [
        str(SHARED / f"cell/{name}.json") if SHARED.is_dir() else name for name in ("tour", "game", "stadium")
    ]
    for venue in venues:
        # A crowd of two fits, so no remedy is sought.
        seconds, mb = measure("-m", "mecdash", "capacity", venue, "--devices", "2", runs=2)
        whole_s, _ = measure("-m", "mecdash", "capacity", venue, runs=1)
        print(
            f"{venue}: {seconds:.1f} s and {mb:.0f} MB; for its own crowd, with any remedies, {whole_s:.1f} s"
        )
        checks += [seconds <= _MOST_S, mb <= _MOST_MB]
    print(f"First run: {(first_s := first_run_seconds(venues[0])):.1f} s")
    sys.exit(not (all(checks) and first_s <= _MOST_FIRST_S))


if __name__ == "__main__":
    main()

"""How soon each method stops after Ctrl-C, and after its time limit.

    python -m benchmarks.stopping

Each method gets a scenario near its size limit, where its steps are longest. Exits 1 past 2 s.
"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mecdash
from benchmarks import fresh_scenarios
from mecdash.solvers.registry import BUILT_IN

_MOST_DELAY_S = 2.0
_LIMITS_S = (1.0, 4.0, 12.0)
# The command says when its solve has begun, and pauses there, since a baseline would be over at once.
_ANNOUNCING = """
import sys, time
from mecdash.cli import main
from mecdash.solvers.run import Run

def begin(run, *args, **keywords):
    start(run, *args, **keywords)
    if run.scenario.tasks > 20:
        print("solving", flush=True)
        time.sleep(float(sys.argv[1]))

start, Run.__init__ = Run.__init__, begin
sys.exit(main(sys.argv[2:]))
"""


def hard_case(solver: str) -> mecdash.Scenario:
    if solver == "knapsack":
        return fresh_scenarios.mixed(0, 1, 20_000)
    if solver == "submodular":
        scenario = fresh_scenarios.mixed(0, 16, 1000)
        return scenario.replace(
            output_bits=0.8 * scenario.input_bits, cache_bits=0.3 * scenario.input_bits.sum()
        )
    sizes = {"exact": (12, 50), "cccp": (100, 200)}
    return fresh_scenarios.mixed(0, *sizes.get(solver, (100, 1000)))


def interrupted(solver: str, words: list[str | Path], after_s: float) -> tuple[int, str, float]:
    """Send Ctrl-C that long into a command's first solve. Gives its status, its messages and its delay."""
    pause_s = 60 * (BUILT_IN[solver].kind == "baseline")
    command = [sys.executable, "-c", _ANNOUNCING, str(pause_s), *map(str, words), "--solver", solver]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=_take_interrupts
    ) as process:
        assert process.stdout and process.stdout.readline() == "solving\n"
        time.sleep(after_s)
        process.send_signal(signal.SIGINT)
        sent = time.perf_counter()
        messages = process.communicate()[1]
    return process.returncode, messages, time.perf_counter() - sent


def _take_interrupts() -> None:
    """A shell starts a background job with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def main() -> int:
    print("| method | K × F | after Ctrl-C (s) | past the limit (s) |\n|---|---|--:|--:|")
    worst_s = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for solver in BUILT_IN:
            mecdash.save(scenario := hard_case(solver), path := Path(folder) / "case.json")
            limits_s = _LIMITS_S[:1] if BUILT_IN[solver].kind == "baseline" else _LIMITS_S
            runs = [
                interrupted(solver, ["solve", path, "--time-limit", "600"], after_s)
                for after_s in limits_s[:2]
            ]
            delay_s = max(seconds for _, _, seconds in runs)
            late_s = max(0, *(mecdash.solve(scenario, solver, limit).seconds - limit for limit in limits_s))
            print(
                f"| `{solver}` | {scenario.devices} × {scenario.tasks:,} | {delay_s:.2f} | {late_s:.2f} |",
                flush=True,
            )
            worst_s = max(worst_s, delay_s, late_s)
    return int(worst_s > _MOST_DELAY_S)


if __name__ == "__main__":
    sys.exit(main())

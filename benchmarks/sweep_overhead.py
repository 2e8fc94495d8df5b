"""What a sweep of 9 points × 30 draws × 3 quick methods costs beyond its solves.

    python -m benchmarks.sweep_overhead

The whole command is timed on two processes, from its start until the rows, the summary and the figure are on
disk. The solves' own time is the sum of the column `seconds`, shared between the two. Exits 1 on a miss.
For comparison, two plain loops of `solve` share the same solves. They too must start and load the solver.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mecdash

_CORES, _MOST_RATIO = 2, 1.3
_POINTS, _DRAWS, _SOLVERS = 9, 30, ("auto", "greedy-full", "greedy-cache")
_SWEEP = f"sweep paper --vary zipf=0:2:{_POINTS} --draws {_DRAWS} --solver {' '.join(_SOLVERS)} --json"
_LOOP = f"""
import mecdash, os, sys
os.environ["OMP_NUM_THREADS"] = "1"
for point in range({_POINTS}):
    for draw in range(int(sys.argv[1]), {_DRAWS}, {_CORES}):
        scenario = mecdash.load(f"paper&zipf={{2 * point / {_POINTS - 1}}}&draw={{draw}}")
        for solver in {_SOLVERS}:
            mecdash.solve(scenario, solver)
"""


def seconds_for(*commands: list[str]) -> float:
    began = time.perf_counter()
    processes = [subprocess.Popen([sys.executable, *words]) for words in commands]
    if {process.wait() for process in processes} != {0}:
        sys.exit("a run failed")
    return time.perf_counter() - began


def main() -> None:
    mecdash.solve(mecdash.load("paper"))  # Compiles the solver, if this is its first run.
    with tempfile.TemporaryDirectory() as folder:
        rows, summary, figure = (Path(folder, name) for name in ("rows.csv", "summary.csv", "figure.html"))
        flags = map(str, ["--jobs", _CORES, "-o", rows, "--summary", summary, "--figure", figure])
        whole_s = seconds_for(["-m", "mecdash", *_SWEEP.split(), *flags])
        own_s = sum(float(row["seconds"]) for row in csv.DictReader(rows.read_text().splitlines())) / _CORES
    loops_s = seconds_for(*(["-c", _LOOP, str(core)] for core in range(_CORES)))
    print(f"The sweep: {whole_s:.1f} s")
    print(f"{whole_s / own_s:.2f} times the solves' own {own_s:.1f} s")
    print(f"{whole_s / loops_s:.2f} times the plain loops' {loops_s:.1f} s")
    sys.exit(whole_s > _MOST_RATIO * own_s)


if __name__ == "__main__":
    main()

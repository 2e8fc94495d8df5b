"""What a sweep of 9 points × 30 draws × 3 quick methods costs beyond its solves.

    python -m benchmarks.sweep_overhead

The whole command is timed on two processes, from its start until the rows, the summary and the figure are on
disk. The solves' own time is the sum of the column `seconds`, shared between the two. Exits 1 on a miss.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mecdash

_CORES, _MOST_RATIO = 2, 1.3
_SWEEP = "sweep paper --vary zipf=0:2:9 --draws 30 --solver auto greedy-full greedy-cache --json"


def main() -> None:
    mecdash.solve(mecdash.load("paper"))  # Compiles the solver, if this is its first run.
    with tempfile.TemporaryDirectory() as folder:
        rows, summary, figure = (Path(folder, name) for name in ("rows.csv", "summary.csv", "figure.html"))
        flags = map(str, ["--jobs", _CORES, "-o", rows, "--summary", summary, "--figure", figure])
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "mecdash", *_SWEEP.split(), *flags], check=True)
        whole_s = time.perf_counter() - began
        seconds = [float(row["seconds"]) for row in csv.DictReader(rows.read_text().splitlines())]
    own_s = sum(seconds) / _CORES
    print(f"{len(seconds)} solves, {own_s:.1f} s a core; sweep {whole_s:.1f} s, {whole_s / own_s:.2f} times")
    sys.exit(whole_s > _MOST_RATIO * own_s)


if __name__ == "__main__":
    main()

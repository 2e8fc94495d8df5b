"""Each policy's mean on the unseen half of the reference logs, as the table in docs/traffic.md.

    python -m benchmarks.policy_quality

Without ../shared, two drawn logs stand in. A few viewers with the worst channels decide a VR log's figures,
so `adaptive` is also scored with the channels dealt out afresh.
"""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import mecdash
from benchmarks import fresh_scenarios
from benchmarks.solver_cases import SHARED
from benchmarks.traffic import write_log
from mecdash.files.logs.matching import match_log, split_log
from mecdash.files.logs.request_log import read_log
from mecdash.files.source import Source
from mecdash.solvers.planner import Planner
from mecdash.traffic.policies import ADAPTIVE, LRU_COMPUTE, serve
from mecdash.traffic.simulator import Training

_SHOWN = ("plan", "lru", "lru-compute", "adaptive")
_SHUFFLES = 40


def logs(folder: Path) -> Iterator[tuple[str, mecdash.Scenario, Path]]:
    if SHARED.is_dir():
        for name, files in json.loads((SHARED / "traffic" / "expected.json").read_bytes()).items():
            yield (
                name,
                mecdash.load(SHARED / "traffic" / files["scenario"]),
                SHARED / "traffic" / files["log"],
            )
    else:
        for name, drawn in {
            "video": fresh_scenarios.viewers(0),
            "mixed": fresh_scenarios.mixed(0, 8, 50),
        }.items():
            yield f"{name}, drawn", drawn, write_log(drawn, 120, folder / f"{name}.csv")


def shuffled_ratios(scenario: mecdash.Scenario, log: Path) -> Iterator[float]:
    seen, unseen = split_log(log.name, match_log(scenario, read_log(Source.read(log)))[0], 0.5)
    for seed in range(_SHUFFLES):
        channels = np.random.default_rng(seed).permutation(scenario.spectral_efficiency)
        known = Training.of(scenario.replace(spectral_efficiency=channels), seen, Planner())
        yield serve(ADAPTIVE.name, known, unseen).mean_hz / serve(LRU_COMPUTE.name, known, unseen).mean_hz


def main() -> None:
    print(f"| Log | Repeats | {' | '.join(_SHOWN)} | Bound | adaptive ÷ best rival |")
    with tempfile.TemporaryDirectory() as folder:
        for name, scenario, log in logs(Path(folder)):
            found = mecdash.compare(scenario, log)
            hz = {policy: figures["mean_hz"] for policy, figures in found["policies"].items()}
            shares = " | ".join(
                f"{each / hz['edge-only']:.3f}" for each in (*map(hz.__getitem__, _SHOWN), found["bound_hz"])
            )
            lead = f"{hz['adaptive'] / min(hz['plan'], hz['lru-compute']):.3f}"
            if name.startswith("video"):
                ratios = list(shuffled_ratios(scenario, log))
                lead += f" (shuffled: {np.mean(ratios):.3f} ± {np.std(ratios):.3f})"
            print(f"| {name} | {100 * found['repeat_share']:.0f} % | {shares} | {lead} |", flush=True)


if __name__ == "__main__":
    main()

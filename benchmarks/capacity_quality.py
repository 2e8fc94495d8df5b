"""The devices that fit under `carrier-aware` and its rivals, as the table in docs/capacity.md.

    python -m benchmarks.capacity_quality

Twenty drawn venues, and ../shared's cases if they are there. Exits 1 if a rival leads by more than noise.
"""

import json
import sys
from collections.abc import Iterator

import numpy as np

import mecdash
from benchmarks.fresh_venues import venue
from benchmarks.solver_cases import SHARED
from mecdash.model.cell import Cell
from mecdash.model.slots import draw_requests
from mecdash.solvers.planner import Planner
from mecdash.traffic.cell.capacity import USUAL_POLICIES, Question
from mecdash.traffic.cell.crowds import Effort
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.policies import CARRIER_AWARE, IN_A_CELL, PolicyEntry
from mecdash.traffic.simulator import Training

_REFERENCES = ("with_lru", "with_popular")
_EFFORT = Effort(2_000, 100)


def shared_venues() -> Iterator[tuple[str, mecdash.Scenario, Cell]]:
    cases = json.loads((SHARED / "cell/expected.json").read_bytes()) if SHARED.is_dir() else {}
    for name, case in cases.items():
        if "log" not in case:
            words = case["flags"].replace("--no-multicast", "--multicast 0").replace("--", "").split()
            cell = Cell().with_values(dict(zip(words[::2], words[1::2], strict=True)))
            yield name, mecdash.load(SHARED / "cell" / case["scenario"]), cell


def capacities(scenario: mecdash.Scenario, cell: Cell) -> dict[str, int]:
    training = Training(scenario, draw_requests(scenario, 0), Planner(), cell)
    crowds = Question(training).crowds(_EFFORT)
    found = {name: Trials(name, training, crowds).capacity(1) for name in (*USUAL_POLICIES, *_REFERENCES)}
    return {"reference": max(map(found.pop, _REFERENCES))} | found


def main() -> None:
    IN_A_CELL.update(
        {name: PolicyEntry(name, f"benchmarks.reference_rule:{name}", "") for name in _REFERENCES}
    )
    is_behind, drawn = False, ((f"drawn {seed}", *venue(seed)) for seed in range(20))
    for venues in (shared_venues(), drawn):
        rows = []
        for name, scenario, cell in venues:
            rows.append(found := capacities(scenario, cell))
            print(name, found, flush=True)
            is_behind |= max(found.values()) > max(
                1.05 * found[CARRIER_AWARE.name], found[CARRIER_AWARE.name] + 1
            )
        for rival in ("reference", "plan", "lru-compute") if rows else ():
            leads = np.array([row[CARRIER_AWARE.name] / row[rival] - 1 for row in rows if row[rival]])
            print(f"Lead over {rival}: median {np.median(leads):.0%}, {leads.min():.0%} to {leads.max():.0%}")
    sys.exit(is_behind)


if __name__ == "__main__":
    main()

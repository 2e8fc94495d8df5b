"""Turn public head-movement traces into a request log: the tile, of 8 × 4, that each viewer faces in a slot.

    python scripts/vr_log.py 360dataset/Traces 4 > video04.csv

The traces are those of Nasrabadi et al. (MMSys 2019), at github.com/afshin-aero/360dataset.
"""

import argparse
import bisect
import csv
import math
from pathlib import Path

_SLOT_S, _SLOTS = 0.5, 120
_COLUMNS, _ROWS = 8, 4


def tile(x: float, y: float, z: float) -> str:
    """Named by its yaw and its pitch, from the direction of the gaze."""
    yaw, pitch = math.atan2(x, z) / math.tau + 0.5, 0.5 - math.asin(max(-1, min(y, 1))) / math.pi
    return f"y{min(int(_COLUMNS * yaw), _COLUMNS - 1)}p{min(int(_ROWS * pitch), _ROWS - 1)}"


def tiles(trace: Path) -> list[str]:
    """For each slot, from the first sample at or after its start. A row is seconds, a quaternion, x, y, z."""
    with trace.open(newline="", encoding="utf-8-sig") as file:
        samples = [(float(row[0]), tile(*map(float, row[5:8]))) for row in csv.reader(file) if row]
    firsts = (bisect.bisect_left(samples, (slot * _SLOT_S,)) for slot in range(_SLOTS))
    return [samples[first][1] for first in firsts if first < len(samples)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("traces", type=Path, help="the folder that holds a folder for each viewer")
    parser.add_argument("video", type=int, help="the video's number")
    arguments = parser.parse_args()
    rows = []
    for viewer, trace in enumerate(sorted(arguments.traces.glob(f"*/*_{arguments.video}.csv")), 1):
        try:
            rows += [(slot, f"v{viewer:02}", task) for slot, task in enumerate(tiles(trace))]
        except (OSError, TypeError, ValueError) as error:
            parser.error(f"{trace} is no trace with eight numbers in each row: {error}")
    if not rows:
        parser.error(f"{arguments.traces} holds no VIEWER/VIEWER_{arguments.video}.csv")
    print("slot,device,task", *(",".join(map(str, row)) for row in sorted(rows)), sep="\n")


if __name__ == "__main__":
    main()

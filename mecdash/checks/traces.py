"""A policy's routes as CSV: a row for each scored request, in the log's own names and slot numbers."""

import re
from pathlib import Path

import numpy as np

from mecdash.files.atomic import write_atomically
from mecdash.files.exports import csv_bytes
from mecdash.model.arrays import Bools
from mecdash.traffic.simulator import Trace


def write_trace(folder: Path, policy: str, trace: Trace, is_late: Bools | None = None) -> None:
    requests, scenario = trace.requests, trace.scenario
    columns = {
        "slot": requests.slot + requests.first_slot,
        "device": np.array(scenario.device_names, object)[requests.device],
        "task": np.array(scenario.task_names, object)[requests.task],
        "route": trace.routes,
    } | ({} if is_late is None else {"late": is_late.astype(int)})
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    content = csv_bytes(dict(zip(columns, row, strict=True)) for row in rows)
    write_atomically(folder / f"{re.sub(r'[^A-Za-z0-9_.-]', '_', policy)}.csv", content)

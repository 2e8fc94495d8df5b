"""Scenario files."""

import json
from os import PathLike
from pathlib import Path

from mecdash.model.scenario import DEVICE_COLUMNS, TASK_COLUMNS, Scenario


def load(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file."""
    data = json.loads(Path(path).read_bytes())
    return Scenario(
        deadline_s=data["deadline_s"],
        mu=data["mu"],
        popularity=data["popularity"],
        task_names=[task["name"] for task in data["tasks"]],
        device_names=[device["name"] for device in data["devices"]],
        **{column: [task[column] for task in data["tasks"]] for column in TASK_COLUMNS},
        **{column: [device[column] for device in data["devices"]] for column in DEVICE_COLUMNS},
    )

"""A policy as JSON, and as a table of what each device caches and computes."""

from typing import Any

import numpy as np

from mecdash.files.atomic import FilePath
from mecdash.files.json_text import FORMAT, json_bytes, parse_object
from mecdash.files.scenario_file import number_rows
from mecdash.files.source import Source, blamed_on
from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError
from mecdash.model.policy import (
    EDGE_COMPUTED,
    INPUT_CACHED,
    INPUT_DOWNLOADED,
    OUTPUT_CACHED,
    ROUTE_NAMES,
    as_routes,
)
from mecdash.model.scenario import Scenario
from mecdash.solvers.result import Result

_CACHES = {OUTPUT_CACHED: "output", INPUT_CACHED: "input"}


def load_policy(path: FilePath, scenario: Scenario) -> Routes:
    return parse_policy(Source.read(path), scenario)


def parse_policy(source: Source, scenario: Scenario) -> Routes:
    """The `routes` of any JSON object, if they have the scenario's shape."""
    with blamed_on(source.name):
        content = parse_object(source.data, "policy")
        if "popularity" in content and "routes" not in content:
            raise InputError("this is a scenario file; a policy file, with routes, is needed here")
        return as_routes(scenario, number_rows(content, "routes", scenario.devices, scenario.tasks))


def policy_bytes(result: Result) -> bytes:
    return json_bytes({"format": FORMAT, **result.to_json()})


def policy_rows(scenario: Scenario, routes: Routes) -> list[dict[str, Any]]:
    """One row for each task that a device caches or computes. Every other pair takes route 4.

    An edge-only policy gets a row for its first pair, so that its table is not an empty file.
    """
    pairs = np.argwhere(routes != EDGE_COMPUTED).tolist() or [[0, 0]]
    return [
        {
            "device": scenario.device_names[device],
            "task": scenario.task_names[task],
            "route": (route := int(routes[device, task])),
            "route_name": ROUTE_NAMES[route],
            "caches": _CACHES.get(route, "nothing"),
            "computes": "yes" if route in (INPUT_CACHED, INPUT_DOWNLOADED) else "no",
            "popularity": float(scenario.popularity[device, task]),
        }
        for device, task in pairs
    ]

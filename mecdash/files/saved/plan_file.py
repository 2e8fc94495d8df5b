"""A plan as JSON, and as a table of what each device caches and computes."""

from typing import Any
from unicodedata import normalize

import numpy as np

from mecdash.files.atomic import FilePath
from mecdash.files.notes import some_names
from mecdash.files.saved.json_text import FORMAT, json_bytes, parse_object
from mecdash.files.saved.scenario_file import number_rows
from mecdash.files.source import Source, blamed_on
from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError
from mecdash.model.plan import (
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


def load_plan(path: FilePath, scenario: Scenario) -> Routes:
    return parse_plan(Source.read(path), scenario)


def parse_plan(source: Source, scenario: Scenario) -> Routes:
    """The `routes` of any JSON object, if they have the scenario's shape and, where named, its names."""
    with blamed_on(source.name):
        content = parse_object(source.data, "plan")
        if "popularity" in content and "routes" not in content:
            raise InputError("this is a scenario file; a plan file, with routes, is needed here")
        routes = as_routes(scenario, number_rows(content, "routes", scenario.devices, scenario.tasks))
        rows = _positions(content, "device", scenario.device_names)
        return routes[np.ix_(rows, _positions(content, "task", scenario.task_names))]


def _positions(content: dict[str, Any], noun: str, wanted: tuple[str, ...]) -> list[int]:
    """Where each of the scenario's devices or tasks stands in the plan file."""
    key = f"{noun}_names"
    names = content.get(key, list(wanted))
    if not isinstance(names, list) or len(names) != len(wanted) or not all(type(n) is str for n in names):
        raise InputError(f"{key} must be a list of {len(wanted)} texts, one per {noun}")
    # An editor may have saved accented names in another Unicode normal form.
    position = {normalize("NFC", name): index for index, name in enumerate(names)}
    position |= {name: index for index, name in enumerate(names)}
    if unknown := [name for name in wanted if name not in position]:
        raise InputError(
            f"it was made for other {noun}s, and has no plan for {some_names(unknown)}; "
            f"solve again, or remove {key} from it to match {noun}s by position"
        )
    return [position[name] for name in wanted]


def plan_bytes(scenario: Scenario, result: Result) -> bytes:
    names = {"device_names": list(scenario.device_names), "task_names": list(scenario.task_names)}
    return json_bytes({"format": FORMAT, **result.to_json(), **names})


def plan_rows(scenario: Scenario, routes: Routes) -> list[dict[str, Any]]:
    """One row for each task that a device caches or computes. Every other pair takes route 4.

    An edge-only plan gets a row for its first pair, so that its table is not an empty file.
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

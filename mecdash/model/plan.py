"""A plan gives every (device, task) one of four routes, within each device's budgets."""

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model.arrays import Bools, Floats, Routes
from mecdash.model.errors import InputError, quoted
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_quantity

OUTPUT_CACHED, INPUT_CACHED, INPUT_DOWNLOADED, EDGE_COMPUTED = ROUTES = (1, 2, 3, 4)

ROUTE_NAMES = {
    OUTPUT_CACHED: "Output cached",
    INPUT_CACHED: "Input cached",
    INPUT_DOWNLOADED: "Input downloaded",
    EDGE_COMPUTED: "Output downloaded",
}
ROUTE_MEANINGS = {
    OUTPUT_CACHED: "the result is already on the device",
    INPUT_CACHED: "the device holds the input and computes the result",
    INPUT_DOWNLOADED: "the server sends the input and the device computes the result",
    EDGE_COMPUTED: "the server computes the result and sends it",
}


def as_routes(scenario: Scenario, routes: ArrayLike) -> Routes:
    """`routes` as a (K, F) array of the numbers 1 to 4, or an InputError that says why it is not one."""
    shape = f"{scenario.devices} rows (devices) of {scenario.tasks} numbers (tasks)"
    try:
        table = np.asarray(routes)
    except ValueError:
        raise InputError(f"routes must be {shape}, but its rows differ in length") from None
    if table.shape != scenario.popularity.shape:
        raise InputError(f"routes must be {shape}, not {' × '.join(map(str, table.shape)) or 'one value'}")
    if table.dtype.kind not in "iuf":
        raise InputError("routes must hold only the numbers 1 to 4")
    unknown = ~np.isin(table, ROUTES) if table.dtype.kind == "f" else (table < 1) | (table > 4)
    if unknown.any():
        device, task = np.argwhere(unknown)[0]
        place = f"row {device + 1}, column {task + 1}"
        raise InputError(f"routes: {place} is {table[device, task]}, not 1, 2, 3 or 4")
    return table.astype(np.int8, order="C")


def edge_only(scenario: Scenario) -> Routes:
    """Everything on route 4, which is always feasible."""
    return np.full(scenario.popularity.shape, EDGE_COMPUTED, dtype=np.int8)


def computes_locally(routes: Routes) -> Bools:
    return (routes == INPUT_CACHED) | (routes == INPUT_DOWNLOADED)


def cache_used_bits(scenario: Scenario, routes: Routes) -> Floats:
    """Each device's cached bits, shape (K,): the left side of the paper's (4)."""
    outputs = np.where(routes == OUTPUT_CACHED, scenario.output_bits, 0.0)
    return np.where(routes == INPUT_CACHED, scenario.input_bits, outputs).sum(axis=1)


def energy_used_j(scenario: Scenario, routes: Routes) -> Floats:
    """Each device's mean computing energy in a slot, shape (K,): the left side of the paper's (5)."""
    return (scenario.mean_energy_j * computes_locally(routes)).sum(axis=1)


def misses_deadline(scenario: Scenario, routes: Routes) -> Bools:
    computes_late = (routes == INPUT_CACHED) & ~scenario.can_compute
    return computes_late | ((routes == INPUT_DOWNLOADED) & ~scenario.can_download_input)


def route_split(routes: Routes) -> Floats:
    """n1..n4: the number of tasks on each route, averaged over devices."""
    return np.bincount(routes.ravel(), minlength=5)[1:] / len(routes)


def request_shares(scenario: Scenario, routes: Routes) -> Floats:
    """The share of all requests that each route serves."""
    asked = np.bincount(routes.ravel(), weights=scenario.popularity.ravel(), minlength=5)[1:]
    return asked / (asked.sum() or 1)


def overruns(scenario: Scenario, routes: Routes) -> Bools:
    """Whether each device exceeds its cache (row 0) and its energy budget (row 1), shape (2, K)."""
    used = cache_used_bits(scenario, routes), energy_used_j(scenario, routes)
    return np.array(used) > np.array([scenario.cache_bits, scenario.energy_j]) * (1 + BUDGET_TOLERANCE)


def violations(scenario: Scenario, routes: Routes) -> list[str]:
    """One sentence for each limit that a device breaks; empty if the plan is feasible."""
    found, (over_cache, over_energy) = [], overruns(scenario, routes)
    for noun, unit, use, budget, over in (
        ("cache", Unit.BITS, cache_used_bits, scenario.cache_bits, over_cache),
        ("energy", Unit.JOULES, energy_used_j, scenario.energy_j, over_energy),
    ):
        if over.any():
            used = use(scenario, routes)
            found += [
                f"device {quoted(scenario.device_names[k])} needs {format_quantity(used[k], unit, 6)} "
                f"of {noun} and has {format_quantity(budget[k], unit, 6)}"
                for k in np.flatnonzero(over)
            ]
    late = misses_deadline(scenario, routes)
    for device in np.flatnonzero(late.any(axis=1)):
        first, *others = np.flatnonzero(late[device])
        found.append(
            f"device {quoted(scenario.device_names[device])} misses the deadline for task "
            f"{quoted(scenario.task_names[first])}" + (f" and {len(others)} more" if others else "")
        )
    return found

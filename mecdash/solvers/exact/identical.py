"""Merge identical devices and identical tasks, whose symmetry would stall branch and bound.

Devices: a task's cost is concave in how many identical devices share a route, so copying the row of one of
them, picked at random, to all of them does not raise the mean cost. Some optimum treats them alike.

Tasks: where both routes' costs are submodular, nested sets of requesters are the cheapest way to realise
given counts. Route 4 nests from the first task of a kind and route 3 from the last, so counts suffice.
"""

import dataclasses
from collections.abc import Hashable, Iterable

import numpy as np

from mecdash.model.arrays import Ints, Routes
from mecdash.model.plan import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.model.scenario import DEVICE_COLUMNS, TASK_COLUMNS, Scenario


@dataclasses.dataclass(frozen=True)
class Kinds:
    """A partition of devices or tasks into interchangeable kinds."""

    kind_of: Ints
    first: Ints
    """One member of each kind."""
    size: Ints


def device_kinds(scenario: Scenario) -> Kinds:
    table = np.column_stack([*(getattr(scenario, name) for name in DEVICE_COLUMNS), scenario.popularity])
    return _kinds(row.tobytes() for row in table)


def task_kinds(scenario: Scenario) -> Kinds:
    """Route 3 is submodular only among devices of one CPU speed; other tasks stay apart."""
    table = np.column_stack([*(getattr(scenario, name) for name in TASK_COLUMNS), scenario.popularity.T])
    downloads = scenario.can_download_input & (scenario.popularity > 0)
    cpu_hz = np.broadcast_to(scenario.cpu_hz[:, None], downloads.shape)
    mixed = cpu_hz.min(axis=0, where=downloads, initial=np.inf) < cpu_hz.max(
        axis=0, where=downloads, initial=0
    )
    return _kinds(task if mixed[task] else row.tobytes() for task, row in enumerate(table))


def subset_count(scenario: Scenario) -> float:
    """How many subsets of requesters the MILP lists for one route, after merging."""
    asks = scenario.popularity[np.ix_(device_kinds(scenario).first, task_kinds(scenario).first)] > 0
    return float((2.0 ** asks.sum(axis=0).clip(max=60)).sum())


def routes_from_counts(devices: Kinds, tasks: Kinds, counts: Ints) -> Routes:
    """The plan that puts `counts[device kind, task kind, route − 1]` tasks on each route."""
    by_kind = np.argsort(tasks.kind_of, kind="stable")
    place = np.empty_like(by_kind)
    place[by_kind] = np.arange(len(by_kind)) - np.repeat(tasks.size.cumsum() - tasks.size, tasks.size)
    order = np.array([EDGE_COMPUTED, OUTPUT_CACHED, INPUT_CACHED, INPUT_DOWNLOADED], dtype=np.int8)
    ends = counts[:, :, order[:3] - 1].cumsum(axis=2)[:, tasks.kind_of]
    return order[(place[:, None] >= ends).sum(axis=2)][devices.kind_of]


def _kinds(keys: Iterable[Hashable]) -> Kinds:
    numbers: dict[Hashable, int] = {}
    kind_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    _, first, size = np.unique(kind_of, return_index=True, return_counts=True)
    return Kinds(kind_of, first, size)

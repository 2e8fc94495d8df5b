"""The exact expected bandwidth of a plan. Every bandwidth that mecdash reports comes from here."""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model.arrays import Floats, Routes
from mecdash.model.errors import strict_keywords
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED, as_routes, violations
from mecdash.model.scenario import Scenario


@dataclasses.dataclass(frozen=True)
class Evaluation:
    """Mean bandwidths in Hz. They are infinite if a requested download cannot meet the deadline."""

    feasible: bool
    violations: list[str]
    bandwidth_hz: float
    unicast_hz: float
    mec_hz: float

    def to_json(self) -> dict[str, Any]:
        """Strict JSON has no infinity, so an unbounded bandwidth is null."""
        return {key: None if value == math.inf else value for key, value in dataclasses.asdict(self).items()}


@strict_keywords
def evaluate(scenario: Scenario, routes: ArrayLike) -> Evaluation:
    """Check a plan, and give its exact mean bandwidth in Hz with multicast and with unicast.

    Args:
        scenario: The devices and tasks.
        routes: K rows of F route numbers, 1 to 4.

    >>> import mecdash
    >>> scenario = mecdash.Setting(45e6, 50e9, 0, alpha=3, devices=1, tasks=2).symmetric_scenario()
    >>> evaluate(scenario, [[1, 4]]).bandwidth_hz / 1e6, evaluate(scenario, [[1, 1]]).feasible
    (562.5, False)
    """
    plan = as_routes(scenario, routes)
    broken = violations(scenario, plan)
    return Evaluation(
        feasible=not broken,
        violations=broken,
        bandwidth_hz=bandwidth_hz(scenario, plan),
        unicast_hz=unicast_hz(scenario, plan),
        mec_hz=mec_hz(scenario),
    )


def bandwidth_hz(scenario: Scenario, routes: Routes) -> float:
    """The mean multicast bandwidth of a slot: the paper's (8), (10) and (11). Does not check the budgets."""
    return float(task_bandwidth_hz(scenario, routes).sum())


def mec_hz(scenario: Scenario) -> float:
    """The bandwidth with everything on route 4."""
    worst_hz_per_bps = mean_worst_channel(scenario.hz_per_bps, scenario.popularity)
    return float((scenario.output_rate_bps * worst_hz_per_bps).sum())


def unicast_hz(scenario: Scenario, routes: Routes) -> float:
    """The mean bandwidth if every request is served on its own: the paper's (47)."""
    rate_bps = np.where(routes == EDGE_COMPUTED, scenario.output_rate_bps, 0.0)
    wants_input = (routes == INPUT_DOWNLOADED) & (scenario.popularity > 0)
    rate_bps = np.where(wants_input, scenario.input_rate_bps, rate_bps)
    return float(((scenario.popularity * rate_bps).sum(axis=1) * scenario.hz_per_bps).sum())


def task_bandwidth_hz(scenario: Scenario, routes: Routes) -> Floats:
    """Each task's share of the expected bandwidth, shape (F,)."""
    wants_output = scenario.popularity * (routes == EDGE_COMPUTED)
    wants_input = scenario.popularity * (routes == INPUT_DOWNLOADED)
    outputs_hz = scenario.output_rate_bps * mean_worst_channel(scenario.hz_per_bps, wants_output)
    inputs_hz = mean_input_hz(scenario.hz_per_bps, scenario.cpu_hz, scenario.input_rate_bps, wants_input)
    return outputs_hz + inputs_hz


def mean_worst_channel(hz_per_bps: Floats, asks: Floats) -> Floats:
    """E[the requesters' largest `hz_per_bps`] for each column of `asks`, the (K, n) request probabilities."""
    worst_first = np.argsort(-hz_per_bps, kind="stable")
    asks = asks[worst_first]
    return (hz_per_bps[worst_first, None] * asks * _none_before(asks)).sum(axis=0)


def mean_input_hz(hz_per_bps: Floats, cpu_hz: Floats, rate_bps: Floats, asks: Floats) -> Floats:
    """E[the requesters' largest `hz_per_bps` × their largest rate] for each column of the (K, n) arrays.

    The slowest CPU sets the rate, so the sum runs over who that is. No term is subtracted, which keeps
    full precision beside the huge rates of a CPU that barely meets the deadline.
    """
    active = np.flatnonzero(asks.any(axis=1))
    if active.size == 0:
        return np.zeros(asks.shape[1])
    slowest_first = active[np.argsort(cpu_hz[active], kind="stable")]
    asks, hz_per_bps = asks[slowest_first], hz_per_bps[slowest_first]
    rate_bps = np.where(asks > 0, rate_bps[slowest_first], 0.0)
    impossible = np.isinf(rate_bps)
    rate_bps[impossible] = 0.0
    if cpu_hz[slowest_first[0]] == cpu_hz[slowest_first[-1]]:
        total = rate_bps.max(axis=0) * mean_worst_channel(hz_per_bps, asks)
    else:
        is_slowest = asks * _none_before(asks)
        total = (is_slowest * rate_bps * _worst_channel_with_later(hz_per_bps, asks)).sum(axis=0)
    return np.where(impossible.any(axis=0), np.inf, total)


def _none_before(asks: Floats) -> Floats:
    """Row k: the chance that no earlier row asks."""
    silent = np.ones_like(asks)
    np.cumprod(1 - asks[:-1], axis=0, out=silent[1:])
    return silent


def _worst_channel_with_later(hz_per_bps: Floats, asks: Floats) -> Floats:
    """Row k: E[max c | k asks and earlier rows do not], where c is `hz_per_bps`, in O(K log K) vector steps.

    A segment tree over the channels, worst first, holds for each range its E[max c] and the chance that
    nobody in it asks. Rows enter from the last to the first.
    """
    count, width = asks.shape
    leaves = count + np.argsort(np.argsort(-hz_per_bps, kind="stable"))
    mean, silent = np.zeros((2 * count, width)), np.ones((2 * count, width))
    result = np.empty_like(asks)
    for row in reversed(range(count)):
        node = int(leaves[row])
        worst = np.full(width, hz_per_bps[row])
        for worse in _nodes_before(node, count):
            worst = mean[worse] + silent[worse] * worst
        result[row] = worst
        mean[node], silent[node] = hz_per_bps[row] * asks[row], 1 - asks[row]
        while (node := node // 2) >= 1:
            mean[node] = mean[2 * node] + silent[2 * node] * mean[2 * node + 1]
            silent[node] = silent[2 * node] * silent[2 * node + 1]
    return result


def _nodes_before(leaf: int, first_leaf: int) -> list[int]:
    """The tree nodes that cover the leaves left of `leaf`, nearest first."""
    low, high = first_leaf, leaf
    near: list[int] = []
    far: list[int] = []
    while low < high:
        if low % 2:
            far.append(low)
        if high % 2:
            near.append(high - 1)
        low, high = (low + 1) // 2, high // 2
    return near + far[::-1]

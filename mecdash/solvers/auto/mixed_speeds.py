"""A tighter bound for route-3 multicasts that mix CPU speeds and have too many members to enumerate."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.solvers.auto.branching import branch
from mecdash.solvers.auto.grid import (
    CHANCE,
    CHANNEL,
    JOINED,
    LEVEL,
    MULTIPLIER,
    RATE,
    Grid,
    fill_grid,
    place_levels,
    walk_grid,
)
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.compiled import allocating_kernel, inner_allocating_kernel, inner_kernel
from mecdash.solvers.knapsack.items import GET_INPUT

_MOST_BRANCHED_MEMBERS = 32
# One multicast cannot be interrupted, so its grid and its tree are held to a few milliseconds each.
_MOST_POINTS = 6_000_000
_MOST_NODES = 150_000
# A grid alone is not worth filling to gain less than this fraction of a multicast's cost.
_LEAST_GAIN = 0.0005
_ROUNDING_PER_MEMBER = 4e-15


class MixedMulticasts(NamedTuple):
    """Each task's members, worst channel first. A task that needs no tighter bound has none."""

    first_member: Ints
    pair: Ints
    facts: Floats
    """The rows CHANCE, CHANNEL and RATE."""


class Detail(NamedTuple):
    """The sizes of the grid and the search tree. Any values give a valid bound; the least are 2, 1 and 0."""

    levels: int
    cells: int
    nodes: int
    walks: int = 0
    """How many receiver sets are sampled for a subgradient where there is no tree. A bound needs none."""
    most_branched_members: int = _MOST_BRANCHED_MEMBERS


def list_mixed(problem: Problem, is_mixed: Bools) -> MixedMulticasts:
    pair = np.flatnonzero(is_mixed[problem.task] & (problem.items[GET_INPUT] == 0))
    pair = pair[np.argsort(problem.task[pair], kind="stable")]
    channel = np.repeat(problem.channel, np.diff(problem.first_pair))
    first_member = np.searchsorted(problem.task[pair], np.arange(len(is_mixed) + 1))
    facts = np.stack([problem.chance[pair], channel[pair], problem.input_rate[pair]])
    return MixedMulticasts(first_member, pair, facts)


def highest_multipliers(mixed: MixedMulticasts) -> Floats:
    """An upper bound on each member's marginal cost, through its channel and through its rate."""
    sizes = np.diff(mixed.first_member)
    starts, sizes = mixed.first_member[:-1][sizes > 0], sizes[sizes > 0]
    chance, channel, rate = mixed.facts

    def over_members(combine: np.ufunc, values: Floats) -> Floats:
        return np.repeat(combine.reduceat(values, starts), sizes)

    extra_rate = rate - over_members(np.minimum, rate)
    mean_rate = np.minimum(rate + over_members(np.add, chance * extra_rate), over_members(np.maximum, rate))
    mean_channel = np.minimum(over_members(np.add, chance * channel), over_members(np.maximum, channel))
    return chance * (channel * mean_rate + mean_channel * extra_rate)


def mixed_work(mixed: MixedMulticasts, detail: Detail) -> Floats:
    """The estimated time of each task's subproblem, in microseconds."""
    members = np.diff(mixed.first_member)
    points = np.minimum(members * detail.levels * (detail.cells + 16), _MOST_POINTS)
    nodes = np.minimum(min(detail.nodes, _MOST_NODES), 2.0 ** members.clip(max=30) - 1)
    return 0.001 * points + 0.05 * nodes * (members <= detail.most_branched_members)


def warm_up() -> None:
    """Compile or load `tighten`, which only later rounds call."""
    nobody, nothing = np.zeros(0, np.int64), np.zeros(0)
    empty = MixedMulticasts(nobody, nobody, np.zeros((3, 0)))
    tighten(empty, 0, 0, Detail(2, 2, 0), 0.0, nothing, nothing, nothing)


@allocating_kernel
def tighten(
    mixed: MixedMulticasts,
    first: int,
    last: int,
    detail: Detail,
    slack: float,
    multipliers: Floats,
    joined: Floats,
    least: Floats,
) -> None:
    """Raise the bounds in `least` for tasks `first` to `last` − 1, and update the sets in `joined`.

    On entry both are for the cost E[max c·R]. A task is skipped if its set's true cost is within `slack`.
    """
    for task in range(first, last):
        begin, end = mixed.first_member[task], mixed.first_member[task + 1]
        members, pairs = np.empty((JOINED + 1, end - begin)), np.empty(end - begin, np.int64)
        count = begin - begin  # A literal 0 would make numba compile the helpers a second time.
        for member in range(begin, end):
            pair = mixed.pair[member]
            if multipliers[pair] > 0:  # A member that pays nothing only adds cost.
                for row in range(MULTIPLIER):
                    members[row, count] = mixed.facts[row, member]
                members[MULTIPLIER, count], members[JOINED, count] = multipliers[pair], joined[pair]
                pairs[count] = pair
                count += 1
        if count:
            least[task] = _tighter_bound(members, count, detail, slack, least[task])
        for member in range(count):
            joined[pairs[member]] = members[JOINED, member]


@inner_allocating_kernel
def _tighter_bound(members: Floats, count: int, detail: Detail, slack: float, least: float) -> float:
    paid = all_multipliers = 0.0
    for member in range(count):
        paid += members[MULTIPLIER, member] * members[JOINED, member]
        all_multipliers += members[MULTIPLIER, member]
    shrink = min((_MOST_POINTS / (count * detail.levels * detail.cells)) ** 0.5, 1.0)
    levels, cells = np.empty(max(int(detail.levels * shrink), 2)), max(int(detail.cells * shrink), 1)
    room, is_branched = np.empty(max(cells + 2, len(levels))), count <= detail.most_branched_members
    place_levels(members, count, levels, room)
    cost = _receivers_cost(members, count, levels, room)
    if cost - paid - least <= max(slack, 0.0 if is_branched else _LEAST_GAIN * cost):
        return least
    shape = count if detail.walks else 1, len(levels), cells + 2
    tables = np.empty((count + 1 if is_branched else 2, len(levels), cells + 2))
    grid = Grid(levels, tables, np.empty(shape, np.int8), np.empty(shape, np.int8))
    bound = fill_grid(members, count, grid, room)
    if is_branched:
        bound = max(bound, branch(members, count, grid, max(min(detail.nodes, _MOST_NODES), count), slack))
    elif detail.walks and bound > least:
        walk_grid(members, count, grid, detail.walks, int(paid / all_multipliers * 2**30))
    return max(least, bound - _ROUNDING_PER_MEMBER * count * all_multipliers)


@inner_kernel
def _receivers_cost(members: Floats, count: int, levels: Floats, silent: Floats) -> float:
    """What the JOINED members cost, if each sees the others' rates rounded down to their levels."""
    cost = 0.0
    for level in range(len(levels)):
        silent[level] = 1.0
    for member in range(count - 1, -1, -1):
        if members[JOINED, member]:
            chance, own = members[CHANCE, member], int(members[LEVEL, member])
            mean_rate = rate = members[RATE, member]
            for level in range(own + 1, len(levels)):
                mean_rate, rate = mean_rate + (levels[level] - rate) * (1 - silent[level]), levels[level]
            for level in range(own + 1):
                silent[level] *= 1 - chance
            cost += chance * (members[CHANNEL, member] * mean_rate - cost)
    return cost

"""Tightening the bound on *crowds*: route-3 multicasts that mix CPU speeds and outgrow a table."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.solvers.auto.branching import branch
from mecdash.solvers.auto.grid import (
    CHANCE,
    CHANNEL,
    JOINED,
    LEVEL,
    RATE,
    SHARE,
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
# A grid alone is not worth filling to gain less than this share of a multicast's cost.
_LEAST_GAIN = 0.0005
_ROUNDING_PER_MEMBER = 4e-15


class Crowds(NamedTuple):
    """Each task's crowd, worst channel first. A task without one has no members."""

    first_member: Ints
    pair: Ints
    facts: Floats
    """The rows CHANCE, CHANNEL and RATE."""


class Detail(NamedTuple):
    """How finely the crowds are searched. Any values give a valid bound; the narrowest are 2, 1 and 0."""

    levels: int
    cells: int
    nodes: int
    walks: int = 0
    """How many audiences are drawn from a grid that is not branched on. A proof needs none."""
    most_branched_members: int = _MOST_BRANCHED_MEMBERS


def list_crowds(problem: Problem, is_crowd: Bools) -> Crowds:
    pair = np.flatnonzero(is_crowd[problem.task] & (problem.items[GET_INPUT] == 0))
    pair = pair[np.argsort(problem.task[pair], kind="stable")]
    channel = np.repeat(problem.channel, np.diff(problem.first_pair))
    first_member = np.searchsorted(problem.task[pair], np.arange(len(is_crowd) + 1))
    return Crowds(
        first_member, pair, np.stack([problem.chance[pair], channel[pair], problem.input_rate[pair]])
    )


def highest_shares(crowds: Crowds) -> Floats:
    """For each member, no less than it can add to an audience: through its channel, and through its rate."""
    sizes = np.diff(crowds.first_member)
    starts, sizes = crowds.first_member[:-1][sizes > 0], sizes[sizes > 0]
    chance, channel, rate = crowds.facts

    def over_crowd(combine: np.ufunc, values: Floats) -> Floats:
        return np.repeat(combine.reduceat(values, starts), sizes)

    extra_rate = rate - over_crowd(np.minimum, rate)
    mean_rate = np.minimum(rate + over_crowd(np.add, chance * extra_rate), over_crowd(np.maximum, rate))
    mean_channel = np.minimum(over_crowd(np.add, chance * channel), over_crowd(np.maximum, channel))
    return chance * (channel * mean_rate + mean_channel * extra_rate)


def crowd_work(crowds: Crowds, detail: Detail) -> Floats:
    """For each task, in rough microseconds."""
    members = np.diff(crowds.first_member)
    points = np.minimum(members * detail.levels * (detail.cells + 16), _MOST_POINTS)
    nodes = np.minimum(min(detail.nodes, _MOST_NODES), 2.0 ** members.clip(max=30) - 1)
    return 0.001 * points + 0.05 * nodes * (members <= detail.most_branched_members)


def warm_up() -> None:
    """Compile or load `tighten`, which only later rounds call."""
    nobody, nothing = np.zeros(0, np.int64), np.zeros(0)
    tighten(Crowds(nobody, nobody, np.zeros((3, 0))), 0, 0, Detail(2, 2, 0), 0.0, nothing, nothing, nothing)


@allocating_kernel
def tighten(
    crowds: Crowds,
    first: int,
    last: int,
    detail: Detail,
    slack: float,
    shares: Floats,
    joined: Floats,
    least: Floats,
) -> None:
    """Raise `least`, the bounds on cost − shares, for tasks `first` to `last` − 1, and update `joined`.

    Both come from the cost E[max c·R]. A task is left alone if its audience truly costs at most `slack` more.
    """
    for task in range(first, last):
        begin, end = crowds.first_member[task], crowds.first_member[task + 1]
        members, pairs = np.empty((JOINED + 1, end - begin)), np.empty(end - begin, np.int64)
        count = begin - begin  # A literal 0 would make numba compile the helpers a second time.
        for member in range(begin, end):
            pair = crowds.pair[member]
            if shares[pair] > 0:  # A member that pays nothing only adds cost.
                for row in range(SHARE):
                    members[row, count] = crowds.facts[row, member]
                members[SHARE, count], members[JOINED, count], pairs[count] = shares[pair], joined[pair], pair
                count += 1
        if count:
            least[task] = _tighter_bound(members, count, detail, slack, least[task])
        for member in range(count):
            joined[pairs[member]] = members[JOINED, member]


@inner_allocating_kernel
def _tighter_bound(members: Floats, count: int, detail: Detail, slack: float, least: float) -> float:
    paid = all_shares = 0.0
    for member in range(count):
        paid += members[SHARE, member] * members[JOINED, member]
        all_shares += members[SHARE, member]
    shrink = min((_MOST_POINTS / (count * detail.levels * detail.cells)) ** 0.5, 1.0)
    levels, cells = np.empty(max(int(detail.levels * shrink), 2)), max(int(detail.cells * shrink), 1)
    room, is_branched = np.empty(max(cells + 2, len(levels))), count <= detail.most_branched_members
    place_levels(members, count, levels, room)
    cost = _audience_cost(members, count, levels, room)
    if cost - paid - least <= max(slack, 0.0 if is_branched else _LEAST_GAIN * cost):
        return least
    shape = count if detail.walks else 1, len(levels), cells + 2
    tables = np.empty((count + 1 if is_branched else 2, len(levels), cells + 2))
    grid = Grid(levels, tables, np.empty(shape, np.int8), np.empty(shape, np.int8))
    bound = fill_grid(members, count, grid, room)
    if is_branched:
        bound = max(bound, branch(members, count, grid, max(min(detail.nodes, _MOST_NODES), count), slack))
    elif detail.walks and bound > least:
        walk_grid(members, count, grid, detail.walks, int(paid / all_shares * 2**30))
    return max(least, bound - _ROUNDING_PER_MEMBER * count * all_shares)


@inner_kernel
def _audience_cost(members: Floats, count: int, levels: Floats, silent: Floats) -> float:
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

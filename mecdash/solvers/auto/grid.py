"""A bound on a route-3 multicast of any size and any CPU speeds, by dynamic programming on a grid.

Decide the members from the best channel to the worst. Those decided so far matter to the others only through
their cost W and the distribution of their largest rate. The value function is concave in both, so
interpolating between grid points gives a lower bound. docs/auto.md has the proof.

The grid's axes: a *level* is a value H of the largest rate, and a *cell* one of W / H, a mean channel cost.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.compiled import inner_kernel

CHANCE, CHANNEL, RATE, MULTIPLIER, LEVEL, REACH, SPACING, TOP, JOINED = range(9)
"""The rows of `members`, which has a column for each, worst channel first. The caller fills the first four.

REACH is the largest W / H that the member and the later ones make. SPACING and TOP are the width of a cell
and the last cell in the table of the earlier ones.
"""
# The worst channels weigh most, so the tables of later members get ever fewer cells.
_FINEST_MEMBERS = 32
_LEAST_TAPER = 1 / 8


class Grid(NamedTuple):
    levels: Floats
    tables: Floats
    """[n, level, cell]: a bound on min(cost − multipliers) with n members undecided, modulo the length."""
    joins: np.ndarray
    """[member, level, cell]: whether it is best for the member to join."""
    leaps: np.ndarray
    """Likewise: whether interpolating towards the member's own level beats using the adjacent levels."""


@inner_kernel
def place_levels(members: Floats, count: int, levels: Floats, misses: Floats) -> None:
    """Spread the levels from the least rate to the largest, and round each member's rate down to one.

    They are densest at the top, where the largest of many rates lies. Each moves to the nearest rate around
    it, so that a few CPU classes lose nothing. `misses` is scratch space, one number a level.
    """
    low = high = members[RATE, 0]
    for member in range(count):
        low, high = min(low, members[RATE, member]), max(high, members[RATE, member])
    last = len(levels) - 1
    for level in range(last + 1):
        levels[level], misses[level] = max(high - (high - low) * (1 - level / last) ** 1.5, low), 1e300
    levels[0] = low
    for member in range(count):
        rate = members[RATE, member]
        if low < rate < high and last > 1:
            place = last * (1 - ((high - rate) / (high - low)) ** (2 / 3))
            level = min(max(int(place + 0.5), 1), last - 1)
            if abs(place - level) < misses[level]:
                levels[level], misses[level] = rate, abs(place - level)
    for member in range(count):
        level = 0
        for above in range(1, last + 1):
            level += levels[above] <= members[RATE, member]
        members[LEVEL, member] = level


@inner_kernel
def fill_grid(members: Floats, count: int, grid: Grid, mixed: Floats) -> float:
    """Fill the tables, and return a bound on min(cost − multipliers). `mixed` is scratch space for a row."""
    levels, tables, joins, leaps = grid
    top = cells = tables.shape[2] - 2
    reach = 1e-200
    for member in range(count - 1, -1, -1):
        pull = min(members[CHANCE, member] * levels[-1] / levels[0], 1.0)
        members[REACH, member] = reach = reach + pull * (members[CHANNEL, member] - reach)
    spacing, silent, table = reach / cells, 1.0, tables[0]
    for level in range(len(levels)):
        for cell in range(cells + 1):
            table[level, cell] = cell * spacing * levels[level]
    for member in range(count):
        taper = min(max((_FINEST_MEMBERS / (member + 1)) ** 0.5, _LEAST_TAPER), 1.0)
        wanted, needed = max(int(cells * taper), 1), members[REACH, member] / spacing
        # Extrapolate past the last cell: the slope in W is at least P(no earlier member asks).
        for level in range(len(levels)):
            table[level, top + 1] = table[level, top] + silent * spacing * levels[level]
        if not 0.7 * wanted <= needed <= 1.2 * wanted:
            _resample(table, top, wanted, needed / wanted, mixed)
            spacing, top = spacing * needed / wanted, wanted
            for level in range(len(levels)):
                table[level, top + 1] = table[level, top] + silent * spacing * levels[level]
        members[SPACING, member], members[TOP, member] = spacing, top
        new_table, new_top = tables[(member + 1) % len(tables)], _last_cell(members, member)
        noted = member % len(joins)
        own, multiplier = int(members[LEVEL, member]), members[MULTIPLIER, member]
        for level in range(len(levels)):
            stay = join = table[level]
            below, onward, leaping, slope, offset = _move(members, member, levels, level)
            if level < own:
                lower, upper, far = table[below], table[below + 1], table[own]
                leap, join = leaps[noted, level], mixed
                for cell in range(top + 2):
                    stepped = lower[cell] + onward * (upper[cell] - lower[cell])
                    leapt = stay[cell] + leaping * (far[cell] - stay[cell])
                    mixed[cell], leap[cell] = max(stepped, leapt), leapt > stepped
            least, does_join = new_table[level], joins[noted, level]
            for cell in range(new_top + 1):
                joined = _between_cells(join, top, slope * cell + offset) - multiplier
                least[cell], does_join[cell] = min(joined, stay[cell]), joined < stay[cell]
        table, top, silent = new_table, new_top, silent * (1 - members[CHANCE, member])
    return table[0, 0]


@inner_kernel
def _resample(table: Floats, top: int, new_top: int, stretch: float, room: Floats) -> None:
    for level in range(len(table)):
        for cell in range(new_top + 1):
            room[cell] = _between_cells(table[level], top, cell * stretch)
        for cell in range(new_top + 1):
            table[level, cell] = room[cell]


@inner_kernel
def look_up(members: Floats, member: int, grid: Grid, cost: float, mean_rate: float) -> float:
    """The bound with the members before `member` open. The others' largest rate must lie on the levels."""
    lowest = member - member  # A literal 0 would make numba compile `_between_levels` a second time.
    below, onward = _between_levels(grid.levels, lowest, len(grid.levels) - 1, mean_rate)
    position, top = cost / mean_rate / members[SPACING, member], int(members[TOP, member])
    lower = _between_cells(grid.tables[member, below], top, position)
    return lower + onward * (_between_cells(grid.tables[member, below + 1], top, position) - lower)


@inner_kernel
def _last_cell(members: Floats, member: int) -> int:
    """The last cell in use in the table of this member and the earlier ones."""
    return min(int(members[REACH, member] / members[SPACING, member]) + 1, int(members[TOP, member]))


@inner_kernel
def _between_cells(row: Floats, top: int, position: float) -> float:
    cell = int(min(position, top))
    # An unsigned index spares numba's test for a negative one, in the innermost loop.
    left, right = row[np.uint64(cell)], row[np.uint64(cell + 1)]
    return left + (position - cell) * (right - left)


@inner_kernel
def _between_levels(levels: Floats, below: int, last: int, rate: float) -> tuple[int, float]:
    """The level from `below` to `last` − 1 that `rate` lies above, and how far it is towards the next."""
    while below + 1 < last and levels[below + 1] <= rate:
        below += 1
    return below, _fraction(levels[below], levels[below + 1], rate)


@inner_kernel
def _fraction(low: float, high: float, rate: float) -> float:
    return min(max(rate - low, 0.0) / max(high - low, 1e-300), 1.0)


@inner_kernel
def _move(members: Floats, member: int, levels: Floats, level: int) -> tuple[int, float, float, float, float]:
    """The transition from `level` when a member joins, as two lotteries that keep the largest rate's mean.

    One is between the adjacent levels `below` and `below` + 1; the other between `level` and the member's
    own. Returns `below`, each lottery's chance of its upper level, and the linear map from old cell to new.
    """
    chance, own = members[CHANCE, member], int(members[LEVEL, member])
    rate = max(members[RATE, member], levels[level])
    mean, below, onward, leaping = levels[level], level, 0.0, 0.0
    if level < own:
        mean = min(mean + chance * (rate - mean), levels[own])
        below, onward = _between_levels(levels, level, own, mean)
        leaping = _fraction(levels[level], levels[own], mean)
    offset = chance * rate / mean * members[CHANNEL, member] / members[SPACING, member]
    return below, onward, leaping, (1 - chance) * levels[level] / mean, offset


@inner_kernel
def walk_grid(members: Floats, count: int, grid: Grid, walks: int, seed: int) -> None:
    """Set JOINED, for the subgradient, to each member's frequency on random paths through the tables."""
    levels, _, joins, leaps = grid
    for member in range(count):
        members[JOINED, member] = 0.0
    for _ in range(walks):
        level = cell = 0
        for member in range(count - 1, -1, -1):
            seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
            for_cell, for_level = (seed >> 19) / 4096, ((seed >> 7) & 4095) / 4096
            position = float(cell)
            if joins[member, level, cell]:
                members[JOINED, member] += 1 / walks
                below, onward, leaping, slope, offset = _move(members, member, levels, level)
                position, own = min(slope * cell + offset, members[TOP, member]), int(members[LEVEL, member])
                if level < own and leaps[member, level, int(position)]:
                    level = own if for_level < leaping else level
                else:
                    level = below + (for_level < onward)
            if member:
                position *= members[SPACING, member] / members[SPACING, member - 1]
                cell = min(int(position + for_cell), _last_cell(members, member - 1))

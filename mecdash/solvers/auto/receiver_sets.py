"""A multicast's Lagrangian subproblem: the receiver set that minimises bandwidth minus its multipliers."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.auto.multicasts import Multicasts
from mecdash.solvers.compiled import allocating_kernel, inner_kernel

_END, _SLOPE, _OFFSET, _THRESHOLD, _LEAST_SILENCE = range(5)


@allocating_kernel
def best_receiver_sets(
    casts: Multicasts, first: int, last: int, pieces: int, multipliers: Floats, joined: Floats, least: Floats
) -> None:
    """Solve multicasts `first` to `last` − 1: each bound goes in `least`, and its set in `joined`."""
    most_members = most_entries = 0
    for cast in range(first, last):
        most_members = max(most_members, casts.first_member[cast + 1] - casts.first_member[cast])
        most_entries = max(most_entries, casts.first_entry[cast + 1] - casts.first_entry[cast])
    scratch, paid = np.empty((5, most_members + 2)), np.empty(most_entries)
    for cast in range(first, last):
        begin, end = casts.first_member[cast], casts.first_member[cast + 1]
        table = casts.table[casts.first_entry[cast] : casts.first_entry[cast + 1]]
        if len(table):
            least[cast] = _by_table(table, casts.places[begin:end], multipliers, joined, paid)
        else:
            members = casts.places[begin:end], casts.chance[begin:end], casts.unicast[begin:end]
            least[cast] = _by_envelope(
                members[0], members[1], members[2], multipliers, joined, scratch, pieces
            )


@inner_kernel
def _by_table(table: Floats, places: Ints, multipliers: Floats, joined: Floats, paid: Floats) -> float:
    """Enumerate every receiver set, as a bit mask. `paid` is scratch space for their sums of multipliers."""
    size, best, least = len(places), 0, 0.0
    paid[0] = 0.0
    for bit in range(size):
        own = multipliers[places[size - 1 - bit]]
        for receivers in range(1 << bit, 2 << bit):
            paid[receivers] = paid[receivers - (1 << bit)] + own
            if table[receivers] - paid[receivers] < least:
                best, least = receivers, table[receivers] - paid[receivers]
    for bit in range(size):
        joined[places[size - 1 - bit]] = (best >> bit) & 1
    return least


@inner_kernel
def _by_envelope(
    places: Ints,
    chance: Floats,
    unicast: Floats,
    multipliers: Floats,
    joined: Floats,
    work: Floats,
    pieces: int,
) -> float:
    """Dynamic programming for the cost E[max `unicast` over the requesters], by falling `unicast`.

    Let s be the chance that no earlier member of the set asks. The best value of the later members is
    concave and piecewise linear in s. A member joins exactly when s is below a threshold, so going backwards
    each adds at most one piece. Pieces `low` to `high` cover the values of s that can occur.
    The result is exact unless there are more than `pieces`, and then a bound.
    """
    silent = 1.0
    for member in range(len(places)):
        work[_LEAST_SILENCE, member] = silent
        silent *= 1 - chance[member] * (multipliers[places[member]] > 0)
    low = high = 0
    tolerance = 1e-8  # It adapts, so that each thinning frees about a quarter of the pieces.
    work[_END, 0], work[_SLOPE, 0], work[_OFFSET, 0] = 1.0, 0.0, 0.0
    for member in range(len(places) - 1, -1, -1):
        own, quiet, asking = multipliers[places[member]], 1 - chance[member], chance[member] * unicast[member]
        if own <= 0:
            work[_THRESHOLD, member] = -1.0
            continue
        stretch, left = 1 / max(quiet, 1e-300), work[_LEAST_SILENCE, member]
        # Walk up in s through the pieces that apply if the member joins (inside) and if not (outside).
        inside = outside = low
        while work[_END, outside] < left:
            outside += 1
        while work[_END, inside] * stretch < left:
            inside += 1
        low, threshold = inside, -1.0
        while True:
            slope = asking + quiet * work[_SLOPE, inside] - work[_SLOPE, outside]
            offset = work[_OFFSET, inside] - own - work[_OFFSET, outside]
            if threshold < 0 and slope * left + offset >= 0:
                break
            right = min(work[_END, outside], work[_END, inside] * stretch)
            if slope * right + offset > 0:
                threshold = min(max(-offset / slope, left), right) if slope > 0 else left
                break
            left = threshold = right
            if right >= 1:
                break
            if work[_END, outside] == right:
                outside += 1
            else:
                inside += 1
        work[_THRESHOLD, member] = threshold
        if threshold < 0:
            low = outside
            continue
        shift = inside + 1 - outside
        if threshold >= 1:
            high = inside
        elif shift:
            for step in range(high - outside + 1):
                piece = high - step if shift > 0 else outside + step
                for row in range(3):
                    work[row, piece + shift] = work[row, piece]
            high += shift
        for piece in range(low, inside + 1):
            work[_END, piece] *= stretch
            work[_SLOPE, piece] = asking + quiet * work[_SLOPE, piece]
            work[_OFFSET, piece] -= own
        work[_END, inside] = threshold
        while high - low >= pieces:
            high = _thin(work, low, high, work[_LEAST_SILENCE, member], tolerance)
            tolerance *= 4 if 4 * (high - low) >= 3 * pieces else 0.7
    silent = 1.0
    for member in range(len(places)):
        joins = silent <= work[_THRESHOLD, member]
        joined[places[member]] = joins
        silent *= 1 - chance[member] * joins
    return work[_SLOPE, high] + work[_OFFSET, high]


@inner_kernel
def _thin(work: Floats, low: int, high: int, left: float, tolerance: float) -> int:
    """Replace neighbouring pieces by their chord, which lies below them, where that loses little.

    This keeps the time linear in the members. The first piece begins at `left`. Returns the new `high`.
    """
    most_loss = tolerance * abs(work[_OFFSET, low])
    kept, piece = low, low
    while piece <= high:
        end, slope, offset = work[_END, piece], work[_SLOPE, piece], work[_OFFSET, piece]
        if piece < high:
            far, bend = work[_END, piece + 1], slope - work[_SLOPE, piece + 1]
            later_part = min(max(far - end, 0.0) / max(far - left, 1e-300), 1.0)
            if bend * later_part * (end - left) <= most_loss or tolerance > 1:
                end, slope, offset = far, slope - bend * later_part, offset + bend * later_part * left
                piece += 1
        work[_END, kept], work[_SLOPE, kept], work[_OFFSET, kept] = end, slope, offset
        left, kept, piece = end, kept + 1, piece + 1
    return kept - 1

"""Sorting a slot's requests inside a kernel. numba's own sort allocates, and takes seconds to compile."""

import numpy as np

from mecdash.model.arrays import Ints
from mecdash.model.limits import MAX_DEVICES
from mecdash.traffic.kernels import compilable

_BITS = MAX_DEVICES.bit_length()


@compilable
def sort_key(value: float, tie_rank: int, member: int) -> int:
    """One integer that orders by a positive value, to nine digits, and then by rank. It carries `member`."""
    # Positive floats are ordered as their bit patterns are.
    return (int(np.float64(value).view(np.int64)) >> 2 * _BITS << _BITS | tie_rank) << _BITS | member


@compilable
def member_of(key: int) -> int:
    return key & (1 << _BITS) - 1


@compilable
def merge_sort(keys: Ints, count: int) -> int:
    """Sort the start of row 0, with row 1 as scratch. Returns the row that has the result."""
    side, width = 0, 1
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for place in range(start, end):
                # Without branches, which would be mispredicted half of the time.
                first, second = keys[side, left], keys[side, right]
                takes_left = (right == end) | ((left < middle) & (first < second))
                keys[1 - side, place] = first if takes_left else second
                left, right = left + takes_left, right + 1 - takes_left
        side, width = 1 - side, 2 * width
    return side


def new_keys(devices: int) -> Ints:
    """The merge reads one place past the end."""
    return np.zeros((2, devices + 1), np.int64)

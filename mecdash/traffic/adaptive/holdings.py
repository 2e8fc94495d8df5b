"""All that a small cache can hold of a device's latest tasks, and what a request lets it hold next."""

import functools
from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Ints
from mecdash.traffic.adaptive.values import DEPTH, HAS_BOTH, HAS_OUTPUT

_MOST_STATES = 6000


class Holdings(NamedTuple):
    held: Ints
    """By state and rank. State 0 is the empty cache."""
    successors: Ints
    """By state, rank requested, and whether the device computes: the fullest states in reach, then −1."""
    fillings: Ints
    """The states to start in: they have no room for more, and only the first ranks."""


@functools.lru_cache(maxsize=4)
def every_holding(room_bits: float, output_bits: float, input_bits: float) -> Holdings | None:
    """Every state of a cache whose inputs are smaller than outputs. None if it holds none, or too many."""
    if not 1 <= room_bits / input_bits < DEPTH:
        return None
    # Here a state is written as a mask, with two bits for each rank.
    items, sizes = 1 << np.arange(2 * DEPTH), np.zeros(1)
    for bits in (output_bits, input_bits) * DEPTH:
        sizes = np.r_[sizes, sizes + bits]
    fits = sizes <= room_bits
    masks = np.flatnonzero(fits)
    if len(masks) > _MOST_STATES:
        return None
    addable = (fits[masks[:, None] | items] @ items) & ~masks

    shifts = 2 * np.arange(DEPTH + 1)
    moved = masks[:, None] >> shifts
    above, below = masks[:, None] % (1 << shifts), (moved >> 2) << (shifts + 2)
    on_top = below | (above << 2) | (moved & HAS_BOTH)
    offers = on_top[..., None] % 4**DEPTH | np.array([HAS_OUTPUT, HAS_BOTH])
    distinct, which = np.unique(offers.ravel(), return_inverse=True)
    choices = [np.flatnonzero(((masks & ~offer) | (addable & offer)) == 0) for offer in distinct]
    padded = np.full((len(choices), max(map(len, choices))), -1)
    for row, states in zip(padded, choices, strict=True):
        row[: len(states)] = states
    fillings = np.flatnonzero((addable == 0) & (masks < 4 ** int(room_bits / input_bits + 1)))
    return Holdings(moved[:, :DEPTH] & HAS_BOTH, padded[which].reshape(*offers.shape, -1), fillings)

"""How fast route 3 should compute if the CPU may run below f₁. docs/model.md has the derivation.

A task that computes for a share u of the deadline costs 1/u² times the energy of one that takes all of it.
"""

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model import physics
from mecdash.model.arrays import Floats, Ints


def thrifty_share(alpha: ArrayLike) -> Floats:
    """u*, at which route 3 saves the most bandwidth per joule. It is positive only if α > 1."""
    return 1 - (1 + np.sqrt(1 + np.multiply(8, alpha))) / np.multiply(4, alpha)


def balanced_share(tasks: ArrayLike, energy: ArrayLike) -> Floats:
    """The u at which `tasks` spend exactly `energy`, which is counted in tasks at u = 1."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.sqrt(np.divide(tasks, energy))


def best_whole_downloads(rest: Ints, energy: Floats, alpha: float, least_share: float) -> tuple[Ints, Floats]:
    """How many of `rest` tasks should take route 3, and how many outputs' bandwidth that saves.

    The saving is concave in the count, so the best count lies beside the fractional optimum.
    """
    share = max(float(thrifty_share(alpha)), least_share)
    below = np.floor(np.minimum(energy * share**2, rest)) if share else rest
    counts = np.stack([np.zeros_like(rest), below, np.minimum(below + 1, rest)])
    shares = np.fmax(balanced_share(counts, energy), least_share)
    saved = counts * (1 - np.minimum(physics.input_rate_bps(1 / alpha, shares, 1), 1))
    return saved.argmax(axis=0).choose(counts).astype(int), saved.max(axis=0)

"""ADMM's second update, for one device: the projection onto its feasible fractional routes, (3)–(5), (26).

At given prices of cache and energy, each task is a projection onto a simplex. Budget use is piecewise linear
in the prices, which are ≥ 0 and zero when their budget is slack. Nested Newton steps find them.
"""

import numpy as np

from mecdash.model.arrays import Bools, Floats
from mecdash.solvers.compiled import kernel

_TOLERANCE = 1e-10
_MAX_STEPS = 200


@kernel
def project(
    target: Floats, weight: Floats, usable: Bools, cache: Floats, energy: Floats, prices: Floats, x: Floats
) -> None:
    """Minimise Σ weight/2·|x − target|² within budgets of 1. Arrays are (F, 4), but `weight` is (F,).

    `prices` holds a guess of the two multipliers, and is updated. Tasks of zero weight are left as they are.
    """
    low, high = -1.0, np.inf
    for _ in range(_MAX_STEPS):
        excess, slope, relief = _fit_cache(target, weight, usable, cache, energy, prices, x)
        price, low, high = _next_price(prices[1], excess, slope, low, high)
        if price == prices[1]:
            return
        prices[0] = max(prices[0] - relief * (price - prices[1]), 0.0)
        prices[1] = price


@kernel
def _fit_cache(
    target: Floats, weight: Floats, usable: Bools, cache: Floats, energy: Floats, prices: Floats, x: Floats
) -> tuple[float, float, float]:
    """Find the cache price for this energy price.

    Returns the energy excess, and how fast it and the cache price fall as the energy price rises.
    """
    low, high = -1.0, np.inf
    for _ in range(_MAX_STEPS):
        cache_used, energy_used, cc, ce, ee = _at_prices(target, weight, usable, cache, energy, prices, x)
        price, low, high = _next_price(prices[0], cache_used - 1, cc, low, high)
        if price == prices[0]:
            break
        prices[0] = price
    relief = ce / cc if prices[0] > 0 and cc > 0 else 0.0
    return energy_used - 1, ee - ce * relief, relief


@kernel
def _next_price(
    price: float, excess: float, slope: float, low: float, high: float
) -> tuple[float, float, float]:
    """A Newton step kept inside the bracket (low, high); the same price once it is right."""
    if abs(excess) <= _TOLERANCE or (price == 0 and excess < 0):
        return price, low, high
    if excess > 0:
        low = price
    else:
        high = price
    # On a flat piece Newton's step is unbounded.
    ceiling = 16 * price + 1.0
    guess = min(max(price + excess / slope, 0.0), ceiling) if slope > 0 else ceiling if excess > 0 else 0.0
    if not low < guess < high:
        guess = (max(low, 0.0) + high) / 2 if high < np.inf else price
    return guess, low, high


@kernel
def _at_prices(
    target: Floats, weight: Floats, usable: Bools, cache: Floats, energy: Floats, prices: Floats, x: Floats
) -> tuple[float, float, float, float, float]:
    """Write x. Returns the use of cache and energy, and the three entries of −d(use)/d(prices)."""
    cache_used = energy_used = cc = ce = ee = 0.0
    for f in range(len(weight)):
        if weight[f] == 0:
            continue
        give, top = 1 / weight[f], -np.inf
        for j in range(4):
            priced = target[f, j] - give * (prices[0] * cache[f, j] + prices[1] * energy[f, j])
            x[f, j] = priced if usable[f, j] else -np.inf
            top = max(top, x[f, j])
        floor, count = -1.0, 0
        for _ in range(4):
            total, above = 0.0, 0
            for j in range(4):
                if x[f, j] - top > floor:
                    total += x[f, j] - top
                    above += 1
            if above == count:
                break
            floor, count = (total - 1) / above, above
        c = e = c_c = c_e = e_e = 0.0
        for j in range(4):
            x[f, j] = max(x[f, j] - top - floor, 0.0)
            if x[f, j] > 0:
                cache_used += cache[f, j] * x[f, j]
                energy_used += energy[f, j] * x[f, j]
                c, e = c + cache[f, j], e + energy[f, j]
                c_c, c_e, e_e = (
                    c_c + cache[f, j] ** 2,
                    c_e + cache[f, j] * energy[f, j],
                    e_e + energy[f, j] ** 2,
                )
        if count > 1:
            cc += give * (c_c - c * c / count)
            ce += give * (c_e - c * e / count)
            ee += give * (e_e - e * e / count)
    return cache_used, energy_used, cc, ce, ee

"""ADMM's first update, for one (sample, task), in closed form.

Each requester has a target and a penalty γ, and its copy of x is the target clipped to a common level. That
limit's multiplier is shared by all who reach it, which is what (35)–(38) miss on ties.
"""

from mecdash.model.arrays import Floats
from mecdash.solvers.compiled import kernel

_MAX_PIECES = 1_000


@kernel
def _level(
    target: Floats, gamma: Floats, slope: Floats, price: float, curvature: float
) -> tuple[float, float]:
    """The z ≥ 0 that minimises price·z + curvature·z²/2 + Σ γ/2·(target − z/slope)₊², and −dz/dprice.

    Starting from 0, z only rises and members only leave, so the loop ends within their number.
    """
    level, last_count = 0.0, -1
    give = 0.0
    for _ in range(len(target) + 2):
        push, stiffness, count = -price, curvature, 0
        for k in range(len(target)):
            if slope[k] * target[k] > level:
                push += gamma[k] * target[k] / slope[k]
                stiffness += gamma[k] / slope[k] ** 2
                count += 1
        if count == last_count or stiffness == 0:
            break
        if push <= 0 and level == 0:
            return 0.0, 0.0
        level, give, last_count = max(push / stiffness, level), 1 / stiffness, count
    return level, give


@kernel
def update_output(target: Floats, gamma: Floats, cost: Floats, copy: Floats) -> None:
    """Route 4: minimise max(0, max cost·copy) + Σ γ/2·(copy − target)²."""
    level, _ = _level(target, gamma, cost, 1.0, 0.0)
    for k in range(len(target)):
        copy[k] = min(target[k], level / cost[k])


@kernel
def update_input(
    target: Floats,
    gamma: Floats,
    channel: Floats,
    rate: Floats,
    cost: float,
    imbalance: float,
    copy: Floats,
) -> None:
    """Route 3: minimise cost·((a + b)²/4 − imbalance·(a − b)/2) + Σ γ/2·(copy − target)²
    subject to a ≥ channel·copy, b ≥ rate·copy and a, b ≥ 0. Members come by rising channel/rate.

    On the ray a/b = channel/rate a member meets both limits at once; on either side of it, only one. So the
    optimum lies on a ray or between two neighbours, and bisection over the rays finds which.
    """
    low, high = 0, len(target)
    while low < high:
        ray = (low + high) // 2
        a, b, side = _on_ray(target, gamma, channel, rate, cost, imbalance, ray, copy)
        if side == 0:
            break
        if side > 0:
            low = ray + 1
        else:
            high = ray
    if low == high:
        a, b = _between_rays(target, gamma, channel, rate, cost, imbalance, low)
    for k in range(len(target)):
        copy[k] = min(target[k], a / channel[k], b / rate[k])


@kernel
def _on_ray(
    target: Floats,
    gamma: Floats,
    channel: Floats,
    rate: Floats,
    cost: float,
    imbalance: float,
    ray: int,
    slope: Floats,
) -> tuple[float, float, int]:
    """The best (a, b) on a member's ray, and whether a/b should rise (1), fall (−1) or stay (0)."""
    c, r = channel[ray], rate[ray]
    for k in range(len(target)):
        slope[k] = max(channel[k] / c, rate[k] / r)
    level, _ = _level(target, gamma, slope, -cost * imbalance * (c - r) / 2, cost * (c + r) ** 2 / 2)
    a, b = c * level, r * level
    raise_a, raise_b = -cost * (a + b - imbalance) / 2, -cost * (a + b + imbalance) / 2
    for k in range(len(target)):
        force = gamma[k] * max(target[k] - level / slope[k], 0.0)
        if channel[k] * r > rate[k] * c:
            raise_a += force / channel[k]
        elif channel[k] * r < rate[k] * c:
            raise_b += force / rate[k]
    return a, b, 1 if raise_a > 0 else -1 if raise_b > 0 else 0


@kernel
def _between_rays(
    target: Floats, gamma: Floats, channel: Floats, rate: Floats, cost: float, imbalance: float, split: int
) -> tuple[float, float]:
    """The best (a, b) when b limits the members before `split` and a limits the rest.

    Given the sum a + b, each is a level. Their total is convex, falling and piecewise linear in that sum,
    so Newton's method from the left lands on the root after at most one step a piece.
    """
    total, a, b = abs(imbalance), 0.0, 0.0
    for _ in range(_MAX_PIECES):
        a, give_a = _level(
            target[split:], gamma[split:], channel[split:], cost * (total - imbalance) / 2, 0.0
        )
        b, give_b = _level(target[:split], gamma[:split], rate[:split], cost * (total + imbalance) / 2, 0.0)
        step = (a + b - total) / (1 + cost * (give_a + give_b) / 2)
        if step <= 1e-15 * total:
            break
        total += step
    # If the sum stayed at |imbalance|, one of a and b has no price and takes up the slack.
    if total == abs(imbalance):
        return (max(a, total - b), b) if imbalance > 0 else (a, max(b, total - a))
    return a, b

"""Schrijver's algorithm for minimising a submodular function (J. Combin. Theory B 80, 2000).

It keeps a point x of the base polytope as a mixture of greedy vertices, one per order of the elements.
u → v is an arc if u comes before v in some order. While an element with x > 0 reaches one with x < 0, weight
is moved along the last arc of a shortest path. Then the elements that reach x < 0 are a minimiser.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints

Marginals = Callable[[Ints], Floats]
"""For an order of all elements, what each adds to the function in turn. The empty set is worth 0."""

_ROUNDING = 1e-12


@dataclasses.dataclass(frozen=True)
class Minimum:
    members: Bools
    lower_bound: float
    """The negative part of x. No set is worth less, however early the search stopped."""


def minimise_submodular(
    marginals: Marginals, order: Ints, should_stop: Callable[[], bool] = lambda: False
) -> Minimum:
    """Minimise over the subsets of range(len(order)), starting from `order`."""

    def vertex(of: Ints) -> Floats:
        point = np.empty(len(of))
        point[of] = marginals(of)
        return point

    orders, vertices, weights = order[None], vertex(order)[None], np.ones(1)
    zero = _ROUNDING * np.abs(vertices).sum()
    while True:
        x = weights @ vertices
        places = orders.argsort(axis=1)
        arcs = np.logical_or.reduce(places[:, :, None] < places[:, None, :])
        distance = _distances(arcs, x > zero)
        reached = np.flatnonzero((x < -zero) & (distance >= 0))
        if len(reached) == 0 or should_stop():
            members = _distances(arcs.T, x < -zero) >= 0
            return Minimum(members, float(x.clip(max=0).sum()))

        t = reached[distance[reached] == distance[reached].max()][-1]
        s = np.flatnonzero(arcs[:, t] & (distance == distance[t] - 1))[-1]
        widest = int((places[:, t] - places[:, s]).argmax())
        new_orders, new_vertices, mixture, gain = _exchange(
            vertex, orders[widest], vertices[widest], places[widest, s], places[widest, t], zero
        )
        moved = weights[widest] if weights[widest] * gain <= -x[t] else -x[t] / gain
        weights[widest] -= moved
        orders, vertices = np.vstack([orders, new_orders]), np.vstack([vertices, new_vertices])
        weights = _affinely_independent(vertices, np.concatenate([weights, moved * mixture]))
        orders, vertices, weights = orders[weights > 0], vertices[weights > 0], weights[weights > 0]


def _distances(arcs: Bools, sources: Bools) -> Ints:
    """Steps from the nearest source, or −1."""
    distance = np.where(sources, 0, -1)
    frontier, steps = sources, 0
    while frontier.any():
        steps += 1
        frontier = arcs[frontier].any(axis=0) & (distance < 0)
        distance[frontier] = steps
    return distance


def _exchange(
    vertex: Callable[[Ints], Floats], order: Ints, point: Floats, first: int, last: int, zero: float
) -> tuple[Ints, Floats, Floats, float]:
    """Orders, vertices and a mixture of them equal to `point` + gain·(χt − χs), and that gain.

    s and t stand at the places `first` and `last`. Each new order moves one element of (s, t] in front of s,
    which by submodularity makes the vertices' differences from `point` a triangular system.
    """
    span = last - first
    orders = np.tile(order, (span, 1))
    for row in range(span):
        orders[row, first] = order[first + row + 1]
        orders[row, first + 1 : first + row + 2] = order[first : first + row + 1]
    vertices = np.array([vertex(new) for new in orders])
    change = (vertices - point)[:, order[first + 1 : last + 1]]
    flat = np.flatnonzero(change.diagonal() <= zero)
    if len(flat):
        return orders[flat[-1:]], vertices[flat[-1:]], np.ones(1), 0.0
    mixture = np.zeros(span)
    mixture[-1] = 1 / change[-1, -1]
    for row in reversed(range(span - 1)):
        mixture[row] = max(-mixture[row + 1 :] @ change[row + 1 :, row], 0.0) / change[row, row]
    return orders, vertices, mixture / mixture.sum(), 1 / mixture.sum()


def _affinely_independent(vertices: Floats, weights: Floats) -> Floats:
    """Carathéodory: the same point as a mixture of at most as many vertices as there are elements."""
    while (used := np.flatnonzero(weights > 0)).size > vertices.shape[1]:
        offsets = vertices[used] - vertices[used[0]]
        # All vertices have the same sum, so one coordinate is redundant and gives its row to Σ weights = 1.
        system = np.vstack([offsets.T[1:] / (np.abs(offsets).max() or 1.0), np.ones(len(used))])
        direction = np.linalg.svd(system)[2][-1]
        room = np.divide(weights[used], direction, out=np.full(len(used), np.inf), where=direction > 0)
        weights[used] = np.maximum(weights[used] - room.min() * direction, 0.0)
        weights[used[room.argmin()]] = 0.0
    return weights / weights.sum()

"""What a small cache's contents and the saved energy are worth: small neural networks, trained at run time.

A device's latest tasks form a stack, with the current one at rank 0; rank DEPTH stands for all others. A view
has the forecast's figures for each rank, and a network's inputs are their sums by what is held of the rank.
Costs are in downloads of the output, and energy in computations. Only differences under one view are learnt.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive.tuning import (
    DISCOUNT,
    HIDDEN_UNITS,
    LEARNING_RATE,
    MEAN_SAVED,
    RESTART_CHANCE,
    RIVALS,
    RUNS_AN_UPDATE,
    UPDATES,
)

DEPTH, FIGURES = 8, 5
HAS_OUTPUT, HAS_BOTH = 1, 3
"""What is held of a task is 1 for the output, plus 2 for the input."""
# Groups of inputs: four by what is held of the top rank, three by what is held of another, and the energy.
_ENERGY_GROUP = 7
_INPUTS = (_ENERGY_GROUP + 1) * FIGURES


class Values(NamedTuple):
    held: Ints
    """This and the next are as in `Holdings`."""
    successors: Ints
    weights: Floats
    """By input and hidden unit."""
    read_out: Floats
    hidden: Floats
    """Scratch for one evaluation."""
    miss_cost: float
    """Of downloading the input."""
    income: float
    """The energy that comes in with each request."""


class Runs(NamedTuple):
    """By run and request."""

    ranks: Ints
    views: Floats
    """After the request."""


def untrained(
    held: Ints, successors: Ints, miss_cost: float, income: float, rng: np.random.Generator
) -> Values:
    parts = (
        rng.normal(0, 0.2, (_INPUTS, HIDDEN_UNITS)),
        rng.normal(0, 0.02, HIDDEN_UNITS),
        np.zeros(HIDDEN_UNITS),
    )
    weights, read_out, hidden = (_single(part) for part in parts)
    return Values(held, successors, weights, read_out, hidden, float(miss_cost), float(income))


def averaged(networks: list[Values]) -> Values:
    """One wide network that gives their mean. Longer training does not cure the errors of a single one."""
    return networks[0]._replace(
        weights=np.hstack([each.weights for each in networks]),
        read_out=np.hstack([each.read_out for each in networks]) / len(networks),
        hidden=np.hstack([each.hidden for each in networks]),
    )


def _single(numbers: Floats) -> Floats:
    return cast(Floats, numbers.astype(np.float32))


def new_inputs(*shape: int) -> Floats:
    return _single(np.zeros((*shape, _INPUTS)))


@inner_kernel
def _note_energy(values: Values, saved: float, inputs: Floats) -> None:
    first, fading = _ENERGY_GROUP * FIGURES, math.exp(-saved / 15)
    inputs[first], inputs[first + 1] = 1, saved + values.income < 1
    inputs[first + 2], inputs[first + 3], inputs[first + 4] = fading, fading**3, fading**10


@inner_kernel
def _note_holdings(held: Ints, view: Floats, inputs: Floats) -> None:
    for index in range(_ENERGY_GROUP * FIGURES):
        inputs[index] = 0
    for rank in range(DEPTH):
        if held[rank] or not rank:
            first = (held[rank] + (HAS_BOTH if rank else 0)) * FIGURES
            for figure in range(FIGURES):
                inputs[first + figure] += view[rank, figure]


@inner_kernel
def _cost(values: Values, inputs: Floats) -> float:
    """Written so that the loops over the units become vector instructions."""
    weights, hidden = values.weights, values.hidden
    for unit in range(len(hidden)):
        hidden[unit] = 0
    for first in range(0, _INPUTS, FIGURES):
        # A group's first figure counts its members.
        if inputs[first]:
            figures = (
                inputs[first],
                inputs[first + 1],
                inputs[first + 2],
                inputs[first + 3],
                inputs[first + 4],
            )
            for unit in range(len(hidden)):
                total = hidden[unit]
                for figure in range(FIGURES):
                    total += figures[figure] * weights[first + figure, unit]
                hidden[unit] = total
    cost = np.float32(0)
    for unit in range(len(hidden)):
        cost += values.read_out[unit] * (hidden[unit] + abs(hidden[unit]))
    return float(cost) / 2


@kernel
def best_state(values: Values, view: Floats, states: Ints, saved: float, inputs: Floats) -> tuple[float, int]:
    """The least cost to come among the states up to the first −1, and its state."""
    _note_energy(values, saved, inputs)
    least, best = 1e30, 0
    for state in states:
        if state < 0:
            break
        _note_holdings(values.held[state], view, inputs)
        cost = _cost(values, inputs)
        if cost < least:
            least, best = cost, state
    return least, best


def train(values: Values, runs: Runs, fillings: Ints, rng: np.random.Generator) -> None:
    """Train the network by temporal differences and Adam.

    Several rivals serve each run with different holdings and energy. The network learns how their costs
    differ, so the noise of the run, which they share, cancels.
    """
    shape = RUNS_AN_UPDATE, RIVALS, runs.ranks.shape[1]
    inputs, targets = new_inputs(*shape), _single(np.zeros(shape))
    parameters = values.weights, values.read_out
    means, squares = ([np.zeros_like(each) for each in parameters] for _ in range(2))
    for update in range(UPDATES):
        chosen, restarts = (
            rng.integers(len(runs.ranks), size=shape[0]),
            rng.random((2, *shape)) < RESTART_CHANCE,
        )
        restarts[..., 0] = True
        states = np.where(restarts[0], rng.choice(fillings, shape), -1)
        savings = np.where(restarts[1], rng.exponential(MEAN_SAVED, shape), -1)
        _play(values, runs.ranks[chosen], runs.views[chosen], states, savings, inputs, targets)

        # A product for each run and rival is small enough that BLAS starts no threads.
        hidden = (inputs @ values.weights).clip(min=0)
        errors = (targets - hidden @ values.read_out)[..., None]
        errors[:, :, -1] = 0
        errors -= errors.mean(axis=1, keepdims=True)
        slopes = (
            values.read_out * (inputs.swapaxes(2, 3) @ (np.sign(hidden) * errors)).sum(axis=(0, 1)),
            (hidden * errors).sum(axis=(0, 1, 2)),
        )
        pace = LEARNING_RATE * (1 - update / UPDATES) * math.sqrt(1 - 0.99 ** (update + 1))
        for parameter, slope, mean, square in zip(parameters, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            parameter += pace * mean / (np.sqrt(square) + 1e-4)


@kernel
def _play(
    values: Values, ranks: Ints, views: Floats, states: Ints, savings: Floats, inputs: Floats, targets: Floats
) -> None:
    """Serve the runs as the values advise, but take on `states` and `savings` where they are not negative.

    Note the inputs after each request, and as their target the cost to come as the next request shows it.
    """
    for run in range(len(ranks)):
        for rival in range(states.shape[1]):
            state, saved = 0, 0.0
            for step in range(ranks.shape[1]):
                rank, view, noted = ranks[run, step], views[run, step], inputs[run, rival, step]
                has = values.held[state, rank] if rank < DEPTH else 0
                options, saved = values.successors[state, rank], saved + values.income
                cost, state = best_state(values, view, options[0], saved, noted)
                cost += 1 - (has & HAS_OUTPUT)
                if not has & HAS_OUTPUT and saved >= 1:
                    computing, other = best_state(values, view, options[1], saved - 1, noted)
                    computing += 0.0 if has else values.miss_cost
                    if computing < cost:
                        cost, state, saved = computing, other, saved - 1
                if step:
                    targets[run, rival, step - 1] = DISCOUNT * cost
                if states[run, rival, step] >= 0:
                    state = states[run, rival, step]
                if savings[run, rival, step] >= 0:
                    saved = savings[run, rival, step]
                _note_energy(values, saved, noted)
                _note_holdings(values.held[state], view, noted)

"""Iterated local search for plans: best responses, guided by the multipliers, with random perturbations."""

import math

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.auto.best_response import empty_aggregates, gather_later, input_cost, respond
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.auto.slicing import TimeSlicer, packing_work, widest_beam

_MOST_SWEEPS = 8


class LocalSearch:
    """Keeps the cheapest feasible choices seen. Costs are fractions of the edge-only bandwidth."""

    def __init__(self, problem: Problem, slicer: TimeSlicer, choices: np.ndarray, seed: int) -> None:
        self._problem, self._slicer = problem, slicer
        self._rng = np.random.default_rng(seed)
        self._empty = empty_aggregates(problem)
        self._later = np.empty((len(problem.task), self._empty.shape[1]))
        self._prices = np.zeros((len(problem.device), 2))
        self._no_blend = np.zeros(len(problem.output_rate))
        self._widest = widest_beam(problem.first_pair)
        self.choices, self.cost = choices, math.inf
        self.unfinished: np.ndarray | None = None
        """The choices of a sweep that was stopped halfway. They may be infeasible, and are not scored."""
        self.tolerance = 1e-5

    def descend(
        self,
        start: np.ndarray,
        multipliers: Floats,
        blends: tuple[float, ...],
        width: int,
        sweeps: int = _MOST_SWEEPS,
    ) -> None:
        """Sweep once per weight in `blends` on the multipliers, then at true costs. `start` need not fit."""
        if self.cost == math.inf and start is not self.choices:
            self.cost = self._gather(self.choices)
        choices = start.copy()
        cost = self._gather(choices)
        if start is self.choices:
            self.cost = cost
        for blend in blends:
            cost = self._sweep(choices, self._no_blend + blend, multipliers, width)
        self._settle(choices, cost if blends else math.inf, multipliers, width, sweeps)

    def kick(self, multipliers: Floats, weights: Floats, width: int) -> None:
        """Force all devices on or off the multicasts of a few tasks, drawn by `weights`, then descend.

        A multicast gets cheap only when all its receivers leave, which no single device's response can see.
        """
        rng, problem = self._rng, self._problem
        choices, blend, perturbed = self.choices.copy(), self._no_blend.copy(), multipliers.copy()
        for task in np.searchsorted(weights.cumsum(), rng.random(rng.integers(1, 4)) * weights.sum()):
            blend[min(task, len(blend) - 1)] = 1.0
            perturbed[:, problem.task == task] *= rng.choice([0.0, 1.0, 4.0], (2, 1))
        self._gather(choices)
        self._sweep(choices, blend, perturbed, width)
        self._settle(
            choices, self._sweep(choices, 0.3 * blend, perturbed, width), multipliers, width, _MOST_SWEEPS
        )

    def shake(self, multipliers: Floats, width: int) -> None:
        """Descend from multipliers that are scaled a little at random, by one factor for each multicast.

        Good multipliers leave many multicasts nearly tied, so this breaks all the ties another way.
        """
        factors = self._rng.lognormal(0, self._rng.choice([0.03, 0.1, 0.3]), (2, len(self._no_blend)))
        self.descend(
            self.choices, multipliers * factors.take(self._problem.task, axis=1), (1, 0.7, 0.4), width
        )

    def _settle(self, choices: np.ndarray, cost: float, multipliers: Floats, width: int, sweeps: int) -> None:
        for _ in range(sweeps):
            before, cost = cost, self._sweep(choices, self._no_blend, multipliers, width)
            # Gains shrink quickly, so a plan that is several gains behind will not catch up.
            if before - cost <= max(self.tolerance * cost, (cost - self.cost) / 2):
                break

    def _sweep(self, choices: np.ndarray, blend: Floats, multipliers: Floats, width: int) -> float:
        problem, earlier, width = self._problem, self._empty.copy(), min(width, self._widest)
        self.unfinished = choices
        slack = self.tolerance * min(self.cost, 1.0) / len(problem.device)
        state = earlier, self._later, blend, multipliers, self._prices, choices
        for first, last in self._slicer.slices(packing_work(problem.first_pair, width)):
            respond(problem, first, last, *state, width, self.tolerance, slack)
        cost, self.unfinished = self._gather(choices), None
        if cost < self.cost * (1 - 1e-12):
            self.choices, self.cost = choices.copy(), cost
        return cost

    def _gather(self, choices: np.ndarray) -> float:
        """The cost of `choices`. Also refreshes `_later`, which the next sweep reads."""
        problem, aggregates = self._problem, self._empty.copy()
        devices, pairs = len(problem.device), len(problem.task)
        slices = self._slicer.slices(pairs - problem.first_pair[::-1], 0.005 * aggregates.shape[1])
        return sum(
            gather_later(problem, devices - last, devices - first, choices, aggregates, self._later)
            for first, last in slices
        ) + input_cost(problem.class_rate, aggregates)

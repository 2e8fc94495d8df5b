"""`cccp-admm`: Algorithm 1, with Problem 7 solved by the three updates of Problem 8.

A sample keeps copies only of the routes 3 and 4 that it asks for, and equal samples share theirs. Each copy's
γ is scaled by its request's cost, so that rare and popular tasks converge at the same pace.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting
from mecdash.solvers.cccp.group_update import update_input, update_output
from mecdash.solvers.cccp.problem import Linearisation, PenalisedProblem
from mecdash.solvers.cccp.procedure import Schedule, run_cccp
from mecdash.solvers.cccp.projection import project
from mecdash.solvers.compiled import allocating_kernel, announcing_compilation, kernel
from mecdash.solvers.options import USUAL_SAMPLES
from mecdash.solvers.run import Run

_TOLERANCE = 1e-3
_MAX_ITERATIONS = 2_000
_WORK_BETWEEN_POLLS = 200_000
_SAMPLES_PER_TASK = 10
_AFFORDABLE_REQUESTS = 300_000


def solve_cccp_admm(run: Run, gamma: float, **schedule: Any) -> None:
    schedule.setdefault("samples", usual_samples(run.scenario))
    run_cccp(run, Schedule(**schedule), lambda problem: AdmmStep(problem, run, gamma))


def usual_samples(scenario: Scenario) -> int:
    """Enough that a device asks for most tasks, as far as that is affordable."""
    return max(
        USUAL_SAMPLES, min(_SAMPLES_PER_TASK * scenario.tasks, _AFFORDABLE_REQUESTS // scenario.devices)
    )


@functools.cache
def warm_up() -> None:
    """Compile the updates, or load them from numba's cache."""
    scenario = Setting(2e7, 1e11, 500, alpha=2, devices=2, tasks=2).unequal_scenario()
    with announcing_compilation():
        solve_cccp_admm(Run(scenario, "cccp-admm"), 1.0, samples=4, rho=0.01, rho_growth=1, delta=1e-3)


class Copies(NamedTuple):
    """The samples' copies of one route, by member, group after group."""

    starts: Ints
    device: Ints
    task: Ints
    gamma: Floats
    value: Floats
    multiplier: Floats
    """The scaled dual variable λ/γ."""


class AdmmStep:
    """Keeps its multipliers from one CCCP step to the next, which changes Problem 7 only a little."""

    def __init__(
        self, problem: PenalisedProblem, run: Run, gamma: float, tolerance: float = _TOLERANCE
    ) -> None:
        self._problem, self._run, self._tolerance = problem, run, tolerance
        self._weight = gamma * problem.weight
        downloads = np.flatnonzero(problem.channel > 0)
        ratio = problem.channel[downloads] / problem.rate[downloads]
        downloads = downloads[np.lexsort((ratio, problem.groups.member_group[downloads]))]
        self._channel, self._rate = problem.channel[downloads], problem.rate[downloads]
        self.inputs = self._copies(downloads, gamma)
        self.outputs = self._copies(np.arange(len(problem.channel)), gamma)
        self._prices = np.zeros((len(problem.weight), 2))
        self._batch = max(1, _WORK_BETWEEN_POLLS // (len(problem.channel) + problem.weight.size))

    def _copies(self, members: Ints, gamma: float) -> Copies:
        groups = self._problem.groups
        device, task = groups.member_pair
        return Copies(
            starts=np.searchsorted(groups.member_group[members], np.arange(len(groups.starts))),
            device=device[members],
            task=task[members],
            gamma=gamma * self._problem.output_cost[members],
            value=np.zeros(len(members)),
            multiplier=np.zeros(len(members)),
        )

    def __call__(self, linearisation: Linearisation, x: Floats) -> tuple[Floats, dict[str, float]]:
        x, done = x.copy(), 0
        while True:
            iterations, primal, dual = self.iterate(linearisation, x, self._batch)
            done += iterations
            if max(primal, dual) <= self._tolerance or done >= _MAX_ITERATIONS or self._run.should_stop():
                return x, {"primal_residual": primal, "dual_residual": dual, "admm_iterations": done}

    def iterate(self, linearisation: Linearisation, x: Floats, most: int) -> tuple[int, float, float]:
        """Advance `x` in place by up to `most` iterations. Returns their number and the two residuals."""
        problem, choices = self._problem, self._problem.choices
        push = linearisation.pull / np.where(self._weight > 0, self._weight, 1.0)[:, :, None]
        return _iterate(
            (self.inputs, self._channel, self._rate, problem.input_cost, linearisation.imbalance),
            (self.outputs, problem.output_cost),
            (self._weight, choices.usable, choices.cache_share, choices.energy_share, self._prices),
            push,
            x,
            most,
            self._tolerance,
        )


@allocating_kernel
def _iterate(
    route_3: tuple[Copies, Floats, Floats, Floats, Floats],
    route_4: tuple[Copies, Floats],
    devices: tuple[Floats, Bools, Floats, Floats, Floats],
    push: Floats,
    x: Floats,
    most: int,
    tolerance: float,
) -> tuple[int, float, float]:
    inputs, channel, rate, input_cost, imbalance = route_3
    outputs, output_cost = route_4
    weight, usable, cache, energy, prices = devices
    total_weight = weight.sum()
    done, primal, dual = 0, np.inf, np.inf
    while done < most and max(primal, dual) > tolerance:
        done += 1
        # With no cost of its own, a copy of routes 1 and 2 is x shifted by the penalty's gradient.
        mean = x + push
        target = _targets(inputs, mean, 2)
        for g in range(len(input_cost)):
            i, j = inputs.starts[g], inputs.starts[g + 1]
            if i < j:
                gamma, copy = inputs.gamma[i:j], inputs.value[i:j]
                update_input(target[i:j], gamma, channel[i:j], rate[i:j], input_cost[g], imbalance[g], copy)
        _pool(inputs, target, weight, mean, 2)
        target = _targets(outputs, mean, 3)
        for g in range(len(input_cost)):
            i, j = outputs.starts[g], outputs.starts[g + 1]
            update_output(target[i:j], outputs.gamma[i:j], output_cost[i:j], outputs.value[i:j])
        _pool(outputs, target, weight, mean, 3)

        moved = 0.0
        for k in range(len(x)):
            before = x[k].copy()
            project(mean[k], weight[k], usable[k], cache[k], energy[k], prices[k], x[k])
            for f in range(x.shape[1]):
                for route in range(4):
                    moved += weight[k, f] * (x[k, f, route] - before[f, route]) ** 2

        apart = _update_multipliers(inputs, x, 2) + _update_multipliers(outputs, x, 3)
        primal, dual = np.sqrt(apart / total_weight), np.sqrt(moved / total_weight)
    return done, primal, dual


@allocating_kernel
def _targets(copies: Copies, pulled: Floats, route: int) -> Floats:
    target = np.empty(len(copies.task))
    for m in range(len(target)):
        target[m] = pulled[copies.device[m], copies.task[m], route] - copies.multiplier[m]
    return target


@kernel
def _pool(copies: Copies, target: Floats, weight: Floats, mean: Floats, route: int) -> None:
    """Turn the shifted x in `mean` into the γ-weighted mean over samples of copy + λ/γ."""
    for m in range(len(target)):
        k, f = copies.device[m], copies.task[m]
        mean[k, f, route] += copies.gamma[m] / weight[k, f] * (copies.value[m] - target[m])


@kernel
def _update_multipliers(copies: Copies, x: Floats, route: int) -> float:
    """The dual update (34). Returns the γ-weighted squared primal residual."""
    total = 0.0
    for m in range(len(copies.task)):
        apart = copies.value[m] - x[copies.device[m], copies.task[m], route]
        copies.multiplier[m] += apart
        total += copies.gamma[m] * apart**2
    return total

"""Recognising the scenarios in which some optimal plan gives every device the same routes."""

import math

import numpy as np

from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.plan import ROUTES
from mecdash.model.scenario import DEVICE_COLUMNS, Scenario
from mecdash.model.symmetric import best_whole_split
from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET
from mecdash.solvers.run import Run


def has_identical_devices(scenario: Scenario) -> bool:
    return _alike(scenario.spectral_efficiency) and differ_only_in_channels(scenario)


def differ_only_in_channels(scenario: Scenario) -> bool:
    return _alike(*_device_columns(scenario), scenario.popularity)


def is_symmetric(scenario: Scenario) -> bool:
    """Identical, equally popular tasks, and devices that differ at most in their channels.

    Charging each device its marginal cost in channel order then gives all of them the same knapsack,
    up to a factor, so the channels do not change the best split.
    """
    task_columns = scenario.input_bits, scenario.output_bits, scenario.cycles_per_bit
    return _alike(*_device_columns(scenario), *task_columns, scenario.popularity.ravel())


def solve_symmetric(run: Run) -> None:
    scenario = run.scenario
    split, _ = _best_split(scenario, ANSWER_BUDGET)
    run.offer(np.tile(np.repeat(ROUTES, split).astype(np.int8), (scenario.devices, 1)))
    bound_hz = _best_split(scenario, BOUND_BUDGET)[1] * run.mec_hz * (1 - 1e-12)
    run.prove(bound_hz)
    run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=bound_hz)


def _best_split(scenario: Scenario, budget: float) -> tuple[tuple[int, int, int, int], float]:
    stretch = budget / (1 + BUDGET_TOLERANCE / 2)  # best_whole_split adds half the tolerance itself.
    task_j = float(scenario.mean_energy_j[0, 0])
    computable = float(scenario.energy_j[0]) / task_j if task_j > 0 else math.inf
    return best_whole_split(
        scenario.tasks,
        alpha=scenario.output_bits[0] / scenario.input_bits[0],
        inputs_fit=scenario.cache_bits[0] / scenario.input_bits[0] * stretch,
        computable=computable * stretch if scenario.can_compute[0, 0] else 0.0,
        rate_ratio=scenario.input_rate_bps[0, 0] / scenario.output_rate_bps[0],
    )


def _device_columns(scenario: Scenario) -> tuple[np.ndarray, ...]:
    return tuple(getattr(scenario, name) for name in DEVICE_COLUMNS if name != "spectral_efficiency")


def _alike(*tables: np.ndarray) -> bool:
    return all((table == table[0]).all() for table in tables)

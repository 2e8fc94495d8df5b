"""The levels of "Be the planner". `python -m scripts.generate` solves them for the browser."""

import itertools

import numpy as np

from mecdash.explore.protocol.messages import PlannerLevel
from mecdash.model.evaluator import task_bandwidth_hz
from mecdash.model.plan import ROUTES
from mecdash.model.scenario import DEVICE_COLUMNS, Scenario
from mecdash.solvers.solve import solve

_KILOBYTE, _MILLIJOULE = 8_000, 1e-3


def _level(
    cache_kb: list[float], energy_mj: list[float], efficiency: list[float], percent: list[list[int]]
) -> Scenario:
    """Computing a picture takes one millisecond and one millijoule, so a student can add up the budgets."""
    return Scenario(
        deadline_s=0.01,
        mu=1.25e-28,
        input_bits=25 * _KILOBYTE,
        output_bits=50 * _KILOBYTE,
        cycles_per_bit=10,
        cpu_hz=2e9,
        cache_bits=np.multiply(cache_kb, _KILOBYTE),
        energy_j=np.multiply(energy_mj, _MILLIJOULE),
        spectral_efficiency=efficiency,
        popularity=np.divide(percent, 100),
        task_names=("Castle", "Forest", "Harbour", "Peak"),
        device_names=("Headset A", "Headset B", "Headset C"),
    )


_OWN_TASTES = [[50, 30, 15, 5], [15, 50, 5, 30], [5, 15, 50, 30]]
LEVELS = {
    "cache": _level([50, 100, 50], [0, 0, 0], [4, 4, 4], _OWN_TASTES),
    "energy": _level([50, 75, 25], [0.8, 0.95, 0.8], [4, 4, 4], _OWN_TASTES),
    "multicast": _level(
        [50, 50, 0], [0.5, 0.5, 0], [4, 4, 3], [[50, 35, 10, 5], [50, 10, 35, 5], [85, 5, 5, 5]]
    ),
}


def planner_level(scenario: Scenario) -> PlannerLevel:
    # A picture's cost depends only on its own routes, so the evaluator can score every case beforehand.
    cases = itertools.product(ROUTES, repeat=scenario.devices)
    costs_hz = [
        task_bandwidth_hz(scenario, np.tile(np.reshape(case, (-1, 1)), scenario.tasks)) for case in cases
    ]
    return {
        "devices": scenario.device_names,
        "pictures": scenario.task_names,
        "input_bits": scenario.input_bits.tolist(),
        "output_bits": scenario.output_bits.tolist(),
        "cache_bits": scenario.cache_bits.tolist(),
        "energy_j": scenario.energy_j.tolist(),
        "efficiency": scenario.spectral_efficiency.tolist(),
        "popularity": scenario.popularity.tolist(),
        "mean_energy_j": scenario.mean_energy_j.tolist(),
        "costs_hz": np.transpose(costs_hz).tolist(),
        "greedy": [_proved_routes(_alone(scenario, device))[0] for device in range(scenario.devices)],
        "best": _proved_routes(scenario),
    }


def _alone(scenario: Scenario, device: int) -> Scenario:
    columns = {name: getattr(scenario, name)[[device]] for name in ("popularity", *DEVICE_COLUMNS)}
    return scenario.replace(**columns, device_names=None)


def _proved_routes(scenario: Scenario) -> list[list[int]]:
    result = solve(scenario, "exact")
    if result.status != "optimal":
        raise RuntimeError("a level's optimum was not proved")
    return result.routes.tolist()

"""Tiny scenarios in which a set of tasks only just fits, or only just misses, a cache, energy or deadline."""

import numpy as np

from tests.oracles import random_scenario

_SHAPES = [(1, 4), (1, 5), (1, 6), (2, 3), (2, 4), (3, 3)]


def near_tie(seed, shape=None):
    rng = np.random.default_rng(seed)
    devices, tasks = shape or _SHAPES[rng.integers(len(_SHAPES))]
    scenario = random_scenario(rng, devices, tasks)

    def nudge(*shape):
        return 1 + rng.choice([-1, 0, 1], shape, p=[0.45, 0.1, 0.45]) * 10 ** rng.uniform(-10, -5.5, shape)

    if rng.random() < 0.7:
        # Sizes that are nearly multiples of one size give many near ties at once.
        input_bits = scenario.input_bits.mean() * rng.integers(1, 4, tasks) / 2 * nudge(tasks)
        scenario = scenario.replace(
            input_bits=input_bits, output_bits=input_bits * rng.choice([0.5, 1, 2, 2, 3])
        )
    if rng.random() < 0.3:
        scenario = scenario.replace(
            popularity=np.full((devices, tasks), 0.99 / tasks) * nudge(devices, tasks)
        )
    if rng.random() < 0.3:
        cycles = (scenario.input_bits * scenario.cycles_per_bit)[rng.integers(tasks, size=devices)]
        scenario = scenario.replace(cpu_hz=cycles / scenario.deadline_s * nudge(devices))
    routes = rng.choice([1, 2, 3, 4], (devices, tasks), p=rng.dirichlet([3, 1, 1, 2]))
    held_bits = (routes == 1) @ scenario.output_bits + (routes == 2) @ scenario.input_bits
    spent_j = (scenario.mean_energy_j * np.isin(routes, (2, 3))).sum(axis=1)
    return scenario.replace(cache_bits=held_bits * nudge(devices), energy_j=spent_j * nudge(devices))

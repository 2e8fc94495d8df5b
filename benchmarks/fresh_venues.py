"""Venues drawn at random over the ranges that real ones have."""

import numpy as np

from mecdash.model.cell import Cell
from mecdash.model.channels import measured_efficiency
from mecdash.model.scenario import Scenario

_DEVICES, _INPUT_BITS, _DEADLINE_S, _CPU_HZ, _MU = 24, 2e5, 0.01, 2.4e9, 1e-28


def venue(seed: int) -> tuple[Scenario, Cell]:
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    tasks, alpha = round(between(10, 300)), between(1.3, 5)
    input_bits = _INPUT_BITS * (1 + rng.choice([0.1, 0.3, 0.6]) * rng.uniform(-1, 1, tasks))
    cycles_per_bit = between(0.03, 0.4) * _DEADLINE_S * _CPU_HZ / _INPUT_BITS
    weights = np.arange(1, tasks + 1) ** -rng.uniform(0.3, 1.3)
    weights = weights * rng.lognormal(0, rng.choice([0, 0, 1]), (_DEVICES, tasks))
    strength = rng.choice([1, 1, 2]) ** rng.uniform(-1, 1, _DEVICES)
    scenario = Scenario(
        deadline_s=_DEADLINE_S,
        mu=_MU,
        input_bits=input_bits,
        output_bits=alpha * input_bits,
        cycles_per_bit=cycles_per_bit,
        cache_bits=strength * between(0.02, 0.3) * alpha * input_bits.sum() * (rng.random() < 0.85),
        energy_j=strength * between(0.05, 0.6) * _MU * _INPUT_BITS * cycles_per_bit * _CPU_HZ**2,
        cpu_hz=_CPU_HZ,
        spectral_efficiency=measured_efficiency(_DEVICES, seed),
        popularity=weights / weights.sum(axis=1, keepdims=True) * rng.choice([1, 1, 1, 0.5]),
    )
    layers = int(rng.choice([1, 2, 2, 4]))
    unicast_hz = scenario.output_rate_bps.mean() * scenario.hz_per_bps.mean() / layers
    return scenario, Cell(
        between(6, 25) * unicast_hz,
        layers,
        multicast=int(rng.random() < 0.8),
        lifetime=int(rng.choice([0, 0, 0, 10, 30, 100])),
        fading_db=float(rng.choice([0, 0, 3, 6])),
    )

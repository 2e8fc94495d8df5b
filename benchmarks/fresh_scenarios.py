"""Seeded scenarios drawn like the reference cases, so that the solver is also measured on unseen ones."""

import numpy as np

from mecdash import Scenario
from mecdash.model.arrays import Floats
from mecdash.model.physics import spectral_efficiency
from mecdash.model.setting import Setting


def mixed(
    seed: int,
    devices: int,
    tasks: int,
    speeds_hz: tuple[float, ...] | None = (12e9, 25e9, 60e9),
    alpha: tuple[float, float] = (1.2, 4.0),
) -> Scenario:
    """Unequal tasks, devices and tastes. With `speeds_hz` None, every device has a CPU speed of its own."""
    rng = np.random.default_rng(seed)
    input_bits = rng.uniform(2e6, 15e6, tasks)
    cycles_per_bit = rng.integers(5, 16, tasks)
    cpu_hz = rng.choice(speeds_hz, devices) if speeds_hz else 12e9 * 5 ** rng.random(devices)
    popularity = np.arange(1.0, tasks + 1) ** -0.8 * rng.lognormal(0, 0.6, (devices, tasks))
    popularity /= popularity.sum(axis=1, keepdims=True)
    full_energy_j = 1e-27 * cpu_hz**2 * (popularity @ (input_bits * cycles_per_bit))
    return Scenario(
        deadline_s=0.02,
        mu=1e-27,
        input_bits=input_bits,
        output_bits=input_bits * rng.uniform(*alpha, tasks),
        cycles_per_bit=cycles_per_bit,
        cache_bits=rng.uniform(0.1, 0.4, devices) * input_bits.sum(),
        energy_j=rng.uniform(0.2, 0.8, devices) * full_energy_j,
        cpu_hz=cpu_hz,
        spectral_efficiency=rng.uniform(0.8, 6, devices),
        popularity=popularity,
    )


def heavy_tailed(seed: int, devices: int, tasks: int) -> Scenario:
    """`mixed`, with sizes and α spread over orders of magnitude, so that a few tasks carry most cost."""
    rng, drawn = np.random.default_rng([seed, 1]), mixed(seed, devices, tasks)
    shrink, stretch = rng.lognormal(0, 2, (2, tasks))
    shrink /= shrink.max()
    drawn = drawn.replace(
        input_bits=drawn.input_bits * shrink, output_bits=drawn.output_bits * shrink * stretch
    )
    return drawn.replace(
        cache_bits=drawn.input_bits.sum() * 10 ** rng.uniform(-1.5, 0, devices),
        energy_j=drawn.mean_energy_j.sum(axis=1) * rng.uniform(0.1, 1, devices),
    )


def paper(seed: int, devices: int, cpu_hz: float, cache_share: float, tasks: int = 50) -> Scenario:
    """The setting of the paper's Figures 2–4 with another draw of sizes."""
    return Setting(
        cache_bits=cache_share * tasks * 12.5e6,
        cpu_hz=cpu_hz,
        energy_j=1700,
        alpha=3,
        devices=devices,
        tasks=tasks,
        input_bits=12.5e6,
        efficiency=20 / (devices + 1),
        draw=seed,
    ).unequal_scenario()


def viewers(seed: int) -> Scenario:
    """30 headsets that each face one of 8 × 4 tiles in each of 120 slots, mostly near the horizon."""
    rng = np.random.default_rng(seed)
    interest = np.outer([0.03, 1, 1, 0.05], rng.lognormal(0, 0.8, 8)).ravel()
    tastes = rng.dirichlet(20 * interest / interest.sum(), 30)
    return Scenario(
        deadline_s=0.02,
        mu=1e-28,
        input_bits=0.75e6,
        output_bits=1.5e6,
        cycles_per_bit=10,
        cache_bits=3e6,
        energy_j=2e-3,
        cpu_hz=2.4e9,
        spectral_efficiency=spectral_efficiency(rng.normal(7, 9, 30).round()),
        popularity=rng.multinomial(120, tastes) / 120,
    )


def phones(
    seed: int, devices: int, tasks: int, *, is_charged: bool = False, has_own_speeds: bool = False
) -> Scenario:
    """Three kinds of phone, or any speed in their range. A charged one can compute every task."""
    rng = np.random.default_rng([seed, devices, tasks])
    input_bits = rng.uniform(0.5e6, 1e6, tasks)
    output_bits = input_bits * rng.uniform(2, 4, tasks)
    cpu_hz = (
        rng.uniform(0.8e9, 2.8e9, devices) if has_own_speeds else rng.choice([0.8e9, 1.6e9, 2.8e9], devices)
    )
    popularity = np.arange(1.0, tasks + 1) ** -0.8 * rng.lognormal(0, 0.6, (devices, tasks))
    popularity /= popularity.sum(axis=1, keepdims=True)
    least_charge, most_charge = (1.0, 2.0) if is_charged else (0.3, 1.0)
    full_energy_j = 1e-28 * cpu_hz**2 * (popularity @ (10 * input_bits))
    return Scenario(
        deadline_s=0.02,
        mu=1e-28,
        input_bits=input_bits,
        output_bits=output_bits,
        cycles_per_bit=10,
        cache_bits=rng.uniform(0.05, 0.25, devices) * output_bits.sum(),
        energy_j=rng.uniform(least_charge, most_charge, devices) * full_energy_j,
        cpu_hz=cpu_hz,
        spectral_efficiency=spectral_efficiency(rng.normal(10, 7.3, devices)),
        popularity=popularity,
    )


def one_task(seed: int, devices: int, *, has_own_speeds: bool = False) -> Scenario:
    """Charged phones that now and then ask for one task, which none can cache."""
    rng = np.random.default_rng([seed, 1])
    return phones(seed, devices, 1, is_charged=True, has_own_speeds=has_own_speeds).replace(
        cache_bits=0,
        spectral_efficiency=rng.uniform(1, 6, devices),
        popularity=rng.uniform(0.1, 0.6, (devices, 1)),
    )


def small_cases(seed: int) -> dict[str, Scenario]:
    """A counterpart of each reference case of 4 to 8 devices."""
    seeds = iter(range(100 * seed, 100 * seed + 100))
    return {
        "fig2": paper(next(seeds), 4, 110e9, 0.175),
        "fig3-200ghz": paper(next(seeds), 4, 200e9, 0.3),
        "fig3-400ghz": paper(next(seeds), 4, 400e9, 0.3),
        "fig4-8-devices": paper(next(seeds), 8, 110e9, 0.3),
        "mixed-4a": mixed(next(seeds), 4, 50),
        "mixed-4b": mixed(next(seeds), 4, 50),
        "mixed-6": mixed(next(seeds), 6, 50),
        "mixed-8": mixed(next(seeds), 8, 50),
        "slow-cpu": mixed(next(seeds), 4, 30, (3e9, 6e9, 9e9, 20e9)),
        "small-output": mixed(next(seeds), 6, 50, alpha=(0.6, 0.6)),
    }


def web(seed: int, devices: int = 100, tasks: int = 1000) -> Scenario:
    """Mostly idle browsers that fetch objects of very unequal size and popularity, over 4,500 slots."""
    rng = np.random.default_rng(seed)
    interest = np.arange(1.0, tasks + 1) ** -0.85
    requests = rng.lognormal(3.4, 0.7, devices).clip(1, 4500).astype(int)
    popularity = rng.multinomial(requests, interest / interest.sum()) / 4500
    return with_web_values(popularity, rng.lognormal(11.5, 2.1, tasks).clip(2e3, 1e7).round(), seed)


def with_web_values(popularity: Floats, input_bits: Floats, seed: int) -> Scenario:
    """Caches of 2 % of all inputs, efficiencies spread over 0.15–5.55 in a seeded order, and VR's values."""
    efficiencies = np.linspace(0.15, 5.55, len(popularity))
    return Scenario(
        deadline_s=0.02,
        mu=1e-28,
        input_bits=input_bits,
        output_bits=2 * input_bits,
        cycles_per_bit=10,
        cache_bits=0.02 * input_bits.sum(),
        energy_j=2e-3,
        cpu_hz=2.4e9,
        spectral_efficiency=np.random.default_rng(seed).permutation(efficiencies),
        popularity=popularity,
    )


def knapsack(seed: int, kind: int, items: int) -> tuple[Scenario, float]:
    """Pisinger's kinds 1 to 3 (profits unrelated to weights, close, or 100 more), with the optimum in Hz."""
    rng = np.random.default_rng([seed, kind])
    weights = rng.integers(1, 1001, items)
    profits = {
        1: rng.integers(1, 1001, items),
        2: (weights + rng.integers(-100, 101, items)).clip(min=1),
        3: weights + 100,
    }[kind]
    capacity = int(weights.sum() * rng.uniform(0.01, 0.5))
    most_profit = np.zeros(capacity + 1, dtype=np.int32)
    for weight, profit in zip(weights.tolist(), profits.tolist(), strict=True):
        np.maximum(most_profit[weight:], most_profit[:-weight] + profit, out=most_profit[weight:])
    chance_per_profit = 1 / (profits / weights).sum()
    scenario = Scenario(
        deadline_s=1,
        mu=1e-27,
        input_bits=weights,
        output_bits=weights,
        cycles_per_bit=10,
        cache_bits=capacity,
        energy_j=0,
        cpu_hz=1e9,
        spectral_efficiency=1,
        popularity=[chance_per_profit * profits / weights],
    )
    return scenario, float(chance_per_profit * (profits.sum() - most_profit[-1]))

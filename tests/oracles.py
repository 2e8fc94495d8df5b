"""Slow, plain answers that share no code with the product, and random scenarios to try them on."""

import functools
import itertools
import math

import numpy as np

from mecdash import Scenario


def slot_cost_hz(scenario, routes, requests):
    """(10) + (11) for one slot. `requests` maps each requesting device to its task."""
    total = 0.0
    for task in set(requests.values()):
        bits, work = scenario.input_bits[task], scenario.cycles_per_bit[task]
        for route in (3, 4):
            group = [k for k, asked in requests.items() if asked == task and routes[k][task] == route]
            if not group:
                continue
            if route == 3:
                rate = max(bits / (scenario.deadline_s - bits * work / scenario.cpu_hz[k]) for k in group)
            else:
                rate = scenario.output_bits[task] / scenario.deadline_s
            total += rate / min(scenario.spectral_efficiency[k] for k in group)
    return total


def enumerated_hz(scenario, routes):
    """The mean of `slot_cost_hz` over all (F + 1)^K request states."""
    chances = np.column_stack([scenario.popularity, 1 - scenario.popularity.sum(axis=1)])
    total = 0.0
    for state in itertools.product(range(scenario.tasks + 1), repeat=scenario.devices):
        requests = {k: task for k, task in enumerate(state) if task < scenario.tasks}
        total += math.prod(chances[k, task] for k, task in enumerate(state)) * slot_cost_hz(
            scenario, routes, requests
        )
    return total


@functools.cache
def _every_row(values, length):
    return np.array(list(itertools.product(values, repeat=length)))


def feasible_rows(scenario, k):
    """Every row of routes within device k's cache, energy and deadline, shape (n, F)."""
    rows = _every_row((1, 2, 3, 4), scenario.tasks)
    cycles = scenario.input_bits * scenario.cycles_per_bit
    seconds = cycles / scenario.cpu_hz[k]
    energy = ((rows == 2) | (rows == 3)) @ (
        scenario.popularity[k] * scenario.mu * cycles * scenario.cpu_hz[k] ** 2
    )
    cache = (rows == 1) @ scenario.output_bits + (rows == 2) @ scenario.input_bits
    late = ((rows == 2) & (seconds > scenario.deadline_s * (1 + 1e-12))) | (
        (rows == 3) & (seconds >= scenario.deadline_s)
    )
    fits = (cache <= scenario.cache_bits[k] * (1 + 1e-9)) & (energy <= scenario.energy_j[k] * (1 + 1e-9))
    return rows[fits & ~late.any(axis=1)]


def _column_costs_hz(scenario, task):
    """The task's mean cost for each way to put devices on nothing (0), route 3 (1) or route 4 (2)."""
    ways = _every_row(range(3), scenario.devices)
    asks = _every_row((False, True), scenario.devices)
    chance = np.where(asks, scenario.popularity[:, task], 1 - scenario.popularity[:, task]).prod(axis=1)
    bits = scenario.input_bits[task]
    spare_s = scenario.deadline_s - bits * scenario.cycles_per_bit[task] / scenario.cpu_hz
    input_rate = bits / np.where(spare_s > 0, spare_s, np.inf)
    # A set of devices goes by its row of `asks`, so `&` gives those of an audience who ask.
    worst, sets = (asks / scenario.spectral_efficiency).max(axis=1), np.arange(len(asks))
    rates = (asks * input_rate).max(axis=1), scenario.output_bits[task] / scenario.deadline_s
    inputs_hz, outputs_hz = ((worst * rate)[sets[:, None] & sets] @ chance for rate in rates)
    on3, on4 = ((ways == way) @ 2 ** np.arange(scenario.devices)[::-1] for way in (1, 2))
    return (inputs_hz[on3] + outputs_hz[on4]).reshape((3,) * scenario.devices)


def brute_force_hz(scenario):
    """The least bandwidth over every feasible policy. Quick up to about 12 (device, task) pairs."""
    downloads = (np.maximum(feasible_rows(scenario, k) - 2, 0) for k in range(scenario.devices))
    rows = [
        each[np.unique(each @ 3 ** np.arange(scenario.tasks), return_index=True)[1]] for each in downloads
    ]
    totals = sum(
        _column_costs_hz(scenario, f)[np.ix_(*(r[:, f] for r in rows))] for f in range(scenario.tasks)
    )
    return float(totals.min())


def random_scenario(rng, devices, tasks):
    """Often awkward: ties, zero budgets, idle devices, α on both sides of 1, missed deadlines, odd units."""

    def column(count, low, high, *ties):
        return rng.choice(ties, count) if rng.random() < 0.4 else rng.uniform(low, high, count)

    input_bits = column(tasks, 1e6, 4e6, 1e6, 2e6)
    output_bits = input_bits * column(tasks, 0.4, 4, 0.5, 1.0, 2.0, 3.0)
    cpu_hz = column(devices, 0.8e9, 8e9, 1e9, 2e9, 6e9)
    popularity = np.ones((devices, tasks)) if rng.random() < 0.2 else rng.exponential(size=(devices, tasks))
    popularity /= popularity.sum(axis=1, keepdims=True)
    popularity *= rng.random((devices, tasks)) > 0.1
    popularity *= rng.choice([0, 0.3, 1], (devices, 1), p=[0.08, 0.2, 0.72])
    full_energy_j = 1e-27 * 10 * cpu_hz**2 * (popularity @ input_bits)
    bit, second, joule = rng.choice([1e-6, 1.0, 1e6], 3, p=[0.15, 0.7, 0.15])
    return Scenario(
        deadline_s=0.02 * second,
        mu=1e-27 * joule * second**2,
        input_bits=input_bits * bit,
        output_bits=output_bits * bit,
        cycles_per_bit=10 / bit,
        cache_bits=column(devices, 0, 0.7, 0, 0.25, 0.5) * input_bits.sum() * bit,
        energy_j=column(devices, 0, 1.2, 0, 0.5, 1.0) * full_energy_j * joule,
        cpu_hz=cpu_hz / second,
        spectral_efficiency=column(devices, 0.2, 6, 1.0, 2.0),
        popularity=popularity,
    )

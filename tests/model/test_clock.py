"""The clock that can slow down, against a linear program and brute force that know nothing of its formula."""

import dataclasses
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import mecdash
from mecdash import InputError, Setting, symmetric
from mecdash.model.symmetric import Region, closed_form

WORK, DEADLINE_S, MU = 15e7, 0.02, 1e-27


def scaled_settings(count, most_tasks=40):
    rng = np.random.default_rng(25)
    for _ in range(count):
        tasks, alpha = rng.integers(1, most_tasks + 1), rng.uniform(0.7, 5)
        cache_bits = rng.uniform() ** 4 * tasks * alpha * 15e6
        cpu_hz, energy_j = 10 ** rng.uniform(9.8, 11), 10 ** rng.uniform(0, 2.7)
        yield Setting(cache_bits, cpu_hz, energy_j, alpha, devices=5, tasks=tasks, clock="scaled")


def joules(cpu_hz):
    return MU * WORK * cpu_hz**2


def input_cost(s, cpu_hz):
    """Route 3's bandwidth over route 4's."""
    return DEADLINE_S / (s.alpha * (DEADLINE_S - WORK / cpu_hz))


def ratio_by_lp(s):
    """Over every mix of 400 clocks on each of routes 2 and 3."""
    clocks = np.geomspace(WORK / DEADLINE_S, s.cpu_hz, 400) if s.cpu_hz > WORK / DEADLINE_S else []
    columns = [(0, s.alpha, 0), (1, 0, 0)]
    columns += [(0, 1, joules(hz)) for hz in clocks]
    columns += [(input_cost(s, hz), 0, joules(hz)) for hz in clocks[1:]]
    cost, *needs = np.transpose(columns)
    return linprog(cost, needs, [s.cache_bits / 15e6 / s.tasks, s.energy_j], [np.ones_like(cost)], [1]).fun


def test_no_mix_of_clocks_is_better_and_the_reported_clocks_reach_the_ratio():
    regions = set()
    for s in scaled_settings(200):
        found = symmetric(s)
        assert -1e-8 <= ratio_by_lp(s) - found["ratio"] <= 2e-5
        n1, n2, n3, n4 = found["shares"]
        hz2, hz3 = (found[f"route{route}_cpu_hz"] or s.cpu_hz for route in (2, 3))
        assert max(hz2, hz3) <= s.cpu_hz
        assert not n2 or WORK / hz2 <= DEADLINE_S * (1 + 1e-9)
        assert n2 * joules(hz2) + n3 * joules(hz3) <= s.energy_j * (1 + 1e-9)
        assert (n1 * s.alpha + n2) * s.tasks * 15e6 <= s.cache_bits * (1 + 1e-9)
        assert n4 + n3 * input_cost(s, hz3) == pytest.approx(found["ratio"])
        regions.add(found["region"])
    assert regions == {region.key for region in Region} - {"download-and-compute"}


def test_it_is_never_above_the_fixed_clock_and_never_rises_with_the_top_speed():
    speeds = {"cpu": np.geomspace(3e9, 1e12, 300)}
    for s in scaled_settings(200):
        scaled = closed_form(s, speeds).ratio
        assert (scaled <= closed_form(dataclasses.replace(s, clock="fixed"), speeds).ratio + 1e-12).all()
        assert (np.diff(scaled) <= 1e-12).all()


def whole_ratio(s, n1, n2, n3):
    """Route 2 runs as slowly as it may, and route 3 as fast as the remaining energy allows."""
    left_j = s.energy_j * s.tasks - n2 * joules(WORK / DEADLINE_S)
    if left_j < 0 or (n1 * s.alpha + n2) * 15e6 > s.cache_bits or (n2 and WORK / s.cpu_hz > DEADLINE_S):
        return np.inf
    cpu_hz = min((left_j / max(n3, 1) / joules(1)) ** 0.5, s.cpu_hz)
    if n3 and cpu_hz <= WORK / DEADLINE_S:
        return np.inf
    return (s.tasks - n1 - n2 - n3 + n3 * input_cost(s, cpu_hz)) / s.tasks


def test_the_whole_task_split_equals_brute_force():
    for s in scaled_settings(200, most_tasks=7):
        found = symmetric(s)
        splits = (n for n in itertools.product(range(s.tasks + 1), repeat=3) if sum(n) <= s.tasks)
        assert found["whole_task_ratio"] == pytest.approx(min(whole_ratio(s, *n) for n in splits))
        assert found["whole_task_ratio"] == pytest.approx(whole_ratio(s, *found["whole_task_split"][:3]))


@pytest.mark.parametrize("address", ["clock=scaled", "mode=unequal&clock=scaled", "tour&clock=scaled"])
def test_no_scenario_pretends_to_have_a_scaled_clock(address):
    with pytest.raises(InputError, match=r"modelled .*identical devices"):
        mecdash.load(address)

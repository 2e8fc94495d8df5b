import json
import math

import numpy as np
import pytest

from mecdash import InputError, Scenario, evaluate
from mecdash.model.evaluator import mean_input_hz
from mecdash.model.physics import spectral_efficiency
from mecdash.model.plan import request_shares
from tests.oracles import enumerated_hz, feasible_rows, random_scenario, slot_cost_hz
from tests.reference import CASES, shared_case


def random_feasible_routes(rng, scenario):
    return [rng.choice(feasible_rows(scenario, k)) for k in range(scenario.devices)]


def pair(**changes):
    """Two devices that both always ask for one task."""
    values = {
        "deadline_s": 0.02, "mu": 1e-27, "input_bits": 1e7, "output_bits": 3e7, "cycles_per_bit": 10,
        "cache_bits": 0, "energy_j": 1e9, "cpu_hz": [6.25e9, 1e11], "spectral_efficiency": [5, 1],
        "popularity": [[1], [1]],
    }  # fmt: skip
    return Scenario(**values | changes)


@pytest.mark.parametrize("seed", range(120))
def test_equals_enumeration_of_all_request_states(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, rng.integers(1, 6), rng.integers(1, 4))
    routes = random_feasible_routes(rng, scenario)
    alone_hz = sum(
        p * slot_cost_hz(scenario, routes, {k: f}) for (k, f), p in np.ndenumerate(scenario.popularity)
    )

    result = evaluate(scenario, routes)

    assert result.feasible
    assert result.bandwidth_hz == pytest.approx(enumerated_hz(scenario, routes), rel=1e-11, abs=0)
    assert result.mec_hz == pytest.approx(enumerated_hz(scenario, np.full_like(routes, 4)), rel=1e-11, abs=0)
    assert result.unicast_hz == pytest.approx(alone_hz, rel=1e-11, abs=0)


@pytest.mark.parametrize("devices", range(1, 14))
def test_segment_tree_equals_enumeration_at_every_tree_shape(devices):
    rng = np.random.default_rng(devices)
    channel, cpu, asks = rng.random((3, devices))
    states = (np.arange(2**devices)[:, None] >> np.arange(devices)) & 1
    costs = (states * channel).max(axis=1) * (states / cpu).max(axis=1)
    expected = np.where(states, asks, 1 - asks).prod(axis=1) @ costs
    assert mean_input_hz(channel, cpu, 1 / cpu[:, None], asks[:, None]) == pytest.approx(
        [expected], rel=1e-12
    )


@pytest.mark.parametrize("name", CASES)
def test_matches_reference_cases(name):
    scenario, expected = shared_case(name)
    result = evaluate(scenario, expected["routes"])
    assert result.feasible
    assert (result.bandwidth_hz, result.unicast_hz, result.mec_hz) == pytest.approx(
        (expected["best_hz"], expected["best_unicast_hz"], expected["mec_hz"]), rel=1e-9
    )


def test_multicast_can_cost_more_than_unicast():
    result = evaluate(pair(), [[3], [3]])
    assert (result.bandwidth_hz, result.unicast_hz) == pytest.approx((2.5e9, 0.5e9 + 1e7 / 0.019))


def test_names_each_broken_limit():
    result = evaluate(pair(cpu_hz=[1e9, 1e11], energy_j=[1, 1]), [[2], [3]])
    assert result.violations == [
        "device 'd1' needs 10 Mbit of cache and has 0 bit",
        "device 'd2' needs 1 kJ of energy and has 1 J",
        "device 'd1' misses the deadline for task 't1'",
    ]


def test_computing_for_the_whole_deadline_allows_route_2_only():
    scenario = pair(cpu_hz=5e9, cache_bits=1e7)
    late = evaluate(scenario, [[3], [4]])
    assert evaluate(scenario, [[2], [2]]).feasible
    assert (late.feasible, late.bandwidth_hz) == (False, math.inf)
    assert json.loads(json.dumps(late.to_json(), allow_nan=False))["bandwidth_hz"] is None


@pytest.mark.parametrize(("shortfall", "feasible"), [(5e-10, True), (2e-9, False)])
def test_budget_tolerance_is_relative(shortfall, feasible):
    assert evaluate(pair(cache_bits=3e7 * (1 - shortfall)), [[1], [1]]).feasible is feasible


@pytest.mark.parametrize(
    "routes", [[[1]], [[1], [1, 2]], [[0], [1]], [[1.5], [1]], [["1"], ["1"]], None, [[True], [True]]]
)
def test_refuses_what_is_not_a_policy(routes):
    with pytest.raises(InputError, match="routes"):
        evaluate(pair(), routes)


def test_a_late_download_that_nobody_asks_for_costs_nothing():
    result = evaluate(pair(cpu_hz=[1e9, 1e11], popularity=[[0], [1]]), [[3], [4]])
    assert (result.bandwidth_hz, result.unicast_hz) == pytest.approx((1.5e9, 1.5e9))


def test_the_routes_share_the_requests_and_not_the_slots():
    shares = request_shares(pair(popularity=[[0.1], [0.3]]), np.int8([[1], [4]]))
    assert shares == pytest.approx([0.25, 0, 0, 0.75])


def test_decibels_become_shannons_efficiency():
    assert spectral_efficiency([0, 10, 30]) == pytest.approx(np.log2([2, 11, 1001]))

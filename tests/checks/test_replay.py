import numpy as np
import pytest

import mecdash
from mecdash import InputError
from mecdash.traffic.replay import replay_drawn
from tests.oracles import enumerated_hz, random_scenario, slot_cost_hz
from tests.tables import CLEAN, checked, log_of


def replay_log(scenario, routes, log):
    return checked("replay", scenario, log, routes).replay


def busy_case(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, 4, 3).replace(popularity=rng.dirichlet(np.ones(4), 4)[:, :3])
    return rng, scenario, np.where(scenario.can_download_input, rng.choice([1, 2, 3, 3, 4, 4], (4, 3)), 4)


@pytest.mark.parametrize("seed", range(25))
def test_a_replay_equals_a_plain_loop_over_the_slots(seed):
    rng, scenario, routes = busy_case(seed)
    activity = rng.choice([0.01, 0.2, 0.9])
    middle = [
        {k: rng.integers(3) for k in range(4) if rng.random() < activity} for _ in range(rng.integers(90))
    ]
    slots = [{0: 0}, *middle, {3: 2}]
    log = log_of(
        [100 + n, f"d{k + 1}", f"t{f + 1}"] for n, asked in enumerate(slots) for k, f in asked.items()
    )

    hz = np.array([slot_cost_hz(scenario, routes, asked) for asked in slots])
    joules = np.zeros(4)
    for k, f in (pair for asked in slots for pair in asked.items() if routes[pair] in (2, 3)):
        joules[k] += (
            scenario.mu * scenario.input_bits[f] * scenario.cycles_per_bit[f] * scenario.cpu_hz[k] ** 2
        )
    edge_hz = np.mean([slot_cost_hz(scenario, np.full((4, 3), 4), asked) for asked in slots])

    found = replay_log(scenario, routes, log).to_json([carrier_hz := 1.01 * hz.mean()])
    assert found["slots"] == len(slots)
    assert [
        found[key] for key in ("mean_hz", "p95_hz", "peak_hz", "mec_mean_hz", "planned_hz")
    ] == pytest.approx(
        [hz.mean(), np.percentile(hz, 95), hz.max(), edge_hz, enumerated_hz(scenario, routes)],
        rel=1e-9,
        abs=0,
    )
    assert found["carriers"][0]["share_above"] == pytest.approx((hz > carrier_hz).mean())
    assert found["energy_used_j"] == pytest.approx(joules / len(slots), rel=1e-9, abs=0)
    assert found["devices_over_energy"] == (joules / len(slots) > scenario.energy_j * (1 + 1e-8)).sum()
    assert found["mean_interval_hz"] is None


@pytest.mark.parametrize("seed", range(4))
def test_the_mean_of_drawn_requests_converges_to_the_evaluators(seed):
    _, scenario, routes = busy_case(seed)
    exact_hz = mecdash.evaluate(scenario, routes).bandwidth_hz
    few, many = (replay_drawn(scenario, routes, slots, seed) for slots in (4_000, 400_000))
    assert many.mean_hz == pytest.approx(exact_hz, rel=0.01)
    assert np.ptp(few.mean_interval_hz) / np.ptp(many.mean_interval_hz) == pytest.approx(10, rel=0.15)


def test_the_interval_covers_the_true_mean_95_times_in_100():
    routes = np.array([[3, 4], [4, 4]])
    exact_hz = enumerated_hz(CLEAN, routes)
    intervals = [replay_drawn(CLEAN, routes, 300, seed).mean_interval_hz for seed in range(400)]
    assert 0.92 <= np.mean([low <= exact_hz <= high for low, high in intervals]) <= 0.98


def test_billions_of_idle_slots_count_without_being_stored():
    found = replay_log(CLEAN, np.full((2, 2), 4), log_of([[0, "Zoë", "café"], [10**12 - 1, "Zoë", "café"]]))
    assert (found.peak_hz, found.p95_hz) == (pytest.approx(25e6), 0)
    assert found.mean_hz == pytest.approx(50e6 / 10**12)


def test_names_that_the_scenario_lacks_are_reported():
    routes = np.full((2, 2), 4)
    found = replay_log(CLEAN, routes, log_of([[0, "Zoë", "café"], [0, "guest", "café"], [1, "Zoë", "new"]]))
    assert found.requests == 1
    assert "'guest'" in found.left_out[0] and "'new'" in found.left_out[1]
    with pytest.raises(InputError, match="none of its devices"):
        replay_log(CLEAN, routes, log_of([[0, "guest", "café"]]))


def test_a_download_that_cannot_meet_the_deadline_is_named():
    with pytest.raises(InputError, match=r"'Zoë' has task 'café' on route 3"):
        replay_log(CLEAN.replace(cpu_hz=1e6), np.full((2, 2), 3), log_of([[0, "Zoë", "café"]]))

import numpy as np
import pytest

from mecdash.model.slots import Requests, draw_requests, transmissions, with_repeats
from tests.oracles import random_scenario, slot_cost_hz
from tests.tables import CLEAN


@pytest.mark.parametrize("seed", range(20))
def test_each_slot_costs_what_the_equations_say(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, 5, 3)
    routes = np.where(scenario.can_download_input, rng.choice([1, 2, 3, 3, 4, 4], (5, 3)), 4)
    requests = draw_requests(scenario, 40, seed)
    sent = transmissions(scenario, routes, requests)
    for slot in range(40):
        now = requests.slot == slot
        asked = dict(zip(requests.device[now], requests.task[now], strict=True))
        alone_hz = sum(slot_cost_hz(scenario, routes, {k: task}) for k, task in asked.items())
        assert sent.multicast_hz[slot] == pytest.approx(
            slot_cost_hz(scenario, routes, asked), rel=1e-9, abs=0
        )
        assert sent.unicast_hz[slot] == pytest.approx(alone_hz, rel=1e-9, abs=0)
        assert sent.receivers[sent.slot == slot].sum() == sum(routes[k, f] > 2 for k, f in asked.items())


def test_draws_follow_the_popularities_and_devices_ask_independently():
    requests = draw_requests(CLEAN, 100_000, seed=1)
    assert requests.popularity(2, 2) == pytest.approx(CLEAN.popularity, abs=0.007)
    assert (np.bincount(requests.slot) == 2).sum() / 100_000 == pytest.approx(0.5 * 0.75, abs=0.007)


def test_more_slots_extend_the_same_draw():
    short, long = draw_requests(CLEAN, 20, seed=3), draw_requests(CLEAN, 50, seed=3).between(0, 20)
    assert (short.slot.tolist(), short.task.tolist()) == (long.slot.tolist(), long.task.tolist())


def test_a_part_counts_its_slots_from_zero_and_may_be_idle():
    requests = Requests(9, np.array([0, 4, 4, 8]), np.array([0, 0, 1, 1]), np.array([0, 1, 1, 0]))
    assert requests.between(3, 8).slot.tolist() == [1, 1]
    assert transmissions(CLEAN, np.full((2, 2), 4), requests.between(1, 4)).multicast_hz.tolist() == [0, 0, 0]


def test_a_device_repeats_only_its_own_requests():
    requests = Requests(2, np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1]), np.array([5, 6, 7, 8]))
    assert with_repeats(requests, chance=1).task.tolist() == [5, 6, 5, 6]

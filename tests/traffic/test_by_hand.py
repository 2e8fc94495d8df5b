"""Each built-in policy on traces short enough to check with a pencil."""

import pytest

from mecdash.traffic import simulator
from tests.traffic.one_device import routes, served


@pytest.fixture(autouse=True, params=["in Python", "compiled"])
def both_ways(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr(simulator, "_MOST_UNCOMPILED_REQUESTS", 0)


def test_edge_only_downloads_every_output_and_idle_slots_count():
    load = served("edge-only", "a", "aa.b")
    assert (load.routes.tolist(), load.mean_hz, load.peak_hz) == ([4, 4, 4], 3, 4)


def test_lru_evicts_the_output_used_longest_ago_and_not_the_first_that_came():
    assert routes("lru", ".", "abacab") == "441414"


def test_lru_arrives_warm_with_the_latest_outputs_in_their_order():
    assert routes("lru", "abcb", "dbc") == "414"


def test_lru_evicts_as_many_as_a_large_output_needs_and_nothing_for_one_too_large():
    assert routes("lru", "ab", "dabcba", output_bits=[4, 4, 8, 9]) == "411444"


def test_lru_compute_spends_energy_as_it_is_earned_also_in_idle_slots():
    load = served("lru-compute", ".", "abc..dab", cache_bits=0, energy_j=0.5)
    assert (load.routes.tolist(), load.mean_hz) == ([4, 3, 4, 3, 3, 3], (2 * 4 + 4 * 2) / 8)


def test_lru_compute_computes_only_where_the_input_needs_the_lower_rate():
    assert (
        routes("lru-compute", ".", "abcda", output_bits=[4, 2, 1.9, 2.1], cache_bits=0, energy_j=9) == "34433"
    )


def test_lru_compute_keeps_what_it_has_computed_and_never_misses_the_deadline():
    assert routes("lru-compute", ".", "aabb", energy_j=9, cycles_per_bit=[1, 2, 1, 1]) == "3141"


def test_the_plan_is_followed_while_the_energy_lasts():
    assert routes("plan", ".", "abbcdcb", [1, 2, 3, 4], energy_j=0.5) == "1243434"


def test_a_budget_that_is_met_but_for_rounding_is_enough():
    assert routes("lru", "ab", "ab", output_bits=[0.1, 0.2, 4, 4], cache_bits=0.3 * (1 - 1e-10)) == "11"
    assert routes("lru-compute", ".", "abc", cache_bits=0, energy_j=1 - 1e-10) == "333"


@pytest.mark.slow
def test_adaptive_keeps_the_frequent_task_through_a_scan_that_defeats_lru():
    past, letters = "abacad" * 20, "abacad"
    assert routes("adaptive", past, letters, cache_bits=4) == "141414"
    assert routes("lru", past, letters, cache_bits=4) == "444444"

"""What is read from a log or a load, worked by hand."""

import numpy as np
import pytest

from mecdash.model.slots import Requests
from mecdash.traffic import replay
from mecdash.traffic.bound import clairvoyant_bound_hz
from mecdash.traffic.load import Load
from mecdash.traffic.ranking import lead_interval_hz
from mecdash.traffic.repetition import excess_repeats, repeat_shares
from tests.traffic.one_device import DEVICE, asking


@pytest.mark.parametrize(
    ("letters", "changes", "total_hz"),
    [
        pytest.param("a..b", {"cache_bits": 0}, 8, id="nothing to work with"),
        pytest.param("aabb", {"cache_bits": 4}, 4, id="one output at a time"),
        pytest.param("abcd", {"cache_bits": 0, "energy_j": 0.25}, 3 * 4 + 2, id="energy for the last"),
        pytest.param("abcd", {"cache_bits": 0, "energy_j": 0.5}, 2 * 4 + 2 * 2, id="energy for two"),
        pytest.param("ab", {"cache_bits": 2, "energy_j": 1}, 0, id="both inputs"),
        pytest.param("ab", {"cache_bits": 2, "energy_j": 9, "cycles_per_bit": 3}, 8, id="too slow"),
    ],
)
def test_the_bound_equals_the_best_trace_where_fractions_do_not_help(letters, changes, total_hz):
    bound_hz = clairvoyant_bound_hz(DEVICE.replace(**changes), asking(letters))
    assert bound_hz * len(letters) == pytest.approx(total_hz, abs=1e-6)


def test_a_slot_that_just_fills_a_carrier_is_not_above_it():
    load = Load(4, np.array([0, 3]), np.array([0.1 + 0.2, 0.5]))
    assert [load.share_above(hz) for hz in (0.2, 0.3, 0.5)] == [0.5, 0.25, 0]


def test_the_carrier_on_show_is_the_narrowest_that_holds_the_mean():
    load = Load(4, np.array([0, 3]), np.array([30.0, 50.0]))
    assert (load.telling_carrier_hz([60, 25, 10]), load.telling_carrier_hz([5, 10])) == (25, 10)


def test_a_charts_last_stretch_is_averaged_over_its_own_length():
    starts, means_hz, peaks_hz = Load(302, np.array([0, 1, 301]), np.array([3.0, 5.0, 6.0])).by_stretch()
    assert (starts[[0, 1, -1]].tolist(), means_hz[[0, 1, -1]].tolist()) == ([0, 4, 300], [2, 0, 3])
    assert peaks_hz[[0, 1, -1]].tolist() == [5, 0, 6]


def lead(saved_hz, slots, seed=0):
    busy = np.arange(len(saved_hz))
    return lead_interval_hz(Load(slots, busy, 0 * saved_hz), Load(slots, busy, saved_hz), seed)


def test_a_steady_lead_is_spread_over_idle_slots_too_and_needs_25_busy_ones():
    assert lead(np.full(25, 8.0), slots=100) == pytest.approx((2, 2))
    assert lead(np.full(24, 8.0), slots=100) is None


def test_with_five_blocks_the_interval_of_a_lead_is_nearly_students():
    block_hz = np.array([-1.3, -0.5, 0, 0.5, 1.3])
    margin_hz = 2.776 * block_hz.std(ddof=1) / np.sqrt(5)
    assert lead(block_hz.repeat(5), slots=25) == pytest.approx((-margin_hz, margin_hz), rel=0.1)


def test_repeats_are_counted_within_a_device_against_its_shuffled_requests():
    # One device asks for aaabb and the other for bbbaa. In 8 of 20 ordered pairs, each has the same task.
    both = Requests(5, np.arange(10) // 2, np.arange(10) % 2, np.array([0, 1, 0, 1, 0, 1, 1, 0, 1, 0]))
    shares, shuffled = repeat_shares(both, lags=2)
    assert [*shares, shuffled] == pytest.approx([3 / 4, 1 / 3, 8 / 20])
    assert excess_repeats(both) == pytest.approx((3 / 4 - 8 / 20) / (1 - 8 / 20))


def test_drawing_in_parts_changes_no_slot_and_the_interval_counts_idle_ones(monkeypatch):
    seldom, routes = DEVICE.replace(popularity=[[0.1] * 4]), np.full((1, 4), 4)
    whole = replay.replay_drawn(seldom, routes, 100)
    monkeypatch.setattr(replay, "_DRAWS_AT_ONCE", 7)
    parts = replay.replay_drawn(seldom, routes, 100)
    assert parts.busy_slot.tolist() == whole.busy_slot.tolist()
    hz = 4.0 * np.isin(np.arange(100), whole.busy_slot)
    assert parts.mean_interval_hz == pytest.approx(
        hz.mean() + np.array([-0.196, 0.196]) * hz.std(ddof=1), 1e-4
    )


@pytest.mark.parametrize(("energy_j", "is_over"), [(0.5, False), (0.4999, True)])
def test_a_replay_flags_the_smallest_overrun_of_energy(energy_j, is_over):
    found = replay.replay(DEVICE.replace(energy_j=energy_j), np.int8([[2, 3, 4, 4]]), asking("ab.c"))
    assert found.over_energy.tolist() == [is_over]

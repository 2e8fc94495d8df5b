import pickle

import numpy as np
import pytest

from mecdash import InputError, Setting

SETTING = Setting(cache_bits=1e8, cpu_hz=1.1e11, energy_j=1700, alpha=3, devices=4, tasks=50)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cpu_hz": [1e9, 0, 1e9, 1e9]}, "device 'd2': cpu_hz must be more than zero"),
        ({"cache_bits": -1}, "cache_bits must be zero or more"),
        ({"input_bits": np.nan}, "task 't1': input_bits"),
        ({"energy_j": 1e300}, "must lie between"),
        ({"energy_j": [1, 2]}, r"one value per device \(4\)"),
        ({"deadline_s": "soon"}, "deadline_s"),
        ({"popularity": np.full((4, 50), 0.03)}, "sums to 1.5"),
        ({"popularity": np.full((4, 50), -0.1)}, "between 0 and 1"),
        ({"popularity": np.zeros((2001, 1))}, "limit of 2,000 devices"),
        ({"device_names": "abca"}, "two devices are named 'a'"),
    ],
)
def test_names_the_field_and_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        SETTING.unequal_scenario().replace(**changes)


def test_is_a_read_only_value():
    scenario = SETTING.unequal_scenario()
    assert pickle.loads(pickle.dumps(scenario)) == scenario != scenario.replace(mu=1e-28)
    with pytest.raises(ValueError, match="read-only"):
        scenario.cache_bits[0] = 1


def test_unequal_setting_reproduces_the_papers_caption():
    scenario = SETTING.with_values({"input": 12.5e6, "efficiency": 4}).unequal_scenario()
    assert scenario.hz_per_bps == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert 10e6 <= scenario.input_bits.min() < 10.5e6 < 14.5e6 < scenario.input_bits.max() <= 15e6
    assert scenario.popularity[0, 0] / scenario.popularity[0] == pytest.approx(np.arange(1, 51))


def test_device_classes_take_turns_and_keep_the_means():
    alike = Setting(70, 7e9, 14, alpha=2, devices=6, tasks=3)
    mixed = alike.with_values({"classes": 3}).unequal_scenario()
    assert mixed.cache_bits == pytest.approx([30, 60, 120] * 2)
    assert mixed.cpu_hz == pytest.approx([3e9, 6e9, 12e9] * 2)
    assert mixed.energy_j == pytest.approx([6, 12, 24] * 2)
    assert mixed.replace(cache_bits=70, cpu_hz=7e9, energy_j=14) == alike.unequal_scenario()

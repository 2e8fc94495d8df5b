import pytest

from mecdash import Scenario, adjusted
from mecdash.model.adjust import mean_setting

SCENARIO = Scenario(
    deadline_s=0.02,
    mu=1e-27,
    input_bits=[1e6, 2e6, 3e6],
    output_bits=[2e6, 2e6, 8e6],
    cycles_per_bit=10,
    cache_bits=[1e6, 3e6],
    energy_j=0,
    cpu_hz=[1e9, 3e9],
    spectral_efficiency=[1, 2],
    popularity=[[0.1, 0.0, 0.2], [0.3, 0.1, 0.5]],
    device_names=["quiet", "busy"],
    task_names=["a", "b", "c"],
)
MEANS = mean_setting(SCENARIO)


def test_at_its_means_a_scenario_is_unchanged():
    assert adjusted(SCENARIO, MEANS) == SCENARIO


def test_sliders_scale_every_device_and_lift_an_empty_budget():
    scaled = adjusted(SCENARIO, MEANS.with_values({"cache": 4e6, "cpu": 1e9, "energy": 5, "alpha": 4}))
    assert scaled.cache_bits == pytest.approx([2e6, 6e6])
    assert scaled.cpu_hz == pytest.approx([0.5e9, 1.5e9])
    assert scaled.energy_j == pytest.approx([5, 5])
    assert scaled.output_bits == pytest.approx([4e6, 4e6, 16e6])


def test_k_and_f_keep_the_busiest():
    kept = adjusted(SCENARIO, MEANS.with_values({"devices": 1, "tasks": 2}))
    assert (list(kept.device_names), list(kept.task_names)) == (["busy"], ["a", "c"])
    assert kept.popularity.tolist() == [[0.3, 0.5]]

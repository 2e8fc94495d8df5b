import numpy as np
import pytest

import mecdash
from mecdash.live import frames, scales
from mecdash.live.animation import SLOTS, slot_script
from mecdash.live.points import observed_region
from mecdash.live.presets import FIRST_VIEW, PRESETS
from mecdash.model.setting import SLIDERS
from mecdash.model.symmetric import Region


@pytest.mark.parametrize("name", SLIDERS)
@pytest.mark.parametrize("preset", ["first", "vr"])
def test_each_frame_is_the_closed_form_at_its_stop(preset, name):
    setting = PRESETS[preset].setting
    stops = scales.slider_stops(setting, name)
    assert stops == tuple(sorted(set(stops))) and stops[0] <= setting.value(name) <= stops[-1]
    rows = frames.closed_form_rows(setting, name, stops)
    table = {column: [row[column] for row in rows] for column in rows[0]}
    for row in range(0, len(stops), 7):
        theory = mecdash.symmetric(setting.with_values({name: stops[row]}))
        assert table["ratio"][row] == pytest.approx(theory["ratio"], abs=1e-12)
        assert table["whole_counts"][row] == theory["whole_task_split"]
        assert Region(table["region"][row]).key == theory["region"]


def test_a_slider_stretches_to_hold_a_typed_value():
    assert scales.slider_stops(FIRST_VIEW.with_values({"cache": 1e14}), "cache")[-1] == 1e14


def test_the_raster_has_one_dimension_per_axis_in_order():
    cpus, caches = [1e9, 5e10, 3e11], [0, 1e8]
    gains, _ = frames.closed_form_raster(FIRST_VIEW, {"cpu": cpus, "cache": caches})
    expected = [
        [1 - mecdash.symmetric(FIRST_VIEW.with_values({"cpu": f, "cache": c}))["ratio"] for c in caches]
        for f in cpus
    ]
    assert gains / frames.GAIN_LEVELS == pytest.approx(np.array(expected), abs=0.5 / frames.GAIN_LEVELS)


@pytest.mark.parametrize(
    "changes",
    [{}, {"alpha": 0.5}, {"cpu": 4e9}, {"energy": 30}, {"cpu": 9e9}, {"cache": 1e10}, {"cpu": 4e11}],
)
def test_on_identical_devices_the_solvers_region_is_the_theorys(changes):
    setting = FIRST_VIEW.with_values(changes)
    scenario = setting.symmetric_scenario()
    assert observed_region(scenario, mecdash.solve(scenario)).key == mecdash.symmetric(setting)["region"]


def test_the_animation_plays_the_policy_and_its_streams_add_up():
    scenario = PRESETS["paper"].setting.unequal_scenario()
    result = mecdash.solve(scenario, "greedy-full")
    script = slot_script(scenario, result, seed=3)
    requests, streams = script["requests"], script["streams"]
    for device, task, route in zip(requests["device"], requests["task"], requests["route"], strict=True):
        assert result.routes[device, scenario.task_names.index(script["tasks"][task])] == route
    sums = [sum(streams["hz"][streams["first"][slot] : streams["first"][slot + 1]]) for slot in range(SLOTS)]
    assert script["multicast_hz"] == pytest.approx(sums)
    assert abs(script["mean_hz"][-1] - result.bandwidth_hz) < 4 * np.std(sums) / SLOTS**0.5

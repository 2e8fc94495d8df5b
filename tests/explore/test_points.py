from types import SimpleNamespace

import numpy as np
import pytest

import mecdash
from mecdash.explore.solving.first_answer import interim_answer
from mecdash.explore.solving.summaries import observed_region, solve_point
from mecdash.explore.solving.work_list import GRID, SliderPoint, WorkList
from mecdash.explore.view.animation import SLOTS, slot_script
from mecdash.explore.view.presets import FIRST_VIEW, PRESETS
from mecdash.explore.view.state import View
from mecdash.model.symmetric import Region


def test_an_answer_splits_by_tasks_and_by_requests_and_pictures_the_busiest_tasks_first():
    setting = FIRST_VIEW.with_values({"devices": 2, "tasks": 3, "cache": 60e6, "energy": 0})
    own = setting.symmetric_scenario().replace(popularity=[[0.1, 0.8, 0.0], [0.3, 0.1, 0.1]])
    answer, _ = solve_point(setting, "data", own, "greedy", 1, None)
    assert answer.counts == (1, 0, 0, 2)
    assert answer.request_shares == pytest.approx((1.1 / 1.4, 0, 0, 0.3 / 1.4))
    assert answer.picture == ("140", "414")
    assert answer.mec_unicast_hz == pytest.approx(1.4 * 45e6 / 0.02 / 2)


def test_the_solvers_borders_are_narrowed_down_to_a_sixteenth_of_a_cell():
    def region(point):
        return Region(int(point.at["cpu"] < 31e9))

    work, answers = WorkList(View(mode="unequal")), {}
    for step in work.steps(answers.get):
        answers[step.point] = SimpleNamespace(region=region(step.point))
    cuts, heights = list(work.cuts(answers.get, 1)), work.axes[1]
    assert len(cuts) == GRID and not any(cut.probe for cut in cuts)
    for (start, _), share, _ in cuts:
        assert start // GRID + share == pytest.approx(
            np.interp(np.log10(31e9), heights, range(GRID)), abs=1 / 16
        )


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
    # Each device asks in every slot, so this is Explore's first step on average.
    by_hand_hz = (
        scenario.popularity * scenario.output_bits / scenario.spectral_efficiency[:, None]
    ).sum() / 0.02
    assert np.mean(script["mec_unicast_hz"]) == pytest.approx(by_hand_hz, rel=0.01)
    assert abs(script["mean_hz"][-1] - result.bandwidth_hz) < 4 * np.std(sums) / SLOTS**0.5


def test_before_the_kernels_are_ready_a_simpler_search_answers_and_says_so():
    view, seen = View(PRESETS["paper"].setting, "unequal"), []
    last = interim_answer(
        SliderPoint.of(view, None), None, report=seen.append, cancelled=lambda: len(seen) > 2
    )
    best = mecdash.solve(view.scenario(None), iterations=100)
    assert (
        last.lower_bound_hz <= best.bandwidth_hz
        and best.lower_bound_hz <= last.bandwidth_hz < last.fair_baseline_hz
    )
    assert all("simpler search" in answer.remarks and answer.effort_s == 0 for answer in (*seen, last))

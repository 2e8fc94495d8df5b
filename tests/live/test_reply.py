import json
import math

import pytest

import mecdash
from mecdash.live.messages import Row
from mecdash.live.points import Answer
from mecdash.live.presets import FIRST_VIEW, PRESETS
from mecdash.live.reply import Request, reply_to
from mecdash.live.scheduler import AnswerCache, SolveScheduler
from mecdash.live.view import View
from mecdash.model.setting import PARAMETERS, SLIDERS
from mecdash.model.symmetric import Region
from scripts import message_types
from tests.jobs.samples import wait_until


def answered(view, scheduler, loaded=None):
    """Poll as the browser does, until the solver has answered for `view`."""

    def poll():
        state = reply_to(Request(view.query(), seq="1"), scheduler, loaded)[1]["solver"]
        is_current = state["answer"] and state["answer"]["at"] == view.values()
        return state if is_current or state["error"] else None

    return wait_until(poll)


def answer(bandwidth_hz, bound_hz, effort_s=1.0):
    return Answer(bandwidth_hz, bound_hz, 10, 10, (0, 0, 0, 1), Region.CACHE_LIMITED, (), effort_s)


@pytest.mark.slow
@pytest.mark.parametrize("name", PARAMETERS)
@pytest.mark.parametrize("extreme", ["0", "1e-30", "1e30"])
def test_extreme_addresses_give_strict_json(name, extreme):
    for moving in SLIDERS:
        _, reply = reply_to(Request({name: extreme}, want=moving), SolveScheduler("a"), None)
        assert 0 <= json.loads(json.dumps(reply, allow_nan=False))["point"]["row"]["ratio"] <= 1


def test_only_parts_that_the_browser_lacks_are_sent():
    scheduler = SolveScheduler("a")
    _, first = reply_to(Request({}, want="energy"), scheduler, None)
    have = frozenset(part["key"] for part in first["parts"].values())
    assert reply_to(Request({}, have=have, want="energy"), scheduler, None)[1]["parts"] == {}
    _, moved = reply_to(Request({"energy": "90"}, have=have, want="energy"), scheduler, None)
    assert set(moved["parts"]) == {"map", "line:cache"}


def test_the_newest_view_is_the_one_answered():
    scheduler = SolveScheduler("a")
    views = [View(FIRST_VIEW.with_values({"cache": bits}), charts=()) for bits in (1e8, 2e8, 3e8)]
    for view in views:
        reply_to(Request(view.query(), seq="1"), scheduler, None)
    theory = mecdash.symmetric(views[-1].setting)
    found = answered(views[-1], scheduler)["answer"]
    assert found["bandwidth_hz"] == pytest.approx(theory["whole_task_ratio"] * theory["mec_hz"])


def test_visitors_with_different_files_and_equal_sliders_get_their_own_answers():
    setting = PRESETS["paper"].setting
    view = View(setting, "data", "greedy", charts=())
    for owner, zipf in (("a", 0.5), ("b", 2)):
        own = setting.with_values({"zipf": zipf}).unequal_scenario()
        expected = mecdash.solve(mecdash.adjusted(own, setting), "greedy")
        found = answered(view, SolveScheduler(owner), own)["answer"]
        assert found["bandwidth_hz"] == pytest.approx(expected.bandwidth_hz)


def test_a_scenario_past_the_limit_gets_a_message_from_the_solver_only():
    view = View(FIRST_VIEW.with_values({"devices": 2000, "tasks": 100_000}), charts=())
    assert "limit" in answered(view, SolveScheduler("a"))["error"]


def test_the_cache_keeps_the_best_of_each_answer_and_a_fixed_number_of_them():
    cache = AnswerCache(most=2)
    cache.add("a", answer(5, 3, effort_s=math.inf))
    assert cache.add("a", answer(6, 4)) == answer(5, 4, effort_s=math.inf)
    cache.add("b", answer(1, None))
    cache.get("a")
    cache.add("c", answer(2, None))
    assert [cache.get(key) is not None for key in "abc"] == [True, False, True]


@pytest.mark.parametrize(
    ("name", "shown", "typed", "meant"),
    [
        ("cache", "220Mbit", "300", 300e6),
        ("cache", "220Mbit", "300 bit", 300),
        ("cache", "220Mbit", "0", 0),
        ("cache", "0", "300", 300e6),
        ("cpu", "50GHz", "3", 3e9),
        ("cpu", "50GHz", "2.4e9", 2.4e9),
        ("energy", "1.7kJ", "900", 900),
        ("deadline", "20ms", "30", 0.03),
        ("deadline", "20ms", "0.03", 0.03),
        ("alpha", "3", "2x", 2),
        ("devices", "20", "3", 3),
    ],
)
def test_a_typed_number_without_a_unit_takes_the_likely_one(name, shown, typed, meant):
    request = Request({name: shown}, action={"type": "type", "name": name, "text": typed})
    assert reply_to(request, SolveScheduler("a"), None)[0].setting.value(name) == meant


def test_a_patient_reply_carries_the_answer_for_its_own_place(monkeypatch):
    monkeypatch.setattr("mecdash.live.scheduler._PATIENCE_S", 60)
    scheduler, view = SolveScheduler("a"), View(mode="unequal", solver="greedy", charts=())
    answered(view, scheduler)
    request = Request(view.query() | {"cache": "123456789"}, seq="2", is_patient=True)
    moved, reply = reply_to(request, scheduler, None)
    expected_hz = mecdash.solve(moved.scenario(None), "greedy").bandwidth_hz
    assert reply["solver"]["answer"]["bandwidth_hz"] == pytest.approx(expected_hz)


def test_the_browsers_types_are_those_of_the_messages():
    assert message_types.PATH.read_text(encoding="utf-8") == message_types.declarations()


def test_a_row_has_the_declared_columns():
    assert reply_to(Request({}), SolveScheduler("a"), None)[1]["point"]["row"].keys() == Row.__required_keys__

import json
import math
from types import SimpleNamespace

import pytest

import mecdash
from mecdash.explore.protocol.messages import TheoryRow
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.reply import ViewRequest, reply_to
from mecdash.explore.solving.chart_data import add_findings
from mecdash.explore.solving.scheduler import SolveScheduler
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.solving.work_list import SliderPoint, WorkList
from mecdash.explore.view.presets import FIRST_VIEW, PRESETS
from mecdash.explore.view.state import View
from mecdash.explore.view.theory import closed_form_row
from mecdash.jobs.job import LOST_NOTICE
from mecdash.jobs.pool import Pool
from mecdash.model.symmetric import Region
from mecdash.solvers.registry import BASELINES
from scripts import generate
from tests.jobs.samples import die, wait_until


def answers_in(reply, view, kind="answer"):
    at = SliderPoint.of(view, None).at
    return [part["content"] for part in reply["parts"] if part["kind"] == kind and part["at"] == at]


def answered(view, scheduler, loaded=None):
    """Poll as the browser does, until the solver has answered for `view`."""

    def poll():
        reply = reply_to(ViewRequest(view.query(), seq="1"), scheduler, loaded)[1]
        found, errors = answers_in(reply, view), answers_in(reply, view, "failure")
        return {"answer": found[-1]} if found else errors and {"error": errors[0]}

    return wait_until(poll)


def answer(bandwidth_hz, bound_hz, effort_s=1.0):
    baselines_hz = (10,) * len(BASELINES)
    return Summary(
        bandwidth_hz,
        bound_hz,
        10,
        10,
        10,
        (0, 0, 0, 1),
        (0, 0, 0, 1),
        (),
        Region.CACHE_LIMITED,
        baselines_hz,
        effort_s,
    )


def test_only_parts_that_the_browser_lacks_are_sent():
    scheduler, view = SolveScheduler("a"), View(solver="greedy", charts=())
    answered(view, scheduler)
    _, first = reply_to(ViewRequest(view.query(), seq="1"), scheduler, None)
    assert [part["kind"] for part in json.loads(json.dumps(first, allow_nan=False))["parts"]] == [
        "controls",
        "answer",
    ]
    have = frozenset(part["key"] for part in first["parts"])
    assert reply_to(ViewRequest(view.query(), seq="2", have=have), scheduler, None)[1]["parts"] == []


def test_the_solver_works_ahead_of_the_thumb_and_ignores_bad_places():
    view, scheduler = View(mode="unequal", solver="greedy", charts=()), SolveScheduler("a")
    ahead = [["cache", 3e8], ["cache", -1], ["mu", 1], ["devices", 2.5]]
    request = ViewRequest.from_browser({"seq": "1", "query": view.query(), "ahead": ahead})
    assert request.ahead == (("cache", 3e8),)
    there = View(FIRST_VIEW.with_values({"cache": 3e8}), "unequal")
    [found] = wait_until(lambda: answers_in(reply_to(request, scheduler, None)[1], there))
    assert found["bandwidth_hz"] == pytest.approx(mecdash.solve(there.scenario(None), "greedy").bandwidth_hz)


def test_the_solver_rests_when_a_poll_is_late_and_goes_on_with_the_next(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr("mecdash.explore.solving.scheduler.time", clock)
    view = View(FIRST_VIEW.with_values({"devices": 6}), "unequal")
    request, scheduler = ViewRequest(view.query(), seq="1"), SolveScheduler("a")
    due_s = reply_to(request, scheduler, None)[1]["poll_ms"] / 1000
    clock.monotonic = lambda: due_s + 1.1

    def rests():
        with scheduler.lock:
            return scheduler.job is None

    wait_until(rests)
    assert scheduler.step is not None
    reply_to(request, scheduler, None)
    assert not rests()
    clock.monotonic = lambda: math.inf
    wait_until(rests)


def test_the_newest_view_is_the_one_answered():
    scheduler = SolveScheduler("a")
    views = [View(FIRST_VIEW.with_values({"cache": bits}), charts=()) for bits in (1e8, 2e8, 3e8)]
    for view in views:
        reply_to(ViewRequest(view.query(), seq="1"), scheduler, None)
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


def test_two_answers_merge_into_the_better_plan_and_the_higher_bound():
    assert answer(6, 4).merged(answer(5, 3, effort_s=math.inf)) == answer(5, 4, effort_s=math.inf)


def test_a_simulation_whose_workers_keep_dying_is_reported(monkeypatch):
    monkeypatch.setattr("mecdash.explore.solving.policy_curves.simulate_curves", die)
    monkeypatch.setattr("mecdash.explore.solving.scheduler.LONG", pool := Pool(1))
    view = View(FIRST_VIEW.with_values({"devices": 7}), solver="greedy", charts=("policies",))
    request, scheduler = ViewRequest(view.query(), seq="1"), SolveScheduler("a")
    failures = wait_until(lambda: answers_in(reply_to(request, scheduler, None)[1], view, "policies-failure"))
    pool.stop()
    assert failures == [LOST_NOTICE]


def test_a_patient_reply_carries_the_answer_for_its_own_place(monkeypatch):
    monkeypatch.setattr("mecdash.explore.solving.scheduler._PATIENCE_S", 60)
    scheduler, view = SolveScheduler("a"), View(mode="unequal", solver="greedy", charts=())
    answered(view, scheduler)
    request = ViewRequest(view.query() | {"cache": "123456789"}, seq="2", is_patient=True)
    moved, reply = reply_to(request, scheduler, None)
    expected_hz = mecdash.solve(moved.scenario(None), "greedy").bandwidth_hz
    assert answers_in(reply, moved)[0]["bandwidth_hz"] == pytest.approx(expected_hz)


def findings(view, answer_of):
    add_findings(parts := Parts(), WorkList(view), answer_of)
    return {part["kind"]: part["content"] for part in parts.new}


def test_a_plan_for_a_smaller_cache_counts_for_a_larger_one_but_not_for_a_faster_cpu():
    def answer_of(point):
        needs_hz = 2 if 5e7 < point.at["cache"] < 1e8 and point.at["cpu"] < 1e11 else 6
        return answer(needs_hz, 1)

    found = findings(View(mode="unequal"), answer_of)
    curve, heat = found["solver-curve"], found["solver-map"]
    assert curve["saved"] == pytest.approx([0.8 if stop > 5e7 else 0.4 for stop in curve["stops"]])
    assert heat["z"] == [[80 if 10**x > 5e7 and 10**y < 1e11 else 40 for x in heat["x"]] for y in heat["y"]]


@pytest.mark.parametrize(("effort_s", "is_first_look"), [(0, True), (0.04, True), (0.6, False)])
def test_an_answer_is_a_first_look_until_its_search_has_had_its_time(effort_s, is_first_look):
    found = answer(10, None, effort_s)
    shown = findings(View(mode="unequal"), lambda _: found)
    assert shown["answer"]["is_first_look"] == is_first_look
    assert ("solver-curve" in shown) == ("solver-map" in shown) == (effort_s > 0)


def test_the_browsers_types_and_formulas_are_those_generated_from_python():
    for path, text in generate.files().items():
        assert path.read_text(encoding="utf-8") == text


def test_a_row_has_the_declared_columns():
    assert closed_form_row(FIRST_VIEW).keys() == TheoryRow.__required_keys__

"""Be the planner, by mouse, touch and keyboard. Its figures are held to the evaluator's."""

import numpy as np
import pytest
from playwright.sync_api import expect

import mecdash
from mecdash.explore.lessons.levels import LEVELS
from scripts.harness import PHONE
from tests.browser.live import assert_accessible, number, open_view

TYPE_PLANS = """plans => plans.map((plan) => {
  document.querySelectorAll(".planner .chip").forEach((chip, at) =>
    chip.dispatchEvent(new KeyboardEvent("keydown", { key: plan[at] })));
  return document.querySelector("[data-testid=planner-hz]").dataset.value;
})"""


def centre(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def test_it_opens_the_lessons_and_is_solved_by_mouse_touch_and_keyboard(visit):
    page = visit("/Lessons", viewport=PHONE | {"height": 1800}, has_touch=True)
    status, screen = page.locator(".planner").get_by_role("status"), page.context.new_cdp_session(page)
    ada, ben, cleo = (page.get_by_role("group", name=name) for name in LEVELS["cache"].device_names)
    ada.get_by_role("button", name="Castle").drag_to(ada.get_by_text("Output cached", exact=False).first)
    start, end = centre(ben.get_by_role("button", name="Forest")), centre(ben.locator(".lane").first)
    for kind, points in (("Start", [start]), ("Move", [end]), ("End", [])):
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    ben.get_by_role("button", name="Peak").tap()
    ben.locator(".lane span").first.tap()
    cleo.get_by_role("button", name="Harbour").press("ArrowUp")
    expect(status).to_contain_text("Headset C lacks 0.5 mJ of energy")
    assert_accessible(page)
    for _ in range(3):
        page.keyboard.press("ArrowUp")
    expect(status).to_contain_text("✓ Optimal")
    assert number(page, "planner-hz") == pytest.approx(mecdash.solve(LEVELS["cache"], "exact").bandwidth_hz)

    rng = np.random.default_rng(0)
    for step, scenario in enumerate(LEVELS.values(), start=1):
        open_view(page, {"lesson": "be-the-planner", "step": step})
        expect(page.get_by_test_id("lesson")).to_have_attribute("data-step", f"be-the-planner {step}")
        expect(page.get_by_test_id("planner-hz")).to_be_visible()
        plans = rng.choice([1, 2, 3, 4], (300, 3, 4), p=[0.08, 0.08, 0.08, 0.76])
        shown = page.evaluate(TYPE_PLANS, plans.reshape(len(plans), -1).astype(str).tolist())
        scores = [mecdash.evaluate(scenario, plan) for plan in plans]
        assert [bool(text) for text in shown] == [score.feasible for score in scores]
        expected_hz = [score.bandwidth_hz for score in scores if score.feasible]
        assert len(expected_hz) > 20
        assert [float(text) for text in shown if text] == pytest.approx(expected_hz, rel=1e-9)

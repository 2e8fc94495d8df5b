import re

import pytest
from playwright.sync_api import expect

from mecdash.explore.view.presets import FIRST_VIEW
from mecdash.model.setting import SLIDERS
from scripts.harness import PHONE, settle, wait_for
from tests.browser.live import (
    PAGES,
    RELEASED,
    assert_accessible,
    assert_shows_theory,
    assert_thumb_and_chart_in_view,
    drag_streamlit_slider,
    serious_faults,
    solver_hz,
    url_setting,
)

TOUCH = {"viewport": PHONE, "has_touch": True, "is_mobile": True}
DRAWN_ON = dict.fromkeys(PAGES, ".md .main-svg") | {
    "/Your_data": "input[type=file]",
    "/Lessons": ".planner",
    "/Lessons?lesson=four-routes": ".lesson[data-step]",
    "/?present=1": ".md .main-svg",
}
MOVED_ON = {
    "/": "[data-testid=chart-map] .hm image",
    "/Lessons?lesson=four-routes": ".story ol",
    "/?present=1": ".story ol",
}


@pytest.mark.parametrize("address", DRAWN_ON)
def test_each_page_opens_cold_is_accessible_in_both_themes_and_fits_a_phone(visit, address):
    page = visit(address)
    wait_for(page, "css => document.querySelector(css)", DRAWN_ON[address])
    assert_accessible(page, "[data-testid=stApp]")
    for chart in page.locator(".md .plot:visible").all():
        assert chart.locator(".summary").inner_text()
    page.set_viewport_size(PHONE)
    wait_for(
        page, "width => document.querySelector('[data-testid=stMain]').scrollWidth <= width", PHONE["width"]
    )
    if address in MOVED_ON:
        assert_thumb_and_chart_in_view(page, "energy", MOVED_ON[address])
    if address == "/One_slot":
        check_one_slot_on_a_phone(page)
    if "present" not in address:
        expect(page.get_by_role("heading", level=1)).to_have_text(re.compile(r"^[A-Z].*\?$"))
        if page.get_by_test_id("stMain").evaluate("main => (main.scrollTop = 300, main.scrollTop > 60)"):
            expect(page.get_by_test_id("stMainMenu")).not_to_be_in_viewport()


def test_the_check_of_accessibility_finds_faint_text_and_a_nameless_button(visit, tmp_path):
    path = tmp_path / "page.html"
    path.write_text("<html lang=en><title>a</title><p style='color: #ccc'>faint</p><button></button>")
    assert [rule for rule, _ in serious_faults(visit(path.as_uri()))] == ["button-name", "color-contrast"]


def check_one_slot_on_a_phone(page):
    thumb, picture = page.get_by_role("slider"), page.locator(".picture")
    page.get_by_role("button", name="Step").click(click_count=4)
    expect(page.get_by_test_id("slot-counter")).to_contain_text("Slot 2 ")
    drag_streamlit_slider(page, thumb)
    expect(page.get_by_test_id("slot-counter")).to_contain_text("Slot 1 ")
    expect(page.get_by_test_id("stSlider")).to_be_in_viewport(ratio=0.9)
    expect(picture).to_be_in_viewport(ratio=0.7)
    # Wires that end in the order in which they start cannot cross.
    wires = picture.locator("path").evaluate_all(
        "paths => paths.map((path) => [0, "
        "1].map((end) => path.getPointAtLength(end * path.getTotalLength()).y))"
    )
    ends = [end for _, end in sorted(wire for wire in wires if abs(wire[0] - wire[1]) > 1)]
    assert ends and ends == sorted(ends)


def test_tab_reaches_every_control_and_arrows_move_a_slider(visit):
    page = settle(visit(RELEASED))
    # The solver's answer and its curve each replace a term, which is a control.
    solver_hz(page)
    expect(page.get_by_test_id("chart-gain")).to_contain_text("Solver's plan")
    page.get_by_text("More…").press("Enter")
    page.evaluate("""() => {
      const all = document.querySelectorAll(".md :is(a, input, select, button, summary, [tabindex='0'])");
      window.unreached = new Set([...all].filter((node) => node.checkVisibility() && !node.disabled));
      document.addEventListener("focusin", (event) => unreached.delete(event.target));
    }""")
    count = page.evaluate("unreached.size")
    assert count > 3 * len(SLIDERS)
    page.get_by_role("link", name="Explore", exact=True).focus()
    for _ in range(count + 20):
        page.keyboard.press("Tab")
    assert page.evaluate("[...unreached].map((node) => node.outerHTML)") == []
    page.get_by_test_id("slider-devices").press("ArrowRight")
    assert url_setting(settle(page)) == FIRST_VIEW.with_values({"devices": 21})


def test_a_finger_moves_a_slider_and_the_map(visit):
    page = settle(visit(RELEASED, **TOUCH))
    page.get_by_test_id("slider-energy").tap(position={"x": 40, "y": 10})
    setting = url_setting(settle(page))
    assert setting.energy_j < FIRST_VIEW.energy_j
    assert_shows_theory(page, setting)
    page.locator("[data-testid=chart-map] .nsewdrag").tap(position={"x": 20, "y": 20}, force=True)
    expect(page.get_by_test_id("value-cpu")).not_to_have_value("50 GHz")

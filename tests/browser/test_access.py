import pytest
from playwright.sync_api import expect

from mecdash.live.presets import FIRST_VIEW
from mecdash.model.setting import SLIDERS
from scripts.harness import PHONE, settle
from tests.browser.live import PAGES, assert_shows_theory, serious_faults, url_setting

TOUCH = {"viewport": PHONE, "has_touch": True, "is_mobile": True}
DRAWN_ON = dict.fromkeys(PAGES, ".md .main-svg") | {
    "/Your_data": "input[type=file]",
    "/Lessons": ".md .stack",
    "/?present=1": ".md .main-svg",
}


@pytest.mark.parametrize("address", DRAWN_ON)
def test_each_page_opens_cold_is_accessible_in_both_themes_and_fits_a_phone(visit, address):
    page = visit(address)
    page.wait_for_selector(DRAWN_ON[address], state="attached")
    for scheme, ink in (("light", "rgb(28, 32, 48)"), ("dark", "rgb(233, 235, 243)")):
        page.emulate_media(color_scheme=scheme)
        expect(page.get_by_test_id("stApp")).to_have_css("color", ink)
        # Streamlit fades what it is about to replace, which would read as low contrast.
        page.wait_for_timeout(1500)
        assert not serious_faults(page)
    for chart in page.locator(".md .plot:visible").all():
        assert chart.locator(".summary").inner_text()
    page.set_viewport_size(PHONE)
    page.wait_for_function(
        "width => document.querySelector('[data-testid=stMain]').scrollWidth <= width", arg=PHONE["width"]
    )


def test_tab_reaches_every_control_and_arrows_move_a_slider(visit):
    page = settle(visit("/"))
    page.get_by_text("More:").press("Enter")
    page.evaluate("""() => {
      const controls = document.querySelectorAll(".md :is(input, select, button, summary)");
      window.unreached = new Set([...controls].filter((node) => node.checkVisibility() && !node.disabled));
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
    page = settle(visit("/", **TOUCH))
    page.get_by_test_id("slider-energy").tap(position={"x": 40, "y": 10})
    setting = url_setting(settle(page))
    assert setting.energy_j < FIRST_VIEW.energy_j
    assert_shows_theory(page, setting)
    page.locator("[data-testid=chart-map] .nsewdrag").tap(position={"x": 20, "y": 20}, force=True)
    expect(page.get_by_test_id("value-cpu")).not_to_have_value("50 GHz")

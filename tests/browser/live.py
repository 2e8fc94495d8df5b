"""Reading the live view from outside, as a visitor sees it."""

import re
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np
import pypdfium2
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

import mecdash
from mecdash.explore.view.state import parse_view
from scripts.harness import drag, settle, wait_for

RELEASED = "/?mode=identical"
"""Explore at the values that an address leaves out. The bare address opens on a venue."""
PAGES = ("/", "/Will_it_fit", "/Your_data", "/Solvers", "/Paper", "/Lessons", "/One_slot")
INK = {"light": "rgb(28, 32, 48)", "dark": "rgb(233, 235, 243)"}
# Streamlit fades what it is about to replace, and colours into a new theme. Both would read as low contrast.
_NOTHING_FADES = """!document.querySelector("[data-stale=true]") &&
  !document.getAnimations().some((each) => each instanceof CSSTransition)"""


def number(page, test_id):
    return float(page.get_by_test_id(test_id).get_attribute("data-value"))


def numbers(page, test_id):
    return [float(text) for text in page.get_by_test_id(test_id).get_attribute("data-value").split(",")]


def query(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def url_setting(page):
    return parse_view(query(page))[0].setting


def assert_shows_theory(page, setting, *, has_split=True):
    theory = mecdash.symmetric(setting)
    assert number(page, "ratio") == pytest.approx(theory["ratio"], abs=1e-12)
    assert number(page, "multicast") == pytest.approx(theory["multicast_ratio"], abs=1e-12)
    if has_split:
        assert numbers(page, "split") == pytest.approx(theory["split"], abs=1e-5)


def solver_hz(page):
    expect(page.get_by_test_id("solver")).to_have_attribute("data-state", "current")
    return number(page, "solver")


def expect_solver(page, hz, rel=1e-6):
    """A method's first answer is only its best so far."""
    wait_for_hz(page, "[data-testid=solver][data-state=current]", "value", hz, rel)


def wait_for_hz(page, css, key, hz, rel=1e-6):
    """Until the element's `dataset[key]` is that close to `hz`, which must not be zero."""
    wait_for(page, f"hz => Math.abs(document.querySelector('{css}')?.dataset.{key} / hz - 1) < {rel}", hz)


def type_value(page, name, text):
    page.get_by_test_id(f"value-{name}").fill(text)
    page.keyboard.press("Enter")


def choose_preset(page, label):
    page.get_by_text("Presets", exact=True).click()
    page.get_by_role("button", name=re.compile(f"^{re.escape(label)}")).click()


def use_tool(page, label):
    page.get_by_text("Tools", exact=True).click()
    page.get_by_role("button", name=label).click()


def open_more(page):
    page.get_by_text("More…").click()
    return page


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value


def serious_faults(page):
    """By axe. Its rules of lesser impact, and a report of what passed, would take as long again."""
    if page.evaluate("!window.axe"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate("""async () => {
      const lesser = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
      const rules = Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }]));
      const { violations } = await axe.run({ rules, resultTypes: ["violations"] });
      return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => [id, html.slice(0, 150)]));
    }""")


def choose_scheme(page, scheme, ink_of):
    """`ink_of` names an element that has the theme's colour of text, if the page has one."""
    page.emulate_media(color_scheme=scheme)
    if ink_of:
        wait_for(page, f"getComputedStyle(document.querySelector('{ink_of}')).color === '{INK[scheme]}'")
    wait_for(page, _NOTHING_FADES)


def assert_accessible(page, ink_of=".md"):
    for scheme in INK:
        choose_scheme(page, scheme, ink_of)
        assert not serious_faults(page)


def open_view(page, parameters):
    """Go to another address of the live view as Back does, which saves loading the page."""
    page.evaluate(
        """async (search) => {
          history.pushState(history.state, "", search);
          dispatchEvent(new PopStateEvent("popstate"));
          await new Promise(requestAnimationFrame);
        }""",
        f"?{urlencode(parameters)}",
    )
    return page


def assert_thumb_and_chart_in_view(page, slider, chart):
    shown = settle(page).locator(chart).first
    before = shown.evaluate("node => node.outerHTML")
    drag(page, slider, 0.9, moves=2)
    page.wait_for_function(
        "([node, before]) => node.outerHTML !== before", arg=[shown.element_handle(), before]
    )
    expect(page.get_by_test_id(f"slider-{slider}")).to_be_in_viewport(ratio=1)
    box = shown.bounding_box()
    assert 0 <= box["y"] < box["y"] + box["height"] <= page.locator(".sliders").bounding_box()["y"]
    page.mouse.up()


def drag_streamlit_slider(page, thumb):
    """With the slider at the top of the window."""
    thumb.evaluate("thumb => thumb.closest('[data-testid=stSlider]').scrollIntoView()")
    box = thumb.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y, steps=3)
    page.mouse.up()


def from_menu(page, chart, label):
    card = page.get_by_test_id(f"chart-{chart}")
    card.get_by_label("Chart menu").click()
    return card.get_by_role("button", name=label)


def saved_as_pdf(page, chart, **choices):
    from_menu(page, chart, "as PDF").click()
    for label, choice in choices.items():
        page.get_by_role("dialog").get_by_role("combobox", name=label).select_option(choice)
    saved = download(page, page.get_by_role("button", name="Save", exact=True))
    expect(page.get_by_role("dialog")).to_have_count(0)
    return saved.path().read_bytes()


def read_pdf(content):
    """Its width in points, its text and its picture in grey, by PDFium. It must hold no bitmap."""
    [sheet] = document = pypdfium2.PdfDocument(content)
    assert not list(sheet.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    grey = np.array(sheet.render(scale=3).to_pil().convert("L"))
    found = round(sheet.get_width()), sheet.get_textpage().get_text_range(), grey
    document.close()
    return found


def walk_lessons(page, lessons):
    for name, lesson in lessons.items():
        _walk(page, name, lesson)
        if name != list(lessons)[-1]:
            page.get_by_role("button", name="Next lesson").click()


def _walk(page, name, lesson):
    card = page.get_by_test_id("lesson")
    was_asked = False
    for position, step in enumerate(lesson.steps, start=1):
        expect(card).to_have_attribute("data-step", f"{name} {position}")
        expect(card).to_have_attribute("data-ready", "true")
        assert query(settle(page))["step"] == str(position)
        if "headline" in step.view.charts:
            shown = step.view.charts
            has_split = step.view.mode == "identical" if "system" in shown else "split" in shown
            assert_shows_theory(page, step.view.setting, has_split=has_split)
        assert not set("{}…") & set(card.locator(".words").inner_text())
        assert card.get_by_test_id("verdict").count() == was_asked
        if was_asked:
            assert card.get_by_test_id("verdict").inner_text()[0] in "✓✗"
        if was_asked := bool(step.question):
            card.get_by_role("group", name="Your prediction").get_by_role("button").first.click()
        elif position < len(lesson.steps):
            card.get_by_role("button", name="Next").click()

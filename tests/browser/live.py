"""Reading the live view from outside, as a visitor sees it."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import mecdash
from mecdash.live.view import parse_view

PAGES = ("/", "/Your_data", "/Solvers", "/Paper", "/Lessons", "/One_slot")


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


def type_value(page, name, text):
    page.get_by_test_id(f"value-{name}").fill(text)
    page.keyboard.press("Enter")


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value


def serious_faults(page):
    return [
        (violation["id"], node["html"][:150])
        for violation in Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
        for node in violation["nodes"]
        if violation["impact"] in ("serious", "critical")
    ]

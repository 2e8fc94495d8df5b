"""The addresses that d371287 added, and the page that it publishes."""

import shutil

import pytest
from playwright.sync_api import expect

import mecdash
from tests.released.test_d371287_calls import FILES
from tests.released.test_released_addresses import query, value
from tests.released.test_released_calls import printed

SCENARIO = "cache=28MB&cpu=110GHz&energy=1700&alpha=2.5&devices=4&tasks=30"
SETTING = mecdash.Setting(224e6, 110e9, 1700, 2.5, 4, 30)


def test_repeats_classes_and_policies(visit):
    view = {"repeat": "0.6", "along": "repeat", "sliders": "repeat", "charts": "headline,policies"}
    chosen = "&".join(f"{key}={text}" for key, text in view.items())
    page = visit(f"/?{SCENARIO}&mode=unequal&classes=2&class-step=3&solver=greedy&{chosen}")
    expect(page.get_by_test_id("solver")).to_have_attribute("data-state", "current")
    scenario = SETTING.with_values({"classes": 2, "class-step": 3}).unequal_scenario()
    assert value(page, "solver") == mecdash.solve(scenario, "greedy").bandwidth_hz
    expect(page.get_by_test_id("chart-policies")).to_be_visible()
    assert query(page).items() >= view.items()
    expect(page.get_by_test_id("notices")).to_have_text("")
    page = visit(f"/One_slot?{SCENARIO}&policy=lru-compute&repeat=0.6")
    expect(page.get_by_text("lru-compute: ")).to_be_visible()
    assert query(page).items() >= {("policy", "lru-compute"), ("repeat", "0.6")}


def test_the_published_page_takes_addresses_and_saved_lessons(visit, saved, capsys):
    shutil.copytree(FILES / "lessons", "lessons", dirs_exist_ok=True)
    written = printed("publish -o course --lessons lessons", capsys)
    assert written["output"] == "course" and "index.html" in written["files"]
    address = (saved / "course" / "index.html").as_uri()
    page = visit(f"{address}?{SCENARIO}&present=1")
    expect(page.get_by_test_id("value-devices")).to_have_value("4")
    assert value(page, "ratio") == pytest.approx(mecdash.symmetric(SETTING)["ratio"])
    card = page.get_by_test_id("lesson")
    for lesson, words in (("own-repeats", "It rises"), ("longer-deadline", "It falls"), ("repeats", "LRU")):
        page.goto(f"{address}?lesson={lesson}&step=2")
        expect(card).to_have_attribute("data-step", f"{lesson} 2")
        expect(card).to_contain_text(words)

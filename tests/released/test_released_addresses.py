from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import mecdash
from scripts.harness import dashboard

SCENARIO = (
    "cache=28MB&cpu=110GHz&energy=1700&alpha=2.5&devices=4&tasks=30&input=10Mbit&cycles-per-bit=8"
    "&deadline=15ms&mu=2e-27&efficiency=3&zipf=0.8&spread=0.1&draw=2&mode=unequal"
)
SETTING = mecdash.Setting(224e6, 110e9, 1700, 2.5, 4, 30, 10e6, 8, 0.015, 2e-27, 3, 0.8, 0.1, 2)
VIEW = "solver=greedy&x=alpha&y=energy&along=cpu&layer=theory&sliders=cpu,energy&charts=headline,map"


def value(page, test_id):
    return float(page.get_by_test_id(test_id).get_attribute("data-value"))


def query(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def test_explore(visit):
    page = visit(f"/?{SCENARIO}&{VIEW}&present=1&play=&pin=cache%3D0")
    expect(page.get_by_test_id("solver")).to_have_attribute("data-state", "current")
    assert value(page, "ratio") == pytest.approx(mecdash.symmetric(SETTING)["ratio"])
    assert value(page, "solver") == mecdash.solve(SETTING.unequal_scenario(), "greedy").bandwidth_hz
    assert query(page).items() >= dict(parse_qsl(f"{VIEW}&present=1")).items()
    expect(page.get_by_test_id("comparison")).to_contain_text("0 bit")
    expect(page.get_by_test_id("slider-cache")).to_be_hidden()
    expect(page.get_by_test_id("notices")).to_have_text("")


def test_solvers(visit):
    options = {"samples": 40, "rho": 0.1, "rho_growth": 2, "gamma": 3, "delta": 0.01, "seed": 5}
    chosen = "&".join(f"{name}={number}" for name, number in options.items())
    page = visit(
        f"/Solvers?{SCENARIO}&methods=cccp-admm&methods=mec&time-limit=50&start=greedy&detail=Convergence&{chosen}"
    )
    scenario = SETTING.unequal_scenario()
    result = mecdash.solve(scenario, "cccp-admm", start=mecdash.solve(scenario, "greedy"), **options)
    row = page.get_by_role("row").filter(has_text="cccp-admm")
    for hz in (result.bandwidth_hz, result.start_hz):
        expect(row).to_contain_text(f"{hz / 1e6:.4g} MHz")
    expect(page.get_by_test_id("chart-residuals-cccp-admm")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="greedy-full")).to_have_count(0)
    expect(page.get_by_label("Time limit")).to_have_value("50")


def test_paper_one_slot_and_your_data(visit):
    chosen = "deadline=5ms&draw=1&seed=2&samples=30&rho=0.1&gamma=2&delta=0.01&cpu=90GHz&energy-share=0.3"
    page = visit(f"/Paper?{chosen}&energy=40&tasks=20")
    for words in ("τ = 5 ms", "samples = 2", "N = 30", "f₁ = 90 GHz", "βe = 0.3", "Ē = 40 J", "F = 20"):
        expect(page.get_by_text("Assumed, where")).to_contain_text(words)
    page = visit(f"/One_slot?{SCENARIO}&seed=7")
    expect(page.get_by_label("Seed of the requests")).to_have_value("7")
    expect(page.get_by_text("Unequal devices: Cache C = 224 Mbit")).to_be_visible()
    expect(visit("/Your_data").get_by_text("Drop your files")).to_be_visible()


def test_a_saved_lesson_and_the_built_in_ones(visit, saved):
    with dashboard("--lessons", str(saved / "lessons")) as server:
        page = visit(f"{server.url}/Lessons?lesson=longer-deadline&step=2")
        card = page.get_by_test_id("lesson")
        expect(card).to_have_attribute("data-ready", "true")
        expect(card).to_contain_text("It falls, from")
        expect(card).to_contain_text(
            "220 Mbit, 50 GHz, 200 J, 3×, 50, 15 Mbit, 1e-27, 2 bit/s/Hz, 1, 0.2, 0."
        )
        card.get_by_role("button", name="About 30 %").click()
        expect(card).to_contain_text("You predicted it")
        names = card.locator("option").evaluate_all("options => options.map(option => option.value)")
        built_in = "four-routes small-outputs cache-inputs faster-cpu multicast unequal-devices"
        assert set(names) >= set(built_in.split())
        expect(page.get_by_test_id("notices")).to_have_text("")

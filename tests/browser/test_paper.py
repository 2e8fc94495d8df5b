import html
import re

import pytest
from playwright.sync_api import expect

from mecdash import solve
from mecdash.model.symmetric import closed_form
from mecdash.paper import Assumptions
from mecdash.paper.closed_figures import closed_figures
from mecdash.paper.solved_figures import paper_setting
from scripts.harness import PHONE, go_to
from tests.browser.live import serious_faults

# On a new machine the page first has to compile two solvers.
SOLVED_MS = 300_000


def curves(page, number):
    area = page.get_by_test_id(f"chart-figure{number}").locator(".js-plotly-plot")
    return area.evaluate("area => Object.fromEntries(area.data.map(trace => [trace.name, [...trace.y]]))")


def test_figures_and_claims_fill_in_and_are_then_cached(visit):
    page = visit("/Paper?deadline=10ms&samples=200")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    expect(page.get_by_role("button", name="Download the table")).to_be_visible(timeout=SOLVED_MS)
    expect(page.locator(".claims tbody tr")).to_have_count(13)
    expect(page.locator(".claims tr", has_text="Lemma 3")).to_contain_text("holds with a correction")
    expect(page.get_by_test_id("chart-figure4")).to_contain_text("above the proved bound")
    scenario = paper_setting(Assumptions(deadline_s=0.01), devices=10).unequal_scenario()
    assert curves(page, 4)["greedy"][-1] == pytest.approx(solve(scenario, "greedy").bandwidth_hz / 1e6)

    assert not serious_faults(page)
    chart = page.get_by_test_id("chart-figure4")
    chart.get_by_label("Chart menu").click()
    with page.expect_download() as download:
        chart.get_by_role("button", name="Save data as CSV").click()
    saved = download.value.path().read_text(encoding="utf-8")
    assert f"greedy,10,{curves(page, 4)['greedy'][-1]}" in saved and "τ = 10 ms" in saved
    chart.get_by_label("Chart menu").click()
    with page.expect_download() as download:
        chart.get_by_role("button", name="Save as SVG").click()
    assert "τ=10ms" in re.sub(
        r"<[^>]*>|\s", "", html.unescape(download.value.path().read_text(encoding="utf-8"))
    )

    again = visit(page.url, viewport=PHONE)
    expect(again.get_by_test_id("chart-figure2")).to_be_visible()
    assert "above the proved bound" in again.get_by_test_id("chart-figure2").inner_text()
    expect(again.locator(".claims tbody tr")).to_have_count(13)
    assert again.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_an_assumption_changes_its_figure_and_the_link_to_explore(visit):
    page = visit("/Paper?gamma=soon")
    expect(page.get_by_test_id("stAlert")).to_contain_text("The default is used instead")
    page.get_by_text("Change the assumptions").click()
    page.get_by_label("Figure 6: middle Ē").fill("80J")
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("chart-figure6").locator(".legend")).to_contain_text("Ē = 320 J")
    link = page.get_by_role("link", name="Open Figure 6 in Explore")
    expect(link).to_have_attribute("href", re.compile("energy=80J"))
    link.click()
    expect(page.get_by_test_id("ratio")).to_have_attribute("data-value", re.compile(r"\d"))
    ratio = closed_form(closed_figures(Assumptions(energy_j=80))[1].setting).ratio
    assert float(page.get_by_test_id("ratio").get_attribute("data-value")) == pytest.approx(float(ratio))


def test_a_bare_number_takes_the_unit_on_show_and_outlasts_another_page(visit):
    page = visit("/Paper?samples=50")
    summary, box = page.get_by_text("Assumed, where"), page.get_by_label("Figure 5: CPU speed")
    page.get_by_text("Change the assumptions").click()
    box.fill("90")
    box.press("Enter")
    expect(box).to_have_value("90GHz")
    for move, text in ((page.go_back, "110GHz"), (page.go_forward, "90GHz")):
        move()
        expect(page.locator(f"input[value='{text}']")).to_be_visible()
        expect(box).to_have_count(1)
    page.get_by_label("Deadline").fill("10")
    page.keyboard.press("Tab")
    page.wait_for_url("**deadline=10ms*")
    for name in ("Your data", "Paper"):
        go_to(page, name)
    for words in ("f₁ = 90 GHz", "τ = 10 ms", "N = 50"):
        expect(summary).to_contain_text(words)
    page.go_back()
    expect(summary).to_be_hidden()
    page.go_back()
    expect(summary).to_contain_text("f₁ = 90 GHz")


def test_cancelled_work_can_be_run_again(visit):
    page = visit("/Paper?samples=100000")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Rows appear once they are computed.")).to_be_visible()
    page.get_by_role("button", name="Run again").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()

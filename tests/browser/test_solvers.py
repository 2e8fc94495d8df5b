from playwright.sync_api import expect

import mecdash
from mecdash.explore.view.presets import PRESETS
from mecdash.model.units import format_hz
from mecdash.solvers.options import OPTIONS
from scripts.harness import go_to
from tests.browser.live import query

PAPER = PRESETS["paper"].setting.unequal_scenario()
LONG_RUN = "/Solvers?methods=auto&time-limit=600&mode=unequal&devices=60&tasks=400"


def test_methods_stand_side_by_side_with_their_routes_budgets_and_convergence(visit):
    page = visit("/Solvers?time-limit=2")
    greedy = page.get_by_role("row").filter(has_text="greedy-full")
    expect(greedy).to_contain_text(format_hz(mecdash.solve(PAPER, "greedy-full").bandwidth_hz, 4))
    for chart in ("bandwidth", "split", "routes-auto", "routes-cccp-admm"):
        expect(page.get_by_test_id(f"chart-{chart}")).to_be_visible()
    expect(greedy).to_contain_text("%")
    page.get_by_text("Cache and energy", exact=True).click()
    expect(page.get_by_test_id("chart-budgets-auto")).to_be_visible()
    page.get_by_text("Convergence", exact=True).click()
    for chart in ("objective", "residuals", "fractional"):
        expect(page.get_by_test_id(f"chart-{chart}-cccp-admm")).to_be_visible()
    assert query(page)["detail"] == "Convergence"


def test_a_long_run_is_cancelled_and_keeps_its_best(visit):
    page = visit(LONG_RUN)
    expect(page.get_by_text("of the best possible")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("row").filter(has_text="auto")).to_contain_text("cancelled")


def test_closed_tabs_free_the_workers_that_they_held(visit, server):
    page = visit("about:blank")
    for _ in range(3):
        page.goto(server.url + LONG_RUN)
        expect(page.get_by_text("of the best possible")).to_be_visible()
    page.goto(server.url + "/Solvers?methods=greedy")
    expect(page.get_by_role("row").filter(has_text="greedy")).to_be_visible()


def test_a_bad_address_and_a_method_that_does_not_fit_get_a_message(visit):
    page = visit("/Solvers?methods=greedy&methods=knapsack&methods=nope&time-limit=abc&cache=**much**")
    expect(page.get_by_text("knapsack does not fit")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="greedy")).to_be_visible()
    for words in ("**much**", "'nope' is not one of", "time-limit must be a number"):
        expect(page.get_by_text(words)).to_be_visible()


def test_options_outlast_a_closed_popover_another_page_and_back(visit):
    linked = {"seed": "5", "samples": "40", "time-limit": "1"}
    page = visit("/Solvers?methods=cccp-admm&seed=5&samples=40&time-limit=1&devices=2&tasks=6")
    rho, samples = page.get_by_label("first penalty"), page.get_by_label("sampled slots")

    def choose(method):
        if is_more := method != "greedy-full":
            page.get_by_role("button", name="More").click()
        (pill := page.get_by_test_id("stButtonGroup").get_by_text(method, exact=True)).click()
        if is_more:
            page.keyboard.press("Escape")
            expect(pill).to_be_hidden()
        expect(page.get_by_role("row").filter(has_text=method)).to_be_visible()

    def check(**changed):
        page.get_by_role("button", name="Options").click()
        expect(rho).to_have_value(changed.get("rho", "0.01"))
        expect(samples).to_have_value("40")
        expect(page.get_by_label("Seed")).to_have_value("5")
        chosen = {key: text for key, text in query(page).items() if key in (*OPTIONS, *linked)}
        assert chosen == linked | changed

    def close():
        page.keyboard.press("Escape")
        expect(rho).to_be_hidden()

    choose("greedy-full")
    check()
    close()
    choose("greedy-cache")
    check()
    rho.fill("0.5")
    rho.press("Enter")
    page.wait_for_url("**rho=0.5*")
    close()
    for name in ("Your data", "Solvers"):
        go_to(page, name)
    expect(page.get_by_role("row").filter(has_text="greedy-cache")).to_be_visible()
    check(rho="0.5")
    samples.fill("")
    samples.press("Enter")
    page.wait_for_url(lambda url: "samples" not in url)
    close()
    page.go_back()
    choose("mec")
    check(rho="0.5")

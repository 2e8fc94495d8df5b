import mecdash
from mecdash.live.presets import PRESETS
from mecdash.model.units import format_hz
from tests.browser.expecting import expect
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
    for words in ("**much**", "knapsack does not fit"):
        expect(page.get_by_text(words)).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="greedy")).to_be_visible()

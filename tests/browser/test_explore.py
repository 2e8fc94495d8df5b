import re

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

import mecdash
from mecdash.explore.view.presets import FIRST_VIEW
from mecdash.explore.view.state import OPENING, parse_view
from mecdash.model.setting import ALL_SLIDERS, PARAMETERS, SLIDERS
from scripts.harness import PAPER_SIZE, drag, settle
from tests.browser.first_screen import first_screen
from tests.browser.live import (
    RELEASED,
    assert_shows_theory,
    expect_solver,
    from_menu,
    number,
    numbers,
    open_more,
    open_view,
    query,
    solver_hz,
    type_value,
    url_setting,
    use_tool,
)

DRAWN = """() => [
  document.querySelector("[data-testid=gain-cursor]").style.cssText,
  document.querySelector("[data-testid=ratio]").innerText,
].join()"""


def x_range(page, chart):
    return page.locator(f"[data-testid=chart-{chart}] .area").evaluate("area => area._fullLayout.xaxis.range")


def test_charts_follow_a_drag_and_end_on_pythons_value(visit):
    page = settle(visit(RELEASED))
    for name in SLIDERS:
        check_a_drag(page, name)
        open_view(page, {"mode": "identical"})
        expect(page.get_by_test_id(f"value-{name}")).to_have_value(
            PARAMETERS[name].format(FIRST_VIEW.value(name))
        )


def check_a_drag(page, name):
    page.locator("[data-testid=chart-map] .area").evaluate("area => window.mapBefore = area")
    seen = [page.evaluate(DRAWN)]

    def wait_for_change():
        page.wait_for_function(f"before => ({DRAWN})() !== before", arg=seen[-1])
        seen.append(page.evaluate(DRAWN))

    drag(page, name, 0.05, moves=4, each=wait_for_change)
    assert len(set(seen)) == 5
    page.mouse.up()
    setting = url_setting(settle(page))
    assert setting.value(name) < FIRST_VIEW.value(name)
    assert setting == FIRST_VIEW.with_values({name: setting.value(name)})
    assert_shows_theory(page, setting)
    assert page.locator("[data-testid=chart-map] .area").evaluate("area => area === window.mapBefore")


def test_the_first_screen_is_a_real_venue_in_few_words(visit, server):
    page = settle(visit("/"))
    expect_text(page, "best-change", "would raise")
    expect_text(page, "fit-line", "devices fit")
    # It once had 280 words and 44 controls.
    shown = first_screen(page)
    assert 100 < len(shown["words"]) <= 180 and 2 * len(SLIDERS) < len(shown["controls"]) <= 33
    assert len(shown["terms"]) == len({" ".join(term.lower().split()) for term in shown["terms"]})
    for test_id in (*(f"slider-{name}" for name in SLIDERS), "solver", "chart-map", "split", "limit"):
        expect(page.get_by_test_id(test_id)).to_be_in_viewport(ratio=1)
    assert sum(share > 0.05 for share in numbers(page, "system")) >= 3 and 50e6 < solver_hz(page) < 400e6
    for name, familiar in (("cache", "2 MB"), ("energy", "30 mW"), ("alpha", "30 Mbit/s")):
        expect(page.get_by_test_id(f"familiar-{name}")).to_have_text(familiar)
    assert parse_view(query(settle(page))) == (OPENING, [])
    assert mecdash.load(server.url).fingerprint == OPENING.scenario(None).fingerprint
    open_view(page, {"efficiency": 9})
    assert url_setting(settle(page)) == FIRST_VIEW.with_values({"efficiency": 9})
    expect(page.get_by_test_id("familiar-energy")).to_have_text("")
    expect_text(page, "channel-warning", "No radio reaches 9")
    assert parse_view(query(settle(open_view(page, {})))) == (OPENING, [])


def test_a_copied_address_restores_the_view_and_reset_leaves_it(visit):
    page = settle(visit(RELEASED))
    type_value(page, "cache", "28 MB")
    open_more(page).get_by_label("Map's horizontal axis").select_option("energy")
    page.get_by_test_id("mode-unequal").click()
    expect(page.get_by_test_id("mode-unequal")).to_have_attribute("aria-pressed", "true")
    copy = settle(visit(settle(page).evaluate("location.href")))
    assert_shows_theory(copy, FIRST_VIEW.with_values({"cache": 224e6}), has_split=False)
    expect(copy.get_by_test_id("mode-unequal")).to_have_attribute("aria-pressed", "true")
    expect(copy.get_by_label("Map's horizontal axis")).to_have_value("energy")
    copy.get_by_role("button", name="Reset", exact=True).click()
    assert parse_view(query(settle(copy))) == (OPENING, [])


def test_bad_values_fall_back_with_a_notice_in_plain_text(visit):
    page = settle(visit("/?cache=<img src=x>&devices=-3&alpha=2&solver=nope"))
    notices = page.get_by_test_id("notices")
    for word in ("<img src=x>", "devices", "nope"):
        expect(notices).to_contain_text(word)
    assert notices.locator("img").count() == 0
    assert_shows_theory(page, FIRST_VIEW.with_values({"alpha": 2}))
    type_value(page, "cpu", "3 kg")
    expect(notices).to_contain_text("The value was not changed")
    expect(page.get_by_test_id("value-cpu")).to_have_value("50 GHz")


def test_every_value_under_more_is_shown_where_it_applies_and_can_be_set(visit):
    page = open_more(settle(visit(RELEASED)))
    expect(page.get_by_test_id("value-zipf")).to_be_hidden()
    page.get_by_test_id("mode-unequal").click()
    typed = {"input": 1e7, "cycles-per-bit": 8, "deadline": 0.03, "mu": 2e-27, "efficiency": 3}
    typed |= {"zipf": 0.5, "spread": 0.1, "draw": 4, "classes": 2, "class-step": 1.5, "tastes": 0.5}
    assert typed.keys() == {name for name, each in PARAMETERS.items() if not each.names} - set(ALL_SLIDERS)
    for name, value in typed.items():
        type_value(page, name, PARAMETERS[name].exact_text(value))
        expect(page.get_by_test_id(f"value-{name}")).to_have_value(PARAMETERS[name].format(value))
    page.get_by_test_id("value-channels").select_option(label="cell")
    expected = FIRST_VIEW.with_values(typed | {"channels": 1})
    assert url_setting(settle(page)) == expected
    assert_shows_theory(page, expected, has_split=False)


def test_dragging_on_the_map_moves_two_sliders_and_the_marker(visit):
    page = settle(visit(RELEASED))
    box = page.locator("[data-testid=chart-map] .nsewdrag").bounding_box()
    x, y = box["x"] + 0.3 * box["width"], box["y"] + 0.2 * box["height"]
    page.mouse.move(x + 60, y + 60)
    page.mouse.down()
    page.mouse.move(x, y, steps=5)
    page.mouse.up()
    setting = url_setting(settle(page))
    assert setting.cache_bits < FIRST_VIEW.cache_bits and setting.cpu_hz > FIRST_VIEW.cpu_hz
    assert_shows_theory(page, setting)
    marker = page.get_by_test_id("map-marker").bounding_box()
    centre = (marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2)
    assert centre == pytest.approx((x, y), abs=8)


def test_a_zoom_survives_a_drag(visit):
    page = settle(visit(RELEASED))
    for by, share in (("wheel", 0.8), ("menu", 0.4)):
        whole = x_range(page, "map")
        if by == "menu":
            from_menu(page, "map", "Zoom in").click()
        else:
            page.locator("[data-testid=chart-map] .frame").hover()
            page.keyboard.down("Control")
            page.mouse.wheel(0, -300)
            page.keyboard.up("Control")
        zoomed = x_range(settle(page), "map")
        assert zoomed[1] - zoomed[0] < 0.99 * (whole[1] - whole[0])
        drag(page, "energy", share, moves=5)
        page.mouse.up()
        assert x_range(settle(page), "map") == pytest.approx(zoomed)
        from_menu(page, "map", "Reset zoom").click()
        assert x_range(settle(page), "map") == pytest.approx(whole)


def test_the_solver_joins_in_and_is_never_stale(visit):
    page = settle(visit(RELEASED))
    theory = mecdash.symmetric(FIRST_VIEW)
    assert solver_hz(page) == pytest.approx(theory["whole_task_ratio"] * theory["mec_hz"])
    state_after_a_move = page.evaluate("""async () => {
      const range = document.querySelector("[data-testid=slider-cache]");
      range.stepUp(15);
      range.dispatchEvent(new Event("input"));
      await new Promise(requestAnimationFrame);
      return document.querySelector("[data-testid=solver]").dataset.state;
    }""")
    assert state_after_a_move == "stale"
    theory = mecdash.symmetric(url_setting(settle(page)))
    assert solver_hz(page) == pytest.approx(theory["whole_task_ratio"] * theory["mec_hz"])
    settle(open_view(page, query(page) | {"charts": "headline,split"}))
    assert numbers(page, "solver-split") == pytest.approx(theory["whole_task_split"])


def test_on_unequal_devices_the_solver_fills_in_its_curve_and_map(visit):
    page = settle(visit(PAPER_SIZE))
    greedy = mecdash.solve(url_setting(page).unequal_scenario(), "greedy-full")
    expect(page.get_by_test_id("chart-map")).to_contain_text("Solved on a")
    assert solver_hz(page) < greedy.bandwidth_hz
    expect(page.get_by_test_id("proof")).to_contain_text("best possible")
    names = page.locator("[data-testid=chart-gain] .area").evaluate("area => area.data.map(t => t.name)")
    assert any("Solver" in (name or "") for name in names)
    # With Zipf popularity, the few cached tasks get many of the requests.
    by_tasks, by_requests = numbers(page, "split"), numbers(page, "system")
    assert sum(by_requests[:2]) > 1.5 * sum(by_tasks[:2]) / 50
    cells = page.locator("[data-testid=chart-routes] .area").evaluate("area => area.data[0].z")
    assert (len(cells), len(cells[0])) == (4, 50)
    promised = float(re.search(r"to (\S+)\s%", expect_text(page, "best-change", "would raise"))[1])
    alike_hz = solver_hz(page)
    page.get_by_role("button", name="Try it").click()
    assert solver_hz(settle(page)) < alike_hz
    assert float(page.get_by_test_id("solver").locator("strong").inner_text().split()[0]) == pytest.approx(
        promised, abs=0.5
    )
    open_more(page).get_by_label("Mix weak and strong devices").check()
    mixed = url_setting(settle(page)).unequal_scenario()
    assert len(set(mixed.cpu_hz)) == 3
    # The first answer may come from a search of a few milliseconds.
    expect_solver(page, mecdash.solve(mixed, iterations=50).bandwidth_hz, rel=0.05)


def expect_text(page, test_id, words):
    expect(page.get_by_test_id(test_id)).to_contain_text(words)
    return page.get_by_test_id(test_id).inner_text()


def test_another_method_answers_or_says_why_it_does_not_fit(visit):
    page = settle(visit(PAPER_SIZE + "&solver=greedy"))
    assert solver_hz(page) == pytest.approx(
        mecdash.solve(url_setting(page).unequal_scenario(), "greedy").bandwidth_hz
    )
    open_more(page)
    page.get_by_label("Solver", exact=True).select_option("knapsack")
    expect(page.get_by_test_id("solver")).to_have_attribute("data-state", "failed")
    expect(page.get_by_test_id("solver")).to_contain_text("one device")
    open_view(page, {"mode": "unequal", "devices": 2000, "tasks": 100_000})
    expect(page.get_by_test_id("solver")).to_contain_text("past the limit")
    for test_id in ("limit", "best-change"):
        expect(page.get_by_test_id(test_id)).to_contain_text("If all were identical")
    expect(page.get_by_test_id("chart-baselines")).to_be_hidden()
    open_view(page, {"mode": "unequal", "solver": "cccp-admm", "charts": "headline"})
    expect(page.get_by_test_id("solver").locator("strong")).to_contain_text("saved so far")


def test_a_pinned_setting_is_compared_with_the_current_one(visit):
    page = settle(visit("/?energy=0&cache=0"))
    use_tool(page, "Pin A")
    expect(page.get_by_test_id("comparison")).to_be_visible()
    # With no energy, a tenth of the outputs in the cache saves a tenth.
    type_value(page, "cache", "225Mbit")
    expect(page.get_by_test_id("comparison")).to_contain_text("+10 pts")
    copy = visit(settle(page).evaluate("location.href"))
    expect(copy.get_by_test_id("comparison")).to_contain_text("+10 pts")


def test_unequal_devices_lead_with_the_solver_and_compare_by_it(visit):
    page = settle(visit("/?solver=greedy"))
    use_tool(page, "Pin A")
    page.get_by_test_id("mode-unequal").click()
    a, b = (
        mecdash.solve(s, "greedy") for s in (FIRST_VIEW.symmetric_scenario(), FIRST_VIEW.unequal_scenario())
    )
    solver, theory = page.get_by_test_id("solver"), page.get_by_test_id("ratio")
    expect(solver.locator("strong")).to_have_text(f"{100 * (1 - b.bandwidth_hz / b.mec_hz):.1f} % saved")
    assert solver.bounding_box()["y"] < theory.bounding_box()["y"]
    points = 100 * (a.bandwidth_hz / a.mec_hz - b.bandwidth_hz / b.mec_hz)
    expect(page.get_by_test_id("comparison")).to_contain_text(f"+{points:.3g} pts")


def test_the_python_for_a_view_gives_its_numbers(visit):
    page = settle(visit("/?cache=100Mbit&deadline=25ms"))
    use_tool(page, "Python")
    names = {}
    exec(page.get_by_role("textbox", name="Python for this view").input_value(), names)
    assert mecdash.symmetric(names["setting"])["ratio"] == number(page, "ratio")
    assert names["result"].bandwidth_hz == pytest.approx(solver_hz(page))


def test_sliders_carry_over_to_other_pages_and_back(visit):
    page = settle(visit(RELEASED))
    type_value(page, "devices", "7")
    page.get_by_role("button", name="Tour").click()
    settle(page).get_by_role("link", name="One slot").click()
    expect(page.get_by_text("K = 7")).to_be_visible()
    page.get_by_role("link", name="Explore", exact=True).click()
    expect(page.get_by_test_id("value-devices")).to_have_value("7")
    assert query(settle(page))["devices"] == "7"


def test_a_click_on_another_page_takes_the_last_move_along_and_is_the_last_word(visit, server):
    page, sent = visit("about:blank"), []
    page.on(
        "websocket", lambda line: line.on("framesent", lambda data: sent.append(BackMsg.FromString(data)))
    )
    page.goto(server.url + "/?mode=unequal&play=cache")
    expect(page.get_by_test_id("value-cache")).not_to_have_value("220 Mbit")
    page.get_by_role("link", name="One slot").evaluate("""(link) => {
      const range = document.querySelector("[data-testid=slider-devices]");
      range.stepUp();
      range.dispatchEvent(new Event("input"));
      link.click();
    }""")
    expect(page.get_by_text("K = 21")).to_be_visible()
    pages = [message.rerun_script.page_script_hash for message in sent if message.HasField("rerun_script")]
    assert set(pages[pages.index(pages[-1]) :]) == {pages[-1]}

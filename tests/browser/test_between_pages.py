"""Faults between pages show only in a browser, and only within one visit."""

import itertools

from playwright.sync_api import expect

import mecdash
from scripts.harness import DRAWN, go_to, settle
from tests.browser.data_page import open_tab
from tests.browser.live import RELEASED, expect_solver, number, query, solver_hz, type_value, use_tool
from tests.tables import CLEAN, LOG_ROWS, as_text


def every_ordered_pair(names):
    """A walk that takes each step from one name to another exactly once."""
    left = {name: (names[at + 1 :] + names[:at])[::-1] for at, name in enumerate(names)}
    stack, walk = [names[0]], []
    while stack:
        if left[stack[-1]]:
            stack.append(left[stack[-1]].pop())
        else:
            walk.insert(0, stack.pop())
    assert set(itertools.pairwise(walk)) == set(itertools.permutations(names, 2))
    return walk


def drop(page, name, data):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
    expect(page.get_by_test_id("answer")).to_be_visible()


def test_every_page_leads_to_every_other(visit):
    """A file is dropped halfway, so each page is entered and left both without one and with one."""
    walk = every_ordered_pair(list(DRAWN))
    halfway = walk.index("Your data", len(walk) // 3)
    assert set(walk[1:halfway]) == set(walk[halfway + 1 : -1]) == set(DRAWN)
    page = settle(visit("/?devices=3&tasks=8"))
    for step, name in enumerate(walk[1:], start=1):
        go_to(page, name)
        if step == halfway:
            drop(page, "log.csv", as_text(LOG_ROWS).encode())
        assert not page.locator(
            "[data-testid=stException], [data-testid=stAlertContentError]"
        ).all_inner_texts()


def test_lessons_keep_their_place_and_back_goes_back_a_step(visit):
    page = settle(visit("/Lessons?lesson=four-routes"))
    card = page.get_by_test_id("lesson")
    for step in (2, 3):
        card.get_by_role("button", name="Skip").click()
        expect(card).to_have_attribute("data-step", f"four-routes {step}")
    type_value(page, "cache", "300Mbit")
    moved = number(settle(page), "ratio")
    for name in ("Your data", "Lessons"):
        go_to(page, name)
    expect(card).to_have_attribute("data-step", "four-routes 3")
    assert number(settle(page), "ratio") == moved
    card.get_by_role("button", name="Skip").click()
    for move, step in ((bool, 4), (page.go_back, 3), (page.go_forward, 4), (page.go_back, 3)):
        move()
        expect(card).to_have_attribute("data-step", f"four-routes {step}")
        assert query(settle(page))["step"] == str(step)
    assert number(page, "ratio") == moved


def test_one_pin_serves_your_data_and_explore(visit, tmp_path):
    mecdash.save(scenario := CLEAN.replace(cache_bits=3e5), tmp_path / "s.json")
    drop(page := visit("/Your_data"), "s.json", (tmp_path / "s.json").read_bytes())
    go_to(page, "Explore")
    pinned_hz = solver_hz(page)
    use_tool(page, "Pin A")
    go_to(page, "Your data")
    page.get_by_role("textbox", name="Channel").fill("2x")
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("answer")).not_to_have_attribute("data-bandwidth-hz", repr(pinned_hz))
    open_tab(page, "A or B?", "Unpin")
    expect(page.get_by_role("row").filter(has_text="Mean bandwidth")).to_contain_text("-50.0 %")
    go_to(page, "Explore")
    expect_solver(page, mecdash.solve(scenario).bandwidth_hz / 2)
    expect(page.get_by_role("row").filter(has_text="A, pinned")).to_contain_text(f"{pinned_hz / 1e6:.3g} MHz")


def test_an_installed_method_is_on_solvers_and_explore_and_a_broken_one_harms_nothing(
    visit, own_dashboard, outside_site
):
    with own_dashboard(env={"PYTHONPATH": str(outside_site)}) as server:
        chosen = "&".join(f"methods={name}" for name in ("tuned", "boast", "broken", "fail"))
        page = visit(f"{server.url}/Solvers?{chosen}&tuned.count=3")
        expect(page.get_by_role("row").filter(has_text="tuned")).to_contain_text("3 / 0 / 0 / 47")
        for words in ("that auto proved", "its own claim", "could not be loaded", "ZeroDivisionError"):
            expect(page.get_by_text(words)).to_be_visible()
        page.goto(f"{server.url}/?solver=first&charts=headline,baselines")
        first = mecdash.Setting(220e6, 50e9, 200, 3, 20, 50).symmetric_scenario()
        expect_solver(page, mecdash.solve(first, "mec").mec_hz * 49 / 50)
        expect(page.get_by_test_id("chart-baselines")).to_contain_text("bound")


def test_back_returns_to_explore_as_it_was(visit):
    page = settle(visit(RELEASED))
    type_value(page, "devices", "7")
    go_to(settle(page), "Lessons")
    settle(page).go_back()
    expect(page.get_by_test_id("value-devices")).to_have_value("7")
    type_value(page, "devices", "8")
    assert query(settle(page))["devices"] == "8"

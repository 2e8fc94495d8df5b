import contextlib
import os
import signal

import psutil
import pytest
from playwright.sync_api import expect

import mecdash
from mecdash.explore.view.presets import FIRST_VIEW, PRESETS
from scripts.harness import PAPER_SIZE, drag, settle
from tests.browser.live import (
    RELEASED,
    assert_shows_theory,
    expect_solver,
    number,
    solver_hz,
    type_value,
    url_setting,
)
from tests.jobs.samples import wait_until


def descendants(server):
    return psutil.Process(server.pid).children(recursive=True)


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_killed_worker_gives_a_notice_and_a_new_worker(visit, own_dashboard):
    with own_dashboard() as server:
        page = settle(visit(server.url + PAPER_SIZE))
        before_hz = solver_hz(page)
        for worker in descendants(server):
            worker.kill()
        expect(page.get_by_test_id("notices")).to_contain_text("A solver process stopped unexpectedly")
        type_value(page, "cache", "400Mbit")
        assert solver_hz(settle(page)) < before_hz


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_server(visit, own_dashboard, how):
    with own_dashboard() as server:
        page = visit(f"{server.url}/Solvers?methods=exact&time-limit=600&mode=unequal&devices=9")
        expect(page.get_by_text("exact: Solving")).to_be_visible()
        workers = descendants(server)
        assert workers
        os.kill(server.pid, how)
        wait_until(lambda: all(map(has_ended, workers)))


def test_a_reload_keeps_the_sliders_and_does_not_fetch_plotly_again(visit):
    page = settle(visit(RELEASED))
    drag(page, "cpu", 0.8, moves=3)
    page.mouse.up()
    shown = number(settle(page), "ratio")
    page.reload()
    assert number(settle(page), "ratio") == shown != mecdash.symmetric(FIRST_VIEW)["ratio"]
    sizes = "performance.getEntries().filter((e) => e.name.includes('plotly.min')).map((e) => e.transferSize)"
    assert page.evaluate(sizes) == [0]


def test_moves_made_while_the_server_is_away_are_kept(visit, own_dashboard):
    with own_dashboard() as server:
        page = settle(visit(server.url + "/?charts=headline,split"))
        type_value(page, "alpha", "2")
        solver_hz(settle(page))
    # With no move made, the notice comes when Streamlit opens its dialog.
    expect(page.get_by_text("The server is not answering")).to_be_visible()
    drag(page, "cache", 1, moves=2)
    page.mouse.up()
    expect(page.get_by_test_id("value-cache")).to_have_value("6 Gbit")
    with own_dashboard():
        expect(page.get_by_text("The server is not answering")).to_be_hidden()
        setting = url_setting(settle(page))
        assert setting == FIRST_VIEW.with_values({"alpha": 2, "cache": 6e9})
        assert_shows_theory(page, setting)
        assert solver_hz(page) == 0


def test_a_move_that_is_taken_back_before_its_reply_still_reaches_the_server(visit, server):
    page, process = settle(visit("/?charts=headline")), psutil.Process(server.pid)
    # With both answers known, no poll for the solver puts things right.
    for devices in ("7", "20"):
        type_value(page, "devices", devices)
        solver_hz(settle(page))
    page.wait_for_timeout(500)
    process.suspend()
    try:
        for devices in ("7", "20"):
            type_value(page, "devices", devices)
            page.wait_for_timeout(100)
    finally:
        process.resume()
    page.wait_for_timeout(1000)
    assert url_setting(settle(page)) == FIRST_VIEW


def test_an_upload_reaches_explore_for_its_owner_alone(visit, tmp_path):
    scenario = PRESETS["paper"].setting.with_values({"tasks": 7, "cache": 2e7}).unequal_scenario()
    mecdash.save(scenario, tmp_path / "secret.json")
    owner = visit("/Your_data")
    owner.locator("input[type=file]").first.set_input_files(tmp_path / "secret.json")
    expect(owner.get_by_test_id("answer")).to_be_visible()
    owner.get_by_role("link", name="Explore", exact=True).click()
    expect(owner.get_by_test_id("mode-data")).to_have_attribute("aria-pressed", "true")
    expect_solver(owner, whole_hz := mecdash.solve(scenario, "exact").bandwidth_hz, rel=0.01)
    type_value(owner, "tasks", "3")
    fewer = mecdash.adjusted(scenario, url_setting(settle(owner)))
    expect_solver(owner, fewer_hz := mecdash.solve(fewer, "exact").bandwidth_hz, rel=0.01)
    assert 0 < fewer_hz < 0.9 * whole_hz

    other = settle(visit(owner.evaluate("location.href")))
    expect(other.get_by_test_id("notices")).to_contain_text("A link cannot carry a file")
    expect(other.get_by_test_id("mode-data")).to_be_hidden()
    other.get_by_role("link", name="Solvers").click()
    expect(other.get_by_text("Unequal devices:")).to_be_visible()
    assert "secret" not in other.content()

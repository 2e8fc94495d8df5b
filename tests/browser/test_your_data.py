import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import mecdash
from mecdash.files.saved.scenario_file import scenario_bytes
from scripts.harness import DESKTOP, PHONE, wait_for
from tests.browser.data_page import (
    answer_hz,
    choose,
    download,
    edit_first_cache,
    expect_answer,
    open_tab,
    opened_with,
    type_in,
    upload,
    wait_until_still,
)
from tests.browser.live import choose_scheme, drag_streamlit_slider, read_pdf, saved_as_pdf, serious_faults
from tests.oracles import brute_force_hz
from tests.reference import shared_json, shared_path
from tests.tables import CLEAN, DEVICE_ROWS, HOSTILE_NAMES, LOG_ROWS, TASK_ROWS, as_text, as_workbook

TIGHT = CLEAN.replace(cache_bits=3e5)


def open_report(visit, page, folder, **options):
    (path := folder / "report.html").write_bytes(download(page, "Download report"))
    report = visit(path.as_uri(), offline=True, **options)
    expect(report.locator("figure .cartesianlayer")).to_have_count(report.locator("figure").count())
    return report


@pytest.mark.parametrize(
    ("log", "table", "slots"),
    [("vr/video04", "devices", 120), ("web/requests", "tasks", 4549)],
)
def test_a_real_log_goes_from_upload_to_report(visit, tmp_path, log, table, slots):
    path = shared_path(f"data/{log}.csv")
    page = opened_with(
        visit, {file.name: file.read_bytes() for file in (path, path.with_name(f"{table}.csv"))}
    )
    bandwidth_hz, mec_hz = answer_hz(page), answer_hz(page, "mec")
    assert bandwidth_hz < (0.42 if log == "vr/video04" else 0.6) * mec_hz
    recommendation = page.get_by_test_id("recommendation")
    for words in ("Devices should", "less than downloading every result", "8 of the 9 settings are assumed"):
        expect(recommendation).to_contain_text(words)
    for words in ("adaptive", "that it had not seen", "95th percentile", "carrier"):
        expect(page.get_by_role("tabpanel")).to_contain_text(words)
    if log == "vr/video04":
        assert mec_hz == pytest.approx(2176.05e6, abs=0.005e6)
        expected = shared_json("traffic/expected.json")["video04"]
        mean_hz = float(recommendation.get_attribute("data-mean-hz"))
        assert expected["bound_hz"] < mean_hz < expected["mean_hz"]["lru-compute"]
    for chart in ("policies", "repeats", "over-time"):
        expect(page.get_by_test_id(f"chart-{chart}").locator(".cartesianlayer")).to_be_visible()
    report = open_report(visit, page, tmp_path)
    for words in (
        f"{100 * (1 - bandwidth_hz / mec_hz):.1f} % of the",
        f"Over {slots:,} logged slots",
        recommendation.locator("h2").text_content(),
        "of the best possible",
        # The web log is past the size at which a report searches for the devices that fit unasked.
        "Devices that fit" if log == "vr/video04" else "“Will it fit?” takes long",
        path.name,
    ):
        expect(report.locator("main")).to_contain_text(words)


def test_a_log_too_short_to_split_says_so_and_still_gets_its_plan(visit):
    page = opened_with(visit, {"log.csv": LOG_ROWS[:3]})
    expect(page.get_by_text("too short to split")).to_be_visible()
    expect(page.get_by_test_id("answer")).to_contain_text("the best possible")
    expect(page.get_by_test_id("chart-routes")).to_be_visible()


def test_saved_files_give_the_clean_scenario_and_a_policy_to_take_away(visit, tmp_path):
    german = as_text(DEVICE_ROWS, delimiter=";").replace(".", ",").encode("cp1252")
    page = opened_with(visit, {"a.txt": as_text(LOG_ROWS).encode("utf-16"), "b.csv": german})
    expect(page.get_by_test_id("answer")).to_be_visible()
    wait_until_still(page)
    upload(page, {"c.xlsx": as_workbook(TASK_ROWS)})
    expect(page.get_by_text("c.xlsx (task table)")).to_be_visible()
    type_in(page, "Cache", "300 kbit")
    expect_answer(page, brute_force_hz(TIGHT))
    open_tab(page, "What would one fixed plan do?", "Route of each device")
    for chart in ("baselines", "split", "routes"):
        expect(page.get_by_test_id(f"chart-{chart}").locator(".cartesianlayer")).to_be_visible()
    open_tab(page, "What can I download?", "The same in Python")
    (tmp_path / "s.json").write_bytes(download(page, "Scenario (JSON)"))
    assert mecdash.load(tmp_path / "s.json") == TIGHT
    checked = mecdash.evaluate(TIGHT, json.loads(download(page, "Policy (JSON)"))["routes"])
    assert checked.feasible and checked.bandwidth_hz == answer_hz(page)


def test_a_malformed_file_gets_a_message_and_unknown_columns_can_be_mapped(visit):
    page = opened_with(visit, {"old.xls": b"\xd0\xcf\x11\xe0"})
    expect(page.get_by_role("alert")).to_contain_text("old.xls: this is an old .xls workbook")
    wait_until_still(page)
    upload(page, {"cut.json": scenario_bytes(CLEAN)[:60]})
    expect(page.get_by_role("alert").first).to_contain_text("cut.json: not valid JSON at line")
    expect(page.get_by_text("Drop your files")).to_be_visible()
    wait_until_still(page)
    upload(page, {"log.csv": [["slot", "imsi", "task"], *LOG_ROWS[1:]]})
    expect(page.get_by_role("alert")).to_contain_text("choose it in the file's preview")
    expect(page.get_by_role("cell", name="André").first).to_be_visible()
    choose(page, "Column for device", "imsi")
    open_tab(page, "What was read?", "device from 'imsi'")
    type_in(page, "CPU speed", "fast")
    expect(page.get_by_role("alert").first).to_contain_text("'fast' is not a number")
    expect(page.get_by_test_id("answer")).to_be_visible()


def test_a_new_file_loses_nothing_of_what_was_loaded(visit):
    page = opened_with(visit, {"log.csv": LOG_ROWS, "devices.csv": DEVICE_ROWS, "tasks.csv": TASK_ROWS})
    expect(page.get_by_test_id("answer")).to_be_visible()
    type_in(page, "Cache", "300 kbit")
    expect_answer(page, planned_hz := brute_force_hz(TIGHT))
    upload(page, {"policy.json": b'{"routes": [[4, 4], [4, 4]]}'})
    expect(page.get_by_text("this is a plan file")).to_be_visible()
    expect_answer(page, planned_hz)
    for name in ("junk.csv", "more junk.csv"):
        upload(page, {name: b"hello,world\n1,2\n"})
        expect(page.get_by_role("alert").first).to_contain_text(name)
        wait_until_still(page)
        expect_answer(page, planned_hz)
    page.get_by_role("button", name="Remove this file").click()
    expect(page.get_by_text("Not in use yet")).to_have_count(0)
    upload(page, {"tomorrow.csv": [*LOG_ROWS, [7, "Zoë", "café"]]})
    expect_answer(page, brute_force_hz(TIGHT.replace(popularity=[[1 / 8, 1 / 8], [3 / 8, 1 / 8]])))
    page.get_by_role("button", name="Replay the earlier plan on the new log").click()
    expect_answer(page, planned_hz)
    expect(page.get_by_text("tomorrow.csv (request log)")).to_be_visible()
    page.get_by_role("button", name="Bring back").click()
    expect(page.get_by_text("log.csv (request log)")).to_be_visible()
    expect(page.get_by_role("textbox", name="Cache")).to_have_value("300 kbit")
    expect_answer(page, planned_hz)
    page.get_by_role("button", name="Start over").click()
    expect(page.get_by_role("heading", name="Drop your files")).to_be_visible()


def test_a_large_timed_log_is_cut_into_the_slots_that_are_typed(visit):
    rows = [[1_700_000_000 + n, f"d{n % 3}", "tile"] for n in range(70_000)]
    page = opened_with(visit, {"log.csv": [["timestamp", "user", "item"], *rows]})
    open_tab(page, "Does the plan survive real traffic?", "Over 70,000 logged slots")
    type_in(page, "Slot length", "10 s")
    expect(page.get_by_text("Over 7,000 logged slots")).to_be_visible()
    open_tab(page, "What was read?", "49,000 repeat requests")


def test_an_edit_is_solved_compared_with_the_pin_and_carried_to_explore(visit):
    page = opened_with(visit, {"mine.json": scenario_bytes(TIGHT).decode().encode("utf-16")})
    open_tab(page, "A or B?", "Pin the present setting").get_by_role("button", name="Pin this as A").click()
    expect(page.get_by_text("A is pinned")).to_be_visible()
    open_tab(page, "What was read?", "Double-click")
    expect(edit_first_cache(page, "2").get_by_role("button", name="Download")).to_have_count(0)
    expect_answer(page, brute_force_hz(TIGHT.replace(cache_bits=[2e6, 3e5])))
    edited_hz = answer_hz(page)
    panel = open_tab(page, "A or B?", "300 kbit–2 Mbit")
    expect(panel).to_contain_text(f"({100 * (edited_hz / brute_force_hz(TIGHT) - 1):+.1f} %)")

    page.get_by_role("link", name="Try it on Explore").click()
    expect(page.get_by_test_id("value-cache")).to_have_value(re.compile("1.15"))
    page.get_by_role("link", name="Your data").first.click()
    expect_answer(page, edited_hz)


def test_names_stay_text_on_the_page_in_the_report_and_in_downloads(visit, tmp_path):
    names = HOSTILE_NAMES
    rows = [[slot, name, names[(slot + k) % 5], "x"] for slot in range(10) for k, name in enumerate(names)]
    page = opened_with(visit, {"**log** <b>.csv": [[*LOG_ROWS[0], names[0]], *rows]})
    expect(page.get_by_text("**log** <b>.csv (request log)")).to_be_visible()
    open_tab(page, "What should devices do?", "no policy had seen")
    assert "Slots since the log began" in read_pdf(saved_as_pdf(page, "over-time", Vertical="log"))[1]
    open_tab(page, "What would one fixed plan do?", "Route of each device")
    expect(page.get_by_role("cell", name=names[0], exact=True)).to_be_visible()
    printed = read_pdf(saved_as_pdf(page, "routes", Width="two"))[1]
    for name in names:
        assert name in printed
        expect(page.get_by_test_id("chart-routes").locator(".yaxislayer-above")).to_contain_text(name)
    open_tab(page, "What was read?", f"unused column: '{names[0]}'").locator("summary").click()
    expect(page.get_by_role("cell", name="**a**").first).to_be_visible()
    open_tab(page, "What can I download?", "The same in Python")
    assert b"\n'=1+1," in download(page, "Policy table (CSV)")
    book = openpyxl.load_workbook(io.BytesIO(download(page, "(xlsx)")))
    assert {(cell.value, cell.data_type) for cell in book["Devices"]["A"][1:]} == {
        (name, "s") for name in names
    }
    report = open_report(visit, page, tmp_path)
    for name in names:
        expect(
            report.locator("figure", has_text="Route of each device").locator(".yaxislayer-above")
        ).to_contain_text(name)
        expect(report.get_by_role("cell", name=name, exact=True).first).to_be_visible()
    for shown in (page, report):
        assert shown.evaluate("window.hacked") is None
        expect(shown.locator("img[src=x]")).to_have_count(0)
    upload(page, {"tasks.csv": [["task", "alpha"], ["t", names[0]]]})
    expect(page.get_by_role("alert").first).to_contain_text(f"'{names[0]}' is not a number")


def test_every_question_is_answered_fits_the_screen_and_is_accessible(visit, tmp_path):
    looks = [(DESKTOP, "light"), (PHONE, "dark")]

    def check(shown, scroller):
        """In both looks, the present one first. So they take turns in being worked in."""
        for viewport, scheme in looks:
            shown.set_viewport_size(viewport)
            choose_scheme(shown, scheme, ink_of="[data-testid=stApp]" if shown is page else None)
            wait_for(shown, "node => node.scrollWidth <= node.clientWidth", shown.query_selector(scroller))
            assert not serious_faults(shown)
        looks.reverse()

    page = visit("/Your_data")
    page.get_by_role("button", name="Four phones").click()
    expect(page.get_by_text("Synthetic example")).to_be_visible()
    open_tab(page, "Does the plan survive real traffic?", "95 % interval")
    upload(page, {"s.json": scenario_bytes(TIGHT), "log.csv": LOG_ROWS})
    expect_answer(page, brute_force_hz(TIGHT))
    assert (
        brute_force_hz(TIGHT.replace(cache_bits=8e5))
        < 23e6
        < brute_force_hz(TIGHT.replace(cache_bits=7.99e5))
    )
    for tab, shows, button, then in (
        ("What should devices do?", "Each policy on unseen traffic", None, None),
        ("What would one fixed plan do?", "Route of each device", None, None),
        ("Does the plan survive real traffic?", "Over 4 logged slots", None, None),
        ("Does it survive tomorrow?", "too short to trust", None, None),
        ("Will it fit?", "Devices that fit", None, None),
        ("What would 10 % more save?", "Saving found", None, None),
        (
            "What do I need to buy?",
            "Target bandwidth",
            "Find",
            "23 MHz on average, give every device 800 kbit of cache",
        ),
        ("Many at once", "Run sweep", "Run sweep", "14 of 14 points are solved"),
        ("What can I download?", "The same in Python", None, None),
        ("What was read?", "Preview and columns", None, None),
    ):
        panel = open_tab(page, tab, shows)
        if tab == "What do I need to buy?":
            type_in(page, "Target bandwidth", "23")
            wait_until_still(page)
        if button:
            panel.get_by_role("button", name=button, exact=True).click()
            expect(panel).to_contain_text(then)
            wait_until_still(page)
        check(page, "[data-testid=stMain]")
    report = open_report(visit, page, tmp_path)
    for heading in ("Does it survive tomorrow?", "What do I need to buy?", "Many at once", "Reproduce it"):
        expect(report.get_by_role("heading", name=heading)).to_be_visible()
    check(report, "html")


def test_on_a_phone_the_slider_and_its_chart_share_the_screen(visit):
    rows = [[slot, f"d{k}", f"t{slot * k % 7}"] for slot in range(40) for k in range(1, 4)]
    page = opened_with(visit, {"log.csv": [LOG_ROWS[0], *rows]}, viewport=PHONE)
    open_tab(page, "What should devices do?", "The last 20 slots")
    chart = page.get_by_test_id("chart-policies")
    before = chart.locator(".summary").inner_text()
    drag_streamlit_slider(page, page.get_by_role("slider"))
    expect(chart.locator(".summary")).not_to_have_text(before)
    expect(page.get_by_test_id("recommendation")).to_be_attached()
    wait_until_still(page)
    for shown in (page.get_by_test_id("stSlider"), chart.locator(".frame")):
        expect(shown).to_be_in_viewport(ratio=0.95)

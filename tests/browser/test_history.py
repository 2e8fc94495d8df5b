"""What only a browser shows of the workspace. tests/ui/test_workspace.py has the rest."""

import re

from playwright.sync_api import expect

from scripts.harness import PHONE
from tests.browser.data_page import (
    edit_first_cache,
    expect_answer,
    open_tab,
    opened_with,
    type_in,
    upload,
    wait_until_still,
)
from tests.oracles import brute_force_hz
from tests.tables import CLEAN, DEVICE_ROWS, LOG_ROWS, TASK_ROWS, as_text


def test_two_tabs_share_one_history_in_which_the_last_change_wins(visit):
    def expect_caches(shown, *bits):
        expect_answer(shown, brute_force_hz(CLEAN.replace(cache_bits=bits)))

    page = opened_with(visit, {"log.csv": LOG_ROWS, "devices.csv": DEVICE_ROWS, "tasks.csv": TASK_ROWS})
    open_tab(page, "What would one fixed plan do?", "Route of each device")
    metrics = page.request.get(
        page.url.replace("Your_data", "_stcore/metrics?families=cache_memory_bytes")
    ).text()
    assert "cache_memory_bytes" in metrics and not re.search(r"UploadedFileManager.* [1-9]", metrics)
    with page.context.new_page() as second:
        second.goto(page.url)
        type_in(second, "Cache", "300 kbit")
        expect_caches(second, 3e5, 3e5)
    open_tab(page, "What was read?", "Double-click")
    expect(page.get_by_role("textbox", name="Cache")).to_have_value("300 kbit")
    grid = edit_first_cache(page, "2")
    expect_caches(page, 2e6, 3e5)
    expect(grid.get_by_test_id("glide-cell-5-0")).to_have_text("✎ cache")
    type_in(page, "Cache", "0")
    expect_caches(page, 0, 0)
    expect(grid.get_by_test_id("glide-cell-1-0")).to_have_text("0")
    page.reload()
    for button, bits in (("Undo", (2e6, 3e5)), ("Undo", (3e5, 3e5)), ("Redo", (2e6, 3e5))):
        page.get_by_role("button", name=button, exact=True).click()
        expect_caches(page, *bits)


def test_a_long_name_widens_nothing_and_too_large_a_file_is_told_why(visit, tmp_path):
    name = "W" * 300
    rows = [
        [*LOG_ROWS[0], name],
        *([slot, device + name, task + name, 1] for slot, device, task in LOG_ROWS[1:]),
    ]
    page = opened_with(visit, {f"{name[:200]}.csv": rows}, viewport=PHONE)
    upload_wrong = {f"{name[:199]}.csv": [[name, "b"], [1, 2]]}
    widest = "nodes => Math.max(...nodes.map(node => node.scrollWidth))"
    for tab, shows in (
        ("What can I download?", "The same in Python"),
        ("What was read?", "Preview and columns"),
    ):
        open_tab(page, tab, shows)
        assert page.get_by_test_id("stMain").evaluate_all(widest) <= PHONE["width"]
        assert page.locator("td, th").evaluate_all(widest) <= PHONE["width"]
    upload(page, upload_wrong)
    expect(page.get_by_text("Not in use yet")).to_be_visible()
    wait_until_still(page)
    assert page.locator("[data-testid=stMain], td, th").evaluate_all(widest) <= PHONE["width"]
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(250_000_000)
    (small := tmp_path / "small.csv").write_text(as_text(LOG_ROWS))
    page.locator("input[type=file]").set_input_files([small, huge])
    expect(page.get_by_text("small.csv (request log)")).to_be_visible()
    wait_until_still(page)
    expect(reason := page.get_by_text("huge.csv was not used: it has 250 MB")).to_be_visible()
    page.get_by_role("button", name="Start over").click()
    expect(reason).to_have_count(0)

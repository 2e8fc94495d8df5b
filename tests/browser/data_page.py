"""Working the Your data page."""

from playwright.sync_api import expect

from tests.browser.live import wait_for_hz
from tests.data_tabs import tab_of
from tests.tables import as_text


def upload(page, files):
    """`files` maps each name to rows or bytes."""
    contents = {
        name: as_text(data).encode() if isinstance(data, list) else data for name, data in files.items()
    }
    # The zone of the last drop lingers until its run has ended.
    expect(page.locator("input[type=file]")).to_have_count(1)
    page.locator("input[type=file]").set_input_files(
        [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            for name, data in contents.items()
        ]
    )


def opened_with(visit, files, **options):
    page = visit("/Your_data", **options)
    upload(page, files)
    return page


def answer_hz(page, figure="bandwidth"):
    return float(page.get_by_test_id("answer").get_attribute(f"data-{figure}-hz"))


def expect_answer(page, hz):
    wait_for_hz(page, "[data-testid=answer]", "bandwidthHz", hz)
    wait_until_still(page)


def wait_until_still(page):
    expect(page.locator("button", has_text="Cancel")).to_have_count(0)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def open_tab(page, name, shows):
    """`name` is a tab, or a question that is folded on one."""
    expect(page.get_by_test_id("answer")).to_be_visible()
    wait_until_still(page)
    page.get_by_role("tab", name=tab_of(name), exact=True).click()
    panel = page.get_by_role("tabpanel", name=tab_of(name), exact=True)
    if name != tab_of(name):
        expect(fold := panel.locator("details", has=page.locator("summary", has_text=name))).to_be_visible()
        wait_until_still(page)
        if fold.get_attribute("open") is None:
            fold.locator("summary").first.click()
    expect(panel).to_contain_text(shows)
    wait_until_still(page)
    return panel


def type_in(page, label, text):
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")


def edit_first_cache(page, text):
    grid = page.get_by_test_id("stDataFrame").first
    grid.click(position={"x": 20, "y": 52})
    expect(grid.get_by_test_id("glide-cell-0-0")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("ArrowRight")
    expect(grid.get_by_test_id("glide-cell-1-0")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    page.locator("#portal input").fill(text)
    page.keyboard.press("Enter")
    return grid


def choose(page, label, option):
    wait_until_still(page)
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def download(page, label):
    wait_until_still(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()

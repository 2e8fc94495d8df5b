import gzip

from playwright.sync_api import expect

from scripts.harness import go_to
from tests.browser.data_page import answer_hz, expect_answer, open_tab, opened_with, type_in, upload
from tests.log_forms import COMMON, FORMS, lines
from tests.tables import LOG_ROWS

NEW_FORMS = (
    "combined",
    "rotated",
    "squid",
    "iis",
    "cloudfront",
    "zeek",
    "nested json",
    "parquet",
    "ratings",
    "row names",
)


def test_each_new_form_loads_by_a_drop(visit):
    page = opened_with(visit, {"log.csv": LOG_ROWS})
    panel = open_tab(page, "What was read?", "log.csv: 5 requests")
    for number, form in enumerate(NEW_FORMS):
        content = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
        upload(page, {f"log{number}": gzip.compress(content) if number % 2 else content})
        expect(panel).to_contain_text(f"log{number}: 4 requests by 2 devices for 2 tasks in 4 slots")
        expect(page.get_by_text(f"Your files: log{number} ")).to_be_visible()
    first, *others = lines(COMMON).encode().splitlines(keepends=True)
    upload(page, {"access": b"".join(others), "access1": gzip.compress(first)})
    expect(panel).to_contain_text("and 1 more file: 4 requests by 2 devices")


def test_one_click_gets_past_each_dead_end(visit):
    crowd = [LOG_ROWS[0], *([n, f"d{n}", "t"] for n in range(2001))]
    page = opened_with(visit, {"crowd.csv": crowd})
    page.get_by_role("button", name="Keep the busiest 2,000 devices").click()
    type_in(page, "Busiest devices", "3")
    expect(page.get_by_text("3 of 2,001 devices")).to_be_visible()
    page.get_by_role("button", name="Start over").click()
    expect(page.get_by_text("Drop your files")).to_be_visible()
    trace = "time,item\n" + "".join(
        f"{3600 * n},{name}\n" for n, name in enumerate(["Brněnec", "Třebeš"] * 3)
    )
    upload(page, {"trace.csv": trace.encode("cp1250")})
    expect(page.get_by_role("button", name="cp1252: Brnìnec, Tøebeš")).to_be_visible()
    expect(page.get_by_role("button", name="cp1250: Brněnec, Třebeš")).to_be_visible()
    page.get_by_role("button", name="Read it as one device").click()
    page.get_by_role("button", name="Use slots of 1 h").click()
    open_tab(page, "What was read?", "6 requests by 1 device for 2 tasks in 6 slots")


def test_work_outlives_a_reload_for_its_browser_alone_until_it_is_forgotten(visit):
    page = opened_with(visit, {"mine.csv": LOG_ROWS})
    type_in(page, "Cache", "0")
    type_in(page, "Energy per slot", "0")
    expect_answer(page, edited_hz := answer_hz(page, "mec"))
    page.reload()
    expect_answer(page, edited_hz)
    expect(page.get_by_role("textbox", name="Cache")).to_have_value("0")
    stranger = visit(page.url)
    expect(stranger.get_by_text("Drop your files")).to_be_visible()
    go_to(page, "Explore")
    page.wait_for_url("**mode=data**")
    page.reload()
    expect(page.get_by_test_id("mode-data")).to_have_attribute("aria-pressed", "true")
    go_to(page, "Your data")
    page.get_by_role("button", name="Start over").click()
    expect(page.get_by_text("Drop your files")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Drop your files")).to_be_visible()

from playwright.sync_api import expect

import mecdash
from scripts.harness import go_to, settle
from tests.browser.live import number, query, type_value

# Each of four devices takes 7.5 MHz, so three fit.
FOUR = "/?devices=4&tasks=6&input=200kbit&alpha=3&cache=0&energy=0&multicast=0&carrier=25MHz"


def test_explores_line_leads_to_the_commands_answer_whose_advice_can_be_tried_and_undone(visit):
    page = visit(FOUR)
    line, answer = page.get_by_test_id("fit-line"), page.get_by_test_id("fit-answer")
    expect(line).to_contain_text("3 devices fit")
    line.get_by_role("link").click()
    expect(page.locator(".fit")).to_have_attribute("data-whole", "true")
    expect(answer).to_contain_text("No: a crowd of 4 does not fit")
    expect(page.get_by_test_id("fit-mark")).to_be_empty()
    for name, found in mecdash.capacity(settle(page).url)["policies"].items():
        assert number(page, f"capacity-{name}") == found["capacity"]
    expect(page.locator(".device[data-late]")).to_have_count(1)

    page.get_by_test_id("try-carrier").click()
    expect(page.get_by_test_id("choice-carrier")).to_have_value("5g-100")
    expect(answer).to_contain_text("a crowd of 4 fits")
    assert number(page, "capacity-unicast") == 7
    page.get_by_role("button", name="Undo the change").click()
    expect(answer).to_contain_text("No: a crowd of 4 does not fit")

    type_value(page, "devices", "2")
    expect(answer).to_contain_text("a crowd of 2 fits")
    go_to(page, "Explore")
    assert (query(settle(page))["devices"], query(page)["carrier"]) == ("2", "25MHz")

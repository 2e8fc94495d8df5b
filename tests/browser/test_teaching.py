import re

import pytest
from playwright.sync_api import expect

import mecdash
from mecdash.explore.lessons.loading import all_lessons
from mecdash.explore.view.presets import FIRST_VIEW
from mecdash.model.setting import PARAMETERS
from scripts.harness import drag, go_to, settle
from tests.browser.live import (
    RELEASED,
    assert_shows_theory,
    download,
    number,
    open_view,
    query,
    use_tool,
    walk_lessons,
)

LESSONS, _ = all_lessons()


def test_the_lessons_that_wait_for_a_solver_or_a_simulation_are_walked_by_predicting(visit):
    """test_site.py walks every lesson, with these answers computed beforehand."""
    names = ("unequal-devices", "repeats", "mean-and-peak")
    walk_lessons(visit(f"/Lessons?lesson={names[0]}"), {name: LESSONS[name] for name in names})


def test_a_step_opens_from_its_address_and_its_sliders_are_live(visit):
    page = settle(visit("/Lessons?lesson=four-routes&step=2"))
    assert number(page, "ratio") == pytest.approx(0.9)
    drag(page, "cache", 1, moves=3)
    page.mouse.up()
    assert number(settle(page), "ratio") == 0
    page.reload()
    expect(page.get_by_test_id("lesson")).to_have_attribute("data-step", "four-routes 2")
    assert number(settle(page), "ratio") == 0
    page.get_by_role("button", name="Reset sliders").click()
    expect(page.get_by_test_id("moved")).to_be_hidden()
    assert number(settle(page), "ratio") == pytest.approx(0.9)


def test_a_lecturer_adds_a_lesson_and_hears_of_a_faulty_one(visit, own_dashboard, tmp_path):
    lesson = 'title = "Mine"\n[[steps]]\nset = { devices = 9 }\ntext = "<b>{devices}</b> devices"'
    (tmp_path / "mine.toml").write_text(lesson)
    (tmp_path / "broken.toml").write_text(lesson.replace("{devices}", "{nonsense}"))
    with own_dashboard("--lessons", str(tmp_path)) as server:
        page = visit(f"{server.url}/Lessons?lesson=mine")
        expect(page.get_by_test_id("lesson")).to_contain_text("<b>9</b> devices")
        expect(page.get_by_test_id("notices")).to_contain_text("broken.toml: step 1")


def test_present_mode_shows_only_what_was_chosen_and_plays_until_it_is_left(visit):
    page = visit("/?present=1&sliders=energy&charts=headline,split&play=energy")
    expect(page.get_by_test_id("slider-energy")).to_be_visible()
    for hidden in ("slider-cache", "chart-map", "mode-unequal"):
        expect(page.get_by_test_id(hidden)).to_be_hidden()
    expect(page.get_by_role("link", name="Solvers")).to_be_hidden()
    size = "node => parseFloat(getComputedStyle(node).fontSize)"
    presented = page.get_by_test_id("ratio").evaluate(size)
    for _ in range(3):
        value = page.get_by_test_id("value-energy")
        expect(value).not_to_have_value(value.input_value())
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("chart-map")).to_be_visible()
    expect(page.get_by_role("link", name="Solvers")).to_be_visible()
    assert presented > 1.3 * page.get_by_test_id("ratio").evaluate(size)


def test_the_present_dialog_writes_its_choices_into_the_address_and_back_shows_the_navigation(visit):
    go_to(page := visit("/Your_data"), "Explore")
    use_tool(settle(page), "Present")
    page.get_by_role("checkbox", name="Region map").uncheck()
    page.get_by_role("button", name="Start").click()
    shown = query(settle(page))
    assert shown["present"] == "1" and "map" not in shown["charts"] and "system" in shown["charts"]
    expect(page.get_by_role("link", name="Solvers")).to_be_hidden()
    page.go_back()
    expect(page.get_by_text("Drop your files")).to_be_visible()
    expect(page.get_by_role("link", name="Solvers")).to_be_visible()


def test_present_mode_leaves_its_curves_room(visit):
    page = settle(visit("/?present=1"))
    for width, height in ((1366, 768), (1920, 1080), (1280, 800)):
        page.set_viewport_size({"width": width, "height": height})
        for charts in ({"charts": "headline,map,split,gain"}, {"charts": "headline,split,gain,formula"}):
            curves = settle(open_view(page, {"present": 1} | charts)).locator(
                ".column > .plot:visible .nsewdrag"
            )
            heights = curves.evaluate_all("areas => areas.map(area => area.getBoundingClientRect().height)")
            assert min(heights) > 60


def test_a_presented_lesson_fits_a_small_projector(visit):
    page = settle(visit("/Lessons?present=1", viewport={"width": 1280, "height": 720}))
    steps = [{"lesson": name, "step": at + 1} for name in LESSONS for at in range(len(LESSONS[name].steps))]
    crowded = {"lesson": "four-routes", "step": 4, "charts": "headline,system,split,along"}
    for step in (*steps, crowded):
        settle(open_view(page, step | {"present": 1}))
        for chart in page.locator(".column > .plot:visible .frame").all():
            assert chart.bounding_box()["height"] > 100, step
        bottoms = "cards => cards.map(card => card.getBoundingClientRect().bottom)"
        assert max(page.locator(".card:visible").evaluate_all(bottoms)) <= 720, step


def test_with_reduced_motion_nothing_plays_until_asked(visit):
    page = settle(visit("/?play=cache", reduced_motion="reduce"))
    page.wait_for_timeout(1500)
    assert_shows_theory(page, FIRST_VIEW)
    page.get_by_test_id("play-cache").click()
    expect(page.get_by_test_id("value-cache")).not_to_have_value("220 Mbit")


def test_a_handout_works_from_disk_with_no_network(visit, tmp_path):
    page = settle(visit(RELEASED))
    use_tool(page, "Handout")
    page.get_by_label("Slider in the handout").select_option("energy")
    download(page, page.get_by_role("button", name="Download")).save_as(tmp_path / "handout.html")
    handout = visit((tmp_path / "handout.html").as_uri(), offline=True)
    expect(handout.locator("[data-testid=chart-map] .hm image")).to_be_visible()
    assert_shows_theory(handout, FIRST_VIEW)
    picture = handout.locator("[data-testid=chart-map] .hm image").evaluate("node => node.href.baseVal")
    drag(handout, "energy", 0.2, moves=5, pause_ms=30)
    expect(handout.get_by_test_id("value-energy")).not_to_have_value("200 J")
    handout.wait_for_timeout(300)
    energy_j = PARAMETERS["energy"].parse(handout.get_by_test_id("value-energy").input_value())
    assert_shows_theory(handout, FIRST_VIEW.with_values({"energy": energy_j}))
    assert handout.locator("[data-testid=chart-map] .hm image").evaluate("n => n.href.baseVal") != picture


def test_the_animation_steps_plays_and_settles_on_the_expectation(visit):
    page = visit("/One_slot?mode=identical")
    counter, mean = page.get_by_test_id("slot-counter"), page.get_by_test_id("chart-running-mean")
    expect(counter).to_contain_text("Slot 1 of")
    assert 0 < number(page, "multicast_hz") <= number(page, "unicast_hz")
    page.get_by_role("button", name="Step").click()
    expect(counter).to_contain_text("Slot 2 of")
    page.get_by_label("Speed").select_option("fast")
    page.get_by_role("button", name="Play").click()
    page.get_by_role("button", name="Pause").click()
    paused_at = counter.inner_text()
    page.wait_for_timeout(400)
    assert counter.inner_text() == paused_at
    page.get_by_role("button", name="Play").click()
    expect(mean).to_have_attribute("data-slots", "2000")
    theory = mecdash.symmetric(FIRST_VIEW)
    expected_hz = theory["whole_task_ratio"] * theory["mec_hz"]
    assert float(mean.get_attribute("data-expected")) == pytest.approx(expected_hz)
    assert float(mean.get_attribute("data-mean")) == pytest.approx(expected_hz, rel=0.02)


def test_the_animations_seed_decides_its_requests_and_any_policy_can_serve_them(visit):
    def choose_seed(seed, before_hz):
        page.get_by_label("Seed of the requests").fill(str(seed))
        page.keyboard.press("Enter")
        expect(page.get_by_test_id("mec_hz")).not_to_have_attribute("data-value", before_hz)
        return page.get_by_test_id("mec_hz").get_attribute("data-value")

    page = visit("/One_slot?seed=1&mode=unequal&solver=auto&repeat=0.9")
    first_hz = page.get_by_test_id("mec_hz").get_attribute("data-value")
    assert choose_seed(1, choose_seed(2, first_hz)) == first_hz
    page.get_by_role("combobox", name="Policy").click()
    page.get_by_role("option", name="edge-only", exact=True).click()
    expect(page.get_by_test_id("multicast_hz")).to_have_attribute("data-value", first_hz)
    assert query(page)["policy"] == "edge-only"


def test_on_the_slider_of_repeats_the_plan_and_lru_cross(visit):
    def savings(chance):
        words = page.get_by_test_id("chart-policies").locator(".summary")
        expect(words).to_contain_text(f"At a chance of {chance}:")
        return [float(text) for text in re.findall(r"saves (\S+) %", words.inner_text())]

    page = visit("/Lessons?lesson=repeats")
    plan, lru, _ = savings(0)
    assert plan > lru
    drag(page, "repeat", 1, moves=5)
    plan, lru, _ = savings(0.95)
    assert plan < lru


def test_the_publish_button_gives_a_site_that_opens_on_the_setting(visit, tmp_path):
    page = settle(visit("/?devices=7"))
    use_tool(page, "Publish")
    with page.expect_download(timeout=240_000) as started:
        page.get_by_role("button", name="Download").click()
        expect(page.get_by_text("Solving the lessons and presets")).to_be_visible()
    started.value.save_as(tmp_path / "site.html")
    site = settle(visit((tmp_path / "site.html").as_uri(), offline=True))
    assert_shows_theory(site, FIRST_VIEW.with_values({"devices": 7}))
    site.get_by_role("link", name="Lessons").click()
    expect(site.get_by_test_id("lesson")).to_have_attribute("data-ready", "true")

"""The published page, from disk and with the network off. It shares its code with Explore."""

import csv
import io
import itertools
import json
import re
import subprocess
import sys
from urllib.parse import urlencode

import numpy as np
import pypdfium2
import pytest
from playwright.sync_api import expect

import mecdash
from mecdash.explore.lessons.loading import all_lessons
from mecdash.explore.lessons.steps import add_lessons
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.publish.page import site_html
from mecdash.explore.view.presets import FIRST_VIEW, PRESETS
from mecdash.explore.view.state import View, parse_view
from mecdash.model.errors import InputError
from mecdash.model.setting import PARAMETERS, SLIDERS, setting_from
from mecdash.model.symmetric import closed_form
from scripts.harness import PHONE, drag, settle, wait_for
from tests.browser.live import (
    RELEASED,
    assert_accessible,
    assert_shows_theory,
    assert_thumb_and_chart_in_view,
    choose_preset,
    download,
    from_menu,
    number,
    numbers,
    open_more,
    open_view,
    query,
    read_pdf,
    saved_as_pdf,
    solver_hz,
    type_value,
    url_setting,
    use_tool,
    walk_lessons,
)
from tests.manual import only_command

MARKUP = "</script><img src=x onerror=alert(1)><!-- $x$ &amp;"


@pytest.fixture(scope="session")
def folder(once):
    def publish(folder):
        (own := folder / "lessons").mkdir()
        lesson = (
            f"title = '{MARKUP}'\n[[steps]]\nset = {{ devices = 9 }}\ntext = '{MARKUP} "
            f"{{devices}} {{solver_saved}}'"
        )
        (own / "__proto__.toml").write_text(lesson)
        command = [*only_command("teaching.md"), "-o", folder / "site", "--lessons", own, "--json"]
        printed = subprocess.run([sys.executable, "-m", "mecdash", *command], capture_output=True, check=True)
        assert json.loads(printed.stdout) == {"output": str(folder / "site"), "files": ["index.html"]}

    return once("published", publish)


@pytest.fixture
def site(visit, folder):
    def open_site(address=RELEASED[1:], **options):
        return settle(visit((folder / "site" / "index.html").as_uri() + address, offline=True, **options))

    return open_site


def seeded_settings(count):
    """Every other one lies on a border, or one floating-point step beside it."""
    rng = np.random.default_rng(13)
    for index in range(count):
        values = {name: value * 10 ** rng.uniform(-1.2, 1.2) for name, value in View().values().items()}
        values = View().values() | {name: values[name] for name in list(PARAMETERS)[:11]}
        values |= {name: int(np.ceil(values[name])) for name in ("devices", "tasks")}
        work, size = values["input"] * values["cycles-per-bit"], values["tasks"] * values["input"]
        task_j = values["mu"] * work * values["cpu"] ** 2
        borders = [
            ("alpha", 1.0),
            ("cpu", work / values["deadline"]),
            ("cpu", work / values["deadline"] / abs(1 - 1 / values["alpha"])),
            ("energy", task_j),
            ("energy", task_j * values["cache"] / size),
            ("cache", size),
            ("cache", size * values["alpha"]),
        ]
        if index % 2:
            name, value = borders[index // 2 % len(borders)]
            values[name] = float(np.nextafter(value, value * rng.choice([0, 1, 2])))
        if index % 50 == 0:
            values[("cache", "energy", "mu", "cycles-per-bit")[index // 50 % 4]] = 0
        yield setting_from(values)


def test_it_is_small_and_equals_python_on_ten_thousand_addresses(site, folder):
    assert (folder / "site" / "index.html").stat().st_size < 3e6
    settings = list(seeded_settings(10_000))
    columns = {name: [each.value(name) for each in settings] for name in PARAMETERS}
    addresses = [urlencode({name: each.value(name) for name in PARAMETERS}) for each in settings]
    page = site()
    found = page.evaluate(
        """async (addresses) => {
          const { closedFormRow } = await import("mecdash/explore/formulas.js");
          const { parametersOf, parseView } = await import("mecdash/explore/address.js");
          const { controls } = document.querySelector(".md").app.store;
          return JSON.stringify(addresses.split(" ").map((address) => {
            const row = closedFormRow(parseView(controls, parametersOf(address)).view.values);
            return [row.region, row.ratio, row.bandwidth_hz, row.mec_hz, row.multicast_ratio, ...row.shares];
          }));
        }""",
        " ".join(addresses),
    )
    form = closed_form(FIRST_VIEW, columns)
    expected = np.c_[
        form.region, form.ratio, form.bandwidth_hz, form.mec_hz, form.multicast_ratio, form.shares
    ]
    np.testing.assert_allclose(json.loads(found), expected, rtol=1e-9, atol=0)
    assert (
        min(
            np.bincount(
                form.region,
            )
        )
        > 100
    )
    for setting in settings[:12]:
        assert_shows_theory(open_view(page, View(setting).query()), setting)


def test_it_reads_and_writes_values_as_python_does(site):
    texts = [
        "0",
        "-0",
        "-1",
        "2.5",
        ".5",
        "5.",
        "+3",
        "1e3",
        "1E-27",
        "1e60",
        "1e-60",
        "1e9999",
        "nan",
        "inf",
        "0x10",
        "1,5",
        "٣",
        "３",
        "3x",
        "3×",
        "2001",
        "0.96",
        "11",
    ]
    texts += [
        "28MB",
        "28mb",
        "28Mb",
        "3KiB",
        "2.4ghz",
        "20ms",
        "20µs",
        "1.5min",
        "2mJ",
        "2MJ",
        "2mj",
        "7kg",
        "2bit/s/Hz",
        "3constructor",
    ]
    texts += ["", " 110 GHz ", "−1", "10 cycles/bit", "0.1234567890123456789Gbit", "9" * 81]
    pairs = [(name, text) for name in PARAMETERS for text in texts]
    found = site().evaluate(
        """async (pairs) => {
          const { parseView, queryOf } = await import("mecdash/explore/address.js");
          const { controls, defaults } = document.querySelector(".md").app.store;
          return pairs.map(([name, text]) => {
            const { view, notices } = parseView(controls, { [name]: text }, defaults);
            return notices.length ? null : queryOf(controls, view, defaults);
          });
        }""",
        pairs,
    )
    for (name, text), written in zip(pairs, found, strict=True):
        try:
            expected = View(FIRST_VIEW.with_values({name: PARAMETERS[name].parse(text)})), []
        except InputError:
            expected = None
        assert (written and parse_view(written)) == expected, (name, text)


def test_a_typed_number_without_a_unit_takes_the_likely_one(site):
    page = site()
    for name, shown, typed, meant in [
        ("cache", "220Mbit", "300", 300e6),
        ("cache", "220Mbit", "300 bit", 300),
        ("cache", "220Mbit", "0", 0),
        ("cache", "0", "300", 300e6),
        ("cache", "220Mbit", "100Tbit", 1e14),
        ("cpu", "50GHz", "3", 3e9),
        ("cpu", "50GHz", "2.4e9", 2.4e9),
        ("energy", "1.7kJ", "900", 900),
        ("alpha", "3", "2x", 2),
        ("devices", "20", "3", 3),
    ]:
        type_value(open_view(page, {name: shown}), name, typed)
        assert url_setting(settle(page)).value(name) == meant
        expect(page.get_by_test_id(f"slider-{name}")).to_have_attribute(
            "aria-valuetext", PARAMETERS[name].format(meant)
        )


def test_extreme_addresses_are_drawn(site):
    page = site("?charts=headline,advice,map,split,formula")
    for name in list(PARAMETERS)[:11]:
        for extreme in ("0", "1e-30", "1e30"):
            open_view(page, {name: extreme, "charts": "headline,advice,map,split,formula"})
            assert 0 <= number(page, "ratio") <= 1
            assert not any(
                word in page.locator(".md").inner_text() for word in ("NaN", "Infinity", "undefined")
            )


def test_the_maps_borders_part_pythons_regions_and_miss_none(site):
    page = site()
    for axes in (("cache", "cpu"), ("alpha", "energy"), ("tasks", "cpu")):
        check_borders(settle(open_view(page, dict(zip("xy", axes, strict=True)))), axes)


def check_borders(page, axes):
    heat, border = page.locator("[data-testid=chart-map] .area").evaluate(
        "area => area.data.map(({x, y}) => [x, y])"
    )
    low, high = (np.array([heat[0][end], heat[1][end]]) for end in (0, -1))

    def regions(points):
        places = (low + points * (high - low)).T
        values = {name: at if name == "alpha" else 10**at for name, at in zip(axes, places, strict=True)}
        return closed_form(FIRST_VIEW, values).region

    line = (np.array(border, dtype=float).T - low) / (high - low)
    drawn = np.concatenate([line[:-1] + share * np.diff(line, axis=0) for share in (0, 0.25, 0.5, 0.75)])
    drawn = drawn[~np.isnan(drawn[:, 0])]
    # A thousandth of the map is less than half a pixel.
    around = [regions(drawn + 1e-3 * np.array(way)) for way in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    assert np.ptp(around, axis=0).all()
    starts = np.random.default_rng(0).uniform(0.01, 0.99, (20_000, 2))
    crossing = starts[regions(starts) != regions(starts + 0.004)]
    assert len(crossing) > 50
    assert np.linalg.norm(crossing[:, None] - drawn, axis=2).min(axis=1).max() < 0.012


def test_every_lesson_is_walked_and_a_lecturers_text_stays_text(site):
    page = site()
    page.get_by_role("link", name="Lessons").click()
    walk_lessons(page, all_lessons()[0])
    page.get_by_role("button", name="Next lesson").click()
    expect(page.get_by_test_id("lesson").locator(".words")).to_contain_text(f"{MARKUP} 9 42.")
    assert page.get_by_label("Lesson", exact=True).locator("option:checked").last.inner_text() == MARKUP
    assert page.locator(".md img").count() == 0
    page.go_back()
    assert query(settle(page))["lesson"] == list(all_lessons()[0])[-1]


def test_one_slot_plays_the_tours_plan_and_links_back(site):
    page = site()
    page.get_by_role("link", name="One slot").click()
    expect(page.get_by_test_id("slot-counter")).to_contain_text("Slot 1 of")
    page.get_by_role("button", name="Step").click(click_count=4)
    expect(page.get_by_test_id("slot-counter")).to_contain_text("Slot 2 of")
    assert 0 < number(page, "multicast_hz") <= number(page, "unicast_hz")
    assert_accessible(page)
    page.get_by_role("link", name="Lessons").click()
    expect(page.get_by_test_id("planner-hz")).to_be_visible()


def test_the_solver_is_there_for_presets_only_and_says_so(site):
    page = site()
    for preset in PRESETS.values():
        choose_preset(page, preset.label)
        expect(page.get_by_test_id("notices")).to_contain_text(preset.note)
        assert_shows_theory(settle(page), preset.setting, has_split=preset.mode == "identical")
        best = mecdash.solve(View(preset.setting, preset.mode).scenario(None), iterations=30)
        assert best.lower_bound_hz * (1 - 1e-9) <= solver_hz(page) <= 1.02 * best.bandwidth_hz
        expect(page.locator(".asides")).to_contain_text("computed at publishing")
    page.get_by_test_id("slider-cache").press("ArrowRight")
    expect(page.get_by_test_id("solver")).to_contain_text("for the presets and lessons only")
    assert_shows_theory(settle(page), url_setting(page))


def test_the_best_single_change_is_pythons_and_can_be_tried(site):
    page = site()
    for changes in ({}, {"cpu": 2e11}, {"energy": 1000}, {"alpha": 0.5}):
        setting = FIRST_VIEW.with_values(changes)
        moves = [("cache", 2), ("energy", 2), ("cpu", 2), ("cpu", 0.5)]
        others = [setting.with_values({name: times * setting.value(name)}) for name, times in moves]
        best = min(others, key=lambda other: mecdash.symmetric(other)["ratio"])
        words = open_view(page, View(setting).query()).get_by_test_id("best-change")
        expect(words).to_contain_text(f"{100 * (1 - mecdash.symmetric(best)['ratio']):.1f} %")
        page.get_by_role("button", name="Try it").click()
        assert url_setting(settle(page)) == best
    expect(open_view(page, {"cache": "6Gbit"}).get_by_test_id("best-change")).to_have_text("none is needed.")


def test_advice_goes_past_a_sliders_end_and_opens_with_the_regions_name(site):
    page = site()
    choose_preset(page, "VR headsets")
    type_value(page, "tasks", "1000")
    type_value(page, "cache", "40MB")
    expect(page.get_by_test_id("scene")).to_contain_text("a scene that does not change")
    for _ in range(5):
        before = mecdash.symmetric(url_setting(settle(page)))
        region = page.get_by_test_id("formula").locator("b").inner_text()
        expect(page.get_by_test_id("limit")).to_contain_text(region)
        if before["ratio"]:
            page.get_by_role("button", name="Try it").click()
            assert mecdash.symmetric(url_setting(settle(page)))["ratio"] < before["ratio"]
    assert before["ratio"] == 0
    open_view(page, {"cache": "1bit", "alpha": "1", "tasks": "100000"})
    expect(page.get_by_test_id("best-change")).to_contain_text("1.5 Tbit would raise the saving to 100.0")
    expect(page.get_by_test_id("scene")).not_to_contain_text("scene")


def test_no_control_changes_what_was_not_chosen(site):
    page = site("?devices=7", viewport={"width": 1366, "height": 600})
    own = url_setting(page)
    page.get_by_text("Presets", exact=True).press("ArrowDown")
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("button", name=PRESETS["paper"].label)).to_be_focused()
    page.keyboard.press("Escape")
    area = page.locator("[data-testid=chart-map] .area")
    whole = area.evaluate("area => area._fullLayout.xaxis.range")
    page.locator("[data-testid=chart-map] .frame").hover()
    top = page.evaluate("scrollY")
    page.mouse.wheel(0, 100)
    wait_for(page, "top => scrollY > top", top)
    assert url_setting(settle(page)) == own
    assert area.evaluate("area => area._fullLayout.xaxis.range") == whole
    use_tool(page, "Pin A")
    page.get_by_role("button", name="Reset", exact=True).click()
    view = parse_view(query(settle(page)))[0]
    assert (view.setting, view.pin.setting) == (PRESETS["tour"].setting, own)


def test_a_swipe_over_the_map_scrolls_and_one_from_the_dot_drags_it(site):
    page = site(viewport=PHONE, has_touch=True)
    screen = page.context.new_cdp_session(page)

    def swipe_up(x, y):
        for kind, up in (("Start", 0), ("Move", 20), ("Move", 40), ("Move", 60), ("Move", 60)):
            points = [{"x": x, "y": y - up}]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    dot = page.get_by_test_id("map-marker").bounding_box()
    swipe_up(dot["x"] + 8, dot["y"] + 8)
    dragged = url_setting(settle(page))
    assert dragged.cpu_hz > FIRST_VIEW.cpu_hz and page.evaluate("scrollY") == 0
    swipe_up(dot["x"] - 70, dot["y"] + 8)
    wait_for(page, "scrollY > 0")
    assert url_setting(settle(page)) == dragged


def test_rounding_errors_are_no_difference_and_a_stand_in_for_the_plan_is_named(site):
    page = site("?alpha=3.000000000000003&pin=alpha%3D3")
    expect(page.get_by_test_id("comparison").get_by_role("cell", name="0 pts", exact=True)).to_be_visible()
    assert "e-" not in page.get_by_test_id("comparison").inner_text()
    picked = page.get_by_label("What the map shows").locator("option:checked")
    for change, name, source in (
        (lambda: page.get_by_test_id("mode-unequal").click(), "Theory (no plan)", b",theory"),
        (lambda: choose_preset(page, "Three classes"), "Solver's plan", b",auto"),
    ):
        change()
        expect(picked).to_have_text(name)
        assert download(page, from_menu(page, "map", "as CSV")).path().read_bytes().endswith(source)


def test_an_address_changes_only_what_it_names_of_the_published_setting(visit, tmp_path):
    setting = PRESETS["gaming"].setting
    path = tmp_path / "index.html"
    add_lessons(parts := Parts(), all_lessons()[0], {}, {}, {})
    path.write_text(site_html(parts.new, View(setting)), encoding="utf-8")
    for address, expected in (
        ("present=1", setting),
        ("devices=3", setting.with_values({"devices": 3})),
        (urlencode(View().query()), FIRST_VIEW),
    ):
        assert url_setting(settle(visit(f"{path.as_uri()}?{address}", offline=True))) == expected


def test_the_tour_moves_the_model_and_puts_it_back(site):
    page = site("?devices=7")
    page.get_by_role("button", name="Tour").click()
    assert number(settle(page), "ratio") == 1 and numbers(page, "split") == [0, 0, 0, 200]
    page.reload()
    assert_shows_theory(settle(page), FIRST_VIEW.with_values({"devices": 7}))
    page.get_by_role("button", name="Tour").click()
    for label in ("Next", "Next", "Next", "Finish"):
        page.get_by_test_id("tour").get_by_role("button", name=label).click()
    assert_shows_theory(settle(page), FIRST_VIEW.with_values({"devices": 7}))
    expect(page.get_by_test_id("tour")).to_be_hidden()


def test_a_term_explains_itself_on_hover_focus_and_tap(site):
    page = site(has_touch=True)
    tip = page.get_by_role("tooltip")
    for text, how, meaning in (
        ("Multicast", "hover", "One transmission"),
        ("βc", "focus", "cache can hold"),
        ("CPU speed", "tap", "Clock speed"),
    ):
        getattr(page.locator(".term").get_by_text(text, exact=True).first, how)()
        expect(tip).to_contain_text(meaning)
        expect(tip).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()


def test_it_is_accessible_and_on_a_phone_thumb_and_chart_share_the_screen(site):
    page = site("")
    assert url_setting(page) == PRESETS["tour"].setting
    assert_accessible(page)
    page.set_viewport_size(PHONE)
    for name in SLIDERS:
        assert_thumb_and_chart_in_view(open_view(page, {}), name, ".story ol")
    assert_thumb_and_chart_in_view(open_view(page, {}), "energy", "[data-testid=chart-map] .hm image")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_it_runs_in_a_sandboxed_frame(visit, folder):
    outer = folder / "course.html"
    outer.write_text(
        '<iframe sandbox=allow-scripts src="site/index.html?cache=0&energy=0" width=1200 height=700>'
    )
    frame = visit(outer.as_uri(), offline=True).frame_locator("iframe")
    expect(frame.get_by_test_id("ratio")).to_have_attribute("data-value", "1")
    frame.get_by_test_id("slider-cache").press("End")
    expect(frame.get_by_test_id("ratio")).to_have_attribute("data-value", "0")


def test_ticks_do_not_collide_after_a_resize(site):
    page = site(viewport={"width": 2400, "height": 1200})
    page.set_viewport_size({"width": 1020, "height": 700})
    for chart in ("map", "gain", "along"):
        ticks = settle(page).locator(f"[data-testid=chart-{chart}] .xtick text")
        boxes = ticks.evaluate_all("ticks => ticks.map((tick) => tick.getBoundingClientRect().toJSON())")
        assert len(boxes) > 1 and all(a["right"] < b["left"] for a, b in itertools.pairwise(boxes))


def test_every_chart_is_saved_as_svg_png_csv_and_vector_pdf(site):
    page = site()
    choose_preset(page, "Three classes")
    charts = ("map", "gain", "along", "split", "baselines", "routes")
    open_view(page, query(settle(page)) | {"charts": ",".join(charts)})
    for chart in charts:
        saved = {
            kind: download(page, from_menu(page, chart, f"as {kind}")).path().read_bytes()
            for kind in ("SVG", "PNG", "CSV")
        }
        assert saved["SVG"].startswith(b"<svg") and saved["PNG"].startswith(b"\x89PNG")
        header, *rows = csv.reader(io.StringIO(saved["CSV"].decode("utf-8-sig")))
        assert rows and all(len(row) == len(header) for row in rows)
        width_pt, text, grey = read_pdf(saved_as_pdf(page, chart))
        assert width_pt == 252 and len(text) > 20 and 0.03 < np.mean(grey < 240) < 0.9


def test_a_saved_map_says_what_it_holds_and_stays_readable_on_other_axes(site):
    page = site("?" + urlencode({"cache": "0", "y": "alpha", "pin": "cache=40Mbit&cpu=20GHz&alpha=2"}))
    svg = download(page, from_menu(page, "map", "as SVG")).path().read_text(encoding="utf-8")
    _, printed, _ = read_pdf(saved_as_pdf(page, "map", Vertical="log"))
    for text in ("".join(svg.split()), "".join(printed.split())):
        assert all(words in text for words in ("C=0bit", "τ=20ms", "C=40Mbit", "Thissetting", "sregions"))
        assert text.count("PinA") == 2
    assert set(re.findall("font-family: (\\w+)", svg)) == {"Arial"}
    assert svg.count('class="point"') == 2 and {"0.5", "1", "2", "5"} <= set(printed.split())
    assert "20ms" not in "".join(read_pdf(saved_as_pdf(page, "map", Caption="no"))[1].split())

    # On linear axes, four regions shrink into one corner.
    open_more(page).get_by_label("Map's vertical axis").select_option("cpu")
    with pypdfium2.PdfDocument(
        saved_as_pdf(settle(page), "map", Horizontal="linear", Vertical="linear")
    ) as pdf:
        text = pdf[0].get_textpage()
        boxes = []
        for word in ("Energy", "compute", "Cache-", "Nothing", "slow"):
            start, count = text.search(word).get_next()
            letters = np.array([text.get_charbox(start + n) for n in range(count)])
            boxes.append((letters.min(axis=0)[:2], letters.max(axis=0)[2:]))
    assert all((a[1] < b[0]).any() or (b[1] < a[0]).any() for a, b in itertools.combinations(boxes, 2))

    marks = page.locator("[data-testid=map-marker], [data-testid=gain-cursor], .dot:not(.solver)")
    for label, shown in (("Zoom in", 0), ("Reset zoom", 3)):
        for chart in ("map", "gain"):
            from_menu(page, chart, label).click()
        expect(marks.locator("visible=true")).to_have_count(shown)


def test_a_pdf_has_the_chosen_width_title_and_axes_and_its_routes_differ_in_grey(site):
    page = site(color_scheme="dark")
    drag(page, "cache", 0.7, moves=1)
    page.mouse.up()
    _, plain, _ = read_pdf(saved_as_pdf(page, "along"))
    width_pt, text, grey = read_pdf(
        saved_as_pdf(page, "along", Width="two", Title="yes", Horizontal="linear")
    )
    assert width_pt == 516 and "routes as cache C changes" in text and "changes" not in plain
    assert "100M" in plain and "200M" not in plain and "1G2G3G4G" in text.replace(" ", "")
    # The four routes' areas and the paper are the five commonest greys.
    commonest = np.sort(np.argsort(np.bincount(grey.ravel()))[-5:])
    assert commonest[-1] == 255 and np.diff(commonest).min() >= 20


def test_will_it_fit_has_the_settled_answer_of_each_venue(site):
    page = site("?page=will-it-fit")
    for venue, reply in {"stadium": "No: a crowd of 200", "game": "Yes: a crowd of 20", "tour": "No"}.items():
        page.get_by_test_id(f"venue-{venue}").click()
        expect(page.get_by_test_id("fit-answer")).to_contain_text(reply)
    expect(page.get_by_test_id("fit-changes")).to_contain_text("More cache")
    assert page.url.endswith("?page=will-it-fit")


def test_a_sweeps_figure_opens_offline_and_saves_both_panels_as_pdf(visit, tmp_path):
    rows = mecdash.sweep("mode=unequal&devices=2", "zipf=0,1", solvers=["greedy", "mec"], draws=3, jobs=1)
    mecdash.plot(rows, baseline="greedy", output=(path := tmp_path / "figure.html"))
    page = visit(path.as_uri(), offline=True)
    expect(page.locator(".scatterlayer .js-fill")).to_have_count(4)
    _, text, _ = read_pdf(saved_as_pdf(page, "sweep"))
    assert all(
        words in text for words in ("Zipf exponent", "Minus greedy", "edge-only", "3 random instances")
    )


def test_the_scaled_clock_is_never_mixed_with_a_solvers_figures(site):
    page = open_view(site(), View(mode="unequal").query())
    switch, rivals = page.get_by_test_id("value-clock"), page.get_by_test_id("chart-baselines")
    switch.select_option(label="scaled")
    expect(page.get_by_test_id("mode-identical")).to_have_attribute("aria-pressed", "true")
    assert_shows_theory(settle(page), FIRST_VIEW.with_values({"clock": "scaled"}))
    expect(page.get_by_test_id("solver")).to_contain_text("only a fixed clock")
    expect(page.get_by_test_id("system")).to_contain_text("7.5 GHz on route 2, 43.2 GHz on route 3")
    bars = ["edge-only", "fixed clock", "scaled clock", "coded multicast≤ 8,500"]
    expect(rivals.locator(".bar-row")).to_contain_text(bars)
    switch.select_option(label="fixed")
    expect(page.get_by_test_id("mode-unequal")).to_have_attribute("aria-pressed", "true")
    page.get_by_test_id("mode-identical").click()
    expect(rivals).to_contain_text(re.compile("Same as solver's plan: .*bound"))
    expect(rivals.locator(".bar-row", has_text="bound")).to_have_count(0)
    open_view(page, {"clock": "scaled", "mode": "unequal"})
    expect(switch.locator(":checked")).to_have_text("fixed")
    expect(rivals).to_be_hidden()

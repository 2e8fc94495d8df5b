import csv
import io
import re
from html.parser import HTMLParser

import numpy as np
import pytest

from mecdash import solve
from mecdash.charts.blocks import Chart, unpaired
from mecdash.charts.comparison import bandwidth_figure
from mecdash.charts.export import figure_csv
from mecdash.charts.plan import routes_blocks
from mecdash.charts.plan_figures import route_map_figure
from mecdash.charts.replay import timeline_figure
from mecdash.checks import capacity, compare
from mecdash.checks.check import Inputs
from mecdash.checks.report import Plan, report_html
from mecdash.checks.sweep.axis import Axis
from mecdash.checks.sweep.figures import maps
from mecdash.checks.sweep.grid import Sweep
from mecdash.checks.sweep.summary import summarise
from mecdash.checks.venue import Venue
from mecdash.files.notes import Notes
from mecdash.jobs.batch import in_process
from mecdash.solvers.planner import Planner
from mecdash.traffic.replay import replay_drawn
from tests.tables import CLEAN, HOSTILE_NAMES, LOG_ROWS, checked, imported

NAMES = [*HOSTILE_NAMES, "</script><b>"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += "" if self.lasttag in ("script", "style") else f" {data.strip()}"


def whole_report(name, scenario, log=None, code=""):
    inputs = Inputs(scenario, log, planner=Planner("greedy-full"), use="report")
    versus = checked("a-or-b", scenario, solver="greedy-full", pinned=scenario.replace(cache_bits=0))
    plan = Plan.of(scenario, inputs.planner.plan(scenario))
    return plan, Page(report_html(name, inputs, plan, Notes(), code, {"a-or-b": versus}))


def test_names_stay_text_in_a_report_that_loads_nothing():
    rows = [[slot, name, NAMES[(slot + k) % 6]] for slot in range(12) for k, name in enumerate(NAMES)]
    found = imported([LOG_ROWS[0], *rows], None, None)
    plan, page = whole_report(NAMES[0], found.scenario, found.log, f"load({NAMES[-1]!r})")
    assert not page.tags & {"img", "b"}
    assert page.addresses == ["data:,"]
    assert all(name in page.text for name in NAMES)

    blocks = [*plan.blocks(), *checked("replay", found.scenario, found.log, plan.result.routes).blocks()]
    charts = {block.name: block for block in unpaired(blocks) if isinstance(block, Chart)}
    for name in ("routes", "budgets", "energy"):
        table = csv.reader(io.StringIO(figure_csv(charts[name].figure).decode("utf-8-sig")))
        cells = {cell for row in table for cell in row}
        assert {NAMES[0], "**a**", "'=1+1"} <= cells and "=1+1" not in cells


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "change", [{"popularity": np.zeros((2, 2))}, {"cache_bits": 0, "energy_j": 0}, {"cache_bits": 1e12}]
)
def test_a_scenario_at_an_extreme_still_reads_well(change):
    words = re.findall(r"\w+", whole_report("plan", CLEAN.replace(**change))[1].text.lower())
    assert "bandwidth" in words and not {"nan", "inf", "none"} & set(words)


def test_a_report_on_large_data_says_where_to_ask_whether_it_fits(monkeypatch):
    assert "Devices that fit" in whole_report("plan", CLEAN)[1].text
    monkeypatch.setattr(capacity, "_MOST_REPORTED_PAIRS", 3)
    text = whole_report("plan", CLEAN)[1].text
    assert "Devices that fit" not in text and "run mecdash capacity" in text


def test_the_first_recommendation_names_what_is_still_coming():
    rows = [[slot, "a", f"t{slot // 5 % 4}"] for slot in range(400)]
    found = imported([LOG_ROWS[0], *rows], None, None)
    inputs = Inputs(found.scenario.replace(cache_bits=1.5e6, energy_j=0), found.log, use="page")
    first = compare.CHECK.preview(inputs, **compare.CHECK.defaults())
    # One request in five misses, and downloads 1.5 Mbit in 20 ms at 2 bit/s/Hz.
    assert first.headline == (
        "Devices should keep the results they used last (lru).",
        "That needs 7.5 MHz on average, 80.0 % less than downloading every result.",
    )
    assert first.is_usable and first.headline_note.endswith("Still coming: plan, adaptive and the bound.")


def test_the_policy_table_lists_each_devices_tasks_by_route():
    result = solve(CLEAN.replace(cache_bits=[2e6, 0], energy_j=[0, 1]), "greedy-full")
    assert routes_blocks(CLEAN, result.routes)[1][1:] == [
        ("André", "café", "–", "–"),
        ("Zoë", "–", "–", "café, map 2"),
    ]


def test_a_long_timeline_keeps_the_peak_and_the_mean():
    replay = replay_drawn(CLEAN, np.full((2, 2), 4), slots=20_000)
    figure = timeline_figure(replay, 1e8)
    peaks, means, *_ = figure.data
    assert len(peaks.y) <= 1000
    assert figure.layout.yaxis.title.text == "Bandwidth (MHz)"
    assert (1e6 * max(peaks.y), 1e6 * np.mean(means.y)) == pytest.approx((replay.peak_hz, replay.mean_hz))


def test_a_sweeps_map_puts_each_row_in_its_cell():
    sweep = Sweep(Venue(CLEAN), [Axis.parse("alpha=1:3:3"), Axis.parse("deadline=1:2:2")], {"mec": "mec"})
    (figure,) = maps(summarise(list(sweep.run(in_process)), "bandwidth"))
    cells = np.array(figure.data[0].z)
    assert cells / cells[0, 0] == pytest.approx(np.array([[1, 2, 3], [0.5, 1, 1.5]]))


def test_bars_their_bound_and_their_range_share_the_unit_that_the_csv_names():
    result = solve(CLEAN.replace(cache_bits=0), "exact")
    figure, mhz = bandwidth_figure([result]), result.bandwidth_hz / 1e6
    (row,) = csv.DictReader(io.StringIO(figure_csv(figure).decode("utf-8-sig")))
    assert float(row["Mean bandwidth (MHz)"]) == pytest.approx(mhz)
    assert (figure.layout.shapes[0].x0, figure.layout.shapes[0].y1) == pytest.approx((mhz, 1))
    assert mhz < figure.layout.xaxis.range[1] < 2 * mhz


@pytest.mark.parametrize(
    ("names", "shown"),
    [
        ([f"https://example.org/<b>/tile-{n}.mp4?quality=high" for n in (1, 2)], ["…tile-1…", "…tile-2…"]),
        (["a" * 50 + "1", "<b>"], ["&lt;b&gt;", "a" * 8 + "…" + "a" * 16 + "1"]),
        (["a/" * 20 + "b", "a/" * 20 + "b/b"], ["…b", "…b/b"]),
    ],
)
def test_long_names_keep_what_tells_them_apart_and_are_whole_in_the_csv(names, shown):
    figure = route_map_figure(CLEAN.replace(task_names=names), np.full((2, 2), 4))
    assert sorted(figure.layout.xaxis.labelalias.values()) == shown
    assert all(name.encode() in figure_csv(figure) for name in names)

import pytest

from mecdash.explore.lessons.loading import all_lessons
from mecdash.explore.lessons.placeholders import fact_values
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.solving.cell_runs import CellPoint, run_cell
from mecdash.explore.solving.chart_data import add_cell_run
from mecdash.explore.solving.work_list import SliderPoint
from mecdash.explore.view.state import parse_view
from mecdash.model.errors import InputError

LESSONS = all_lessons()[0]


def point(view):
    return CellPoint.of(view, SliderPoint.of(view, None))


def facts(view):
    return fact_values(view, None, run=run_cell(point(view), None, report=id, cancelled=bool))


@pytest.mark.slow
def test_a_playing_video_leaves_the_cache_nothing_and_the_rest_what_the_formulas_give():
    still, video = (facts(step.view) for step in LESSONS["playing-video"].steps[:2])
    views_sent = 12 * (1 - (11 / 12) ** 30)
    output_hz, input_hz = 450e3 / 0.01 / 4, 150e3 / (0.01 - 1.5e6 / 2.4e9) / 4
    assert video["unicast_need"] == pytest.approx(30 * output_hz)
    assert video["multicast_need"] == pytest.approx(views_sent * output_hz, rel=0.01)
    assert video["compute_need"] == pytest.approx(views_sent * input_hz, rel=0.01)
    assert still["cache_need"] < 0.7 * video["cache_need"] and video["cache_need"] == video["multicast_need"]


@pytest.mark.slow
def test_the_mean_fits_while_the_peak_does_not():
    few, plan, aware = (facts(step.view) for step in LESSONS["mean-and-peak"].steps)
    assert few["peak_need"] < few["carrier"] and (few["overflow"], few["satisfied"]) == (0, 1)
    assert plan["mean_need"] < aware["mean_need"] < plan["carrier"] < plan["peak_need"]
    assert plan["satisfied"] < 0.9 <= aware["satisfied"] and aware["overflow"] < plan["overflow"] / 5


def test_a_crowd_past_the_limit_is_refused():
    with pytest.raises(InputError, match="at most 200 devices"):
        facts(parse_view({"devices": "201", "charts": "needs"})[0])


def test_a_run_holds_for_the_conditions_as_the_browser_spells_them():
    view, _ = parse_view(query := {"lifetime": "never", "charts": "needs"})
    add_cell_run(parts := Parts(), view, point(view).point, {"carrier_hz": 1, "policies": {}}, query=query)
    assert [(part["kind"], part["options"]["lifetime"]) for part in parts.new] == [("cell-needs", "never")]

from urllib.parse import parse_qsl, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecdash.explore.view.state import View, explore_url, parse_view
from mecdash.model.setting import PARAMETERS, Setting

positive = st.floats(1e-9, 1e15)


def test_the_documented_address_is_read():
    view, notices = parse_view(
        dict(parse_qsl("cache=225Mbit&cpu=110GHz&energy=1700&alpha=3&devices=4&tasks=50"))
    )
    assert (view.setting, notices) == (Setting(225e6, 110e9, 1700, 3, 4, 50), [])


@settings(derandomize=True, deadline=None)
@given(positive, positive, positive, positive, st.integers(1, 2000), st.integers(1, 2000), positive, positive)
def test_an_address_restores_a_view_exactly(cache, cpu, energy, alpha, devices, tasks, size, deadline):
    setting = Setting(cache, cpu, energy, alpha, devices, tasks, input_bits=size, deadline_s=deadline)
    options = {"x": "tasks", "sliders": (), "charts": ("map", "split"), "pin": View(setting, "unequal")}
    query = parse_qsl(urlsplit(explore_url(setting, "unequal", **options)).query, keep_blank_values=True)
    assert parse_view(dict(query)) == (View(setting, "unequal", **options), [])


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(list(View().texts())) | st.text(), st.text() | st.floats().map(str))
def test_any_parameter_is_taken_or_gives_a_notice_and_the_default(key, text):
    view, notices = parse_view({key: text})
    assert view.x != view.y
    if notices and key in PARAMETERS:
        assert view == View() and key in notices[0]


@pytest.mark.parametrize("query", ["cache=-1", "cpu=0", "devices=2.5", "tasks=1e9", "alpha=nan", "cpu=3Mbit"])
def test_a_bad_value_is_named(query):
    view, [notice] = parse_view(dict(parse_qsl(query)))
    assert view == View() and notice.startswith(query.split("=")[0])


def test_a_link_to_someone_elses_data_says_that_the_file_is_missing():
    view, [notice] = parse_view({"mode": "data"})
    assert view.mode == "unequal" and "cannot carry a file" in notice

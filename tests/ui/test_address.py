import pytest
from streamlit.testing.v1 import AppTest


def choices_page():
    import streamlit as st

    from mecdash.paper import ASSUMPTIONS
    from mecdash.solvers.options import OPTIONS
    from mecdash.ui import address
    from mecdash.ui.page import page
    from mecdash.ui.paper.page import _box

    names = ("methods", "start", "cpu", *OPTIONS)
    with page("Solvers"), address.choices_in_address(names, others=("cache",)):
        if not st.session_state.get("hidden"):
            st.session_state["values"] = [
                address.several_in_address("methods", "Methods", ("a", "b", "c"), ("a",)),
                address.one_in_address("start", "Start", ("own", "greedy"), "own"),
                address.number_in_address(OPTIONS["rho"]),
                address.number_in_address(OPTIONS["samples"]),
                _box(ASSUMPTIONS["cpu"]),
            ]


DEFAULTS = [["a"], "own", 0.01, None, 110e9]


def opened(**query):
    app = AppTest.from_function(choices_page, default_timeout=60)
    app.query_params.update(query)
    assert not app.run().exception
    return app


def notices(app):
    return " ".join(warning.value for warning in app.warning).replace("\\", "")


def test_a_widget_starts_from_the_choice_also_after_it_was_hidden():
    app = opened(methods=["c", "b"], start="greedy", samples="40", cache="3")
    app.number_input[0].set_value(0.5).run()
    for app.session_state["hidden"] in (True, False):
        app.run()
    assert app.session_state["values"] == [["b", "c"], "greedy", 0.5, 40, 110e9]
    # What a browser shows when it mounts the widget late.
    assert (app.number_input[0].proto.default, app.text_input[0].proto.default) == (0.5, "40")
    assert app.query_params.keys() == {"methods", "start", "samples", "rho", "cache"}
    app.number_input[0].set_value(0.01).run().text_input[0].set_value("").run()
    assert app.query_params.keys() == {"methods", "start", "cache"}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("rho", "abc", "rho must be a number"),
        ("rho", "-1", "rho must be a number"),
        ("samples", "2.5", "samples must be a whole number"),
        ("start", "best", "'best' is not one of own, greedy"),
        ("methods", ["a", "z"], "'z' is not one of a, b, c"),
        ("cpu", "3kg", "cpu: 'kg'"),
        ("rhoo", "1", "'rhoo' is unknown"),
    ],
)
def test_a_bad_parameter_has_a_notice_until_the_visitor_changes_something(name, text, words):
    app = opened(**{name: text}).run()
    assert words in notices(app) and app.session_state["values"] == DEFAULTS
    app.text_input[1].set_value("1GHz").run()
    assert not app.warning and text not in app.query_params.values()


def test_a_bare_number_takes_the_unit_on_show_and_a_mistake_loses_nothing():
    app = opened()
    for typed in ("90", "fast"):
        app.text_input[1].set_value(typed).run()
        assert (app.session_state["values"][-1], app.text_input[1].value) == (90e9, "90GHz")
    assert "'fast' is not a number" in notices(app)
    assert opened(cpu="90").session_state["values"][-1] == 90


def test_a_notice_about_the_scenario_outlasts_a_rerun():
    def solvers():
        from mecdash.ui.solvers.page import show_solvers

        show_solvers()

    app = AppTest.from_function(solvers, default_timeout=60)
    app.query_params.update(cache="much", methods="")
    assert "'much' is not a number" in notices(app.run().run())


def test_a_widget_that_back_has_replaced_changes_nothing():
    app = opened()
    app.session_state["Solvers/choices"].replace({"cpu": ["90GHz"]})
    app.text_input[1].set_value("5GHz").run()
    assert app.session_state["values"][-1] == 90e9

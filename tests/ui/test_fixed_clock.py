"""Pages that solve or simulate take a view with a scaled clock at the fixed one, and say so."""

from streamlit.testing.v1 import AppTest

from mecdash.explore.fit_reply import fit_tracker, reply_to_fit
from mecdash.explore.reply import ViewRequest


def solving_page():
    import streamlit as st

    from mecdash.explore.view.state import View
    from mecdash.ui.current import current_view

    st.session_state["devices"] = current_view(View()).scenario(None).devices


def test_a_page_without_sliders_keeps_the_clock_in_its_address():
    app = AppTest.from_function(solving_page, default_timeout=60)
    app.query_params.update(clock="scaled", devices="3")
    assert not app.run().exception
    assert app.session_state["devices"] == 3 and "only a fixed clock" in app.info[0].value
    assert "scaled" in app.query_params["clock"]


def test_will_it_fit_opens_at_the_fixed_clock(monkeypatch):
    monkeypatch.setattr("mecdash.explore.fit_reply._follow", lambda *_: None)
    view, reply = reply_to_fit(ViewRequest({"clock": "scaled"}), fit_tracker("a"), None)
    assert not view.setting.clock and "clock" not in reply["query"]
    assert "only a fixed clock" in reply["notices"][0]

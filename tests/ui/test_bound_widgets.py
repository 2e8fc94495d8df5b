import streamlit as st

from mecdash.ui.data import state


def test_a_widget_that_undo_or_redo_has_replaced_reports_nothing(monkeypatch):
    session, reported = {"page": "Your data"}, []
    monkeypatch.setattr(st, "session_state", session)
    replaced = state.bound("width", "", reported.append)
    session[replaced["key"]] = ""
    current = state.bound("width", "60 MHz", reported.append)
    session[current["key"]] = "70 MHz"
    replaced["on_change"]()
    current["on_change"]()
    assert reported == ["70 MHz"]

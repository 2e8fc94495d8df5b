"""The page "Will it fit?": one component on Explore's view, rerun alone on every request that it sends."""

import streamlit as st

from mecdash.explore.fit_reply import reply_to_fit
from mecdash.ui import component, session
from mecdash.ui.explore_page import fit_jobs, view_request
from mecdash.ui.page import page


def show_fit() -> None:
    with page("Will it fit"):
        _fit()


@st.fragment
def _fit() -> None:
    request = view_request("fit", st.query_params.to_dict() or session.view().query())
    view, reply = reply_to_fit(request, fit_jobs(), session.loaded_scenario())
    session.set_view(view)
    component.mount("fit/main", "fit", reply)

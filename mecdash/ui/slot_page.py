"""The One slot page: the solver's policy serving drawn requests, animated."""

import dataclasses

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.live.animation import slot_script
from mecdash.live.view import View
from mecdash.solvers.method import Option
from mecdash.solvers.registry import DEFAULT
from mecdash.ui import component, jobs, session
from mecdash.ui.address import number_in_address
from mecdash.ui.calls import solve_call
from mecdash.ui.current import current_view, show_picker
from mecdash.ui.page import page, plain

_MOST_DEVICES = 40
_TIME_LIMIT_S = 1.0
_SEED = Option("seed", "Seed of the requests", 0, 0, 2**31, whole=True)


def show_slot() -> None:
    with page("One slot"):
        view = current_view(View())
        is_crowded = view.setting.devices > _MOST_DEVICES
        if is_crowded:
            view = dataclasses.replace(view, setting=view.setting.with_values({"devices": _MOST_DEVICES}))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(width="stretch"):
                show_picker(view)
            seed = number_in_address(_SEED, width=150)
        if is_crowded:
            st.info(f"The picture has room for {_MOST_DEVICES} devices, so K is lowered to that here.")
        scenario = view.scenario(session.loaded_scenario())
        job = jobs.start(
            "slot", scenario.fingerprint, solve_call, scenario, DEFAULT.name, {"time_limit": _TIME_LIMIT_S}
        )
        with st.container():
            is_solved = jobs.watch("slot", job, "Finding the policy")
        if is_solved:
            component.mount("slot/main", "slot", slot_script(scenario, job.value, seed))
            st.caption(plain(f"The policy is the solver's: {answer_text(job.value)}."))

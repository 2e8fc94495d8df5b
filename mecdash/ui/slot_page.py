"""The One slot page: the solver's policy serving drawn requests, animated."""

import dataclasses

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.studies.live.animation import slot_script
from mecdash.ui import component, jobs, session
from mecdash.ui.current import current_view, show_picker
from mecdash.ui.explore.state import View
from mecdash.ui.page import page, plain
from mecdash.ui.workers.calls import solve_call

_MOST_DEVICES = 40
_TIME_LIMIT_S = 1.0


def show_slot() -> None:
    with page("One slot"):
        view = current_view(View())
        is_crowded = view.setting.devices > _MOST_DEVICES
        if is_crowded:
            view = dataclasses.replace(view, setting=view.setting.with_values({"devices": _MOST_DEVICES}))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(width="stretch"):
                show_picker(view)
            seed = st.number_input(
                "Seed of the requests", 0, 2**31, key="seed", bind="query-params", width=150
            )
        if is_crowded:
            st.info(f"The picture has room for {_MOST_DEVICES} devices, so K is lowered to that here.")
        scenario = view.scenario(session.loaded_scenario())
        job = jobs.start(
            "slot", scenario.fingerprint, solve_call, scenario, "auto", {"time_limit": _TIME_LIMIT_S}
        )
        with st.container():
            is_solved = jobs.watch("slot", job, "Finding the policy")
        if is_solved:
            version = f"{scenario.fingerprint} {job.value.bandwidth_hz} {seed}"
            component.mount(
                "slot/main", "slot", slot_script(scenario, job.value, seed) | {"version": version}
            )
            st.caption(plain(f"The policy is the solver's: {answer_text(job.value)}."))

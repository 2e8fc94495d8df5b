"""The One slot page: the plan or a policy serving drawn requests, animated."""

import dataclasses

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.explore.view.animation import slot_script
from mecdash.explore.view.state import SCENARIO_KEYS
from mecdash.jobs.batch import plain_call
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.method import Option
from mecdash.solvers.registry import DEFAULT
from mecdash.traffic.policies import PLAN, policies
from mecdash.ui import component, jobs, session
from mecdash.ui.address import choices_in_address, number_in_address, one_in_address
from mecdash.ui.current import current_view, show_picker
from mecdash.ui.page import page, plain, widget_key
from mecdash.ui.worker_tasks import solve_call

_MOST_DEVICES = 40
_TIME_LIMIT_S = 1.0
_SEED = Option("seed", "Seed of the requests", 0, 0, 2**31, whole=True)


def show_slot() -> None:
    with page("One slot"), choices_in_address(("policy", _SEED.name), others=SCENARIO_KEYS):
        view = current_view()
        is_crowded = view.setting.devices > _MOST_DEVICES
        if is_crowded:
            view = dataclasses.replace(view, setting=view.setting.with_values({"devices": _MOST_DEVICES}))
        show_picker(view)
        known = policies()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            policy = one_in_address("policy", "Policy", known, PLAN.name, width=170)
            seed = number_in_address(_SEED, width=150)
            st.session_state[key := widget_key("repeat")] = view.setting.repeat_chance
            repeat = PARAMETERS["repeat"]
            st.slider(
                repeat.label,
                0.0,
                repeat.most,
                step=0.05,
                key=key,
                help=repeat.meaning,
                on_change=_set_repeats,
                args=(key,),
                width=220,
            )
        if is_crowded:
            st.info(f"The picture has room for {_MOST_DEVICES} devices, so K is lowered to that here.")
        scenario = view.scenario(session.loaded_scenario())
        job = jobs.tracker().start(
            "slot", scenario.fingerprint, solve_call, scenario, DEFAULT.name, {"time_limit": _TIME_LIMIT_S}
        )
        with st.container():
            is_solved = jobs.watch("slot", job, "Finding the solver's plan")
        if not is_solved:
            return
        arguments = scenario, job.value, seed, policy, view.setting.repeat_chance
        playing = jobs.tracker().start("slot-script", arguments, plain_call, slot_script, *arguments)
        with st.container():
            is_served = jobs.watch("slot-script", playing, "Serving the requests")
        # The last picture stays meanwhile, or the page would shrink and scroll away from the slider.
        if is_served or not playing.ended:
            component.mount("slot/main", "slot", playing.value)
        if is_served:
            st.caption(
                plain(f"{policy}: {known[policy].summary}. The solver's plan needs {answer_text(job.value)}.")
            )


def _set_repeats(key: str) -> None:
    view = session.view()
    setting = view.setting.with_values({"repeat": round(st.session_state[key], 2)})
    session.set_view(dataclasses.replace(view, setting=setting))

"""The current scenario under any chosen methods, side by side."""

import dataclasses
from typing import Any

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.model.scenario import Scenario
from mecdash.solvers import Result
from mecdash.solvers.options import OPTIONS
from mecdash.solvers.registry import BASELINES, METHODS, Method
from mecdash.ui import jobs, session
from mecdash.ui.current import current_view, show_picker
from mecdash.ui.explore.presets import PRESETS
from mecdash.ui.explore.state import View
from mecdash.ui.page import page, plain
from mecdash.ui.solvers.results import show_results
from mecdash.ui.workers.calls import solve_call

_FIRST_METHODS = ["auto", "cccp-admm", "greedy", "greedy-full"]
_OWN_START = "its own"


@dataclasses.dataclass(frozen=True)
class Choices:
    methods: list[str]
    time_limit_s: float
    seed: int
    start: str
    options: dict[str, float]

    def keywords(self, method: str) -> dict[str, Any]:
        if method in BASELINES:
            return {}
        options = {name: value for name, value in self.options.items() if name in METHODS[method].options}
        start = {} if self.start == _OWN_START else {"start": self.start}
        return {"time_limit": self.time_limit_s, "seed": self.seed} | start | options


def show_solvers() -> None:
    with page("Solvers"):
        st.title("How do the methods compare?", anchor=False)
        view = current_view(View(PRESETS["paper"].setting, PRESETS["paper"].mode))
        show_picker(view)
        scenario = view.scenario(session.loaded_scenario())
        results = _results(scenario, _choices())
        if results:
            show_results(scenario, results)


def _choices() -> Choices:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        methods = st.pills(
            "Methods",
            METHODS,
            selection_mode="multi",
            default=_FIRST_METHODS,
            key="methods",
            bind="query-params",
            width="stretch",
            wrap=True,
            help="  \n".join(map(_about, METHODS.values())),
        )
        limit_s = st.number_input(
            "Time limit (s)", 0.1, 600.0, 5.0, 1.0, "%g", key="time-limit", bind="query-params", width=130
        )
        with st.popover("Options"):
            seed = st.number_input("Seed", 0, 2**31, key="seed", bind="query-params")
            start = st.selectbox("Starting point", [_OWN_START, *BASELINES], key="start", bind="query-params")
            options = {name: _option(name) for name in OPTIONS if name != "iterations"}
    return Choices([name for name in METHODS if name in methods], limit_s, seed, start, options)


def _about(method: Method) -> str:
    return f"**{method.name}**: {plain(method.summary)}{' (proves a bound)' if method.proves_bound else ''}"


def _option(name: str) -> float:
    option = OPTIONS[name]
    kind = int if option.whole else float
    return st.number_input(
        f"{option.symbol}: {option.meaning}",
        kind(option.min),
        kind(option.max),
        kind(option.default),
        format="%d" if option.whole else "%g",
        key=name,
        bind="query-params",
    )


def _results(scenario: Scenario, choices: Choices) -> list[Result]:
    """Start what is missing, show what is still running, and return what has ended."""
    for name in METHODS.keys() - choices.methods:
        jobs.cancel_if_running(f"method-{name}")
    if not choices.methods:
        st.info("Choose at least one method.")
    started = {}
    # Baselines take no time, so they go first and fill the page while the others run.
    for name in sorted(choices.methods, key=lambda name: name not in BASELINES):
        if reason := METHODS[name].misfit(scenario):
            jobs.forget(f"method-{name}")
            st.info(plain(f"{name} does not fit: {reason}. auto takes any scenario."))
        else:
            keywords = choices.keywords(name)
            key = (scenario.fingerprint, tuple(keywords.items()))
            started[name] = jobs.start(f"method-{name}", key, solve_call, scenario, name, keywords)

    def show_progress(so_far: Result) -> None:
        text = f"After {so_far.seconds:.1f} s: {answer_text(so_far)}"
        st.progress(min(so_far.seconds / choices.time_limit_s, 1.0), plain(text))

    with st.container():
        ended = [
            name
            for name, job in started.items()
            if jobs.watch(f"method-{name}", job, "Solving", show_progress, name)
        ]
    return [started[name].value for name in choices.methods if name in ended]

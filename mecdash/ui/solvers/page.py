"""The current scenario under any chosen methods, side by side."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import streamlit as st

from mecdash.charts.wording import answer_text
from mecdash.explore.view.presets import PRESETS
from mecdash.explore.view.state import SCENARIO_KEYS, View
from mecdash.model.scenario import Scenario
from mecdash.solvers.method import Entry, Option
from mecdash.solvers.options import OPTIONS
from mecdash.solvers.registry import BASELINES, DEFAULT, method_named, methods
from mecdash.solvers.result import Result
from mecdash.solvers.supervision import options_of
from mecdash.ui import jobs, session
from mecdash.ui.address import choices_in_address, number_in_address, one_in_address, several_in_address
from mecdash.ui.current import current_view, show_picker
from mecdash.ui.page import page, plain
from mecdash.ui.solvers.results import show_results
from mecdash.ui.worker_tasks import solve_call

_FIRST_METHODS = ["auto", "cccp-admm", "greedy", "greedy-full"]
_OWN_START = "its own"
_TIME_LIMIT = Option("time-limit", "Time limit (s)", 5, 0.1, 600)
_SEED = Option("seed", "Seed", 0, 0, 2**31, whole=True)


@dataclasses.dataclass(frozen=True)
class Choices:
    methods: list[Entry]
    time_limit_s: float
    seed: int
    start: str
    options: dict[str, dict[str, float]]
    """By method."""

    def keywords(self, method: Entry) -> dict[str, Any]:
        if method.kind == "baseline":
            return {}
        start = {} if self.start == _OWN_START else {"start": self.start}
        return {"time_limit": self.time_limit_s, "seed": self.seed} | start | self.options[method.name]


def show_solvers() -> None:
    names = ("methods", _TIME_LIMIT.name, _SEED.name, "start", "detail", *OPTIONS, *methods())
    with page("Solvers"), choices_in_address(names, others=SCENARIO_KEYS):
        view = current_view(View(PRESETS["paper"].setting, PRESETS["paper"].mode))
        show_picker(view)
        scenario = view.scenario(session.loaded_scenario())
        results = _results(scenario, _choices())
        if results:
            show_results(scenario, results)


def _choices() -> Choices:
    known, starts = methods(), [_OWN_START, *BASELINES]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = several_in_address(
            "methods",
            "Methods",
            known,
            _FIRST_METHODS,
            [name for name in known if name not in _FIRST_METHODS],
            wrap=True,
            help="  \n".join(map(_about, known.values())),
        )
        chosen = [method for name, method in known.items() if name in names]
        limit_s = number_in_address(_TIME_LIMIT, step=1.0, width=130)
        with st.popover("Options"):
            seed = number_in_address(_SEED)
            start = one_in_address("start", "Starting point", starts, _OWN_START)
            options = _options(chosen)
    return Choices(chosen, limit_s, seed, start, options)


def _about(method: Entry) -> str:
    proof = " (proves a bound)" if method.proves_bound else ""
    return f"**{plain(method.name)}**: {plain(method.summary)}{proof}"


def _options(chosen: list[Entry]) -> dict[str, dict[str, float]]:
    """Built-in methods share an option's box. An outside method's options start with its name."""
    boxes: dict[str, float | None] = {}
    values: dict[str, dict[str, float]] = {method.name: {} for method in chosen}
    for method in chosen:
        for option in _options_of(method.name):
            box = option
            if method.is_outside:
                label = f"{method.name}: {option.meaning or option.name}"
                box = dataclasses.replace(option, name=f"{method.name}.{option.name}", meaning=label)
            if box.name not in boxes:
                boxes[box.name] = number_in_address(box)
            if (value := boxes[box.name]) is not None:
                values[method.name][option.name] = value
    return values


@st.cache_resource(ttl=600, show_spinner="Loading the method…")
def _options_of(name: str) -> Sequence[Option]:
    return options_of(method_named(name))


def _results(scenario: Scenario, choices: Choices) -> list[Result]:
    """Start what is missing, show what is still running, and return what has ended."""
    names = [method.name for method in choices.methods]
    for name in methods().keys() - names:
        jobs.tracker().forget_if_running(f"method-{name}")
    if not names:
        st.info("Choose at least one method.")
    started = {}
    # Baselines take no time, so they go first and fill the page while the others run.
    for method in sorted(choices.methods, key=lambda method: method.kind != "baseline"):
        name = method.name
        if reason := method.misfit(scenario):
            jobs.tracker().forget(f"method-{name}")
            st.info(plain(f"{name} does not fit: {reason}. {DEFAULT.name} takes any scenario."))
        else:
            keywords = choices.keywords(method)
            key = (scenario.fingerprint, tuple(keywords.items()))
            started[name] = jobs.tracker().start(f"method-{name}", key, solve_call, scenario, name, keywords)

    def show_progress(so_far: Result) -> None:
        text = f"After {so_far.seconds:.1f} s: {answer_text(so_far)}"
        st.progress(min(so_far.seconds / choices.time_limit_s, 1.0), plain(text))

    with st.container():
        ended = [
            name
            for name, job in started.items()
            if jobs.watch(f"method-{name}", job, "Solving", show_progress, name)
        ]
    return [started[name].value for name in names if name in ended]

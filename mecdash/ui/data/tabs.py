"""Five tabs, one for each of a visitor's questions. Further questions are folded, and run once opened."""

import functools
from collections.abc import Callable

import streamlit as st

from mecdash.charts.plan import ROUTES_TITLE, routes_blocks
from mecdash.checks import capacity, compare, holdout, replay
from mecdash.checks.check import Check
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.model.errors import InputError
from mecdash.ui import visitor_store
from mecdash.ui.blocks import show_blocks
from mecdash.ui.data import downloads, files_tab
from mecdash.ui.data.check_tab import show_check
from mecdash.ui.data.loading import Data
from mecdash.ui.page import show_error, widget_key
from mecdash.ui.work.workspace import Workspace

ADVICE, FIT = compare.CHECK.question, capacity.CHECK.question
WHAT_IF, DATA, DOWNLOADS = "What if?", "What was read?", "What can I download?"
TABS = ADVICE, FIT, WHAT_IF, DATA, DOWNLOADS
PLAN = "What would one fixed plan do?"
ABOUT_THE_PLAN = replay.CHECK, holdout.CHECK
WHAT_IFS = [each for each in CHECKS.values() if each not in (compare.CHECK, capacity.CHECK, *ABOUT_THE_PLAN)]


def show_tabs(space: Workspace, data: Data, plan: Plan | None, *, compares: bool) -> str:
    """Returns the tab that is open."""

    def show(check: Check, *, with_title: bool = False) -> None:
        try:
            show_check(check, space, data, plan, with_title=with_title)
        except InputError as error:
            show_error(error.message)

    # The tabs are gone while a file is read or a value is mistyped, and Streamlit then forgets the open one.
    key, work = widget_key("tab"), visitor_store.work()
    st.session_state.setdefault(key, work.tab or ADVICE)
    tabs = st.tabs(TABS, key=key, on_change="rerun")
    work.tab = label = st.session_state[key]
    with tabs[TABS.index(label)]:
        if label == ADVICE:
            if compares:
                show(compare.CHECK)
            if plan:
                if compares:
                    _fold(PLAN, functools.partial(_show_plan, plan, is_aside=True))
                else:
                    _show_plan(plan, is_aside=False)
                for check in (check for check in ABOUT_THE_PLAN if data.log or check.log != "needed"):
                    _fold(check.question, functools.partial(show, check))
        elif label == FIT:
            show(capacity.CHECK, with_title=True)
        elif label == DATA:
            files_tab.show_data(space, data.scenario, data.notes)
        elif not plan:
            st.text("This waits for the solver's plan.")
        elif label == WHAT_IF:
            for check in WHAT_IFS:
                _fold(check.question, functools.partial(show, check))
        else:
            downloads.show_downloads(space, data, plan)
    return label


def _fold(question: str, show: Callable[[], None]) -> None:
    key, unfolded = widget_key(f"fold-{question}"), visitor_store.work().unfolded
    st.session_state.setdefault(key, question in unfolded)
    fold = st.expander(question, key=key, on_change="rerun")
    if fold.open:
        unfolded.add(question)
        with fold:
            show()
    else:
        unfolded.discard(question)


def _show_plan(plan: Plan, *, is_aside: bool) -> None:
    show_blocks([*([plan.aside] if is_aside else []), *plan.blocks()])
    st.subheader(ROUTES_TITLE, anchor=False)
    show_blocks(routes_blocks(plan.scenario, plan.result.routes))

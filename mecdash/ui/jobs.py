"""How a page starts work in the shared workers and waits for it.

_ANSWERS = SharedAnswers(100)  # Optional: every visitor gets a finished answer at once.
job = jobs.tracker().start("plan", scenario.fingerprint, solve_call, scenario, "auto", {}, store=_ANSWERS)
if jobs.watch("plan", job, "Solving", show_progress):
    show(job.value)

The worker calls `solve_call(scenario, "auto", {}, report=…, cancelled=…)`; `show_progress` gets its reports.
"""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.explore.solving.pools import LONG, waiting_text
from mecdash.jobs.job import Job
from mecdash.jobs.tracker import Tracker
from mecdash.model.errors import prefixed
from mecdash.ui import session
from mecdash.ui.page import show_error

_POLL_S = 0.5
_BRIEF_S = 0.5
_RECONNECT_S = 5.0


def _on_disconnect(tracker: Tracker) -> None:
    """A closed tab's jobs soon free their workers. A tab that reconnects in time keeps them."""
    for job in list(tracker.jobs.values()):
        job.keep_alive(_RECONNECT_S)


@st.cache_resource(scope="session", on_release=_on_disconnect, show_spinner=False)
def tracker() -> Tracker:
    """This tab's jobs. The body runs once for each connection."""
    kept = st.session_state.setdefault("jobs", Tracker(LONG, session.owner()))
    for job in kept.jobs.values():
        job.keep_alive()
    return kept


def wait_briefly(*started: Job) -> None:
    """Let jobs that have only just started end. A short one then needs no second run of the page."""
    for job in started:
        job.wait(job.made_at + _BRIEF_S - time.monotonic())


def watch(
    slot: str,
    job: Job,
    doing: str,
    show_progress: Callable[[Any], object] | None = None,
    name: str = "",
    covers: str | None = None,
) -> bool:
    """Show the job's state with a Cancel button, and rerun the page when it ends.

    Returns whether `job.value` is there to show. A cancelled job may have one: its best so far.
    `name` tells several jobs on one page apart. The buttons also act on the job in the slot `covers`.
    """
    prefix, slots = f"{name}: " if name else "", [slot, covers] if covers else [slot]
    wait_briefly(job)
    if not job.ended:
        _poll(slots, job, prefix, doing, show_progress)
        return False
    if job.state != "done":
        if job.error:
            show_error(prefixed(prefix, job.error.message))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Run again", key=f"again-{slot}", on_click=tracker().forget, args=tuple(slots))
            if job.state == "cancelled":
                st.text(
                    prefix + ("Cancelled." if job.value is None else "Cancelled; this is the best so far.")
                )
    return job.value is not None


def follow(job: Job, show_progress: Callable[[Any], object]) -> None:
    """`watch` without words or buttons, for a job that another job's buttons cancel."""
    if not job.ended:
        _poll([], job, "", "", show_progress)


def _cancel(slots: list[str]) -> None:
    for slot in tracker().jobs.keys() & slots:
        tracker().jobs[slot].cancel()


@st.fragment(run_every=_POLL_S)
def _poll(
    slots: list[str], job: Job, prefix: str, doing: str, show_progress: Callable[[Any], object] | None
) -> None:
    if job.ended:
        st.rerun()
    job.keep_alive()
    is_cancelled = job.cancelled_at is not None
    if slots:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Cancel", key=f"cancel-{slots[0]}", on_click=_cancel, args=(slots,), disabled=is_cancelled
            )
            st.text(prefix + (waiting_text(LONG) if job.state == "waiting" else f"{doing}…"))
    if is_cancelled and job.state == "waiting":
        LONG.sweep()
    if show_progress is not None and job.progress is not None:
        show_progress(job.progress)

"""How a page starts work in the shared workers and waits for it.

job = jobs.start("plan", (scenario.fingerprint, solver), solve_call, scenario, solver, {"time_limit": 10})
if jobs.watch("plan", job, "Solving"):
    show(job.value)
"""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.explore.solving.pools import LONG, waiting_text
from mecdash.jobs.job import Job
from mecdash.model.errors import prefixed
from mecdash.ui import session
from mecdash.ui.page import show_error

_POLL_S = 0.5
_BRIEF_S = 0.5
_RECONNECT_S = 5.0

_Slots = dict[str, tuple[object, Job]]


def _let_lapse(slots: _Slots) -> None:
    """A closed tab's jobs soon free their workers. A tab that reconnects in time keeps them."""
    for _, job in list(slots.values()):
        job.keep_alive(_RECONNECT_S)


@st.cache_resource(scope="session", on_release=_let_lapse, show_spinner=False)
def _slots() -> _Slots:
    """Runs once for each connection."""
    slots = st.session_state.setdefault("jobs", {})
    for _, job in slots.values():
        job.keep_alive()
    return slots


def start(
    slot: str,
    key: object,
    function: Callable[..., Any],
    *args: Any,
    on_change: Callable[[Job], None] | None = None,
) -> Job:
    """This visitor's job in `slot`. The same `key` gives the same job; another cancels it and starts anew."""
    if (job := current(slot, key)) is None:
        forget(slot)
        job = LONG.submit(Job(session.owner(), function, args, on_change=on_change))
        job.keep_alive()
        _slots()[slot] = key, job
    return job


def restore(slot: str, key: object, value: Any) -> Job:
    """Put an answer that is known already in `slot`, as a job that is done."""
    forget(slot)
    _slots()[slot] = key, (job := Job(session.owner(), id, (), state="done", value=value))
    return job


def current(slot: str, key: object) -> Job | None:
    """The job in `slot` if it was started for `key`, so that a stale answer never passes as current."""
    started_for, job = _slots().get(slot, (None, None))
    return job if started_for == key else None


def forget(*slots: str) -> None:
    for slot in _slots().keys() & slots:
        _slots().pop(slot)[1].cancel()


def forget_all(prefix: str) -> None:
    forget(*(slot for slot in _slots() if slot.startswith(prefix)))


def cancel_if_running(slot: str) -> None:
    """Drop the slot's job unless it has ended, in which case its answer may be asked for again."""
    if slot in _slots() and not _slots()[slot][1].ended:
        forget(slot)


def wait_briefly(*started: Job) -> None:
    """Let jobs that have only just started end. A short one then needs no second run of the page."""
    while any(not job.ended and time.monotonic() < job.made_at + _BRIEF_S for job in started):
        time.sleep(0.01)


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
            st.button("Run again", key=f"again-{slot}", on_click=forget, args=tuple(slots))
            if job.state == "cancelled":
                st.text(
                    prefix + ("Cancelled." if job.value is None else "Cancelled; this is the best so far.")
                )
    return job.value is not None


def follow(job: Job, show_progress: Callable[[Any], object]) -> None:
    """`watch` without words or buttons, for a job that another one covers."""
    if not job.ended:
        _poll([], job, "", "", show_progress)


def _cancel(slots: list[str]) -> None:
    for slot in _slots().keys() & slots:
        _slots()[slot][1].cancel()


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

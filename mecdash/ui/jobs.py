"""How a page starts work in the shared workers and waits for it.

job = jobs.start("plan", (scenario.fingerprint, solver), solve_call, scenario, solver, {"time_limit": 10})
if jobs.watch("plan", job, "Solving"):
    show(job.value)
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mecdash.jobs.job import Job
from mecdash.live.pools import LONG, waiting_text
from mecdash.model.errors import prefixed
from mecdash.ui import session
from mecdash.ui.page import show_error

_POLL_S = 0.5


def _slots() -> dict[str, tuple[object, Job]]:
    return st.session_state.setdefault("jobs", {})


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


def current(slot: str, key: object) -> Job | None:
    """The job in `slot` if it was started for `key`, so that a stale answer never passes as current."""
    started_for, job = _slots().get(slot, (None, None))
    return job if started_for == key else None


def forget(slot: str) -> None:
    if slot in _slots():
        _slots().pop(slot)[1].cancel()


def cancel_if_running(slot: str) -> None:
    """Drop the slot's job unless it has ended, in which case its answer may be asked for again."""
    if slot in _slots() and not _slots()[slot][1].ended:
        forget(slot)


def watch(
    slot: str, job: Job, doing: str, show_progress: Callable[[Any], object] | None = None, name: str = ""
) -> bool:
    """Show the job's state with a Cancel button, and rerun the page when it ends.

    Returns whether `job.value` is there to show. A cancelled job may have one: its best so far.
    `name` tells several jobs on one page apart.
    """
    prefix = f"{name}: " if name else ""
    if not job.ended:
        _poll(slot, job, prefix, doing, show_progress)
        return False
    if job.state != "done":
        if job.error:
            show_error(prefixed(prefix, job.error.message))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Run again", key=f"again-{slot}", on_click=forget, args=(slot,))
            if job.state == "cancelled":
                st.text(
                    prefix + ("Cancelled." if job.value is None else "Cancelled; this is the best so far.")
                )
    return job.value is not None


@st.fragment(run_every=_POLL_S)
def _poll(
    slot: str, job: Job, prefix: str, doing: str, show_progress: Callable[[Any], object] | None
) -> None:
    if job.ended:
        st.rerun()
    job.keep_alive()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Cancel", key=f"cancel-{slot}", on_click=job.cancel, disabled=job.cancelled_at is not None)
        if job.cancelled_at is not None and job.state == "waiting":
            LONG.sweep()
        st.text(prefix + (waiting_text(LONG) if job.state == "waiting" else f"{doing}…"))
    if show_progress is not None and job.progress is not None:
        show_progress(job.progress)

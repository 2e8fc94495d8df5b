"""A check on its tab, from its declaration: its controls, its job, its answer and its download."""

from typing import Any

import streamlit as st

from mecdash.checks.check import Check, Inputs, Progress
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.jobs.job import Job
from mecdash.ui import jobs
from mecdash.ui.blocks import show_blocks
from mecdash.ui.data.calls import check_call
from mecdash.ui.data.controls import control
from mecdash.ui.data.loading import Data
from mecdash.ui.data.workspace import Workspace
from mecdash.ui.page import show_warning, widget_key

PLAN_SLOT = "data-plan"


def slot_of(check: Check) -> str:
    return f"check-{check.name}"


def _inputs(check: Check, space: Workspace, data: Data, plan: Plan | None) -> Inputs:
    about, earlier = space.answers.get(check.name, (None, None))
    return Inputs(
        data.scenario,
        None if check.log == "unused" else data.log,
        plan.result.routes if plan else None,
        use="page",
        wants_file=True,
        earlier=earlier if about == data.key else None,
    )


def start_check(check: Check, space: Workspace, data: Data, plan: Plan | None) -> Job:
    """Its job for the data, with the values that its controls last had."""
    values, inputs = space.values.get(check.name) or check.defaults(), _inputs(check, space, data, plan)

    def keep(job: Job) -> None:
        """Each answer so far is kept as it comes, since later reports of progress may have none."""
        if job.cancelled_at is None and (
            answer := job.value[0] if job.value else job.progress and job.progress.so_far
        ):
            space.answers[check.name] = data.key, answer

    return jobs.start(
        slot_of(check), (data.key, values), check_call, check.name, inputs, values, on_change=keep
    )


def preview_of(check: Check, space: Workspace, data: Data) -> Any:
    if not (preview := check.preview):
        return None
    values, inputs = space.values.get(check.name) or check.defaults(), _inputs(check, space, data, None)
    return space.cached(f"preview-{check.name}", (data.key, values), lambda: preview(inputs, **values))


def show_check(check: Check, space: Workspace, data: Data, plan: Plan | None) -> None:
    st.subheader(check.question, anchor=False)
    if check.log == "needed" and data.log is None:
        st.text("This needs a request log. Drop one with this scenario's device and task names above.")
        return
    if check.lead:
        st.text(check.lead)
    values = check.defaults()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        for field in (field for field in check.fields if field.on_page and (data.log or not field.needs_log)):
            values[field.name] = control(field, widget_key(f"{check.name}/{field.name}"), data, plan)
        is_pressed = bool(check.button) and st.button(check.button, type="primary")
    space.values[check.name] = values
    slot, key = slot_of(check), (data.key, values)
    if any(values[field.name] is None for field in check.fields if field.required):
        return
    if is_pressed:
        space.asked[check.name] = key
        if (earlier := jobs.current(slot, key)) and earlier.ended:
            jobs.forget(slot)
        # What the visitor asks for goes first. The tab's unasked work starts again behind it.
        for other in CHECKS.values():
            if other.tab == check.tab and not other.button:
                jobs.cancel_if_running(slot_of(other))
    if check.button and space.asked.get(check.name) != key:
        return
    job = start_check(check, space, data, plan)
    jobs.wait_briefly(job)
    preview = None if job.ended else preview_of(check, space, data)

    def show_progress(progress: Progress) -> None:
        _show_known(progress)
        if progress.total:
            st.progress(
                progress.done / progress.total, f"{progress.done:,} of {progress.total:,} {progress.unit}"
            )
        else:
            st.caption(f"{progress.unit.capitalize()} so far: {progress.done:,}")
        about, so_far = space.answers.get(check.name, (None, None))
        if so_far and about == data.key and progress.total and not preview:
            show_blocks(so_far.blocks())

    # One container for all that comes and goes, so that the charts below it are updated in place.
    with st.container():
        if has_answer := jobs.watch(slot, job, "Working", show_progress, covers=None if plan else PLAN_SLOT):
            answer, warnings = job.value
            for warning in warnings:
                show_warning(warning)
        elif job.state == "cancelled" and job.progress:
            _show_known(job.progress)
    if has_answer:
        space.answers[check.name] = data.key, answer
        show_blocks(answer.blocks())
        _offer_file(check, answer)
    elif preview:
        show_blocks(preview.blocks())


def _show_known(progress: Progress) -> None:
    if progress.known:
        st.text(f"So far: {progress.known}.")


def _offer_file(check: Check, answer: Any) -> None:
    if check.output and (content := check.output.content(answer)) is not None:
        st.download_button(check.output.label, content, check.output.file_name, on_click="ignore")

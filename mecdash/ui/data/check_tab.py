"""A check on the page, from its declaration: its controls, its job, its answer and its download."""

import functools
from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from mecdash.checks.check import Answer, Check, Inputs, Progress
from mecdash.checks.compare import CHECK as COMPARE
from mecdash.checks.registry import CHECKS
from mecdash.checks.report import Plan
from mecdash.jobs.job import Job
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.ui import jobs, visitor_store
from mecdash.ui.blocks import show_blocks
from mecdash.ui.data import state
from mecdash.ui.data.controls import values_of
from mecdash.ui.data.loading import Data, inputs_key
from mecdash.ui.data.worker_tasks import check_call
from mecdash.ui.page import plain, show_warning
from mecdash.ui.work.workspace import Workspace

PLAN_SLOT = "data-plan"


def slot_of(check: Check) -> str:
    return f"data-check-{check.name}"


def _question(check: Check, data: Data, values: dict[str, Any]) -> Hashable:
    """The key of an answer: all that it depends on."""
    texts = (value.fingerprint if isinstance(value, Scenario) else repr(value) for value in values.values())
    return check.name, data.key, *texts


def _last_answers() -> dict[str, tuple[Hashable, Hashable, Answer]]:
    """Check → (the keys of the data and of the question, its last answer in this tab, whole or not)."""
    return state.derived().setdefault("last-answers", {})


def _last_answer(check: Check, data: Data) -> Answer | None:
    about, _, answer = _last_answers().get(check.name, (None, None, None))
    return answer if about == data.key else None


def answer_so_far(check: Check, job: Job) -> Any:
    _, question, answer = _last_answers().get(check.name, (None, None, None))
    return answer if question == job.key else None


def _inputs(check: Check, data: Data, plan: Plan | None) -> Inputs:
    return Inputs(
        data.scenario,
        None if check.log == "unused" else data.log,
        plan.result.routes if plan else None,
        use="page",
        wants_file=True,
        earlier=_last_answer(check, data),
        cell=data.cell,
    )


def start_check(check: Check, space: Workspace, data: Data, plan: Plan | None) -> Job:
    """The check's job for the data and its controls' values, or the answer that this browser already has."""
    return starter(check, space, data, plan)()


def starter(check: Check, space: Workspace, data: Data, plan: Plan | None) -> Callable[[], Job]:
    """`start_check` for later, when the page has been drawn."""
    values, work, last_answers = values_of(check, space, data, plan), visitor_store.work(), _last_answers()

    def keep(job: Job) -> None:
        """Each answer so far is kept as it comes, since later reports of progress may have none."""
        if job.cancelled_at is None and (
            answer := job.value[0] if job.value else job.progress and job.progress.so_far
        ):
            last_answers[check.name] = data.key, job.key, answer

    call = check_call, check.name, _inputs(check, data, plan), values
    question = _question(check, data, values)
    return functools.partial(
        jobs.tracker().start, slot_of(check), question, *call, store=work, on_change=keep
    )


def answers_in_hand(space: Workspace, data: Data, plan: Plan) -> Callable[[], dict[str, Answer]]:
    """The answers to the checks as they now stand, for a download that is made later, outside the page."""
    work, wanted = visitor_store.work(), {}
    for check in CHECKS.values():
        question = _question(check, data, values_of(check, space, data, plan))
        if not check.button or question in space.asked:
            wanted[check.name] = question, jobs.tracker().current(slot_of(check), question)

    def answers() -> dict[str, Answer]:
        found = {}
        for name, (question, job) in wanted.items():
            if job and job.value:
                found[name] = job.value[0]
            elif known := work.get(question):
                found[name] = known[0]
        return found

    return answers


def preview_of(check: Check, space: Workspace, data: Data) -> Any:
    if not (preview := check.preview):
        return None
    values, inputs = values_of(check, space, data, None), _inputs(check, data, None)
    return state.cached("preview", _question(check, data, values), lambda: preview(inputs, **values))


def _ask(check: Check, question: Hashable) -> None:
    state.change(check.button, lambda space: space.replace(asked=space.asked | {question}))
    if (earlier := jobs.tracker().current(slot_of(check), question)) and earlier.ended:
        jobs.tracker().forget(slot_of(check))
        visitor_store.work().put(question, None)
    # Cancel the other automatic checks, so that they queue again behind the one that was asked for.
    for other in CHECKS.values():
        if other is not COMPARE and not other.button:
            jobs.tracker().forget_if_running(slot_of(other))


def show_check(
    check: Check, space: Workspace, data: Data, plan: Plan | None, *, with_title: bool = False
) -> None:
    """`with_title` makes a heading of the answer's first sentence, and leaves out the check's lead."""
    if check.lead and not with_title:
        st.text(check.lead)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        values = values_of(check, space, data, plan, show=True)
        is_pressed = bool(check.button) and st.button(check.button, type="primary")
    slot, question = slot_of(check), _question(check, data, values)
    if any(values[field.name] is None for field in check.fields if field.required):
        return
    if is_pressed:
        _ask(check, question)
        st.rerun()
    if check.button and question not in space.asked:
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
        if (so_far := _last_answer(check, data)) and progress.total and not preview:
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
        _last_answers()[check.name] = data.key, question, answer
        blocks = list(answer.blocks())
        if with_title:
            st.subheader(plain(blocks.pop(0)), anchor=False)
        show_blocks(blocks)
        with st.container(horizontal=True):
            _offer_change(check, answer, space)
            _offer_file(check, answer)
    elif preview:
        show_blocks(preview.blocks())


def _show_known(progress: Progress) -> None:
    if progress.known:
        st.text(f"So far: {progress.known}.")


def _offer_change(check: Check, answer: Any, shown: Workspace) -> None:
    if not (check.advice and (advice := check.advice(answer))):
        return
    name, value, factor = advice
    label = f"{PARAMETERS[name].label} {PARAMETERS[name].format(value, 4, factor=factor)}"

    def apply() -> None:
        # A factor must not be applied twice, nor to what another tab has changed.
        if inputs_key(visitor_store.work().space) == inputs_key(shown):
            state.change(label, lambda space: space.giving(name, value, factor=factor))
        else:
            state.set_notices("Nothing was applied, because the setting has changed since that answer.")

    st.button("Apply to the setting", type="primary", on_click=apply)


def _offer_file(check: Check, answer: Any) -> None:
    if check.output and (content := check.output.content(answer)) is not None:
        st.download_button(check.output.label, lambda: content, check.output.file_name, on_click="ignore")

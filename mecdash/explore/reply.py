"""One round trip of the live view: the browser's query in, the solver's findings that it lacks out."""

import contextlib
import dataclasses
from collections.abc import Iterable

from mecdash.explore.lessons.loading import all_lessons
from mecdash.explore.lessons.steps import ShownStep, add_lessons
from mecdash.explore.protocol import messages
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.publish.page import handout_html, site_html
from mecdash.explore.publish.precomputing import shared_preparation
from mecdash.explore.solving import chart_data
from mecdash.explore.solving.cell_runs import cell_jobs
from mecdash.explore.solving.policy_curves import curve_jobs
from mecdash.explore.solving.pools import waiting_text
from mecdash.explore.solving.scheduler import SolveScheduler
from mecdash.explore.solving.work_list import WorkList
from mecdash.explore.view.controls import add_controls
from mecdash.explore.view.snippet import python_for
from mecdash.explore.view.state import OPENING, View, parse_view
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS, SLIDERS

_MOST_QUEUED_FOR_LOOK_AHEAD = 2
_MOST_CHANGES = 16


@dataclasses.dataclass(frozen=True)
class ViewRequest:
    query: dict[str, str]
    seq: str | None = None
    """None for the reply that opens the page, which must not wait for the solver to start."""
    have: frozenset[str] = frozenset()
    ahead: tuple[messages.Change, ...] = ()
    changes: tuple[messages.Change, ...] = ()
    action: dict[str, str] = dataclasses.field(default_factory=dict)
    is_patient: bool = False
    wants_fit: bool = False

    @classmethod
    def from_browser(cls, sent: messages.BrowserMessage) -> "ViewRequest":
        return cls(
            query={key: str(text) for key, text in sent["query"].items()},
            seq=sent["seq"],
            have=frozenset(sent.get("have", ())),
            ahead=_valid(sent.get("ahead", ())),
            changes=_valid(sent.get("changes", ())),
            action={key: str(text) for key, text in (sent.get("action") or {}).items()},
            is_patient=bool(sent.get("patient")),
            wants_fit=bool(sent.get("wants_fit")),
        )


def _valid(changes: Iterable[messages.Change]) -> tuple[messages.Change, ...]:
    valid = []
    for name, value in changes:
        with contextlib.suppress(InputError):
            valid += [(name, PARAMETERS[name].checked(value))] if name in SLIDERS else []
    return tuple(valid[:_MOST_CHANGES])


def reply_to(
    request: ViewRequest,
    scheduler: SolveScheduler,
    loaded: Scenario | None,
    place: ShownStep | None = None,
    pinned: Scenario | None = None,
) -> tuple[View, messages.Reply]:
    """`place` is the lesson step on show, whose setting stands in for the usual defaults.

    `pinned` is the visitor's scenario as it was when they pinned.
    """
    defaults, is_opening = place.view if place else View(), request.seq is None
    query = request.query if request.query or place else OPENING.query()
    view, notices = parse_view(
        query, defaults, has_data=loaded is not None, has_pinned_data=pinned is not None
    )
    parts = Parts(request.have)
    add_controls(parts, loaded)
    reply: messages.Reply = {
        "seq": request.seq,
        "query": (place.query if place else {}) | view.query(defaults),
        "parts": parts.new,
        # Later queries come from the browser, which has shown their notices itself.
        "notices": notices if is_opening else [],
    }
    others = (*(place.views_to_solve if place else ()), *filter(None, [view.pin]))
    extra = (request.ahead, request.changes) if _may_look_ahead(scheduler) else ((), request.changes)
    work = WorkList(view, loaded, pinned or loaded, others, *extra)
    simulated = [each for each in (view, *others) if "policies" in each.charts and not is_opening]
    simulations = curve_jobs(scheduler.simulations, work, [work.point_of(each) for each in simulated])
    curves = {point: job.so_far for point, job in simulations.items()}
    if job := simulations.get(work.point):
        chart_data.add_policy_curves(parts, work.point, job.so_far, str(job.error or ""))
    runs = cell_jobs(scheduler.simulations, work, () if is_opening else (view, *others))
    if job := runs.get(view):
        chart_data.add_cell_run(parts, view, work.point, job.value, str(job.error or ""), request.query)
    wanted = {job.key for job in (*simulations.values(), *runs.values())}
    scheduler.simulations.forget(*scheduler.simulations.jobs.keys() - wanted)
    with scheduler.lock:
        if not is_opening:
            scheduler.follow(work)
            if request.is_patient:
                scheduler.wait_for_first_answer()
        reply["solver"] = _solver_state(parts, scheduler, work)
        if not is_opening:
            chart_data.add_findings(parts, work, scheduler.shown_answer)
            chart_data.add_failures(parts, work, scheduler.errors)
        answers = {other: scheduler.answer(work.point_of(other)) for other in others}
        reply["poll_ms"] = 0 if is_opening else scheduler.next_poll_ms()
        reply["notices"] += scheduler.take_notices()
    if place is not None:
        add_lessons(parts, place.lessons, {}, {}, {})
        reply["lesson"] = place.card(
            answers,
            {other: curves.get(work.point_of(other)) for other in others},
            {each: job.value for each, job in runs.items()},
        )
    _act(request.action, view, reply)
    return view, reply


def _may_look_ahead(scheduler: SolveScheduler) -> bool:
    """Skip speculative solves while over two jobs are queued."""
    return scheduler.pool.waiting <= _MOST_QUEUED_FOR_LOOK_AHEAD


def _solver_state(parts: Parts, scheduler: SolveScheduler, work: WorkList) -> messages.SolverState:
    is_waiting = scheduler.job is not None and scheduler.job.state == "waiting"
    is_queued = is_waiting and (scheduler.pool.waiting > 1 or scheduler.pool.is_warming_up)
    pinned = work.view.pin and scheduler.answer(work.point_of(work.view.pin))
    return {
        "latest": chart_data.add_answer(parts, *scheduler.latest) if scheduler.latest else "",
        "pinned": chart_data.totals(pinned) if pinned else None,
        "status": "waiting for its turn" if is_queued else scheduler.step.doing if scheduler.step else "",
        "waiting": waiting_text(scheduler.pool) if is_queued else "",
        "follows_drags": work.view.mode != "identical" and _may_look_ahead(scheduler),
    }


def _act(action: dict[str, str], view: View, reply: messages.Reply) -> None:
    match action:
        case {"type": "code"}:
            reply["code"] = python_for(view)
        case {"type": "handout", "name": name} if name in SLIDERS:
            reply["download"] = {"name": "mecdash-handout.html", "html": handout_html(view, name)}
        case {"type": "publish"}:
            job = shared_preparation()
            if job.value:
                reply["download"] = {"name": "mecdash.html", "html": site_html(job.value, view)}
                reply["notices"] += [f"The page lacks a lesson. {fault}" for fault in all_lessons()[1]]
            elif job.error:
                reply["notices"].append(f"The page could not be made. {job.error}")
            else:
                reply["publishing"] = f"Solving the lessons and presets: {100 * (job.progress or 0):.0f} %"

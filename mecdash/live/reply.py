"""One round trip of the live view: the browser's query in, everything that it lacks out."""

import dataclasses

from mecdash.live import actions, messages, solved
from mecdash.live.frames import closed_form_row
from mecdash.live.handout import handout_html
from mecdash.live.lesson_step import LessonStep
from mecdash.live.parts import Parts, closed_form_reply, stops_for
from mecdash.live.scheduler import SolveScheduler
from mecdash.live.snippet import python_for
from mecdash.live.view import View, parse_view
from mecdash.live.work_list import WorkList
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.setting import ALL_SLIDERS, SLIDERS


@dataclasses.dataclass(frozen=True)
class Request:
    query: dict[str, str]
    seq: str | None = None
    """None for the reply that opens the page, which must not wait for the solver to start."""
    have: frozenset[str] = frozenset()
    want: str | None = None
    action: dict[str, str] = dataclasses.field(default_factory=dict)
    is_patient: bool = False

    @classmethod
    def from_browser(cls, sent: messages.Request) -> "Request":
        return cls(
            query={key: str(text) for key, text in sent["query"].items()},
            seq=sent["seq"],
            have=frozenset(sent.get("have", ())),
            want=sent.get("want") if sent.get("want") in ALL_SLIDERS else None,
            action={key: str(text) for key, text in (sent.get("action") or {}).items()},
            is_patient=bool(sent.get("patient")),
        )


def reply_to(
    request: Request,
    scheduler: SolveScheduler,
    loaded: Scenario | None,
    place: LessonStep | None = None,
    pinned: Scenario | None = None,
) -> tuple[View, messages.Reply]:
    """`place` is the lesson step on show, whose setting stands in for the usual defaults.

    `pinned` is the visitor's scenario as it was when they pinned.
    """
    defaults = place.view if place else View()
    view, notices = parse_view(
        request.query, defaults, has_data=loaded is not None, has_pinned_data=pinned is not None
    )
    try:
        view, said = actions.apply(view, request.action, loaded)
    except InputError as error:
        said = [f"{error}. The value was not changed."]
    parts = Parts(view, stops_for(view, loaded), request.have)
    reply = closed_form_reply(parts, request.want, has_data=loaded is not None)
    reply["seq"], reply["query"] = request.seq, (place.query if place else {}) | view.query(defaults)
    reply["usual"] = {"sliders": ",".join(defaults.sliders), "charts": ",".join(defaults.charts)}
    others = (*(place.views_to_solve if place else ()), *filter(None, [view.pin]))
    work = WorkList(view, parts.stops, loaded, pinned or loaded, others)
    simulated = [each for each in (view, *others) if "policies" in each.charts and request.seq is not None]
    curves = scheduler.curve_jobs.follow(map(work.point_of, simulated), work)
    if shown := curves.get(work.point):
        parts.add("policies", ["repeat"], lambda: shown, ["mode"], (len(shown["stops"]), work.point.data))
    with scheduler.lock:
        if request.seq is not None:
            scheduler.follow(work)
            if request.is_patient:
                scheduler.wait_for_first_answer()
            solved.add_solver_curve(parts, scheduler, work)
            solved.add_solver_map(parts, scheduler, work)
        answers = {other: scheduler.answer(work.point_of(other)) for other in others}
        reply["solver"] = solved.solver_state(scheduler, work)
        reply["poll_ms"] = 0 if request.seq is None else solved.poll_ms(scheduler)
        reply["notices"] = [*notices, *said, *scheduler.take_notices()]
    if view.pin is not None:
        reply["pin"] = {
            "values": view.pin.values(),
            "mode": view.pin.mode,
            "row": closed_form_row(view.pin.setting),
            "answer": solved.totals(answer) if (answer := answers[view.pin]) else None,
        }
    if place is not None:
        reply["lesson"] = place.card(answers, {other: curves.get(work.point_of(other)) for other in others})
    match request.action:
        case {"type": "code"}:
            reply["code"] = python_for(view)
        case {"type": "handout", "name": name} if name in SLIDERS:
            reply["download"] = {
                "name": "mecdash-handout.html",
                "html": handout_html(view.setting, name, view.x, view.y),
            }
    return view, reply

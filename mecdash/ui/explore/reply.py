"""One round trip of the live view: the browser's query in, everything that it lacks out."""

import dataclasses
from typing import Any

from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.studies.live.frames import closed_form_row
from mecdash.ui.explore import actions, solved
from mecdash.ui.explore.follower import Follower
from mecdash.ui.explore.handout import handout_html
from mecdash.ui.explore.parts import Parts, closed_form_reply, stops_for
from mecdash.ui.explore.plan import Plan, Point
from mecdash.ui.explore.snippet import python_for
from mecdash.ui.explore.state import SLIDERS, View, parse_view
from mecdash.ui.lessons.place import Place


@dataclasses.dataclass(frozen=True)
class Request:
    query: dict[str, str]
    seq: str | None = None
    """None for the reply that opens the page, which must not wait for the solver to start."""
    have: frozenset[str] = frozenset()
    want: str | None = None
    action: dict[str, str] = dataclasses.field(default_factory=dict)
    is_patient: bool = False
    """The browser has the closed forms already, so the reply may wait a moment for the solver."""

    @classmethod
    def from_browser(cls, sent: dict[str, Any]) -> "Request":
        return cls(
            query={key: str(text) for key, text in sent["query"].items()},
            seq=sent["seq"],
            have=frozenset(sent.get("have", ())),
            want=sent.get("want") if sent.get("want") in SLIDERS else None,
            action={key: str(text) for key, text in (sent.get("action") or {}).items()},
            is_patient=bool(sent.get("patient")),
        )


def reply_to(
    request: Request, follower: Follower, loaded: Scenario | None, place: Place | None = None
) -> tuple[View, dict[str, Any]]:
    """`place` is the lesson step on show, whose setting stands in for the usual defaults."""
    defaults = place.view if place else View()
    view, notices = parse_view(request.query, defaults, has_data=loaded is not None)
    try:
        view, said = actions.apply(view, request.action, loaded)
    except InputError as error:
        said = [f"{error}. The value was not changed."]
    parts = Parts(view, stops_for(view, loaded), request.have)
    reply = closed_form_reply(parts, request.want, has_data=loaded is not None) | {
        "seq": request.seq,
        "query": (place.query if place else {}) | view.query(defaults),
        "usual": {"sliders": ",".join(defaults.sliders), "charts": ",".join(defaults.charts)},
    }
    others = (*(place.views_to_solve if place else ()), *filter(None, [view.pin]))
    plan = Plan(view, parts.stops, loaded.fingerprint if loaded else "", others)
    with follower.lock:
        if request.seq is not None:
            follower.follow(plan, loaded)
            if request.is_patient:
                follower.wait_for_first_answer()
            solved.add_solver_curve(parts, follower, plan)
            solved.add_solver_map(parts, follower, plan)
        answers = {other: follower.answer(Point.of(other, plan.fingerprint)) for other in others}
        reply |= {
            "solver": solved.solver_state(follower, plan),
            "poll_ms": 0 if request.seq is None else solved.poll_ms(follower),
            "notices": [*notices, *said, *follower.take_notices()],
        }
    if view.pin is not None:
        reply["pin"] = {
            "values": view.pin.values(),
            "mode": view.pin.mode,
            "row": closed_form_row(view.pin.setting),
            "answer": (answer := answers[view.pin]) and solved.totals(answer),
        }
    if place is not None:
        reply["lesson"] = place.card(answers)
    match request.action:
        case {"type": "code"}:
            reply["code"] = python_for(view)
        case {"type": "handout", "name": name} if name in SLIDERS:
            reply["download"] = {
                "name": "mecdash-handout.html",
                "html": handout_html(view.setting, name, view.x, view.y),
            }
    return view, reply

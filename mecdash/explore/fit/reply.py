"""One round trip of "Will it fit?", and what a reply of Explore gains for its line."""

import time
from collections.abc import Mapping
from typing import NamedTuple

from mecdash.explore.fit.answers import fit_answer
from mecdash.explore.protocol.messages import FitAnswer, Reply
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.reply import ViewRequest
from mecdash.explore.solving.pools import LONG, QUICK, RETRIES, waiting_text
from mecdash.explore.solving.scheduler import SolveScheduler
from mecdash.explore.view.controls import add_controls
from mecdash.explore.view.state import View, parse_view
from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool
from mecdash.jobs.tracker import SharedAnswers, Tracker
from mecdash.model.cell import CELL_KEYS
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario

_ROUGH_POLL_MS, _FULL_POLL_MS, _SLOWEST_POLL_MS = 50, 300, 4_000
# During a drag a rough answer that is under way may end, or none ever would.
_MAY_END_WITHIN_S = 1.5
# A worker that is compiling cannot hear a cancellation, and must not be ended for it.
_GRACE_S = 180.0

# Some 100 kB each.
_ANSWERS = SharedAnswers(100)


class FitKey(NamedTuple):
    """All that an answer depends on."""

    view: View
    cell_texts: tuple[str, ...]
    """As the browser spells them, since it compares texts."""
    data: str
    is_rough: bool = False
    with_changes: bool = True

    @classmethod
    def of(cls, view: View, query: Mapping[str, str], own: Scenario | None) -> "FitKey":
        texts = {**view.cell.texts(), **query}
        data = own.fingerprint if own and view.mode == "data" else ""
        return cls(
            View(view.setting, view.mode, cell=view.cell), tuple(texts[key] for key in CELL_KEYS), data
        )

    def add(self, parts: Parts, kind: str, content: object, version: object) -> None:
        options = dict(zip(CELL_KEYS, self.cell_texts, strict=True), mode=self.view.mode)
        parts.add(kind, content, self.view.values(), options, (self.data, version))

    def add_answer(self, parts: Parts, answer: FitAnswer) -> None:
        self.add(parts, "fit", answer, (answer["is_rough"], answer["is_whole"], len(answer["changes"])))


def fit_tracker(owner: str) -> Tracker:
    return Tracker(LONG, owner, RETRIES)


def reply_to_fit(request: ViewRequest, tracker: Tracker, own: Scenario | None) -> tuple[View, Reply]:
    view, notices = parse_view(request.query, has_data=own is not None)
    parts, is_opening = Parts(request.have), request.seq is None
    add_controls(parts, own)
    job = _follow(tracker, FitKey.of(view, {} if is_opening else request.query, own), own, parts, QUICK)
    pool = QUICK if job is tracker.jobs.get("rough") else LONG
    is_queued = job is not None and job.state == "waiting" and (pool.waiting > 1 or pool.is_warming_up)
    poll_ms = _ROUGH_POLL_MS if pool is QUICK and not pool.is_warming_up else _FULL_POLL_MS
    return view, {
        "seq": request.seq,
        "query": view.query(),
        "parts": parts.new,
        "notices": notices if is_opening else [],
        "poll_ms": job and min(poll_ms * max(pool.waiting, 1), _SLOWEST_POLL_MS),
        "solver": {
            "latest": "",
            "pinned": None,
            "status": "",
            "waiting": waiting_text(pool) if is_queued else "",
            "follows_drags": QUICK.waiting <= 1,
        },
    }


def add_fit_line(
    reply: Reply,
    request: ViewRequest,
    view: View,
    tracker: Tracker,
    own: Scenario | None,
    scheduler: SolveScheduler,
) -> None:
    """The search never uses the sliders' workers, and starts only while no first answer is awaited."""
    key, parts = FitKey.of(view, request.query, own), Parts(request.have)
    if _ANSWERS.get(key) is None:
        key = key._replace(with_changes=False)
    is_busy = bool(scheduler.step and scheduler.step.urgent) or QUICK.waiting > 1 or LONG.waiting > 1
    if request.seq is None:
        return
    if not request.wants_fit or (is_busy and not _ANSWERS.get(key) and not tracker.current("full", key)):
        tracker.forget("rough", "full")
        reply["is_fitting"] = request.wants_fit
        return
    reply["is_fitting"] = _follow(tracker, key, own, parts, LONG) is not None
    reply["parts"] += parts.new


def _follow(
    tracker: Tracker, key: FitKey, own: Scenario | None, parts: Parts, rough_pool: Pool
) -> Job | None:
    """Add the best answer so far to `parts`. Gives the job that will improve it, if any."""

    def start(slot: str, key: FitKey, pool: Pool) -> Job:
        arguments = key.view, own if key.data else None, key.is_rough, key.with_changes
        return tracker.start(slot, key, fit_answer, *arguments, store=_ANSWERS, pool=pool, grace_s=_GRACE_S)

    rough_key, answer = key._replace(is_rough=True, with_changes=False), None
    try:
        if not (tracker.current("full", key) or _ANSWERS.get(key)):
            tracker.forget("full")
            if (earlier := tracker.jobs.get("rough")) and earlier.key != rough_key:
                if earlier.state == "running" and time.monotonic() - earlier.made_at < _MAY_END_WITHIN_S:
                    return earlier
                if earlier.value and isinstance(earlier.key, FitKey):
                    earlier.key.add_answer(parts, earlier.value)
            if not (rough := start("rough", rough_key, rough_pool)).ended:
                return rough
        full = start("full", key, LONG)
    except InputError as error:
        key.add(parts, "fit-failure", str(error), str(error))
        return None
    has_ended, rough_job = full.ended, tracker.current("rough", rough_key)
    if answer := full.so_far or (rough_job and rough_job.value):
        key.add_answer(parts, answer)
    if full.error:
        key.add(parts, "fit-failure", str(full.error), str(full.error))
    return None if has_ended else full

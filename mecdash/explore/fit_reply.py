"""One round trip of "Will it fit?", and what a reply of Explore gains for its line."""

import time

from mecdash.explore.fit.answers import fit_answer
from mecdash.explore.fit.key import FitKey
from mecdash.explore.protocol.messages import Reply
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.reply import ViewRequest
from mecdash.explore.solving.pools import LONG, QUICK, RETRIES, waiting_text
from mecdash.explore.view.controls import add_controls
from mecdash.explore.view.state import View, parse_view
from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool
from mecdash.jobs.tracker import SharedAnswers, Tracker
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario

_ROUGH_POLL_MS, _FULL_POLL_MS, _SLOWEST_POLL_MS = 50, 300, 4_000
# During a drag a rough answer that is under way may end, or none ever would.
_MAY_END_WITHIN_S = 1.5
# A worker that is compiling cannot hear a cancellation, and must not be ended for it.
_GRACE_S = 180.0

# Some 100 kB each.
_ANSWERS = SharedAnswers(100)


def fit_tracker(owner: str) -> Tracker:
    return Tracker(LONG, owner, RETRIES)


def reply_to_fit(request: ViewRequest, tracker: Tracker, own: Scenario | None) -> tuple[View, Reply]:
    view, notices = parse_view(request.query, has_data=own is not None)
    parts, is_opening = Parts(request.have), request.seq is None
    if is_opening and view.setting.clock:
        view = view.at_fixed_clock()
        notices.append("This page models only a fixed clock, so every task runs at f₁ again.")
    add_controls(parts, own)
    key = FitKey.of(view, {} if is_opening else request.query, own)
    job = _follow(tracker, key, own, parts)
    pool = LONG if job and job.key == key else QUICK
    is_queued = job is not None and job.state == "waiting" and (pool.waiting > 1 or pool.is_warming_up)
    poll_ms = _ROUGH_POLL_MS if pool is QUICK and not pool.is_warming_up else _FULL_POLL_MS
    return view, {
        "seq": request.seq,
        "query": view.query(),
        "parts": parts.new,
        "notices": notices if is_opening else [],
        "poll_ms": min(poll_ms * max(pool.waiting, 1), _SLOWEST_POLL_MS) if job else None,
        "solver": {
            "latest": "",
            "pinned": None,
            "status": "",
            "waiting": waiting_text(pool) if is_queued else "",
            "follows_drags": QUICK.waiting <= 1,
        },
    }


def add_fit_line(
    reply: Reply, request: ViewRequest, view: View, tracker: Tracker, own: Scenario | None
) -> None:
    """A rough answer, unless the page has settled it. It leaves the sliders' workers alone."""
    key, parts = FitKey.of(view, request.query, own), Parts(request.have)
    rough_key = key._replace(is_rough=True, with_changes=False)
    tracker.forget("full")
    if not request.wants_fit:
        tracker.forget("rough")
    elif settled := _ANSWERS.get(key):
        key.add_answer(parts, settled)
    elif max(QUICK.waiting, LONG.waiting) > 1 and not tracker.current("rough", rough_key):
        reply["is_fitting"] = True
    else:
        reply["is_fitting"] = _run(tracker, rough_key, own, parts, LONG) is not None
    reply["parts"] += parts.new


def _follow(tracker: Tracker, key: FitKey, own: Scenario | None, parts: Parts) -> Job | None:
    """Add the best answer so far to `parts`. Gives the job that will improve it, if any."""
    if not (tracker.current("full", key) or _ANSWERS.get(key)):
        tracker.forget("full")
        rough_key, earlier = key._replace(is_rough=True), tracker.jobs.get("rough")
        if earlier and isinstance(earlier.key, FitKey) and earlier.key != rough_key:
            if earlier.so_far:
                earlier.key.add_answer(parts, earlier.so_far)
            elif earlier.state == "running" and time.monotonic() - earlier.made_at < _MAY_END_WITHIN_S:
                return earlier
        rough = _run(tracker, rough_key, own, parts, QUICK)
        # Other visitors' first answers come before this one's rough changes and its full search.
        if QUICK.waiting > 1:
            if rough and rough.so_far:
                rough.cancel()
            return tracker.jobs.get("rough")
        if rough:
            return rough
    return _run(tracker, key, own, parts, LONG)


def _run(tracker: Tracker, key: FitKey, own: Scenario | None, parts: Parts, pool: Pool) -> Job | None:
    """Start or follow one job, and add what it has found. Gives the job while it has not ended."""
    slot = "rough" if key.is_rough else "full"
    arguments = key.view, own if key.data else None, key.is_rough, key.with_changes
    try:
        job = tracker.start(slot, key, fit_answer, *arguments, store=_ANSWERS, pool=pool, grace_s=_GRACE_S)
    except InputError as error:
        key.add_failure(parts, error)
        return None
    has_ended = job.ended
    if job.error:
        key.add_failure(parts, job.error)
    elif answer := job.so_far:
        key.add_answer(parts, answer)
    return None if has_ended else job

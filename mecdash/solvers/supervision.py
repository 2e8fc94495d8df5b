"""Running a method that may not stop when asked: HiGHS, cvxpy, or a user's own code.

It works on a Run of its own, in another process or thread, and each finding is repeated on the real Run.
So the real Run scores every plan itself, and keeps the best one if the method has to be ended.
"""

import contextlib
import ctypes
import dataclasses
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from numpy.typing import ArrayLike

from mecdash.jobs import background
from mecdash.jobs.job import Job
from mecdash.solvers.call import SolveCall
from mecdash.solvers.entry_points import blamed
from mecdash.solvers.method import Entry, Method, MethodError, Option
from mecdash.solvers.registry import method_named
from mecdash.solvers.run import Run

Event = tuple[str, Any]
Send = Callable[[Event], None]

_MOST_LOADING_S = 45.0


@dataclasses.dataclass
class Outcome:
    """What the method has reported so far."""

    run: Run | None = None
    claimed_bound_hz: float | None = None
    has_returned: bool = False


class _Relay(Run):
    send: Send

    def offer(self, routes: ArrayLike) -> bool:
        if is_kept := super().offer(routes):
            self.send(("offer", self.routes.copy()))
        return is_kept

    def prove(self, lower_bound_hz: float) -> None:
        super().prove(lower_bound_hz)
        self.send(("prove", float(lower_bound_hz)))

    def note_start(self, bandwidth_hz: float) -> None:
        self.send(("start", float(bandwidth_hz)))

    def record(self, **values: float) -> None:
        self.send(("record", {key: float(value) for key, value in values.items()}))


def supervise(
    method: Entry | Method, call: SolveCall, new_run: Callable[[], Run], is_cancelled: bool
) -> Outcome:
    """A named method runs in a worker process. A function may be a closure, so it gets a thread."""
    events, outcome = queue.SimpleQueue[Event](), Outcome()
    is_trusted = isinstance(method, Entry) and not method.is_outside
    start = _in_process if isinstance(method, Entry) else _in_thread
    give_up = time.monotonic() + _MOST_LOADING_S
    with start(method, call, events.put, is_cancelled) as ask_to_stop:
        is_asked = False
        while not outcome.has_returned:
            with contextlib.suppress(queue.Empty):
                _take(events.get(timeout=background.POLL_S), outcome, new_run, is_trusted)
            if outcome.run is None:
                if time.monotonic() > give_up and not is_trusted:
                    raise MethodError(f"solver {call.solver} did not load within {_MOST_LOADING_S:g} s")
            elif is_asked:
                if time.monotonic() > give_up:
                    break
            elif not outcome.has_returned and (is_asked := outcome.run.should_stop()):
                ask_to_stop()
                give_up = time.monotonic() + background.GRACE_S
    return outcome


def _take(event: Event, outcome: Outcome, new_run: Callable[[], Run], is_trusted: bool) -> None:
    kind, value = event
    if kind == "failed":
        raise value
    run = outcome.run = outcome.run or new_run()
    match kind:
        case "offer":
            run.offer(value)
        case "prove" if is_trusted:
            run.prove(value)
        case "prove":
            outcome.claimed_bound_hz = max(value, outcome.claimed_bound_hz or 0.0)
        case "start":
            run.note_start(value)
        case "record":
            run.record(**value)
        case "returned":
            run.stopped, outcome.has_returned = run.stopped or value, True


def _relay(
    method: Method, call: SolveCall, send: Send, cancelled: Callable[[], bool], *, is_outside: bool
) -> None:
    with blamed(f"solver {call.solver} failed in its fit test", is_outside):
        misfit = method.misfit(call.scenario)
    options = call.checked_options(method.options, misfit)
    send(("ready", None))
    relay = _Relay(call.scenario, call.solver, **call.settings, cancelled=cancelled)
    relay.send = send
    with blamed(f"solver {call.solver} failed", is_outside):
        method.function(relay, **options)
    send(("returned", relay.stopped))


@contextlib.contextmanager
def _in_thread(method: Any, call: SolveCall, send: Send, is_cancelled: bool) -> Iterator[Callable[[], None]]:
    stop = threading.Event()

    def work() -> None:
        try:
            _relay(method, call, send, lambda: is_cancelled or stop.is_set(), is_outside=True)
        except BaseException as error:
            send(("failed", error))

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    try:
        yield stop.set
    finally:
        stop.set()
        thread.join(0.05)
        if thread.is_alive():
            # A thread cannot be killed, but this ends it at its next line of Python.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
            )


@contextlib.contextmanager
def _in_process(entry: Any, call: SolveCall, send: Send, is_cancelled: bool) -> Iterator[Callable[[], None]]:
    def forward(job: Job) -> None:
        if not job.ended:
            send(job.progress)
        elif job.state == "lost":
            send(("failed", MethodError(f"solver {entry.name} crashed, or ran out of memory")))
        elif job.error:
            send(("failed", job.error))

    job = background.submit(_serve, entry.name, call, is_cancelled, on_change=forward)
    try:
        yield job.cancel
    finally:
        job.cancel()


def _load(name: str) -> tuple[Entry, Method]:
    entry = method_named(name)
    with blamed(f"solver {name} could not be loaded from {entry.target}", entry.is_outside):
        return entry, entry.load()


def _serve(
    name: str, call: SolveCall, is_cancelled: bool, *, report: Send, cancelled: Callable[[], bool]
) -> None:
    entry, method = _load(name)
    _relay(method, call, report, lambda: is_cancelled or cancelled(), is_outside=entry.is_outside)


def _options(name: str, *, report: object, cancelled: object) -> list[Option]:
    return list(_load(name)[1].options)


def options_of(entry: Entry) -> Sequence[Option]:
    """An outside method is asked in a worker, so that nothing it does on import can reach this process.

    One that cannot be loaded has none; its solve gives the reason.
    """
    if not entry.is_outside:
        return entry.options
    return background.wait(background.submit(_options, entry.name), _MOST_LOADING_S).value or ()

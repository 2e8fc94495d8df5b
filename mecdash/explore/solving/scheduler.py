"""Keeps a worker busy on one visitor's work list, one job at a time, and holds what it finds."""

import threading
import time
from collections.abc import Iterator
from typing import cast

from mecdash.explore.solving.first_answer import interim_answer
from mecdash.explore.solving.pools import DIRECT, LONG, QUICK, RETRIES, deaths
from mecdash.explore.solving.summaries import Summary, solve_point
from mecdash.explore.solving.work_list import BRIEF_S, SliderPoint, SolveStep, WorkList
from mecdash.jobs.job import LOST_NOTICE, Job
from mecdash.jobs.pool import Pool
from mecdash.jobs.tracker import SharedAnswers, Tracker
from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError

_URGENT_POLL_MS, _RESTING_POLL_MS, _SLOWEST_POLL_MS = 60, 350, 4_000
# When a poll is this late, the visitor may have left, and no solve starts until the next one.
_LATE_POLL_S = 1.0
_PATIENCE_S = 0.05

# At most 5 kB each. Keys include an upload's hash, so other visitors cannot hit its answers.
_CACHE = SharedAnswers(5_000)


class SolveScheduler:
    """Hold `lock` to read: pool threads deliver answers and start the next job."""

    def __init__(self, owner: str) -> None:
        self.lock = threading.Condition()
        self.latest: tuple[SliderPoint, Summary] | None = None
        """The most recent answer for values that the sliders really had, as opposed to look-ahead."""
        self.errors: dict[SliderPoint, str] = {}
        self.step: SolveStep | None = None
        self.simulations = Tracker(LONG, owner, RETRIES)
        self._solves = Tracker(DIRECT, owner, RETRIES)
        self._work: WorkList | None = None
        self._steps: Iterator[SolveStep] = iter(())
        # The work list's answers are kept here too, so that other visitors cannot evict them from _CACHE.
        self._answers: dict[SliderPoint, Summary] = {}
        self._routes: Routes | None = None
        self._watched_until = 0.0
        self._deaths_seen = deaths()

    @property
    def job(self) -> Job | None:
        return self._solves.jobs.get("step")

    @property
    def pool(self) -> Pool:
        if self.step is None:
            return QUICK
        return DIRECT if self.step.point.is_direct else QUICK if self.step.point.is_quick else LONG

    def follow(self, work: WorkList) -> None:
        """Follow `work` from now on. A solve for an older list is cancelled, unless it is still the next."""
        self._watched_until = time.monotonic() + _LATE_POLL_S
        if work != self._work:
            self._work, self._steps = work, work.steps(self.answer)
            self._answers, self.errors = {}, {}
            if not self._is_about_to_end():
                step = self._next_step()
                if step != self.step:
                    self._solves.forget("step")
                self.step = step
        if answer := self.answer(work.point):
            self.latest = work.point, answer
            # With a first answer on screen, there is time to get the full solver ready.
            QUICK.warm_up()
        if self.job is None or (self.job.ended and self.job.value is None and not self.job.error):
            self._start_job()
        else:
            self.job.keep_alive()
        is_starting = QUICK.is_warming_up or self._interim_answer(work.point) is not None
        if is_starting and answer is None and work.point.is_quick and not work.point.is_direct:
            self._solves.start("interim", work.point, interim_answer, work.point, work.own, background=True)
        else:
            self._solves.forget("interim")

    def next_poll_ms(self) -> int | None:
        """When the browser should ask again. The longer the queue, the less often everyone asks."""
        if self.step is None:
            return None if all(job.ended for job in self.simulations.jobs.values()) else _RESTING_POLL_MS
        is_imminent = self.step.urgent and self.step.point.is_quick and not self.pool.is_warming_up
        base_ms = _URGENT_POLL_MS if is_imminent else _RESTING_POLL_MS
        poll_ms = min(base_ms * max(self.pool.waiting, 1), _SLOWEST_POLL_MS)
        self._watched_until = time.monotonic() + poll_ms / 1000 + _LATE_POLL_S
        return poll_ms

    def wait_for_first_answer(self) -> None:
        """Wait briefly if the solver has no queue, which saves the browser a second round trip."""
        step = self.step
        if step and step.urgent and self.pool.waiting <= 1 and not self.pool.is_warming_up:
            self.lock.wait_for(lambda: self.step is not step, _PATIENCE_S)

    def answer(self, point: SliderPoint) -> Summary | None:
        if point not in self._answers and (cached := _CACHE.get(point)):
            self._answers[point] = cached
        return self._answers.get(point)

    def shown_answer(self, point: SliderPoint) -> Summary | None:
        return self.answer(point) or self._interim_answer(point)

    def _interim_answer(self, point: SliderPoint) -> Summary | None:
        """The simpler search's answer. It is never cached, so the full solver's answer replaces it."""
        job = self._solves.current("interim", point)
        return job.so_far if job else None

    def take_notices(self) -> list[str]:
        seen, self._deaths_seen = self._deaths_seen, deaths()
        return [LOST_NOTICE] if self._deaths_seen > seen else []

    def _is_about_to_end(self) -> bool:
        return bool(self.job and self.job.state == "running" and self.step and self.step.effort_s < BRIEF_S)

    def _needs_solving(self, step: SolveStep) -> bool:
        answer = self.answer(step.point)
        return step.point not in self.errors and (answer is None or answer.effort_s < step.effort_s)

    def _next_step(self) -> SolveStep | None:
        return next(filter(self._needs_solving, self._steps), None)

    def _start_job(self) -> None:
        self._solves.forget("step")
        if self.step is not None and not self._needs_solving(self.step):
            self.step = self._next_step()
        if self.step is None or time.monotonic() > self._watched_until:
            return
        point = self.step.point
        # The paper's methods are shown as they do by themselves, without a warm start.
        start = self._routes if point.method.kind == "anytime" else None
        loaded = self._work.scenario_of(point) if self._work else None
        try:
            args = point.setting(), point.mode, loaded, point.solver, self.step.effort_s, start
            self._solves.start(
                "step",
                self.step,
                solve_point,
                *args,
                pool=self.pool,
                background=not self.step.urgent,
                on_change=self._deliver,
            )
        except InputError as error:
            self.errors[point] = str(error)

    def _deliver(self, job: Job) -> None:
        if job.state == "cancelled" and job.value is None:
            # Another visitor's thread may be the caller, so no lock is taken. The next poll resumes.
            return
        step = cast(SolveStep, job.key)
        answer, routes = job.value or (job.progress, None)
        with self.lock:
            if answer is not None:
                self._keep(step, answer, routes, is_current=job is self.job)
            if job is self.job and job.ended:
                if job.error:
                    self.errors[step.point] = str(job.error)
                self._start_job()
                self.lock.notify_all()

    def _keep(self, step: SolveStep, answer: Summary, routes: Routes | None, *, is_current: bool) -> None:
        with _CACHE.lock:
            best = answer.merged(self._answers.get(step.point)).merged(_CACHE.get(step.point))
            _CACHE.put(step.point, best)
        if is_current:
            self._answers[step.point] = best
        if self._work is not None and (step.point == self._work.point or (step.urgent and not is_current)):
            self.latest = step.point, best
            self._routes = self._routes if routes is None else routes

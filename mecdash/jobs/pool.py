"""Worker processes behind a fair queue."""

import atexit
import contextlib
import logging
import threading
import time
from collections.abc import Callable

from mecdash.jobs.fair_queue import FairQueue
from mecdash.jobs.job import Job
from mecdash.jobs.process import WorkerProcess
from mecdash.model.errors import InputError

IDLE_S = 90.0

_START_FAILED = "The solver process could not start. The terminal has the details."


class Pool:
    """Up to `size` workers, started as jobs need them, replaced when they die, and ended when idle.

    Each calls `prepare` first. With a `prepare` they start one at a time, so that only the first compiles.
    """

    def __init__(
        self, size: int, most_running_each: int = 1, prepare: Callable[[], object] | None = None
    ) -> None:
        self.deaths = 0
        self._prepare = prepare
        self._size = size
        self._queue = FairQueue(most_running_each)
        self._lock = threading.Condition()
        self._workers: list[WorkerProcess] = []
        self._running: set[Job] = set()
        self._idle = self._starting = 0
        self._can_start = True
        self._wanted_at = 0.0
        atexit.register(self.stop)

    @property
    def waiting(self) -> int:
        with self._lock:
            return len(self._queue)

    @property
    def is_warming_up(self) -> bool:
        return 0 < self._starting == len(self._workers)

    def sweep(self) -> None:
        """End the waiting jobs that were cancelled or abandoned."""
        with self._lock:
            dropped = self._queue.drop_unwanted()
        for job in dropped:
            job.end("cancelled")

    def submit(self, job: Job) -> Job:
        self.sweep()
        with self._lock:
            self._queue.add(job)
            if not (job.background or self._idle):
                self._preempt_background_job()
            self._grow()
            self._lock.notify_all()
        return job

    def warm_up(self) -> None:
        """Have a worker ready ahead of need."""
        with self._lock:
            self._wanted_at = time.monotonic()
            if self._size and self._can_start and not self._workers:
                self._add_worker()

    def stop(self) -> None:
        atexit.unregister(self.stop)
        with self._lock:
            self._size = 0
            for worker in self._workers:
                worker.stop()
            self._lock.notify_all()

    def _preempt_background_job(self) -> None:
        """Cut one background job short. It returns its best so far, and its owner may queue it again."""
        for job in self._running:
            if job.background and job.cancelled_at is None:
                job.cancel()
                return

    def _grow(self) -> None:
        is_needed = not self._starting if self._prepare else len(self._queue) > self._starting
        if is_needed and not self._idle and len(self._workers) < self._size and self._queue.peek():
            self._add_worker()

    def _add_worker(self) -> None:
        self._workers.append(worker := WorkerProcess(self._prepare))
        self._starting += 1
        threading.Thread(target=self._serve, args=(worker,), daemon=True).start()

    def _serve(self, worker: WorkerProcess) -> None:
        ready = worker.wait_until_ready()
        with self._lock:
            self._starting, self._can_start = self._starting - 1, ready
        while (job := self._next_job(worker, wait=ready)) is not None:
            self._run(job, worker if ready else None)
            del job  # Its answer must not stay in memory while the worker is idle.
        worker.stop()
        with self._lock:
            self._workers.remove(worker)
            self._grow()

    def _next_job(self, worker: WorkerProcess, *, wait: bool) -> Job | None:
        """The next job, or None if the worker is gone or has been idle too long."""
        with self._lock:
            self._idle += 1
            idle_since = time.monotonic()
            while wait and worker.alive and self._queue.peek() is None:
                wanted_at = self._wanted_at if worker is self._workers[0] else 0.0
                if time.monotonic() - max(idle_since, wanted_at) > IDLE_S:
                    break
                self._lock.wait(timeout=1)
            self._idle -= 1
            if wait and not worker.alive:
                self.deaths += not worker.stopped_on_request
                return None
            if (job := self._queue.peek()) is not None:
                self._queue.take(job)
                self._running.add(job)
                job.state = "running"
                if wait:
                    self._grow()
            return job

    def _run(self, job: Job, worker: WorkerProcess | None) -> None:
        try:
            if job.is_unwanted():
                job.end("cancelled")
            elif worker is None:
                job.end("lost", error=InputError(_START_FAILED))
            else:
                state, value, error = worker.run(job)
                if not (state == "lost" and job.retries):
                    job.end(state, value, error)
        except Exception:
            logging.exception("a job could not be run")
            with contextlib.suppress(Exception):
                job.end(
                    "failed", error=InputError("The solve could not be run. The terminal has the details.")
                )
            if worker is not None:
                worker.stop()
        finally:
            with self._lock:
                self._queue.release(job)
                self._running.discard(job)
                if not job.ended:
                    self._queue.put_back(job)
                self._lock.notify_all()

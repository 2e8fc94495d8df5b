"""Worker processes behind a fair queue."""

import atexit
import logging
import os
import threading

from mecdash.ui.workers.fair_queue import FairQueue
from mecdash.ui.workers.job import Job
from mecdash.ui.workers.process import WorkerProcess

_START_FAILED = "The solver process could not start. The server's terminal has the details."


class Pool:
    """Up to `size` workers, started one at a time as jobs need them and replaced when they die."""

    def __init__(self, size: int, most_running_each: int, preloaded: tuple[str, ...] = ()) -> None:
        self.deaths = 0
        self.preloaded = preloaded
        self._size = size
        self._queue = FairQueue(most_running_each)
        self._lock = threading.Condition()
        self._workers: list[WorkerProcess] = []
        self._running: set[Job] = set()
        self._idle = 0
        self._starting = False
        self._has_started = False
        atexit.register(self.stop)

    @property
    def waiting(self) -> int:
        with self._lock:
            return len(self._queue)

    @property
    def is_warming_up(self) -> bool:
        return self._starting and len(self._workers) == 1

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
                self._make_room()
            self._grow()
            self._lock.notify_all()
        return job

    def warm_up(self) -> None:
        """Start the first worker ahead of need, once."""
        with self._lock:
            if self._size and not self._has_started:
                self._add_worker()

    def stop(self) -> None:
        with self._lock:
            self._size = 0
            for worker in self._workers:
                worker.stop()
            self._lock.notify_all()

    def _make_room(self) -> None:
        """Cut one background job short. It returns its best so far, and its owner may queue it again."""
        for job in self._running:
            if job.background and job.cancelled_at is None:
                job.cancel()
                return

    def _grow(self) -> None:
        if not (self._idle or self._starting) and len(self._workers) < self._size and self._queue.peek():
            self._add_worker()

    def _add_worker(self) -> None:
        self._workers.append(worker := WorkerProcess(self.preloaded))
        self._starting = self._has_started = True
        threading.Thread(target=self._serve, args=(worker,), daemon=True).start()

    def _serve(self, worker: WorkerProcess) -> None:
        ready = worker.wait_until_ready()
        with self._lock:
            self._starting = False
        while (job := self._next_job(worker, wait=ready)) is not None:
            self._run(job, worker if ready else None)
        worker.stop()
        with self._lock:
            self._workers.remove(worker)
            self._grow()

    def _next_job(self, worker: WorkerProcess, *, wait: bool) -> Job | None:
        """The next job, or None once the worker is gone. One that never started fails each job."""
        with self._lock:
            self._idle += 1
            while wait and worker.alive and self._queue.peek() is None:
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
                job.end("lost", error=_START_FAILED)
            else:
                job.end(*worker.run(job))
        except Exception:
            logging.exception("a job could not be run")
            job.on_change = None
            job.end("failed", error="The solve could not be run. The server's terminal has the details.")
            if worker is not None:
                worker.stop()
        finally:
            with self._lock:
                self._queue.release(job)
                self._running.discard(job)
                self._lock.notify_all()


def waiting_text(pool: Pool) -> str:
    if pool.is_warming_up:
        compiling = " The very first start compiles it, which can take a minute." if pool.preloaded else ""
        return f"Starting the solver.{compiling}"
    others = pool.waiting - 1
    return "Waiting for a free solver" + (f", with {others} more in the queue." if others > 0 else ".")


# Short solves have workers of their own, so that a long one never delays a slider's answer.
# They leave one core to the server.
QUICK = Pool(size=max(1, min((os.cpu_count() or 2) - 1, 4)), most_running_each=1, preloaded=("auto",))
LONG = Pool(size=3, most_running_each=2, preloaded=("auto",))
# Identical devices and the baselines need no compiled code, so their answers never wait for it.
DIRECT = Pool(size=1, most_running_each=1)


def deaths() -> int:
    """How many workers have stopped unexpectedly."""
    return sum(pool.deaths for pool in (DIRECT, QUICK, LONG))

"""How a page or the live view follows its jobs, and shares their answers between visitors."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Protocol

from cachetools import LRUCache

from mecdash.jobs.job import Job
from mecdash.jobs.pool import Pool


class AnswerStore(Protocol):
    def get(self, key: Hashable) -> Any: ...
    def put(self, key: Hashable, answer: Any) -> None: ...


class SharedAnswers:
    """The most recently used answers, for all threads. A key must hold all that its answer depends on."""

    def __init__(self, most: int) -> None:
        self.lock = threading.RLock()
        self._answers = LRUCache[Hashable, Any](most)

    def get(self, key: Hashable) -> Any:
        with self.lock:
            return self._answers.get(key)

    def put(self, key: Hashable, answer: Any) -> None:
        with self.lock:
            self._answers[key] = answer


class Tracker:
    """One owner's jobs, each in a named slot. A job whose worker dies runs again up to `retries` times."""

    def __init__(self, pool: Pool, owner: str, retries: int = 0) -> None:
        self.jobs: dict[Hashable, Job] = {}
        self._pool, self._owner, self._retries = pool, owner, retries

    def start(
        self,
        slot: Hashable,
        key: Hashable,
        function: Callable[..., Any],
        *args: Any,
        store: AnswerStore | None = None,
        pool: Pool | None = None,
        **job_fields: Any,
    ) -> Job:
        """The job for `key`. Call this on every poll: the same key gives the same job and keeps it alive.

        Another key cancels the slot's job. An answer in `store` needs no worker, and a new one goes there.
        """
        job = self.current(slot, key)
        if job is None or job.was_abandoned:
            self.forget(slot)
            job = Job(self._owner, function, args, key=key, retries=self._retries, **job_fields)
            if store and (known := store.get(key)) is not None:
                job.end("done", known)
            else:
                job.on_done = store.put if store else None
                (pool or self._pool).submit(job)
            self.jobs[slot] = job
        job.keep_alive()
        return job

    def current(self, slot: Hashable, key: Hashable) -> Job | None:
        """The job in `slot` if it was started for `key`, so that a stale answer never passes as current."""
        job = self.jobs.get(slot)
        return job if job and job.key == key else None

    def forget(self, *slots: Hashable) -> None:
        for slot in self.jobs.keys() & slots:
            self.jobs.pop(slot).cancel()

    def forget_if_running(self, slot: Hashable) -> None:
        """A job that has ended stays, since its answer may be asked for again."""
        if slot in self.jobs and not self.jobs[slot].ended:
            self.forget(slot)

"""A bounded queue in which visitors take turns."""

from collections import Counter, deque

from mecdash.jobs.job import Job
from mecdash.model.errors import InputError

MOST_JOBS = 1_000
MOST_JOBS_EACH = 64


class FairQueue:
    """Serves owners in rotation, each one's jobs in order. The caller does the locking."""

    def __init__(self, most_running_each: int) -> None:
        self._most_running_each = most_running_each
        self._waiting: dict[str, deque[Job]] = {}
        self._running: Counter[str] = Counter()

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def add(self, job: Job) -> None:
        if len(self) >= MOST_JOBS or len(self._waiting.get(job.owner, ())) >= MOST_JOBS_EACH:
            raise InputError("Too many solves are waiting. Try again when some have finished.")
        self._waiting.setdefault(job.owner, deque()).append(job)

    def put_back(self, job: Job) -> None:
        """Queue a job again for a retry, which goes first and needs no free place."""
        job.state, job.retries = "waiting", job.retries - 1
        self._waiting.setdefault(job.owner, deque()).appendleft(job)

    def drop_unwanted(self) -> list[Job]:
        dropped = [job for jobs in self._waiting.values() for job in jobs if job.is_unwanted()]
        for job in dropped:
            self._waiting[job.owner].remove(job)
        return dropped

    def peek(self) -> Job | None:
        """The job whose turn it is."""
        self._waiting = {owner: jobs for owner, jobs in self._waiting.items() if jobs}
        heads = [
            jobs[0] for owner, jobs in self._waiting.items() if self._running[owner] < self._most_running_each
        ]
        return min(heads, key=lambda job: (job.background, self._running[job.owner]), default=None)

    def take(self, job: Job) -> None:
        """Start the job that `peek` gave, and send its owner to the back."""
        self._waiting[job.owner] = self._waiting.pop(job.owner)
        self._waiting[job.owner].popleft()
        self._running[job.owner] += 1

    def release(self, job: Job) -> None:
        self._running -= Counter([job.owner])

import os
import signal

import psutil
import pytest

from mecdash.model.errors import InputError
from mecdash.ui.workers import process
from mecdash.ui.workers.fair_queue import MOST_JOBS_EACH, FairQueue
from mecdash.ui.workers.job import LOST_NOTICE, Job
from mecdash.ui.workers.pool import Pool
from tests.ui import errands
from tests.ui.errands import wait_until


@pytest.fixture(scope="module")
def pool():
    pool = Pool(size=1, most_running_each=1)
    yield pool
    pool.stop()


def ended(job):
    wait_until(lambda: job.ended)
    return job.state, job.value, job.error


def started(pool, function, **options):
    job = pool.submit(Job("a", function, (), **options))
    wait_until(lambda: job.progress)
    return job


def serve_all(queue):
    order = []
    while job := queue.peek():
        queue.take(job)
        queue.release(job)
        order.append(job.owner)
    return "".join(order)


def test_visitors_take_turns_however_much_one_asks_for():
    queue = FairQueue(most_running_each=1)
    for owner in "aaaabbc":
        queue.add(Job(owner, print, ()))
    assert serve_all(queue) == "abcabaa"


def test_background_jobs_wait_for_everyones_urgent_ones():
    queue = FairQueue(most_running_each=1)
    for owner in "abc":
        queue.add(Job(owner, print, (), background=owner == "a"))
    assert serve_all(queue) == "bca"


def test_one_visitor_cannot_hold_every_worker_or_fill_the_queue():
    queue = FairQueue(most_running_each=1)
    for _ in range(MOST_JOBS_EACH):
        queue.add(Job("a", print, ()))
    with pytest.raises(InputError, match="Too many solves"):
        queue.add(Job("a", print, ()))
    queue.take(queue.peek())
    assert queue.peek() is None
    queue.add(Job("b", print, ()))
    assert queue.peek().owner == "b"


def test_a_job_gives_its_value_or_a_message(pool):
    assert ended(pool.submit(Job("a", errands.double, (21,)))) == ("done", 42, "")
    assert ended(pool.submit(Job("a", errands.refuse, ()))) == ("failed", None, "the cache is negative")
    state, _, error = ended(pool.submit(Job("a", errands.crash, ())))
    assert state == "failed" and "internal detail" not in error


def test_a_cancelled_job_keeps_its_best_and_a_waiting_one_never_runs(pool):
    running = started(pool, errands.until_cancelled)
    waiting = pool.submit(Job("b", errands.double, (1,)))
    waiting.cancel()
    running.cancel()
    assert ended(running) == ("cancelled", "best so far", "")
    assert ended(waiting) == ("cancelled", None, "")


def test_an_urgent_job_cuts_a_background_one_short(pool):
    background = started(pool, errands.until_cancelled, background=True)
    assert ended(pool.submit(Job("b", errands.double, (2,))))[1] == 4
    assert background.state == "cancelled"


def test_a_job_that_ignores_cancelling_loses_its_process(pool, monkeypatch):
    monkeypatch.setattr(process, "_CANCEL_GRACE_S", 0.1)
    deaths = pool.deaths
    job = started(pool, errands.never_listen)
    job.cancel()
    assert ended(job)[0] == "cancelled" and not psutil.pid_exists(job.progress)
    assert ended(pool.submit(Job("a", errands.double, (3,))))[1] == 6
    assert pool.deaths == deaths


def test_a_killed_worker_is_reported_and_replaced(pool):
    deaths = pool.deaths
    job = started(pool, errands.until_cancelled)
    os.kill(job.progress, signal.SIGKILL)
    assert ended(job) == ("lost", None, LOST_NOTICE)
    assert ended(pool.submit(Job("a", errands.double, (4,))))[1] == 8
    assert pool.deaths == deaths + 1

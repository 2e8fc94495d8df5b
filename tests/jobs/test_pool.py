import operator
import os
import signal

import psutil
import pytest

from mecdash.jobs.batch import on_processes
from mecdash.jobs.cores import usable_cores, usable_threads
from mecdash.jobs.fair_queue import MOST_JOBS_EACH, FairQueue
from mecdash.jobs.job import LOST_NOTICE, Job
from mecdash.jobs.pool import Pool
from mecdash.model.errors import InputError
from tests.jobs import samples
from tests.jobs.samples import wait_until


@pytest.fixture(scope="module")
def pool():
    pool = Pool(size=1, most_running_each=1)
    yield pool
    pool.stop()


def ended(job):
    wait_until(lambda: job.ended)
    return job.state, job.value, str(job.error or "")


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
    assert ended(pool.submit(Job("a", samples.double, (21,)))) == ("done", 42, "")
    assert ended(pool.submit(Job("a", samples.refuse, ()))) == ("failed", None, "the cache is negative")
    state, _, error = ended(pool.submit(Job("a", samples.crash, ())))
    assert state == "failed" and "internal detail" not in error


def test_a_cancelled_job_keeps_its_best_and_a_waiting_one_never_runs(pool):
    running = started(pool, samples.until_cancelled)
    waiting = pool.submit(Job("b", samples.double, (1,)))
    waiting.cancel()
    running.cancel()
    assert ended(running) == ("cancelled", "best so far", "")
    assert ended(waiting) == ("cancelled", None, "")


def test_an_urgent_job_cuts_a_background_one_short(pool):
    background = started(pool, samples.until_cancelled, background=True)
    assert ended(pool.submit(Job("b", samples.double, (2,))))[1] == 4
    assert background.state == "cancelled"


def test_a_job_that_ignores_cancelling_loses_its_process(pool):
    deaths = pool.deaths
    job = started(pool, samples.never_listen, grace_s=0.1)
    job.cancel()
    assert ended(job)[0] == "cancelled" and not psutil.pid_exists(job.progress)
    assert ended(pool.submit(Job("a", samples.double, (3,))))[1] == 6
    assert pool.deaths == deaths


def test_a_killed_worker_is_reported_and_replaced(pool):
    deaths = pool.deaths
    job = started(pool, samples.until_cancelled)
    os.kill(job.progress, signal.SIGKILL)
    assert ended(job) == ("lost", None, LOST_NOTICE)
    assert ended(pool.submit(Job("a", samples.double, (4,))))[1] == 8
    assert pool.deaths == deaths + 1


def test_an_idle_worker_ends_quietly_and_another_comes_when_needed(pool, monkeypatch):
    deaths = pool.deaths
    job = started(pool, samples.until_cancelled)
    monkeypatch.setattr("mecdash.jobs.pool.IDLE_S", 0.1)
    job.cancel()
    wait_until(lambda: not psutil.pid_exists(job.progress))
    assert ended(pool.submit(Job("a", samples.double, (5,))))[1] == 10
    assert pool.deaths == deaths


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "150000 100000"}, 2),
        ({"pods/cpu.max": "300000 100000", "pods/mine/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": "0::/pods/mine"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_cores(tmp_path) == cores


@pytest.mark.parametrize(
    ("allowed", "threads"), [("", 8), ("3", 3), ("3,2", 3), ("99", 8), ("0", 8), ("x", 8)]
)
def test_a_solve_keeps_to_the_threads_that_openmp_is_allowed(allowed, threads, monkeypatch):
    monkeypatch.setattr("mecdash.jobs.cores.usable_cores", lambda: 8)
    monkeypatch.setenv("OMP_NUM_THREADS", allowed)
    assert usable_threads() == threads


def test_pooled_solves_get_one_thread_each(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert list(on_processes(2)(operator.call, [usable_threads])) == [(0, 1)]

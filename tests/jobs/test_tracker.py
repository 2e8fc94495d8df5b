import pytest

from mecdash.jobs.job import LOST_NOTICE
from mecdash.jobs.pool import Pool
from mecdash.jobs.tracker import SharedAnswers, Tracker
from tests.jobs.samples import crash, die_until, double, until_cancelled, wait_until


@pytest.fixture(scope="module")
def pool():
    yield (pool := Pool(1))
    pool.stop()


def ended(job):
    assert job.wait(240)
    return job


def test_a_key_keeps_its_job_and_another_key_cancels_it(pool):
    tracker = Tracker(pool, "a")
    first = tracker.start("slot", 1, until_cancelled)
    assert tracker.start("slot", 1, crash) is first
    assert ended(tracker.start("slot", 2, double, 2)).value == 4
    assert (first.state, tracker.current("slot", 1)) == ("cancelled", None)


def test_only_a_finished_answer_is_shared_and_then_needs_no_worker(pool):
    store, one, other = SharedAnswers(5), Tracker(pool, "a"), Tracker(Pool(0), "b")
    cut_short = one.start("slot", "long", until_cancelled, store=store)
    wait_until(lambda: cut_short.progress)
    cut_short.cancel()
    assert (ended(cut_short).value, store.get("long")) == ("best so far", None)
    ended(one.start("slot", "short", double, 21, store=store))
    assert other.start("slot", "short", crash, store=store).value == 42


@pytest.mark.parametrize(("retries", "outcome"), [(2, "survived"), (1, LOST_NOTICE)])
def test_a_lost_job_is_retried_and_then_reported(pool, tmp_path, retries, outcome):
    job = ended(Tracker(pool, "a", retries).start("slot", 1, die_until, tmp_path / "runs", 3))
    assert (job.value or str(job.error), (tmp_path / "runs").stat().st_size) == (outcome, retries + 1)


def test_an_abandoned_job_starts_again_but_a_cancelled_one_does_not():
    tracker = Tracker(pool := Pool(0), "a")
    abandoned, cancelled = (tracker.start(slot, 1, double, 1) for slot in "ab")
    abandoned.keep_alive(-1)
    cancelled.cancel()
    pool.sweep()
    assert [tracker.start(slot, 1, double, 1).state for slot in "ab"] == ["waiting", "cancelled"]


def test_the_answer_used_longest_ago_goes_first():
    store = SharedAnswers(2)
    store.put("a", 1)
    store.put("b", 2)
    store.get("a")
    store.put("c", 3)
    assert [store.get(key) for key in "abc"] == [1, None, 3]

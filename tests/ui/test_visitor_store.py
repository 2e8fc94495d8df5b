import numpy as np

from mecdash.files.source import Source
from mecdash.ui import visitor_store
from mecdash.ui.work.history import MOST_STEPS, History
from mecdash.ui.work.packed import Packed
from mecdash.ui.work.upload import Upload
from mecdash.ui.work.workspace import Workspace

MB = 10**6


def with_log(work, size_mb):
    log = Upload(Source("log.csv", bytes(size_mb * MB)), "log")
    work.history = work.history.after("drop", Workspace({"log": log}))
    return work


def has_files(store, tokens):
    return [bool(store.open(token).space.files) for token in tokens]


def test_the_oldest_work_makes_room_and_too_large_a_one_lasts_only_while_it_is_open():
    store = visitor_store.Store(most_bytes=10 * MB)
    fits = [store.put(with_log(store.open(token), mb)) for token, mb in zip("abc", (4, 4, 3), strict=True)]
    large = with_log(store.open("d"), 11)
    assert fits == [True] * 3 and not store.put(large)
    assert has_files(store, "abcd") == [False, True, True, True]
    del large
    assert has_files(store, "d") == [False]


def test_work_expires():
    now_s = [0]
    store = visitor_store.Store(timer=lambda: now_s[0])
    store.put(with_log(store.open("a"), 1))
    for now_s[0], is_there in ((4 * 3600 - 1, True), (4 * 3600 + 1, False)):
        assert has_files(store, "a") == [is_there]


def test_files_in_the_history_and_answers_count_and_the_oldest_steps_give_way():
    work = with_log(with_log(visitor_store.Work("a"), 3), 4)
    work.history = work.history.after("type", work.space.typing({"cache": "0"}))
    work.answers["sweep"] = Packed(np.random.default_rng(0).bytes(MB))
    assert 8 * MB < work.size_bytes < 8.2 * MB
    assert visitor_store.Store(most_bytes=6 * MB).put(work)
    assert [label for label, _ in work.history.steps] == ["drop", "type"]
    assert work.space.typed == {"cache": "0"}


def test_a_history_keeps_its_latest_steps():
    history = History((("", 0),))
    for number in range(1, 2 * MOST_STEPS + 1):
        history = history.after("count", number)
    assert (history.present, history.moved(-(10**6)).present) == (2 * MOST_STEPS, MOST_STEPS)

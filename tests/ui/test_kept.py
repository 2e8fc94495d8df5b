import time

from mecdash.ui.kept import Store


def test_the_oldest_work_makes_room_and_too_large_a_one_is_refused():
    store = Store(most_bytes=10)
    assert [
        store.put(token, {"n": size}, size) for token, size in zip("abacd", (4, 4, 5, 3, 11), strict=True)
    ] == [True] * 4 + [False]
    assert [store.get(token) for token in "abcd"] == [{"n": 5}, {}, {"n": 3}, {}]
    store.put("a", {}, 0)
    assert not store.get("a")


def test_work_expires(monkeypatch):
    (store := Store(lifetime_s=100)).put("a", {"n": 1}, 1)
    later = time.monotonic() + 101
    assert store.get("a")
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert not store.get("a")

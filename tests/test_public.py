"""What every public function promises: its arguments explained, an example that runs, and no silent
keyword.
"""

import doctest
import inspect
import sys

import pytest

import mecdash
from tests.tables import CLEAN

ROUTES = [[4, 4], [4, 4]]
SETTING = mecdash.Setting(1e6, 1e9, 1, 2, 2, 2)


@pytest.mark.parametrize("name", sorted(set(mecdash.__all__) - {"InputError"}))
def test_a_docstring_names_each_argument_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(mecdash, name)
    if name not in ("Result", "Run", "Simulation"):
        assert all(f" {argument}: " in public.__doc__ for argument in inspect.signature(public).parameters)
    names = dict(vars(sys.modules[public.__module__]))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(public.__doc__, names, name, None, 0)
    )
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize(
    ("call", "wrong", "right"),
    [
        (lambda: mecdash.replay(CLEAN, ROUTES, slotz=1), "slotz", "slots"),
        (lambda: mecdash.replay(CLEAN, ROUTES, "log.csv", dates="day-first"), "dates", "day_first"),
        (lambda: mecdash.replay(CLEAN, ROUTES, "log.csv", slot=1), "slot", "slot_s"),
        (lambda: mecdash.replay(CLEAN, ROUTES, __file__, columns={"devise": "a"}), "devise", "device"),
        (lambda: mecdash.evaluate(CLEAN, route=ROUTES), "route", "routes"),
        (lambda: CLEAN.replace(cache=1), "cache", "cache_bits"),
        (lambda: SETTING.with_values({"cache_bits": 1}), "cache_bits", "cache"),
        (lambda: mecdash.Setting(1e6, 1e9, 1, 2, 2, 2, deadline=1), "deadline", "deadline_s"),
    ],
)
def test_an_unknown_argument_is_refused_with_the_nearest_right_one(call, wrong, right):
    with pytest.raises(mecdash.InputError, match=rf"'{wrong}'; did you mean {right}\?"):
        call()


def test_an_argument_that_has_no_effect_says_so():
    with pytest.warns(UserWarning, match="slot_s has no effect without a log"):
        mecdash.replay(CLEAN, ROUTES, slots=5, slot_s=1)

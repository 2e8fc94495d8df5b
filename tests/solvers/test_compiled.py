"""The kernels' cache on disk: when it is stale, damaged or full."""

import errno
import importlib.util

import numba
import pytest

from mecdash.solvers import compiled

SOURCE = "from mecdash.solvers.compiled import (\n    kernel,\n)\n@kernel\ndef doubled(x): return 2 * x\n"


@pytest.fixture
def is_loaded(tmp_path, monkeypatch):
    """Runs a kernel as a new process would, and says whether it came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled._ANNOUNCER, "can_keep", True)
    (tmp_path / "program.py").write_text(SOURCE)

    def run():
        spec = importlib.util.spec_from_file_location("program", tmp_path / "program.py")
        spec.loader.exec_module(program := importlib.util.module_from_spec(spec))
        assert program.doubled(4) == 8
        return bool(program.doubled.stats.cache_hits)

    return run


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-99], lambda data: data[:200] + bytes(99) + data[299:]],
    ids=["empty", "cut", "zeroed"],
)
def test_a_damaged_file_is_replaced(is_loaded, tmp_path, pattern, damage):
    assert not is_loaded()
    [file] = tmp_path.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_full_disk_is_named_once_and_stops_nothing(is_loaded, tmp_path, monkeypatch, capsys):
    def replace(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    is_loaded()
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr("os.replace", replace)
    assert [is_loaded(), is_loaded()] == [False, False]
    assert capsys.readouterr().err.count("could not be kept") == 1


@pytest.mark.parametrize("place", ["top.py", "one/two/deep.py"])
def test_the_digest_follows_a_packages_own_kernels_at_any_depth(tmp_path, place):
    def digest_after(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        return compiled._sources_digest.__wrapped__(tmp_path / "solvers")

    first = digest_after(f"solvers/{place}", SOURCE)
    assert digest_after(f"traffic/{place}", SOURCE) == digest_after("solvers/plain.py", "kernel = 1") == first
    assert digest_after(f"solvers/{place}", SOURCE.replace("2", "3")) != first

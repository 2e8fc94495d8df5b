"""Finding what other packages plug in, without importing them, and saying what went wrong in it."""

import contextlib
import functools
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from mecdash.solvers.method import MethodError

_IMPORTERS = ("importlib", "pkgutil", "contextlib")


def entry_points(group: str) -> dict[str, tuple[str, str]]:
    """Name → (`module:attribute`, the package that names it)."""
    return _entry_points(group, tuple(sys.path))


@functools.lru_cache(maxsize=8)
def _entry_points(group: str, search_path: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    from importlib import metadata

    found = sorted(metadata.entry_points(group=group), key=lambda point: point.name)
    return {
        point.name: (point.value.partition("[")[0].replace(" ", ""), point.dist.name if point.dist else "")
        for point in found
    }


@contextlib.contextmanager
def blamed(what: str, is_outside: bool = True) -> Iterator[None]:
    """Turn whatever a user's code raises into one line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if not is_outside:
            raise
        raise MethodError(f"{what}: {_described(error)}") from error


def _described(error: BaseException) -> str:
    """An exception from a user's code on one line, with the last place in that code."""
    ours = Path(__file__).parents[1]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not (
            Path(frame.filename).is_relative_to(ours) or any(name in frame.filename for name in _IMPORTERS)
        )
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ") + place

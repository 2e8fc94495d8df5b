"""Finding what other packages plug in, without importing them."""

import functools
import sys
import traceback
from pathlib import Path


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


def described(error: BaseException) -> str:
    """An exception from a user's code on one line, with the last place in that code."""
    ours = Path(__file__).parents[1]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not (Path(frame.filename).is_relative_to(ours) or "importlib" in frame.filename)
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ") + place

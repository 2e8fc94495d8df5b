"""Compiling the hot loops of `auto` and `knapsack` with numba, cached on disk."""

import contextlib
import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use. Kernels assume that every number is finite."""
    # numba checks only a kernel's own file, and would keep stale copies of the kernels that it calls.
    # It names cache files after the function, so a digest of all their sources goes into the name.
    function.__qualname__ += f"_{_sources_digest()}"
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "nsz", "reassoc", "contract"}}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return cast(_Function, numba.njit(**options)(function))


@functools.cache
def _sources_digest() -> str:
    here = Path(__file__)
    paths = [here, *here.parent.glob("auto/*.py"), *here.parent.glob("knapsack/*.py")]
    sources = (path.read_bytes() for path in sorted(paths))
    return hashlib.sha256(b"".join(text for text in sources if b"kernel" in text)).hexdigest()[:8]


class _Announcer(event.Listener):
    announced = False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            print("mecdash: compiling the solver; later runs reuse the result", file=sys.stderr, flush=True)
        self.announced = True

    def on_end(self, _: event.Event) -> None:
        pass


_ANNOUNCER = _Announcer()


@contextlib.contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say once on standard error if a kernel has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _ANNOUNCER):
        yield

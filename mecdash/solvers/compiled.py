"""Compiling the hot loops of the solvers and of the adaptive policy with numba, cached on disk."""

import contextlib
import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"nnan", "nsz", "reassoc", "contract"},
    "no_cfunc_wrapper": True,
    "nogil": True,
}


def kernel(function: _Function) -> _Function:
    """Compile on first use a function that creates no arrays. Kernels assume that no number is NaN."""
    # Counting references to arrays would take a large part of the time of a short call.
    return _compiled(function, counts_references=False)


def allocating_kernel(function: _Function) -> _Function:
    """A `kernel` that may create arrays."""
    return _compiled(function, counts_references=True)


def inner_kernel(function: _Function) -> _Function:
    """A `kernel` that only other kernels call. It compiles faster, and a call from Python would crash."""
    return _jit(function, no_cpython_wrapper=True, _nrt=False)


def inner_allocating_kernel(function: _Function) -> _Function:
    """An `inner_kernel` that may create arrays."""
    return _jit(function, no_cpython_wrapper=True, _nrt=True)


def _compiled(function: _Function, *, counts_references: bool) -> _Function:
    # numba checks only a kernel's own file, and would keep stale copies of the kernels that it calls.
    # It names cache files after the function, so a digest of all their sources goes into the name.
    function.__qualname__ += (
        f"_{_sources_digest(function.__module__.removeprefix('mecdash.').partition('.')[0])}"
    )
    try:
        return _jit(function, cache=True, _nrt=counts_references)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        _ANNOUNCER.can_keep = False
        return _jit(function, _nrt=counts_references)


def _jit(function: _Function, **options: Any) -> _Function:
    return cast(_Function, numba.njit(**_OPTIONS, **options)(function))


@functools.cache
def _sources_digest(package: str) -> str:
    here = Path(__file__)
    paths = list((here.parents[1] / package).glob("*/*.py"))
    sources = (path.read_bytes() for path in sorted(paths))
    kernels = b"".join(text for text in sources if b"compiled import" in text and b"kernel" in text)
    constants = repr((ANSWER_BUDGET, BOUND_BUDGET)).encode()
    return hashlib.sha256(here.read_bytes() + constants + kernels).hexdigest()[:8]


class _Announcer(event.Listener):
    announced, can_keep = False, True

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            later = (
                "later runs reuse the result"
                if self.can_keep
                else "no folder is writable, so every run will; set NUMBA_CACHE_DIR to one that is"
            )
            print(f"mecdash: compiling the solver; {later}", file=sys.stderr, flush=True)
        self.announced = True

    def on_end(self, _: event.Event) -> None:
        pass


_ANNOUNCER = _Announcer()


@contextlib.contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say once on standard error if a kernel has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _ANNOUNCER):
        yield


class NotCompiled(Exception):
    def __init__(self, cache_folder: str | None) -> None:
        self.cache_folder = cache_folder
        """Where the kernel would be kept; None if nowhere."""


class _Refuser(event.Listener):
    def on_start(self, compiling: event.Event) -> None:
        raise NotCompiled(compiling.data["dispatcher"].stats.cache_path)

    def on_end(self, _: event.Event) -> None:
        pass


@contextlib.contextmanager
def refusing_to_compile() -> Iterator[None]:
    """Raise NotCompiled at the first kernel that cannot be loaded. Only numba knows if its cache is valid."""
    with event.install_listener("numba:compile", _Refuser()):
        yield

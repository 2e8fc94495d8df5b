"""Compiling the hot loops of the solvers and of the adaptive policy with numba, cached on disk."""

import contextlib
import functools
import hashlib
import pickle
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event, serialize

from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORTS_KERNEL = re.compile(rb"compiled import [(\w\s,]*kernel")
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
    package = function.__module__.removeprefix("mecdash.").partition(".")[0]
    function.__qualname__ += f"_{_sources_digest(Path(__file__).parents[1] / package)}"
    dispatcher: Any = _jit(function, _nrt=counts_references)
    try:
        dispatcher._cache = _ForgivingCache(function)  # Where `cache=True` would put numba's own.
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        _ANNOUNCER.can_keep = False
    return cast(_Function, dispatcher)


def _jit(function: _Function, **options: Any) -> _Function:
    return cast(_Function, numba.njit(**_OPTIONS, **options)(function))


@functools.cache
def _sources_digest(package: Path) -> str:
    """A hash of the package's files with kernels; for traffic/, whose kernels call plain code, of all."""
    sources = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    kernels = b"".join(sources if package.name == "traffic" else filter(_IMPORTS_KERNEL.search, sources))
    constants = repr((ANSWER_BUDGET, BOUND_BUDGET)).encode()
    return hashlib.sha256(Path(__file__).read_bytes() + constants + kernels).hexdigest()[:8]


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would crash the process. zlib at level 0 only adds a checksum."""

    def reduce(self, compiled: Any) -> bytes:
        return zlib.compress(serialize.dumps(super().reduce(compiled)), 0)

    def rebuild(self, context: Any, payload: bytes) -> Any:
        return super().rebuild(context, pickle.loads(zlib.decompress(payload)))


class _ForgivingCache(caching.FunctionCache):
    """A kernel that cannot be loaded is compiled again, and one that cannot be saved still runs."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise nearly anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:  # Saving also reads the index, which a full disk leaves damaged.
            if _ANNOUNCER.can_keep:
                print(
                    f"mecdash: the compiled solver could not be kept in {self.cache_path} ({error}); "
                    "set NUMBA_CACHE_DIR to a folder with room",
                    file=sys.stderr,
                )
            _ANNOUNCER.can_keep = False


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

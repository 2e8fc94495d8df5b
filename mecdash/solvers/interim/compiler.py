"""A process that compiles `auto`'s kernels into numba's cache, and may outlive its parent."""

import contextlib
import faulthandler
import os
import subprocess
import sys
from pathlib import Path

from filelock import FileLock, Timeout

from mecdash.jobs.process import child_environment
from mecdash.solvers.registry import DEFAULT

_MOST_COMPILING_S = 900


class Compiler:
    """Starts that process, unless one is at work. It holds a lock, which the system frees however it ends."""

    def __init__(self, cache_folder: Path) -> None:
        self._lock_path = cache_folder / "compiling.lock"
        self._process: subprocess.Popen[bytes] | None = None
        if self.has_ended():
            # With no stream or terminal of the caller's, it holds up no pipe and gets no Ctrl-C.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, self._lock_path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=child_environment(),
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def has_ended(self) -> bool:
        if self._process is not None and self._process.poll() is None:
            return False
        with contextlib.suppress(Timeout), FileLock(self._lock_path, timeout=0):
            return True
        return False


def _compile(lock_path: Path) -> None:
    faulthandler.dump_traceback_later(_MOST_COMPILING_S, exit=True)
    if hasattr(os, "nice"):
        os.nice(5)
    # `has_ended` holds the lock for a moment too, so wait a little before leaving the work to another.
    with contextlib.suppress(Timeout), FileLock(lock_path, timeout=0.1):
        DEFAULT.load()


if __name__ == "__main__":
    _compile(Path(sys.argv[1]))

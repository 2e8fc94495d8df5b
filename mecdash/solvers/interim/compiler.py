"""A process that compiles `auto`'s kernels into numba's cache, and may outlive its parent."""

import faulthandler
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import IO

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
        with self._lock_path.open("ab") as file:
            return _lock(file)


def _lock(file: IO[bytes]) -> bool:
    """Hold the lock until the file is closed. False if another process has it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _compile(lock_path: Path) -> None:
    faulthandler.dump_traceback_later(_MOST_COMPILING_S, exit=True)
    if hasattr(os, "nice"):
        os.nice(5)
    with lock_path.open("ab") as file:
        # A command that asks whether the work has ended holds the lock for a moment too.
        for _ in range(3):
            if _lock(file):
                DEFAULT.load()
                return
            time.sleep(0.03)


if __name__ == "__main__":
    _compile(Path(sys.argv[1]))

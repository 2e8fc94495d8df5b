"""The handle on one worker process."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, cast

from mecdash.jobs.job import LOST_NOTICE, Job, JobState
from mecdash.model.errors import InputError

_POLL_S = 0.01


def child_environment() -> dict[str, str]:
    """The environment in which a child Python imports what this one does, and uses one thread."""
    search_path = [str(Path(__file__).parents[2]), *(folder or str(Path.cwd()) for folder in sys.path)]
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return os.environ | one_thread | {"PYTHONPATH": os.pathsep.join(search_path)}


class WorkerProcess:
    """A plain subprocess, because multiprocessing would run Streamlit's current page again in the child."""

    def __init__(self, prepare: Callable[[], object] | None) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mecdash.jobs.serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=child_environment(),
            process_group=0 if os.name == "posix" else None,
        )
        self.stopped_on_request = False
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._read_replies, daemon=True).start()
        self._send(pickle.dumps(prepare))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def wait_until_ready(self) -> bool:
        return self._replies.get()[0] == "ready"

    def run(self, job: Job) -> tuple[JobState, Any, InputError | None]:
        """Make the job's call, and give its final state, value and error."""
        self._send(pickle.dumps((job.function, job.args)))
        told_at = None
        while True:
            if told_at is None and job.is_unwanted():
                told_at = time.monotonic()
                self._send(None)
            if told_at is not None and time.monotonic() - told_at > job.grace_s:
                self.stopped_on_request = True
                self.stop()
                return "cancelled", None, None
            try:
                kind, payload = self._replies.get(timeout=_POLL_S)
            except queue.Empty:
                continue
            if kind == "progress":
                job.progress = payload
                job.changed()
            elif kind == "done":
                return ("done" if told_at is None else "cancelled"), payload, None
            elif kind == "failed":
                return "failed", None, payload
            else:
                self.stop()
                return "lost", None, InputError(LOST_NOTICE)

    def stop(self) -> None:
        """End the worker and every process that it started."""
        if os.name == "posix" and self._process.returncode is None:
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _send(self, call: bytes | None) -> None:
        # A dead worker is noticed by the reader, in one place.
        with contextlib.suppress(OSError, ValueError):
            pickle.dump(call, self._requests)
            self._requests.flush()

    def _read_replies(self) -> None:
        with cast(IO[bytes], self._process.stdout) as replies:
            try:
                while True:
                    self._replies.put(pickle.load(replies))
            except (EOFError, OSError, pickle.UnpicklingError):
                pass
            finally:
                self._replies.put(("lost", None))

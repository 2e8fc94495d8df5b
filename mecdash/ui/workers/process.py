"""The server's handle on one worker process."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any, cast

import mecdash
from mecdash.ui.workers.job import LOST_NOTICE, Job, JobState

_CANCEL_GRACE_S = 5.0
_POLL_S = 0.01


class WorkerProcess:
    """A plain subprocess, because multiprocessing would run Streamlit's current page again in the child."""

    def __init__(self, preloaded: tuple[str, ...]) -> None:
        search_path = [str(Path(mecdash.__file__).parents[1]), *filter(None, sys.path)]
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mecdash.ui.workers.serve", *preloaded],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | one_thread | {"PYTHONPATH": os.pathsep.join(search_path)},
            process_group=0 if os.name == "posix" else None,
        )
        self.stopped_on_request = False
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._read_replies, daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def wait_until_ready(self) -> bool:
        return self._replies.get()[0] == "ready"

    def run(self, job: Job) -> tuple[JobState, Any, str]:
        """Make the job's call, and give its final state, value and error."""
        self._send(pickle.dumps((job.function, job.args)))
        told_at = None
        while True:
            if told_at is None and job.is_unwanted():
                told_at = time.monotonic()
                self._send(None)
            if told_at is not None and time.monotonic() - told_at > _CANCEL_GRACE_S:
                self.stopped_on_request = True
                self.stop()
                return "cancelled", None, ""
            try:
                kind, payload = self._replies.get(timeout=_POLL_S)
            except queue.Empty:
                continue
            if kind == "progress":
                job.progress = payload
                job.changed()
            elif kind == "done":
                return ("done" if told_at is None else "cancelled"), payload, ""
            elif kind == "failed":
                return "failed", None, payload
            else:
                self.stop()
                return "lost", None, LOST_NOTICE

    def stop(self) -> None:
        """End the worker and every process that it started."""
        if os.name == "posix" and self._process.returncode is None:
            with contextlib.suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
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

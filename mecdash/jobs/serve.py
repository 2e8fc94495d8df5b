"""The worker's side: make calls until the other end of the pipe closes."""

import contextlib
import gc
import logging
import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO, Any

from mecdash.model.errors import InputError

Call = tuple[bytes, threading.Event]


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Libraries that print, and processes that a job starts, must stay out of the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # On Windows, Ctrl-C reaches every process of the console. It is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # At the usual pace, collecting garbage takes a quarter of the time of the imports.
    gc.set_threshold(20_000)
    calls: queue.SimpleQueue[Call] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()

    def send(kind: str, payload: Any = None) -> None:
        replies.write(pickle.dumps((kind, payload)))
        replies.flush()

    if prepare := pickle.loads(calls.get()[0]):
        prepare()
    send("ready")
    while True:
        call, cancel = calls.get()
        try:
            function, args = pickle.loads(call)
            send(
                "done", function(*args, report=lambda value: send("progress", value), cancelled=cancel.is_set)
            )
        except InputError as error:
            send("failed", error)
        except MemoryError:
            send("failed", InputError("The solver ran out of memory. Try fewer devices, tasks or samples."))
        except Exception as error:
            logging.exception("a job failed")
            cause = f"The solver failed ({type(error).__name__}). The terminal has the details."
            send("failed", InputError(cause))


def _listen(requests: IO[bytes], calls: "queue.SimpleQueue[Call]") -> None:
    """Queue each call; None cancels the latest. The pipe closes however the parent ends, and so do we."""
    cancel = threading.Event()
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            if (call := pickle.load(requests)) is None:
                cancel.set()
            else:
                cancel = threading.Event()
                calls.put((call, cancel))
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main()

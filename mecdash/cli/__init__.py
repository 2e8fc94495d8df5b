"""The command line. This module loads nothing slow, so that Ctrl-C is caught from the first moment."""

import _thread
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 2 for bad input, 130 after Ctrl-C."""
    interrupts: list[BaseException] = []

    def interrupt(*_: object) -> None:
        interrupts.append(KeyboardInterrupt())
        raise interrupts[-1]

    def interrupt_again(lost: Any) -> None:
        # Python swallows a Ctrl-C that lands in a finaliser or a callback of Numba, so send it again.
        if isinstance(lost.exc_value, KeyboardInterrupt):
            threading.Timer(0.05, _thread.interrupt_main).start()
        else:
            usual_hook(lost)

    usual_hook, sys.unraisablehook = sys.unraisablehook, interrupt_again
    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        from mecdash.cli.dispatch import dispatch

        return dispatch(list(sys.argv[1:] if argv is None else argv))
    except BaseException as error:
        # An import or a compiled call that is interrupted may raise something else.
        if not (interrupts or isinstance(error, KeyboardInterrupt)):
            raise
        print("\n".join(["mecdash: interrupted", *getattr(error, "__notes__", ())]), file=sys.stderr)
        return INTERRUPTED
    finally:
        sys.unraisablehook = usual_hook
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)

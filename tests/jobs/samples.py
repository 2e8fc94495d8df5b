"""Small jobs for real worker processes, and a way to wait for them."""

import os
import time

from mecdash.model.errors import InputError


def wait_until(condition):
    give_up = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.01)
    return value


def double(value, *, report, cancelled):
    print("printing must not disturb the pipe")
    return 2 * value


def until_cancelled(*, report, cancelled):
    report(os.getpid())
    wait_until(cancelled)
    return "best so far"


def never_listen(*, report, cancelled):
    report(os.getpid())
    time.sleep(600)


def refuse(*, report, cancelled):
    raise InputError("the cache is negative")


def crash(*, report, cancelled):
    raise KeyError("an internal detail")


def die(*args, report, cancelled):
    os._exit(1)


def die_until(tally, runs, *, report, cancelled):
    """Each run adds a byte to the file `tally`, and only run number `runs` survives."""
    with tally.open("ab", buffering=0) as file:
        file.write(b".")
    return "survived" if tally.stat().st_size == runs else os._exit(1)

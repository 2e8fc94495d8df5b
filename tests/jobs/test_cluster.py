"""Dask clusters on loopback in which some part lacks mecdash."""

import contextlib
import subprocess
import sys

import pytest

from mecdash import InputError
from mecdash.jobs.cluster import on_dask
from mecdash.model.units import format_hz
from scripts.harness import free_port

pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


@pytest.fixture
def start(tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    flags = {
        "scheduler": ["--host", address, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
        "worker": [
            address,
            "--host",
            "127.0.0.1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ],
    }
    with contextlib.ExitStack() as processes:

        def started(part, *, has_mecdash):
            hide = "" if has_mecdash else "import sys; sys.modules['mecdash'] = None;"
            command = [
                sys.executable,
                "-c",
                f"{hide}from dask.__main__ import main; main()",
                part,
                *flags[part],
            ]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            processes.enter_context(process)
            processes.callback(process.kill)
            return address

        yield started


def test_the_scheduler_needs_no_mecdash_and_a_missing_worker_is_announced(start):
    notes = []

    def start_a_worker(note):
        notes.append(note)
        start("worker", has_mecdash=True)

    executor = on_dask(start("scheduler", has_mecdash=False), start_a_worker)
    assert dict(executor(format_hz, [1e3, 2e6])) == {0: "1 kHz", 1: "2 MHz"}
    assert len(notes) == 1 and "no worker" in notes[0]


@pytest.mark.slow
def test_a_worker_without_mecdash_is_named(start):
    start("worker", has_mecdash=False)
    with pytest.raises(InputError, match=r"worker at tcp://127\.0\.0\.1:\d+ lacks mecdash"):
        list(on_dask(start("scheduler", has_mecdash=True), print)(format_hz, [1e3]))

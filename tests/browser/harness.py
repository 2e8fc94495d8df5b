"""A real server on loopback and a real Chromium, for tests and benchmarks."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

DESKTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}

_QUIET = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def chromium_path():
    """$MECDASH_CHROMIUM or a Chromium on PATH; None means Playwright's own."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("MECDASH_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


def free_port():
    with socket.create_server(("localhost", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def running(command, port, cwd=ROOT, env=None):
    """Run a server until the block ends. Yields its process, with its address as `url`."""
    process = subprocess.Popen(command, cwd=cwd, env=os.environ | (env or {}), stdout=subprocess.DEVNULL)
    process.url = f"http://localhost:{port}"
    try:
        give_up = time.monotonic() + 90
        while not _is_healthy(process.url):
            if process.poll() is not None or time.monotonic() > give_up:
                raise RuntimeError(f"the server did not start: {command}")
            time.sleep(0.02)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


def dashboard(*flags, port=None, python=sys.executable, **options):
    port = port or free_port()
    return running(
        [str(python), "-m", "mecdash", "--port", str(port), "--no-browser", *flags], port, **options
    )


def _is_healthy(url):
    with contextlib.suppress(OSError), _DIRECT.open(f"{url}/_stcore/health", timeout=5):
        return True
    return False


def drag(page, name, to_share, moves, pause_ms=0, each=None):
    """Press a slider's thumb and move it to a share of its track. The caller releases the mouse."""
    slider = page.get_by_test_id(f"slider-{name}")
    slider.hover()
    box = slider.bounding_box()
    start = slider.evaluate("range => range.value / range.max")

    def move(share):
        page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2)

    move(start)
    page.mouse.down()
    for step in range(1, moves + 1):
        move(start + (to_share - start) * step / moves)
        if pause_ms:
            page.wait_for_timeout(pause_ms)
        if each:
            each()

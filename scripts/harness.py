"""A real server on loopback and a real Chromium, for tests and benchmarks."""

import contextlib
import dataclasses
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, Playwright, ViewportSize

ROOT = Path(__file__).resolve().parents[1]

DESKTOP: ViewportSize = {"width": 1366, "height": 768}
PHONE: ViewportSize = {"width": 390, "height": 844}

PAPER_SIZE = "/?mode=unequal&cache=187.5Mbit&cpu=110GHz&energy=1700&devices=4&input=12.5Mbit&efficiency=4"
DRAWN = {
    "Explore": ".live[data-settled=true]:not(:has(.lesson[data-step])) .hm image",
    "Will it fit": "[data-testid=fit-answer]",
    "Your data": ".st-key-data-welcome, [data-testid=answer]",
    "Solvers": ".st-key-methods-table",
    "Paper": "[data-testid=chart-figure7] .main-svg",
    "Lessons": ".lesson[data-step]",
    "One slot": "[data-testid=slot-counter]",
}
"""What shows that each page is there."""

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclasses.dataclass(frozen=True)
class Server:
    url: str
    pid: int


def chromium_path() -> str | None:
    """$MECDASH_CHROMIUM or a Chromium on PATH; None means Playwright's own."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("MECDASH_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright: Playwright, *flags: str) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=[*_QUIET, *flags])


def free_port() -> int:
    with socket.create_server(("localhost", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def running(
    command: Sequence[str | Path], port: int, cwd: Path = ROOT, env: dict[str, str] | None = None
) -> Iterator[Server]:
    """Run a server until the block ends."""
    process = subprocess.Popen(command, cwd=cwd, env=os.environ | (env or {}), stdout=subprocess.DEVNULL)
    server = Server(f"http://localhost:{port}", process.pid)
    try:
        give_up = time.monotonic() + 90
        while not _is_healthy(server.url):
            if process.poll() is not None or time.monotonic() > give_up:
                raise RuntimeError(f"the server did not start: {command}")
            time.sleep(0.02)
        yield server
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


def dashboard(
    *flags: str, port: int | None = None, **options: Any
) -> contextlib.AbstractContextManager[Server]:
    port = port or free_port()
    return running(
        [sys.executable, "-m", "mecdash", "--port", str(port), "--no-browser", *flags], port, **options
    )


def published(folder: Path) -> str:
    """The address of a site that is published into `folder`."""
    subprocess.run(
        [sys.executable, "-m", "mecdash", "publish", "-o", folder], check=True, capture_output=True
    )
    return (folder / "index.html").as_uri()


def _is_healthy(url: str) -> bool:
    with contextlib.suppress(OSError), _DIRECT.open(f"{url}/_stcore/health", timeout=5):
        return True
    return False


def go_to(page: Page, name: str) -> None:
    """Follow a link of the navigation, and wait for that page or for its traceback."""
    page.locator(".st-key-nav").get_by_role("link", name=name, exact=True).click()
    wait_for(page, "name => document.querySelector('.st-key-nav-here')?.innerText.includes(name)", name)
    shown = "document.querySelector(css)?.checkVisibility({ visibilityProperty: true })"
    wait_for(page, f"css => {shown}", f"{DRAWN[name]}, [data-testid=stException]")


def wait_for(page: Page, condition: str, argument: object = None) -> None:
    """Playwright's own waits either look only twice a second, or make the page draw every frame."""
    page.wait_for_function(condition, arg=argument, polling=30)


def settle(page: Page) -> Page:
    """Wait until the server has confirmed every move, and the address bar has caught up."""
    wait_for(page, "document.querySelector('.live')")
    page.evaluate("async () => { for (const _ of 'ab') await new Promise(requestAnimationFrame); }")
    wait_for(page, "document.querySelector('.live[data-settled=true]')")
    return page


def drag(
    page: Page,
    name: str,
    to_share: float,
    moves: int,
    pause_ms: float = 0,
    each: Callable[[], object] | None = None,
) -> None:
    """Press a slider's thumb and move it to a share of its track. The caller releases the mouse."""
    slider = page.get_by_test_id(f"slider-{name}")
    slider.hover()
    box = slider.bounding_box()
    assert box is not None
    start = slider.evaluate("range => range.value / range.max")

    def move(share: float) -> None:
        page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2)

    move(start)
    page.mouse.down()
    for step in range(1, moves + 1):
        move(start + (to_share - start) * step / moves)
        if pause_ms:
            page.wait_for_timeout(pause_ms)
        if each:
            each()

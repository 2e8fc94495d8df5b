"""What the server and its workers hold after one visitor has seen every page, and two minutes later.

    python -m benchmarks.idle_memory

Linux only. The visitor's tab stays open on Explore. Exits 1 at 350 MB or more.
"""

import sys

import psutil
from playwright.sync_api import sync_playwright

from mecdash.solvers.registry import DEFAULT
from scripts.harness import DESKTOP, DRAWN, dashboard, go_to, launch_chromium

_MOST_MB = 350
_IDLE_S = 120


def held_mb(pid: int) -> float:
    """Proportional set size, which counts shared pages once."""
    server = psutil.Process(pid)
    sizes = [each.memory_full_info().pss / 1e6 for each in (server, *server.children(recursive=True))]
    print(f"{sum(sizes):.0f} MB in {len(sizes)} processes, {sizes[0]:.0f} MB of it the server's", flush=True)
    return sum(sizes)


def main() -> int:
    DEFAULT.load()
    with dashboard() as server, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=DESKTOP)
        page.set_default_timeout(180_000)
        page.goto(server.url)
        for name in (*list(DRAWN)[1:], "Explore"):
            go_to(page, name)
            if name == "Your data":
                page.get_by_role("button", name="VR room").click()
                page.get_by_test_id("answer").wait_for()
            page.wait_for_timeout(2000)
            page.get_by_role("button", name="Cancel").last.wait_for(state="detached")
        # Explore goes on to fill in the solver's map, and the visit is idle only after that.
        page.get_by_text("on a 17 × 17 grid").wait_for()
        held_mb(server.pid)
        page.wait_for_timeout(1000 * _IDLE_S)
        return int(held_mb(server.pid) >= _MOST_MB)


if __name__ == "__main__":
    sys.exit(main())

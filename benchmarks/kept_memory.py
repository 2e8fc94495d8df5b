"""What the server holds after ten visitors with a large log each have left.

    python -m benchmarks.kept_memory

Linux only. Each log has 50 devices and 100,000 tasks, the largest scenario there is. A visitor leaves
10 s after it has been read. Exits 1 if the whole server process is then above the cap for kept work, or if
the first visitor's work is no longer there.
"""

import sys
import time

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from mecdash.ui.leaving import RECONNECT_S
from mecdash.ui.visitor_store import MOST_BYTES
from scripts.harness import DESKTOP, dashboard, launch_chromium

_VISITORS, _DEVICES, _TASKS, _SLOTS = 10, 50, 100_000, 3_000
_STAY_S = 10


def log_bytes(seed: int) -> bytes:
    tasks = np.random.default_rng(seed).permutation(_SLOTS * _DEVICES) % _TASKS
    rows = (f"{n // _DEVICES},d{n % _DEVICES},task-{task}\n" for n, task in enumerate(tasks))
    return ("slot,device,task\n" + "".join(rows)).encode()


def main() -> int:
    with dashboard() as server, sync_playwright() as playwright:
        browser, process, cookies = launch_chromium(playwright), psutil.Process(server.pid), []

        def held_bytes(when: str) -> int:
            print(f"{(held := process.memory_info().rss) / 1e6:5.0f} MB {when}", flush=True)
            return held

        for visitor in range(_VISITORS):
            with browser.new_context(viewport=DESKTOP) as context:
                page, log = context.new_page(), log_bytes(visitor)
                page.set_default_timeout(300_000)
                page.goto(f"{server.url}/Your_data")
                page.get_by_text("Drop your files").wait_for()
                if not visitor:
                    held_bytes("before the first log")
                page.locator("input[type=file]").set_input_files(
                    {"name": "log.csv", "mimeType": "text/csv", "buffer": log}
                )
                page.get_by_role("tab", name="Will it fit?").wait_for()
                page.wait_for_timeout(1000 * _STAY_S)
                held_bytes(f"with visitor {visitor + 1}, whose log has {len(log) / 1e6:.1f} MB")
                cookies.append(context.storage_state())
        time.sleep(RECONNECT_S + 10)
        is_within = held_bytes(f"{RECONNECT_S + 10} s after the last has left") <= MOST_BYTES
        page = browser.new_context(storage_state=cookies[0]).new_page()
        page.goto(f"{server.url}/Your_data")
        page.get_by_text("Your files: log.csv").wait_for()
        return int(not is_within)


if __name__ == "__main__":
    sys.exit(main())

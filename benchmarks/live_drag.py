"""How often the charts redraw during a drag.

    python -m benchmarks.live_drag

Exits 1 if a target is missed.
"""

import itertools
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.delay import delayed
from mecdash.explore.view.state import View
from mecdash.model.setting import SLIDERS
from mecdash.solvers.registry import BUILT_IN
from scripts.harness import DESKTOP, dashboard, drag, launch_chromium, published, settle

_MOVES = 60
_LEAST_REDRAWS = 55
_DELAY_S = 0.2

# Once a painted frame, and only while the button is down, note whether each thing differs from before.
_WATCH = """() => {
  const find = (id, inside = "") => document.querySelector(`[data-testid=${id}] ${inside}`);
  const readers = {
    charts: () => find("gain-cursor").style.cssText + find("ratio").textContent,
    answers: () => find("solver").dataset.state === "current" ? find("value-cache").value : null,
    stops: () => [...document.querySelectorAll("[type=range]")].map((range) => range.value).join(),
  };
  const last = Object.fromEntries(Object.entries(readers).map(([name, read]) => [name, read()]));
  window.changes = Object.fromEntries(Object.keys(readers).map((name) => [name, 0]));
  const look = () => {
    for (const [name, read] of Object.entries(readers)) {
      const now = read();
      if (now && now !== last[name]) [last[name], changes[name]] = [now, changes[name] + 1];
    }
    requestAnimationFrame(look);
  };
  look();
}"""


def watched(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport=DESKTOP)
    page.goto(url)
    settle(page).wait_for_selector("[data-testid=solver][data-state=current]")
    page.evaluate(_WATCH)
    return page


def timed_drag(
    page: Page, name: str, to_share: float, moves: int = _MOVES, interval_s: float = 0.0
) -> tuple[dict[str, int], float]:
    """The changes seen before release, and the drag's seconds. Moves come at most one an interval."""
    before, began, count = page.evaluate("changes"), time.perf_counter(), itertools.count(1)

    def keep_pace() -> None:
        time.sleep(max(began + next(count) * interval_s - time.perf_counter(), 0))

    drag(page, name, to_share, moves, each=keep_pace)
    after, seconds = page.evaluate("changes"), time.perf_counter() - began
    page.mouse.up()
    return {key: after[key] - before[key] for key in after}, seconds


def redraws(page: Page, name: str) -> tuple[int, float]:
    """To the slider's farther end."""
    is_low = settle(page).get_by_test_id(f"slider-{name}").evaluate("range => range.value < range.max / 2")
    changes, seconds = timed_drag(page, name, to_share=is_low)
    return changes["charts"], seconds


def main() -> int:
    BUILT_IN["auto"].load()
    fewest = _MOVES
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard() as server,
        delayed(server.url, _DELAY_S) as far,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        places = {"Published": published(Path(folder)), "Explore": server.url, "Explore, 200 ms away": far}
        print(
            f"| Redraws in {_MOVES} moves (seconds) | {' | '.join(SLIDERS)} |\n|---{'|--:' * len(SLIDERS)}|"
        )
        for label, url in places.items():
            found = []
            for name in SLIDERS:
                with watched(browser, f"{url}?{urlencode(View().query())}") as page:
                    found.append(redraws(page, name))
            fewest = min(fewest, *(count for count, _ in found))
            print(
                f"| {label} | {' | '.join(f'{count} ({seconds:.1f})' for count, seconds in found)} |",
                flush=True,
            )
    print(f"\nFewest redraws: {fewest} (target: at least {_LEAST_REDRAWS})")
    return int(fewest < _LEAST_REDRAWS)


if __name__ == "__main__":
    sys.exit(main())

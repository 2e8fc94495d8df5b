"""How often the charts redraw during a drag, and how often the solver answers during a slow one.

    python -m benchmarks.live_drag

Exits 1 if a target is missed.
"""

import sys
import time

from playwright.sync_api import Browser, Page, sync_playwright

from mecdash.model.setting import SLIDERS
from mecdash.solvers.registry import BUILT_IN
from scripts.harness import DESKTOP, PAPER_SIZE, dashboard, drag, launch_chromium, settle

_MOVES = 60
_LEAST_REDRAWS = 30
_LEAST_ANSWERS_PER_S = 3.0

# Once a painted frame, and only while the button is down, note whether each thing differs from before.
_WATCH = """() => {
  const find = (id, inside = "") => document.querySelector(`[data-testid=${id}] ${inside}`);
  const readers = {
    charts: () => find("gain-cursor").style.cssText + find("ratio").textContent,
    map: () => find("chart-map", ".hm image").href.baseVal + find("map-marker").style.cssText,
    answers: () => find("solver").dataset.state === "current" ? find("value-cache").value : null,
    splits: () => find("solver-split").dataset.value,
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
    page = browser.new_page(viewport={"width": DESKTOP["width"], "height": DESKTOP["height"]})
    page.goto(url)
    settle(page).wait_for_selector("[data-testid=solver][data-state=current]")
    page.evaluate(_WATCH)
    return page


def timed_drag(page: Page, name: str, to_share: float, pause_ms: int) -> tuple[dict[str, int], float]:
    """The changes seen before release, and the drag's seconds."""
    began = time.perf_counter()
    drag(page, name, to_share, _MOVES, pause_ms)
    seen = page.evaluate("changes"), time.perf_counter() - began
    page.close()
    return seen


def main() -> int:
    BUILT_IN["auto"].load()
    redraws = []
    with dashboard() as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        print(f"| Slider | Redraws in {_MOVES} moves | Of the map | Seconds |\n|---|---|---|---|")
        for name in SLIDERS:
            page = watched(browser, server.url)
            is_low = page.get_by_test_id(f"slider-{name}").evaluate("range => range.value < range.max / 2")
            changes, seconds = timed_drag(page, name, to_share=is_low, pause_ms=0)
            redraws.append(changes["charts"])
            print(f"| {name} | {changes['charts']} | {changes['map']} | {seconds:.1f} |", flush=True)
        changes, seconds = timed_drag(watched(browser, server.url + PAPER_SIZE), "cache", 0.15, pause_ms=80)
    answers_per_s = changes["answers"] / seconds
    print(f"\nFewest redraws: {min(redraws)} (target: at least {_LEAST_REDRAWS})")
    print(
        f"Slow drag at the paper's size: {answers_per_s:.1f} answers a second for the thumb's own place, "
        f"{changes['splits'] / seconds:.1f} new splits a second (target: at least {_LEAST_ANSWERS_PER_S:g})"
    )
    return int(min(redraws) < _LEAST_REDRAWS or answers_per_s < _LEAST_ANSWERS_PER_S)


if __name__ == "__main__":
    sys.exit(main())

"""The page "Will it fit?": its first answer after a move, its redraws, and thirty visitors. Loopback only.

    python -m benchmarks.will_it_fit [SECONDS OF THE CROWD'S VISIT]

Exits 1 if a target is missed. Any faulty reply ends the run with an error.
"""

import asyncio
import random
import statistics
import sys
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.live_drag import timed_drag
from benchmarks.visitor import Visitor
from mecdash.explore.view.state import parse_view
from mecdash.model.setting import SLIDERS
from scripts.harness import DESKTOP, dashboard, launch_chromium, settle, wait_for

_MOST_FIRST_S, _LEAST_REDRAWS, _VISITORS = 1.0, 55, 30
_VENUES = ("tour", "game", "stadium")
_HAS_ANSWER = "document.querySelector('.fit[data-current=true]')"

# A redraw is a painted frame in which the setting's sentence has changed. An answer is a new staircase.
_WATCH = """() => {
  const readers = { redraws: "[data-testid=fit-setting]", answers: ".staircase" }, last = {};
  window.changes = { redraws: 0, answers: 0 };
  const look = () => {
    for (const [name, css] of Object.entries(readers)) {
      const now = document.querySelector(css).textContent.replaceAll("≈ ", "");
      if (now !== last[name]) [last[name], changes[name]] = [now, changes[name] + 1];
    }
    requestAnimationFrame(look);
  };
  look();
}"""


def open_venue(page: Page, venue: str) -> None:
    page.get_by_test_id(f"venue-{venue}").click()
    wait_for(settle(page), _HAS_ANSWER)


def first_answer_s(page: Page, slider: str) -> float:
    """From a key press that moves the slider to a value that was never asked for."""
    (thumb := page.get_by_test_id(f"slider-{slider}")).focus()
    key = "ArrowLeft" if thumb.evaluate("range => range.value === range.max") else "ArrowRight"
    began = time.perf_counter()
    page.keyboard.press(key)
    page.evaluate("async () => { for (const _ of 'ab') await new Promise(requestAnimationFrame); }")
    wait_for(page, _HAS_ANSWER)
    return time.perf_counter() - began


def one_visitor(url: str) -> bool:
    with sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=DESKTOP)
        page.set_default_timeout(300_000)
        page.goto(f"{url}/Will_it_fit")
        wait_for(page, "document.querySelector('.fit[data-whole=true]')")
        slowest_s = 0.0
        for venue in _VENUES:
            open_venue(page, venue)
            waits_s = [first_answer_s(page, slider) for slider in SLIDERS]
            slowest_s = max(slowest_s, *waits_s)
            print(
                f"{venue}: first answer in {statistics.median(waits_s):.2f} s, at most {max(waits_s):.2f} s"
            )
        page.evaluate(_WATCH)
        fewest = sys.maxsize
        for slider in SLIDERS:
            open_venue(page, _VENUES[0])
            is_low = page.get_by_test_id(f"slider-{slider}").evaluate("range => range.value < range.max / 2")
            changes, seconds = timed_drag(page, slider, to_share=is_low)
            fewest = min(fewest, changes["redraws"])
            print(
                f"{slider}: {changes['redraws']} redraws and {changes['answers']} answers in {seconds:.1f} s"
            )
    print(f"Slowest first answer: {slowest_s:.2f} s (target: at most {_MOST_FIRST_S:g} s)")
    print(f"Fewest redraws in 60 moves: {fewest} (target: at least {_LEAST_REDRAWS})", flush=True)
    return slowest_s <= _MOST_FIRST_S and fewest >= _LEAST_REDRAWS


async def attend(url: str, seed: int, seconds: float) -> list[float]:
    """Nudge a slider, wait for the first answer and look at it for a while. Gives the waits."""
    chance, waits_s = random.Random(seed), []
    await asyncio.sleep(seed / 8)
    visitor, until = await Visitor.arrive(url, "", seed, "Will_it_fit"), time.monotonic() + seconds
    while time.monotonic() < until:
        name, began = chance.choice(("cache", "cpu", "energy", "alpha")), time.monotonic()
        value = parse_view(visitor.reply["query"])[0].setting.value(name) * chance.uniform(0.8, 1.25)
        await visitor.ask({name: str(value)})
        while not any(part["at"].get(name) == value for part in visitor.reply["parts"]):
            if time.monotonic() - began > 120:
                raise RuntimeError("no answer came")
            await visitor.poll()
        waits_s.append(time.monotonic() - began)
        looks_until = time.monotonic() + chance.uniform(3, 8)
        while visitor.reply["poll_ms"] and time.monotonic() < looks_until:
            await visitor.poll()
    await visitor.leave()
    return waits_s


async def crowd(url: str, seconds: float) -> None:
    visits = await asyncio.gather(*(attend(url, seed, seconds) for seed in range(_VISITORS)))
    waits_s = [wait for visit in visits for wait in visit]
    print(
        f"{_VISITORS} visitors: no error in {len(waits_s)} moves; "
        f"first answer in {statistics.median(waits_s):.1f} s, at most {max(waits_s):.1f} s"
    )


def main(seconds: str = "60") -> int:
    with dashboard() as server:
        is_met = one_visitor(server.url)
        asyncio.run(crowd(server.url, float(seconds)))
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Record the README's screenshot and its animation of a drag: python -m scripts.record_drag"""

import io

from PIL import Image
from playwright.sync_api import sync_playwright

from scripts.harness import DESKTOP, ROOT, dashboard, drag, launch_chromium, settle

_FOLDER = ROOT / "docs" / "images"
_DRAGS = (("cpu", 0.2), ("cpu", 0.68), ("energy", 0.78))
_MOVES = 12
_WIDTH = 960
_FRAME_MS = 110
_HOLD_MS = 900


def main() -> None:
    frames: list[Image.Image] = []
    durations_ms: list[int] = []
    with dashboard() as server, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=DESKTOP)
        page.set_default_timeout(90_000)
        page.goto(server.url)

        def capture(duration_ms: int = _FRAME_MS) -> None:
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            frames.append(picture.resize((_WIDTH, _WIDTH * picture.height // picture.width)))
            durations_ms.append(duration_ms)

        def rest() -> None:
            settle(page).wait_for_selector("[data-testid=solver][data-state=current]:not([data-first-look])")
            page.get_by_test_id("best-change").filter(has_not_text="asking").wait_for()
            page.wait_for_selector("[data-testid=fit-line]:not([data-state=waiting])")
            capture(_HOLD_MS)

        rest()
        page.screenshot(path=_FOLDER / "explore.png")
        for name, to_share in _DRAGS:
            drag(page, name, to_share, _MOVES, pause_ms=60, each=capture)
            page.mouse.up()
            rest()
    # One palette for all frames lets each store only what changed.
    palette = frames[0].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=4)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(_FOLDER / "drag.gif", save_all=True, append_images=others, duration=durations_ms, loop=0)


if __name__ == "__main__":
    main()

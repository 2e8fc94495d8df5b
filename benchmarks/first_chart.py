"""From starting the server to the first chart: mecdash against an empty page with one Plotly chart,
and the published page against Explore.

    python -m benchmarks.first_chart

Every run has a new server and a new browser profile. Exits 1 if the target is missed.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from scripts.harness import ROOT, free_port, launch_chromium, published, running

_RUNS = 5
_MOST_RATIO = 1.5
_MOST_PUBLISHED_RATIO = 0.5
_EMPTY_PAGE = """
import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(x=[1, 2], y=[1, 2])))
"""
_FLAGS = ("--server.headless=true", "--server.address=localhost", "--browser.gatherUsageStats=false")


def seconds_to_draw(page: Page, url: str) -> float:
    opened = time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function("document.querySelector('.main-svg .trace, .main-svg .hm')", polling="raf")
    seconds = time.perf_counter() - opened
    page.close()
    return seconds


def seconds_to_chart(browser: Browser, folder: Path) -> tuple[float, float]:
    """From starting the server, and from opening the address."""
    page, port = browser.new_page(), free_port()
    command = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}", *_FLAGS]
    started = time.perf_counter()
    with running(command, port, cwd=folder) as server:
        starting_s, drawing_s = time.perf_counter() - started, seconds_to_draw(page, server.url)
    return starting_s + drawing_s, drawing_s


def main() -> int:
    with tempfile.TemporaryDirectory() as empty, sync_playwright() as playwright:
        (Path(empty) / "app.py").write_text(_EMPTY_PAGE)
        browser, site = launch_chromium(playwright), published(Path(empty) / "site")
        # They take turns, so that a busy moment hits all. The first round only warms the disk cache.
        runs, published_s = [], []
        for _ in range(_RUNS + 1):
            runs.append([seconds_to_chart(browser, folder) for folder in (ROOT, Path(empty))])
            published_s.append(seconds_to_draw(browser.new_page(), site))
    ratios = []
    for clock, name in enumerate(("starting the server", "opening the address")):
        ours_s, empty_s = (statistics.median(run[side][clock] for run in runs[1:]) for side in range(2))
        ratios.append(ours_s / empty_s)
        print(f"From {name}: {ours_s:.2f} s against {empty_s:.2f} s, {ratios[-1]:.2f}×")
    site_s = statistics.median(published_s[1:])
    print(f"The published page: {site_s:.2f} s, {site_s / ours_s:.2f}× Explore's")
    print(f"Targets: at most {_MOST_RATIO}×, and {_MOST_PUBLISHED_RATIO}× for the published page")
    return int(max(ratios) > _MOST_RATIO or site_s / ours_s > _MOST_PUBLISHED_RATIO)


if __name__ == "__main__":
    sys.exit(main())

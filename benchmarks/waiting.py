"""How long a newcomer waits: for the first solve, the first solver card, a drag's answers and "What to buy".

    python -m benchmarks.waiting [--row first-solve|first-card|slow-drag|what-to-buy]

The first two rows each compile the solver into an empty folder.
Without ../shared, only drawn cases are measured. Exits 1 if a target is missed.
"""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import FilePayload, Page, expect, sync_playwright

import mecdash
from benchmarks import fresh_scenarios, live_drag
from benchmarks.solver_cases import SHARED, Case, fresh_small, reference_cases
from benchmarks.solver_trials import print_head, print_row
from mecdash.files.saved.scenario_file import scenario_bytes
from mecdash.model.units import format_hz
from mecdash.solvers.interim.search import NOTE
from mecdash.solvers.registry import DEFAULT
from scripts.harness import DESKTOP, PAPER_SIZE, ROOT, dashboard, launch_chromium

_MOST_RATIO, _MOST_EXCESS = 3.0, 0.02
_MOST_RANGE_S, _MOST_ANSWER_S = 2.0, 8.0
_MOST_CARD_S = 2.0
_STOPS_PER_S, _LEAST_ANSWERS_PER_S = 20, 15
_PATIENCE_S = 300

# Once a frame, note when the first chart is there, and each new answer on the solver's card.
_WATCH_CARD = """
window.seen = { chart_s: null, answers: [] };
const look = () => {
  const [seconds, card] = [performance.now() / 1e3, document.querySelector("[data-testid=solver]")];
  if (document.querySelector(".main-svg .trace, .main-svg .hm")) seen.chart_s ??= seconds;
  if (card?.dataset.state === "current") {
    const [hz, is_interim] = [Number(card.dataset.value), card.textContent.includes("simpler search")];
    const last = seen.answers.at(-1);
    if (hz !== last?.hz || is_interim !== last.is_interim) seen.answers.push({ seconds, hz, is_interim });
  }
  requestAnimationFrame(look);
};
look();
"""


def timed_solve(path: Path, cache: Path) -> tuple[dict[str, Any], float]:
    command = [sys.executable, "-m", "mecdash", "solve", str(path), "--time-limit", "1", "--json"]
    began = time.perf_counter()
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | {"NUMBA_CACHE_DIR": str(cache)}, capture_output=True, check=True
    )
    return json.loads(done.stdout), time.perf_counter() - began


def compilers_for(cache: Path) -> list[psutil.Process]:
    """The processes that a first solve left behind to fill `cache`."""
    return [
        process
        for process in psutil.process_iter(["cmdline"])
        if "mecdash.solvers.interim.compiler" in (words := process.info["cmdline"] or [""])
        and Path(words[-1]).is_relative_to(cache)
    ]


def end_compilers_for(cache: Path) -> None:
    for process in compilers_for(cache):
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


def first_solve_is_met() -> bool:
    cases = [
        *reference_cases("cases"),
        *fresh_small(1),
        Case("fresh heavy tails", fresh_scenarios.heavy_tailed(1, 4, 50)),
    ]
    cases = [case for case in cases if case.scenario.popularity.shape == (4, 50)]
    print_head(
        "`mecdash solve --time-limit 1`, from start to exit",
        ["case", "first", "later", "ratio", "first answer above the later bound"],
    )
    is_met = True
    with tempfile.TemporaryDirectory() as name:
        path, filled = Path(name) / "case.json", Path(name) / "filled"
        try:
            # The later runs use what the compiler of a first run left, and nothing else.
            mecdash.save(cases[0].scenario, path)
            began = time.perf_counter()
            timed_solve(path, filled)
            while compilers_for(filled):
                time.sleep(0.5)
            compiled_s = time.perf_counter() - began
            for number, case in enumerate(cases):
                mecdash.save(case.scenario, path)
                first, first_s = timed_solve(path, Path(name) / str(number))
                end_compilers_for(Path(name))
                later, later_s = timed_solve(path, filled)
                ratio, excess = first_s / later_s, first["bandwidth_hz"] / later["lower_bound_hz"] - 1
                is_met &= NOTE in first["warnings"] and NOTE not in later["warnings"]
                is_met &= ratio <= _MOST_RATIO and excess <= _MOST_EXCESS
                print_row(
                    [
                        case.name,
                        f"{first_s:.2f} s",
                        f"{later_s:.2f} s",
                        f"{ratio:.1f}×",
                        f"{100 * excess:.2f} %",
                    ]
                )
        finally:
            end_compilers_for(Path(name))
    print(f"\nThe kernels were ready {compiled_s:.0f} s after the first command began.")
    return is_met


def first_card_is_met() -> bool:
    with (
        tempfile.TemporaryDirectory() as empty,
        dashboard(env={"NUMBA_CACHE_DIR": empty}) as server,
        sync_playwright() as playwright,
    ):
        page = launch_chromium(playwright).new_page(viewport=DESKTOP)
        page.add_init_script(_WATCH_CARD)
        page.goto(server.url + PAPER_SIZE)
        page.wait_for_function(
            "seen.answers.at(-1)?.is_interim === false", polling=500, timeout=1e3 * _PATIENCE_S
        )
        page.wait_for_timeout(3_000)
        chart_s, answers = page.evaluate("[seen.chart_s, seen.answers]")
    print_head("Explore's solver card on the very first start", ["after the first chart", "answer", "from"])
    for answer in answers:
        source = "the simpler search" if answer["is_interim"] else "auto"
        print_row([f"{answer['seconds'] - chart_s:.1f} s", format_hz(answer["hz"], 6), source])
    first, last = answers[0], answers[-1]
    return bool(first["seconds"] - chart_s <= _MOST_CARD_S and last["hz"] <= first["hz"])


def slow_drag_is_met() -> bool:
    DEFAULT.load()
    with dashboard() as server, sync_playwright() as playwright:
        page = live_drag.watched(launch_chromium(playwright), server.url + PAPER_SIZE)
        expect(page.get_by_test_id("solver")).not_to_contain_text("simpler search", timeout=1e3 * _PATIENCE_S)
        stops = page.get_by_test_id("slider-cache").evaluate("range => Number(range.value)")
        changes, seconds = live_drag.timed_drag(page, "cache", 0, stops, 1 / _STOPS_PER_S)
    print_head(
        "A slow drag of the cache at 4 × 50", ["stops a second", "answers a second for the thumb's place"]
    )
    print_row([f"{changes[name] / seconds:.1f}" for name in ("stops", "answers")])
    return changes["answers"] / seconds >= _LEAST_ANSWERS_PER_S


def find(page: Page, resource: str) -> tuple[list[float], float, str]:
    """Press Find. Gives the seconds to each different range on screen and to the answer, and the answer."""
    page.get_by_role("combobox", name="Find the least").click()
    page.get_by_role("option", name=resource, exact=True).click()
    panel, ranges_s = page.get_by_role("tabpanel", name="What if"), dict[str, float]()
    expect(panel.get_by_text("To meet")).to_have_count(0)
    panel.get_by_role("button", name="Find", exact=True).click()
    began = time.perf_counter()
    while (seconds := time.perf_counter() - began) < _PATIENCE_S:
        for line in panel.inner_text().splitlines():
            if line.startswith(("To meet", f"No {resource}", f"Any {resource}")):
                return list(ranges_s.values()), seconds, line
            if line.startswith("So far"):
                ranges_s.setdefault(line, seconds)
        page.wait_for_timeout(50)
    return list(ranges_s.values()), seconds, "none"


def what_to_buy_is_met() -> bool:
    drops = {"fresh viewers": {"viewers.json": scenario_bytes(fresh_scenarios.viewers(1))}}
    if SHARED.is_dir():
        paths = SHARED / "traffic" / "video04.json", SHARED / "data" / "vr" / "video04.csv"
        drops = {"video04": {path.name: path.read_bytes() for path in paths}} | drops
    print_head(
        '"What to buy" in Chromium, from pressing Find as soon as it is there, with its own target',
        ["case", "resource", "first range", "ranges shown", "answer", "verdict"],
    )
    DEFAULT.load()
    is_met = True
    with dashboard() as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for name, files in drops.items():
            page = browser.new_page(viewport=DESKTOP)
            page.set_default_timeout(1e3 * _PATIENCE_S)
            page.goto(f"{server.url}/Your_data")
            page.locator("input[type=file]").set_input_files(
                [FilePayload(name=file, mimeType="text/plain", buffer=data) for file, data in files.items()]
            )
            page.get_by_test_id("answer").wait_for()
            page.get_by_role("tab", name="What if").click()
            page.get_by_text("What do I need to buy?").click()
            for resource in ("cache", "energy", "CPU speed"):
                ranges_s, answer_s, verdict = find(page, resource)
                is_met &= min([*ranges_s, answer_s]) <= _MOST_RANGE_S and answer_s <= _MOST_ANSWER_S
                first = f"{ranges_s[0]:.1f} s" if ranges_s else "–"
                print_row([name, resource, first, str(len(ranges_s)), f"{answer_s:.1f} s", verdict])
            page.close()
    return is_met


ROWS = {
    "first-solve": first_solve_is_met,
    "first-card": first_card_is_met,
    "slow-drag": slow_drag_is_met,
    "what-to-buy": what_to_buy_is_met,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--row", choices=ROWS, action="append")
    targets = {row: ROWS[row]() for row in parser.parse_args().row or ROWS}
    print("\n" + "; ".join(f"{row}: {'met' if met else 'MISSED'}" for row, met in targets.items()))
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())

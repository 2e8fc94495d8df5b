"""How long comparing the policies takes, as a command and on the page, and how that grows with the log.

    python -m benchmarks.traffic [--page]

--page times only the page. Linux only.
The VR log is ../shared's video04, or without it a drawn one of that size. Exits 1 on a miss.
"""

import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import mecdash
from benchmarks import fresh_scenarios
from benchmarks.log_import import measure
from benchmarks.solver_cases import SHARED
from mecdash.model.slots import draw_requests, with_repeats
from scripts.harness import DESKTOP, dashboard, launch_chromium

_MOST_VR_S, _MOST_FIRST_S, _MOST_MILLION_S, _MOST_MB, _MOST_GROWTH = 10, 2, 60, 1000, 12
_CHOOSING_A_FILE_S = 5


def write_log(scenario: mecdash.Scenario, slots: int, path: Path) -> Path:
    """Requests that repeat as often as those of VR viewers do. The scenario goes beside them."""
    requests = with_repeats(draw_requests(scenario, slots), 0.6)
    devices, tasks = scenario.device_names, scenario.task_names
    rows = zip(requests.slot.tolist(), requests.device.tolist(), requests.task.tolist(), strict=True)
    path.write_text("slot,device,task\n" + "".join(f"{n},{devices[k]},{tasks[f]}\n" for n, k, f in rows))
    mecdash.save(scenario, path.with_suffix(".json"))
    return path


def command_cost(name: str, scenario: Path, log: Path) -> tuple[float, float]:
    seconds, mb = measure("-m", "mecdash", "compare", str(scenario), str(log), runs=2)
    print(f"| {name} | {seconds:.1f} | {mb:.0f} |", flush=True)
    return seconds, mb


def commands_meet_targets(vr_scenario: Path, vr_log: Path, folder: Path) -> list[bool]:
    print("| Log | Seconds | Peak MB |\n|---|--:|--:|")
    met = [command_cost("VR, 3,600 requests", vr_scenario, vr_log)[0] <= _MOST_VR_S]
    for drawn in (fresh_scenarios.viewers(0), fresh_scenarios.mixed(0, 100, 1000)):
        costs = []
        for count in (100_000, 1_000_000):
            log = write_log(drawn, -(-count // drawn.devices), folder / "long.csv")
            title = f"{drawn.devices} × {drawn.tasks:,}, {count:,} requests"
            costs.append(command_cost(title, log.with_suffix(".json"), log))
        (short_s, _), (long_s, long_mb) = costs
        print(f"| Ten times the requests | {long_s / short_s:.1f}× | |", flush=True)
        met += [long_s <= _MOST_MILLION_S, long_mb <= _MOST_MB, long_s <= _MOST_GROWTH * short_s]
    return met


def page_seconds(files: list[Path]) -> list[float]:
    """From a new server's first drop to the first recommendation, its chart, and the final one."""
    with dashboard() as server, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=DESKTOP)
        page.goto(f"{server.url}/Your_data")
        upload = page.locator("input[type=file]")
        upload.wait_for(state="attached")
        page.wait_for_timeout(1000 * _CHOOSING_A_FILE_S)
        began = time.perf_counter()
        upload.set_input_files(files)

        def seen(selector: str) -> float:
            page.wait_for_function("selector => document.querySelector(selector)", arg=selector, polling=50)
            return time.perf_counter() - began

        return [
            seen(f"[data-testid={name}")
            for name in ("first-recommendation]", "chart-policies] .point", "recommendation]")
        ]


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if SHARED.is_dir():
            files = [SHARED / "data" / "vr" / f"{table}.csv" for table in ("video04", "devices")]
            scenario = SHARED / "traffic" / "video04.json"
        else:
            files = [write_log(fresh_scenarios.viewers(0), 120, folder / "vr.csv")]
            scenario = files[0].with_suffix(".json")
        met = [] if "--page" in sys.argv else commands_meet_targets(scenario, files[0], folder)
        first_s, chart_s, whole_s = page_seconds(files)
    print(
        f"\nOn the page: first recommendation {first_s:.1f} s, chart {chart_s:.1f} s, final {whole_s:.1f} s"
    )
    return int(not all([*met, first_s <= _MOST_FIRST_S, whole_s <= _MOST_VR_S]))


if __name__ == "__main__":
    sys.exit(main())

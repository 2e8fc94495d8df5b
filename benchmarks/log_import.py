"""Time and peak memory of `mecdash import`, and of refusing files past the limits, as docs/data.md's tables.

Run from the checkout, on Linux: python -m benchmarks.log_import
"""

import datetime
import io
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import openpyxl

from scripts.oversized import CAPPED_MAIN, OVERSIZED, write_oversized

MILLION = 1_000_000
MOST_SECONDS, MOST_MB = 10, 1000
MOST_GROWTH = 15
"""For ten times the rows."""
_DEVICES, _TASKS = 500, 2000


def measure(*arguments: str, status: int = 0, runs: int = 3) -> tuple[float, float]:
    """Wall seconds and peak MB of the quickest of a few fresh processes."""

    def once() -> tuple[float, float]:
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, code, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(code) != status:
            raise RuntimeError(f"{arguments[2:]} did not exit with {status}")
        return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6

    return min(once() for _ in range(runs))


def requests(rows: int, *, timed: bool) -> Iterator[tuple[int | str, str, str]]:
    """Every device asks once a second, for tasks that are spread evenly but in no simple order."""
    for row in range(rows):
        second, device = divmod(row, _DEVICES)
        when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(1_700_000_000 + second)) if timed else second
        yield when, f"d{device}", f"t{row * 2_654_435_761 % 2**32 % _TASKS}"


def write_workbook(path: Path, rows: Iterable[tuple[int | str, ...]], count: int) -> None:
    """The sheet's XML as openpyxl writes it, without the minutes and gigabytes that openpyxl would take."""

    def cell(place: str, value: int | str) -> str:
        if isinstance(value, int):
            return f'<c r="{place}" t="n"><v>{value}</v></c>'
        return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'

    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            with io.TextIOWrapper(new.open(name, "w"), encoding="utf-8") as part:
                start, *end = re.split("<sheetData ?/>|<sheetData></sheetData>", old.read(name).decode())
                part.write(start.replace("A1:A1", f"A1:C{count}"))
                if end:
                    part.write("<sheetData>")
                    for number, row in enumerate(rows, start=1):
                        cells = map(cell, (f"{column}{number}" for column in "ABC"), row)
                        part.write(f'<row r="{number}">{"".join(cells)}</row>')
                    part.write(f"</sheetData>{end[0]}")


def write_log(path: Path, rows: int, *, timed: bool) -> None:
    header, records = ("time" if timed else "slot", "device", "task"), requests(rows, timed=timed)
    if path.suffix == ".xlsx":
        write_workbook(path, itertools.chain([header], records), rows + 1)
        return
    with path.open("w", encoding="utf-8") as file:
        if path.suffix == ".log":
            for when, device, task in records:
                stamp = datetime.datetime.fromisoformat(str(when)).strftime("%d/%b/%Y:%H:%M:%S %z")
                file.write(
                    f'{device} - - [{stamp}] "GET /{task} HTTP/1.1" 200 40000 "-" "Player/1.0 (Linux)"\n'
                )
        elif path.suffix == ".jsonl":
            file.writelines(json.dumps(dict(zip(header, each, strict=True))) + "\n" for each in records)
        else:
            file.writelines(",".join(map(str, each)) + "\n" for each in itertools.chain([header], records))
    if path.suffix == ".parquet":
        # A child's peak memory starts at its parent's, so this process stays small.
        convert = (
            "import sys, pyarrow.csv as c, pyarrow.parquet as p; "
            "p.write_table(c.read_csv(sys.argv[1]), sys.argv[1])"
        )
        subprocess.run([sys.executable, "-c", convert, path], check=True)


def main() -> int:
    costs: dict[str, tuple[float, float]] = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("| Log | Rows | Seconds | Peak MB |\n|---|--:|--:|--:|")
        for key, label, suffix, rows, timed in (
            ("million", "CSV, slots", "csv", MILLION, False),
            ("large", "CSV, slots", "csv", 10 * MILLION, False),
            ("workbook", "xlsx, slots", "xlsx", MILLION, False),
            ("timed", "CSV, ISO times", "csv", MILLION, True),
            ("combined", "Combined log", "log", MILLION, True),
            ("json", "JSON Lines", "jsonl", MILLION, True),
            ("parquet", "Parquet", "parquet", MILLION, True),
        ):
            write_log(path := folder / f"log.{suffix}", rows, timed=timed)
            command = "-m", "mecdash", "import", str(path), "--slot", "1s", "-o", f"{path}.json"
            seconds, mb = costs[key] = measure(*command, runs=1 if rows > MILLION else 3)
            print(f"| {label} | {rows:,} | {seconds:.1f} | {mb:.0f} |", flush=True)
        growth = costs["large"][0] / costs["million"][0]
        print(f"\nTen times a million rows take {growth:.1f} times as long.\n")
        refusals = {
            file_name: measure("-c", CAPPED_MAIN, *write_oversized(folder, file_name), status=2, runs=1)
            for file_name in OVERSIZED
        }
        slowest = max(refusals, key=lambda file_name: refusals[file_name][0])
        print(f"The slowest of {len(refusals)} refusals, {slowest}, takes {refusals[slowest][0]:.1f} s.")
    misses = [
        f"{key}: {costs[key][0]:.1f} s and {costs[key][1]:.0f} MB, against {MOST_SECONDS} s and {MOST_MB} MB"
        for key in ("million", "timed", "workbook")
        if costs[key][0] > MOST_SECONDS or costs[key][1] > MOST_MB
    ] + [f"growth: {growth:.1f} times, against {MOST_GROWTH}"] * (growth > MOST_GROWTH)
    misses += [
        f"{key}: {costs[key][0] / costs['timed'][0]:.1f} times as long as CSV, and {costs[key][1]:.0f} MB"
        for key in ("combined", "json", "parquet")
        if costs[key][0] > 2 * costs["timed"][0] or costs[key][1] > MOST_MB
    ]
    for miss in misses:
        print(f"Missed, {miss}", file=sys.stderr)
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())

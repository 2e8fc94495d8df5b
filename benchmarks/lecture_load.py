"""Thirty visitors at once against one, and the server's memory over 2,000 reruns. Loopback only.

    python -m benchmarks.lecture_load

Exits 1 if a target is missed. Any faulty reply ends the run with an error.
"""

import asyncio
import sys
import time

import numpy as np
import psutil

from benchmarks.visitor import Visitor
from mecdash.solvers.registry import BUILT_IN
from scripts.harness import dashboard

_VISITORS = 30
_PHASE_S = 60.0
_ARRIVAL_S = 4.0
_RERUNS = 2_000
_MOST_SLOWDOWN = 5.0
_MOST_GROWTH = 0.10
_MODES = ("mode=identical", "mode=unequal")


async def attend(url: str, seed: int, seconds: float, delay_s: float = 0.0) -> Visitor:
    await asyncio.sleep(delay_s)
    visitor = await Visitor.arrive(url, _MODES[seed % 2], seed)
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        await visitor.move_a_slider()
        await visitor.watch_the_solver()
    await visitor.leave()
    return visitor


def report(name: str, visitors: list[Visitor]) -> float:
    trips_ms = 1000 * np.concatenate([visitor.round_trips_s for visitor in visitors])
    waits_s = np.concatenate([visitor.solver_waits_s for visitor in visitors])
    median_ms, p95_ms = np.percentile(trips_ms, [50, 95])
    print(
        f"{name}: {len(trips_ms)} round trips, median {median_ms:.0f} ms, p95 {p95_ms:.0f} ms; "
        f"{len(waits_s)} solves, median wait {np.median(waits_s):.1f} s, longest {waits_s.max():.1f} s",
        flush=True,
    )
    return float(p95_ms)


async def slowdown(url: str) -> float:
    await attend(url, 99, 3)
    alone = [await attend(url, 100 + mode, _PHASE_S / 2) for mode in range(2)]
    alone_ms = report("One visitor", alone)
    room = [attend(url, seed, _PHASE_S, _ARRIVAL_S * seed / _VISITORS) for seed in range(_VISITORS)]
    return report(f"{_VISITORS} visitors", await asyncio.gather(*room)) / alone_ms


async def memory_growth(url: str, server: psutil.Process) -> float:
    """Of the server with its workers. The room before this was the warm-up."""

    def resident_mb() -> float:
        return sum(each.memory_info().rss for each in (server, *server.children(recursive=True))) / 1e6

    visitors = [await Visitor.arrive(url, _MODES[seed % 2], 200 + seed) for seed in range(_VISITORS)]
    before_mb = resident_mb()
    while sum(visitor.requests for visitor in visitors) < _RERUNS:
        for visitor in visitors:
            await visitor.move_a_slider(unhurried=False)
    after_mb = resident_mb()
    await asyncio.gather(*(visitor.leave() for visitor in visitors))
    print(f"Memory: {before_mb:.0f} MB, and {after_mb:.0f} MB after {_RERUNS:,} more reruns")
    return after_mb / before_mb - 1


def main() -> int:
    BUILT_IN["auto"].load()
    with dashboard() as server:
        times = asyncio.run(slowdown(server.url))
        growth = asyncio.run(memory_growth(server.url, psutil.Process(server.pid)))
    print(f"p95 against a lone visitor's: {times:.1f}× (target: at most {_MOST_SLOWDOWN:g}×)")
    print(f"Memory growth: {growth:+.1%} (target: under {_MOST_GROWTH:.0%})")
    return int(times > _MOST_SLOWDOWN or growth >= _MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())

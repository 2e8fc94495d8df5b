"""The plans that a search begins from."""

import math

import numpy as np

from mecdash.solvers.baselines import greedy_cache_routes, greedy_routes
from mecdash.solvers.run import Run

# Building and scoring a plan cannot be interrupted, so their times are estimated beforehand.
_CACHING_S_PER_PAIR = 1.8e-7
_SCORING_S_PER_PAIR = 2e-7
_GREEDY_S_PER_PAIR = 1.5e-7
_MIXED_SCORING_S_PER_DEVICE = 7e-5
_ALWAYS_AFFORDABLE_S = 0.05


def offer_starts(run: Run) -> None:
    """Offer the warm start and `greedy-full`, unless the scenario is too large to do so in time."""
    scenario, pairs = run.scenario, run.scenario.popularity.size
    scoring_s = _SCORING_S_PER_PAIR * pairs
    if np.ptp(scenario.cpu_hz):
        scoring_s += _MIXED_SCORING_S_PER_DEVICE * scenario.devices
    if run.start is not None and _can_afford(run, scoring_s):
        run.offer(run.start)
    if _can_afford(run, _GREEDY_S_PER_PAIR * pairs + scoring_s):
        run.offer(greedy_routes(scenario, always_download=True))
        # With many slow CPUs, greedy use of route 3 can cost more than sending every output.
        if run.bandwidth_hz > run.mec_hz:
            run.offer(greedy_cache_routes(scenario))
    else:
        if _can_afford(run, _CACHING_S_PER_PAIR * pairs):
            run.offer(greedy_cache_routes(scenario))
        run.should_stop(reserve_s=math.inf)
    run.prove(0.0)
    run.record(bandwidth_hz=min(run.bandwidth_hz, run.mec_hz), lower_bound_hz=0.0)


def _can_afford(run: Run, seconds: float) -> bool:
    return seconds <= max(run.seconds_left + run.allowed_delay_s, _ALWAYS_AFFORDABLE_S)

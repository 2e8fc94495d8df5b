"""A scenario without a closed form: where the search starts, and when it stops."""

import contextlib
import math

from mecdash.jobs.cores import usable_threads
from mecdash.solvers.auto.rounds import Rounds
from mecdash.solvers.auto.slicing import Stopped, TimeSlicer
from mecdash.solvers.auto.symmetric import differ_only_in_channels, has_identical_devices
from mecdash.solvers.knapsack.widening import offer_alike, solve_alike
from mecdash.solvers.run import Run
from mecdash.solvers.starts import offer_starts

# With neither a time limit nor an iteration budget, the search ends by itself at any of these.
_USUAL_WORK = 2e6
_GOOD_GAP = 1e-4
_USUAL_PATIENCE = 15
# A time limit is not waited out once this many rounds in a row have brought nothing.
_PATIENCE = 300
# The first round gains so much over the greedy start that it is worth finishing a little late.
_FIRST_ROUND_GRACE_S = 0.04
# Building the arrays cannot be interrupted, so its time is estimated beforehand.
_SETUP_S_PER_PAIR = 2.5e-7
# Below this, threads would mostly wait for the GIL.
_LEAST_PAIRS_FOR_THREADS = 500


def solve_unequal(run: Run, iterations: int | None) -> None:
    if has_identical_devices(run.scenario):
        solve_alike(run, iterations, most_states=20_000_000)
        return
    offer_starts(run)
    if not run.goal_reached:
        threads = usable_threads() if run.scenario.popularity.size >= _LEAST_PAIRS_FOR_THREADS else 1
        with contextlib.suppress(Stopped), contextlib.closing(TimeSlicer(run, threads)) as slicer:
            _improve(run, slicer, iterations)


def _improve(run: Run, slicer: TimeSlicer, iterations: int | None) -> None:
    setup_s = _SETUP_S_PER_PAIR * run.scenario.popularity.size
    # Scoring a large plan takes part of the allowed overrun.
    slicer.grace_s = max(_FIRST_ROUND_GRACE_S - run.scoring_s, 0.0)
    if differ_only_in_channels(run.scenario):
        # One knapsack for all is often within a per cent, at a K-th of the cost of a round.
        slicer.check()
        offer_alike(run)
    slicer.check(extra_s=setup_s)
    rounds = Rounds(run, slicer)
    unlimited = iterations is None and run.seconds_left == math.inf
    last_gap, idle_rounds = 1.0, 0
    while not run.goal_reached and rounds.done != iterations:
        rounds.advance()
        slicer.grace_s = 0.0
        gap = 1 - (run.lower_bound_hz or 0.0) / run.bandwidth_hz if run.bandwidth_hz else 0.0
        last_gap, idle_rounds = (gap, 0) if gap < 0.98 * last_gap else (last_gap, idle_rounds + 1)
        if unlimited and (
            gap < _GOOD_GAP
            or idle_rounds >= _USUAL_PATIENCE
            or (slicer.work > _USUAL_WORK and rounds.done > 1)
        ):
            return
        if iterations is None and idle_rounds >= _PATIENCE:
            return

"""The default solver: a near-optimal policy with a proved bound, at any size. See docs/auto.md."""

import contextlib
import functools
import math

from mecdash.model.setting import Setting
from mecdash.solvers import knapsack
from mecdash.solvers.auto.pace import Pace, Stopped
from mecdash.solvers.auto.rounds import Rounds
from mecdash.solvers.auto.symmetric import has_identical_devices, is_symmetric, solve_symmetric
from mecdash.solvers.baselines import greedy_routes
from mecdash.solvers.compiled import announcing_compilation
from mecdash.solvers.knapsack.widening import solve_alike
from mecdash.solvers.options import Option
from mecdash.solvers.run import Run

__all__ = ["search", "warm_up"]

_ITERATIONS = Option("iterations", "n", "Rounds of the search", 1, 1, 1_000_000, whole=True)

# With neither a time limit nor an iteration budget, the search ends by itself at any of these.
_USUAL_WORK = 2e6
_GOOD_GAP = 1e-4
_USUAL_PATIENCE = 15
# A time limit is not waited out once this many rounds in a row have brought nothing.
_PATIENCE = 300
# The first round gains so much over the greedy start that it is worth finishing a little late.
_FIRST_ROUND_GRACE_S = 0.04


def search(run: Run, iterations: int | None = None) -> None:
    """Search for at most `iterations` rounds. For one seed, that many rounds always give the same result."""
    scenario = run.scenario
    if iterations is not None:
        iterations = int(_ITERATIONS.checked(iterations))
    if is_symmetric(scenario):
        solve_symmetric(run)
    elif has_identical_devices(scenario):
        solve_alike(run, iterations, most_states=20_000_000)
    else:
        run.offer(greedy_routes(scenario, always_download=True))
        greedy_s = run.seconds
        if run.start is not None:
            run.offer(run.start)
        run.prove(0.0)
        run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=0.0)
        with contextlib.suppress(Stopped):
            _improve(run, iterations, greedy_s)


def _improve(run: Run, iterations: int | None, greedy_s: float) -> None:
    if run.proved:
        return
    # Setting up and scoring a policy cannot be interrupted. Each takes about as long as the greedy start.
    pace = Pace(run, reserve_s=max(greedy_s - 0.05, 0.0))
    pace.grace_s = _FIRST_ROUND_GRACE_S
    pace.check(extra_s=max(greedy_s - 0.05, 0.0))
    rounds = Rounds(run, pace)
    unlimited = iterations is None and run.seconds_left == math.inf
    last_gap, idle_rounds = 1.0, 0
    while not run.proved and rounds.done != iterations:
        rounds.advance()
        pace.grace_s = 0.0
        gap = 1 - (run.lower_bound_hz or 0.0) / run.bandwidth_hz if run.bandwidth_hz else 0.0
        last_gap, idle_rounds = (gap, 0) if gap < 0.98 * last_gap else (last_gap, idle_rounds + 1)
        if unlimited and (
            gap < _GOOD_GAP or idle_rounds >= _USUAL_PATIENCE or (pace.work > _USUAL_WORK and rounds.done > 1)
        ):
            return
        if iterations is None and idle_rounds >= _PATIENCE:
            return


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, by solving a small scenario."""
    knapsack.warm_up()
    setting = Setting(cache_bits=60e6, cpu_hz=200e9, energy_j=2000, alpha=3, devices=3, tasks=20)
    with announcing_compilation():
        search(Run(setting.unequal_scenario(), "auto"), iterations=1)

"""The default solver: a near-optimal plan with a proved bound, at any size. See docs/auto.md.

The kernels are imported late, because a symmetric scenario is answered without them.
"""

import functools
import gc

from mecdash.model.setting import Setting
from mecdash.solvers.auto.symmetric import is_symmetric, solve_symmetric
from mecdash.solvers.run import Run

__all__ = ["search", "warm_up"]


def search(run: Run, iterations: int | None = None) -> None:
    """Search for at most `iterations` rounds. For one seed, that many rounds always give the same result."""
    if is_symmetric(run.scenario):
        solve_symmetric(run)
    else:
        from mecdash.solvers.auto.unequal import solve_unequal

        solve_unequal(run, iterations)


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, by solving a small scenario."""
    from mecdash.solvers import knapsack
    from mecdash.solvers.auto import mixed_speeds
    from mecdash.solvers.compiled import announcing_compilation

    knapsack.warm_up()
    setting = Setting(cache_bits=60e6, cpu_hz=200e9, energy_j=2000, alpha=3, devices=3, tasks=20)
    with announcing_compilation():
        search(Run(setting.unequal_scenario(), "auto"), iterations=1)
        mixed_speeds.warm_up()
    # Collect numba's import garbage now, or the pause would fall inside a short solve.
    gc.collect()

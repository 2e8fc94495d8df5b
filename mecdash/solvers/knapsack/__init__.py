"""Problem 2: the optimum for one device, a knapsack with four choices per task and two budgets."""

import functools

from mecdash.model.setting import Setting
from mecdash.solvers.compiled import announcing_compilation
from mecdash.solvers.knapsack.widening import solve_alike
from mecdash.solvers.run import Run

__all__ = ["solve_knapsack", "warm_up"]


def solve_knapsack(run: Run) -> None:
    solve_alike(run)


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, by solving a small scenario."""
    setting = Setting(cache_bits=60e6, cpu_hz=200e9, energy_j=2000, alpha=3, devices=1, tasks=20)
    with announcing_compilation():
        solve_alike(Run(setting.unequal_scenario(), "knapsack"))

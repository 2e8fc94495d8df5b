"""A method of your own beside the paper's. Run it with: python docs/examples/own_method.py"""

import numpy as np

import mecdash


def climb(run: mecdash.Run) -> None:
    """Put one task on one route for all devices, or for one, and keep each change that helps."""
    popularity = run.scenario.popularity
    groups = [slice(None), *range(len(popularity))]
    run.offer(run.routes)
    improved = True
    while improved and not run.should_stop():
        improved = False
        for task in np.argsort(-popularity.sum(axis=0)):
            for group in groups:
                for route in (2, 3, 1):
                    routes = run.routes.copy()
                    routes[group, task] = route
                    # The run checks the budgets, scores the policy exactly, and keeps it if it is the best.
                    improved |= run.offer(routes)


setting = mecdash.Setting(cache_bits=225e6, cpu_hz=200e9, energy_j=1700, alpha=3, devices=4, tasks=50)
scenario = setting.unequal_scenario()
results = [mecdash.solve(scenario, solver) for solver in (climb, "greedy-full", "cccp-admm", "auto")]
bound_hz = max(result.lower_bound_hz or 0 for result in results)
for result in results:
    gap = 1 - bound_hz / result.bandwidth_hz
    print(f"{result.solver:12} {result.bandwidth_hz / 1e6:7.1f} MHz, gap {gap:.1%}, {result.seconds:.2f} s")

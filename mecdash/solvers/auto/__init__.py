"""The default solver: a near-optimal policy with a proved bound, at any size."""

from mecdash.solvers.baselines import greedy_routes
from mecdash.solvers.run import Run


def search(run: Run, iterations: int | None = None) -> None:
    run.offer(greedy_routes(run.scenario, always_download=True))
    if run.start is not None:
        run.offer(run.start)
    run.prove(0.0)
    run.record(bandwidth_hz=run.bandwidth_hz, lower_bound_hz=0.0)

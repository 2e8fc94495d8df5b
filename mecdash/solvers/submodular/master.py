"""Column generation's master problem: for each task, choose one of the sets of caching devices found."""

import numpy as np
from scipy import optimize, sparse

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.evaluator import mean_worst_channel
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.highs import Milp


class Master:
    """Savings are against edge-only, in units of `unit_hz`."""

    def __init__(self, scenario: Scenario, cache_share: Floats, unit_hz: float) -> None:
        self._scenario, self._cache_share = scenario, cache_share
        self._rate = scenario.output_rate_bps / unit_hz
        self.edge_cost = self._rate * mean_worst_channel(scenario.hz_per_bps, scenario.popularity)
        self._known: set[tuple[int, bytes]] = set()
        self.tasks: Ints = np.zeros(0, dtype=np.int64)
        self.cachers: Bools = np.zeros((scenario.devices, 0), dtype=bool)
        self._savings: Floats = np.zeros(0)

    def add(self, tasks: Ints, cachers: Bools) -> int:
        """Take a column of `cachers` for each of `tasks`. Returns how many were new."""
        new = []
        for index, (task, column) in enumerate(zip(tasks.tolist(), cachers.T, strict=True)):
            if column.any() and (key := (task, column.tobytes())) not in self._known:
                self._known.add(key)
                new.append(index)
        tasks, cachers = tasks[new], cachers[:, new]
        asks = self._scenario.popularity[:, tasks] * ~cachers
        cost = self._rate[tasks] * mean_worst_channel(self._scenario.hz_per_bps, asks)
        self.tasks, self.cachers = np.concatenate([self.tasks, tasks]), np.hstack([self.cachers, cachers])
        self._savings = np.concatenate([self._savings, self.edge_cost[tasks] - cost])
        return len(new)

    def milp(self) -> Milp:
        """Rows: each device's cache, then each task's one set."""
        devices, tasks = self._scenario.popularity.shape
        count = len(self.tasks)
        one_set = sparse.csc_array((np.ones(count), (self.tasks, np.arange(count))), shape=(tasks, count))
        caches = sparse.csc_array(self._cache_share[:, self.tasks] * self.cachers)
        return Milp(
            cost=-self._savings,
            matrix=sparse.csc_array(sparse.vstack([caches, one_set])),
            row_lower=np.full(devices + tasks, -np.inf),
            row_upper=np.concatenate([np.full(devices, BOUND_BUDGET), np.ones(tasks)]),
            upper=np.ones(count),
            whole=np.ones(count, dtype=bool),
        )

    def relaxed(self, seconds: float) -> tuple[Floats, Floats, float] | None:
        """The LP's best mixture of cached sets, each cache's dual price, and the cost. None if late."""
        milp = self.milp()
        answer = optimize.linprog(milp.cost, milp.matrix, milp.row_upper, options={"time_limit": seconds})
        if answer.status != 0:
            return None
        prices = (-answer.ineqlin.marginals[: self._scenario.devices]).clip(min=0)
        return answer.x, prices, self.edge_cost.sum() + answer.fun

    def weights(self, mixture: Floats) -> Floats:
        """The mixture as fractional routes, shape (K, F, 4)."""
        weights = np.zeros((*self._scenario.popularity.shape, 4))
        np.add.at(weights[:, :, 0].T, self.tasks, (self.cachers * mixture).T)
        weights[:, :, 3] = 1 - weights[:, :, 0]
        return weights

"""The subset MILP.

Whole variables count the tasks of a kind that a device puts on a route. For routes 3 and 4, each task also
has one weight per subset of its requesters, priced at that subset's exact mean cost. A device's count equals
the weight of the subsets that hold it, so whole counts leave only the true subset.

HiGHS cannot tell a set of tasks that fits a budget from one that misses it by a few parts in 1e8, and may
then discard the optimum. So needs are rounded down to whole units, and a budget's row holds or fails by at
least 1. Where that lets a plan overrun, the budget is added up again finely, digit by digit with carries.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from mecdash.model.arrays import Bools, Floats, Ints, Routes
from mecdash.model.evaluator import mean_input_hz, mean_worst_channel
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import ANSWER_BUDGET, BOUND_BUDGET
from mecdash.solvers.choices import Choices
from mecdash.solvers.exact.identical import device_kinds, routes_from_counts, task_kinds
from mecdash.solvers.highs import Milp

_UNITS = 2**16
_BASE, _DIGITS = 2**10, 4


class SubsetProgram:
    """Columns: the counts, the carries, then the subset weights. Costs are in Hz.

    `fine` marks the caches and energy budgets to add up finely, shape (2, K). It holds every feasible plan,
    or with `only_feasible` none that overruns a fine budget.
    """

    def __init__(
        self, scenario: Scenario, choices: Choices, fine: Bools, *, only_feasible: bool = False
    ) -> None:
        self._scenario = scenario
        self._devices, self._tasks = device_kinds(scenario), task_kinds(scenario)
        kept = np.ix_(self._devices.first, self._tasks.first)
        with np.errstate(divide="ignore"):
            self._asks = -np.expm1(self._devices.size[:, None] * np.log1p(-scenario.popularity[kept]))
        self._input_rate_bps = scenario.input_rate_bps[kept]
        self._usable = choices.usable[kept] & (self._asks > 0)[:, :, None]
        self._column = self._usable.cumsum().reshape(self._usable.shape) - 1
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._row_bounds: list[tuple[Floats, Floats]] = []
        self._row_count = 0

        device, task, _ = np.nonzero(self._usable)
        columns = np.arange(len(device))
        self._costs_hz = [np.zeros(len(columns))]
        self._upper = [self._tasks.size[task].astype(float)]
        self._column_count = len(columns)
        pairs, pair = np.unique(device * len(self._tasks.size) + task, return_inverse=True)
        copies = self._tasks.size[pairs % len(self._tasks.size)]
        self._add(self._new_rows(copies, copies)[pair], columns, 1.0)
        for share, is_fine in zip((choices.cache_share, choices.energy_share), fine, strict=True):
            needs, count = share[kept][self._usable], len(self._devices.size)
            rows = self._new_rows(-np.inf, np.full(count, _UNITS))
            self._add(rows[device], columns, np.floor(needs / BOUND_BUDGET * _UNITS))
            needs = needs * _BASE**_DIGITS
            needs = np.ceil(needs / ANSWER_BUDGET) if only_feasible else np.floor(needs / BOUND_BUDGET)
            for kind in np.unique(self._devices.kind_of[is_fine]):
                self._add_fine_budget(columns[device == kind], needs[device == kind])
        self._whole_count = self._column_count
        for route in (INPUT_DOWNLOADED, EDGE_COMPUTED):
            for members, tasks in _tasks_by_members(self._usable[:, :, route - 1]):
                self._add_subsets(route, members, tasks)

    def milp(self, ceiling_hz: float, unit_hz: float) -> Milp:
        """The program with costs in `unit_hz`, and no subset that alone costs more than `ceiling_hz`."""
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        row_lower, row_upper = (np.concatenate(part) for part in zip(*self._row_bounds, strict=True))
        costs_hz = np.concatenate(self._costs_hz)
        affordable = costs_hz <= ceiling_hz * BOUND_BUDGET
        return Milp(
            cost=np.where(affordable, costs_hz, 0.0) / unit_hz,
            matrix=sparse.csc_array((values, (rows, columns)), shape=(self._row_count, self._column_count)),
            row_lower=row_lower,
            row_upper=row_upper,
            upper=np.concatenate(self._upper) * affordable,
            whole=np.arange(self._column_count) < self._whole_count,
        )

    def routes(self, solution: Floats) -> Routes:
        counts = np.zeros(self._usable.shape, dtype=np.int64)
        counts[self._usable] = np.rint(solution[: self._usable.sum()])
        counts[:, :, EDGE_COMPUTED - 1] = self._tasks.size - counts[:, :, :3].sum(axis=2)
        return routes_from_counts(self._devices, self._tasks, counts)

    def counts(self, routes: Routes) -> Floats:
        """The counts of a feasible plan, with closed routes moved to route 4."""
        counts = np.zeros(self._usable.shape)
        device, task = np.indices((len(self._devices.size), len(self._tasks.kind_of)))
        np.add.at(counts, (device, self._tasks.kind_of[task], routes[self._devices.first] - 1), 1)
        counts[:, :, EDGE_COMPUTED - 1] = self._tasks.size - (counts * self._usable)[:, :, :3].sum(axis=2)
        return counts[self._usable]

    def _add_fine_budget(self, columns: Ints, needs: Floats) -> None:
        """Σ needs·counts ≤ BASE^DIGITS, with a row for each digit, lowest first."""
        rows = self._new_rows(-np.inf, np.append(np.zeros(_DIGITS - 1), _BASE))
        carries = self._column_count + np.arange(_DIGITS - 1)
        self._column_count += len(carries)
        self._costs_hz.append(np.zeros(len(carries)))
        self._upper.append(np.full(len(carries), float(self._scenario.tasks)))
        self._add(rows[:-1], carries, -float(_BASE))
        self._add(rows[1:], carries, 1.0)
        for row in rows[:-1]:
            needs, digits = np.divmod(needs, _BASE)
            self._add(row, columns, digits)
        self._add(rows[-1], columns, needs)

    def _add_subsets(self, route: int, members: Ints, tasks: Ints) -> None:
        holds = (np.arange(1, 2 ** len(members)) >> np.arange(len(members))[:, None]) % 2 == 1
        subsets = holds.shape[1]
        copies = self._tasks.size[tasks]
        columns = self._column_count + np.arange(len(tasks) * subsets).reshape(len(tasks), subsets)
        self._column_count += columns.size
        self._costs_hz.append(self._subset_costs_hz(route, members, tasks, holds))
        self._upper.append(np.repeat(copies, subsets).astype(float))
        self._add(self._new_rows(-np.inf, copies)[:, None], columns, 1.0)
        for member, held in zip(members, holds, strict=True):
            rows = self._new_rows(0.0, np.zeros(len(tasks)))
            self._add(rows[:, None], columns[:, held], 1.0)
            self._add(rows, self._column[member, tasks, route - 1], -1.0)

    def _subset_costs_hz(self, route: int, members: Ints, tasks: Ints, holds: Bools) -> Floats:
        scenario, devices, subsets = self._scenario, self._devices.first[members], holds.shape[1]
        asks = np.where(holds[:, None], self._asks[np.ix_(members, tasks)][:, :, None], 0.0)
        asks = asks.reshape(len(members), -1)
        if route == EDGE_COMPUTED:
            rate_bps = np.repeat(scenario.output_rate_bps[self._tasks.first[tasks]], subsets)
            return rate_bps * mean_worst_channel(scenario.hz_per_bps[devices], asks)
        rate_bps = np.repeat(self._input_rate_bps[np.ix_(members, tasks)], subsets, axis=1)
        return mean_input_hz(scenario.hz_per_bps[devices], scenario.cpu_hz[devices], rate_bps, asks)

    def _new_rows(self, lower: float | np.ndarray, upper: np.ndarray) -> Ints:
        self._row_bounds.append((np.full(len(upper), lower, dtype=float), upper.astype(float)))
        self._row_count += len(upper)
        return np.arange(self._row_count - len(upper), self._row_count)

    def _add(self, rows: Ints | np.int64, columns: Ints, values: float | Floats) -> None:
        row, column, value = (part.ravel() for part in np.broadcast_arrays(rows, columns, values))
        self._entries.append((row[value != 0], column[value != 0], value[value != 0]))


def _tasks_by_members(usable: Bools) -> Iterator[tuple[Ints, Ints]]:
    """Each set of devices that a route is open to, with the tasks that have this set."""
    tasks: dict[bytes, list[int]] = {}
    for task, column in enumerate(usable.T):
        tasks.setdefault(column.tobytes(), []).append(task)
    for alike in tasks.values():
        if (members := np.flatnonzero(usable[:, alike[0]])).size:
            yield members, np.array(alike)

"""The clairvoyant bound: no lawful policy beats the linear relaxation of one that knows the whole log."""

import highspy
import numpy as np
from scipy import sparse

from mecdash.model.arrays import Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests
from mecdash.solvers.budgets import BOUND_BUDGET

# Each request has these variables: its four routes, whether the input is held on arrival,
# its device's cache in use and energy spent, and whether each multicast reaches its level.
_OUTPUT, _INPUT, _GET_INPUT, _GET_OUTPUT, _HELD, _CACHE, _ENERGY, _SENDS_INPUT, _SENDS_OUTPUT, _WIDTH = range(
    10
)


class _Program:
    """Rows are ≤ their limit. Every variable is boxed, so any prices on the rows prove a bound."""

    def __init__(self, count: int) -> None:
        self.column = np.arange(_WIDTH * count).reshape(_WIDTH, count)
        self.cost, self.upper = np.zeros((_WIDTH, count)), np.ones((_WIDTH, count))
        self._entries: list[list[np.ndarray]] = []
        self._limits: list[Floats] = []

    def rows(self, count: int, limit: float = 0.0) -> Ints:
        first = sum(map(len, self._limits))
        self._limits.append(np.full(count, limit))
        return np.arange(first, first + count)

    def add(self, rows: Ints, columns: Ints, values: float | Floats) -> None:
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, values)])

    def bound(self) -> float:
        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        limits, cost, upper = np.concatenate(self._limits), self.cost.ravel(), self.upper.ravel()
        matrix = sparse.csc_array((value, (row, column)), shape=(len(limits), len(cost)))
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        # Devex pricing takes half the time of the default where devices have hundreds of requests.
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        highs.passModel(
            len(cost),
            len(limits),
            matrix.nnz,
            1,
            1,
            0.0,
            cost,
            0 * upper,
            upper,
            np.full(len(limits), -np.inf),
            limits,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            np.zeros(len(cost), np.int32),
        )
        highs.run()
        # The bound is worked out from the prices alone, so it rests on none of the solver's tolerances.
        prices = np.nan_to_num(-np.array(highs.getSolution().row_dual)).clip(min=0)
        least = np.minimum(cost + prices @ matrix, 0) @ upper - prices @ limits
        return float(least - 1e-12 * (prices @ abs(matrix) @ upper + cost.sum()))


def clairvoyant_bound_hz(scenario: Scenario, requests: Requests, lifetime: int = 0) -> float:
    """A lower bound on the mean bandwidth. Caches are filled for free, unless content has a lifetime."""
    order = np.argsort(requests.device, kind="stable")
    slot, device, task = requests.slot[order], requests.device[order], requests.task[order]
    program = _Program(count := len(order))
    program.add(program.rows(count, -1.0), program.column[:_HELD], -1.0)
    program.upper[_INPUT] = scenario.can_compute[device, task]
    program.upper[_GET_INPUT] = scenario.can_download_input[device, task]
    period = (slot + requests.first_slot) // lifetime if lifetime else None
    _limit_caches(program, scenario, device, task, period)
    _limit_energy(program, scenario, slot, device, task)
    channel = 1 / requests.efficiency_in(scenario)[order]
    output_hz = channel * scenario.output_rate_bps[task]
    input_hz = channel * np.where(program.upper[_GET_INPUT], scenario.input_rate_bps[device, task], 0)
    unit_hz = output_hz.mean()
    for route, sends, alone_hz in (
        (_GET_INPUT, _SENDS_INPUT, input_hz),
        (_GET_OUTPUT, _SENDS_OUTPUT, output_hz),
    ):
        # A lower cost keeps the bound valid, and keeps a near miss of the deadline from swamping the solver.
        _price_multicasts(program, slot, task, route, sends, np.minimum(alone_hz / unit_hz, 1e6))
    return max(program.bound(), 0.0) * unit_hz / requests.slots


def _limit_caches(
    program: _Program, scenario: Scenario, device: Ints, task: Ints, period: Ints | None
) -> None:
    """An item that is there for a request has taken room since the device's last request for that task.

    Where content is renewed, that request must lie in the same `period`.
    """
    column, count = program.column, len(device)
    by_pair = np.lexsort((task, device))
    is_repeat = (np.diff(device[by_pair]) == 0) & (np.diff(task[by_pair]) == 0)
    if period is not None:
        is_repeat &= np.diff(period[by_pair]) == 0
    earlier, later = by_pair[:-1][is_repeat], by_pair[1:][is_repeat]
    may_hold = np.full(count, period is None)
    may_hold[later] = True
    rows = program.rows(count)
    program.add(rows, column[[_INPUT, _HELD]], np.c_[[1.0, -1.0]])
    rows = program.rows(len(later))
    program.add(rows, column[_HELD, later], 1.0)
    program.add(rows, column[[_HELD, _GET_INPUT]][:, earlier], -1.0)

    # A request's row is the room in use just before it: that before the device's last, plus the changes
    # since.
    since = np.searchsorted(device, device)
    since[later] = earlier + 1
    rows, follows = program.rows(count), np.flatnonzero(np.diff(device) == 0) + 1
    program.add(rows, column[_CACHE], -1.0)
    program.add(rows[follows], column[_CACHE, follows - 1], 1.0)
    for variable, bits in ((_OUTPUT, scenario.output_bits), (_HELD, scenario.input_bits)):
        fits = bits[task] <= (room_bits := scenario.cache_bits[device] * BOUND_BUDGET)
        program.upper[variable] = fits & may_hold
        share = np.divide(bits[task], room_bits, out=np.zeros(count), where=fits)
        program.add(rows[since], column[variable], share)
        program.add(rows[follows], column[variable, follows - 1], -share[follows - 1])


def _limit_energy(program: _Program, scenario: Scenario, slot: Ints, device: Ints, task: Ints) -> None:
    """What a device has spent after a request is what it had spent before, and at most what it has earned."""
    column, joules = program.column, scenario.request_energy_j[device, task]
    earned_j = (slot + 1) * scenario.energy_j[device] * BOUND_BUDGET
    program.upper[[_INPUT, _GET_INPUT]] *= (affordable := joules <= earned_j)
    unit_j = np.zeros(scenario.devices)
    np.maximum.at(unit_j, device, joules * affordable)
    unit_j = np.where(unit_j > 0, unit_j, 1.0)[device]
    program.upper[_ENERGY] = np.minimum(earned_j / unit_j, len(slot))
    rows, follows = program.rows(len(slot)), np.flatnonzero(np.diff(device) == 0) + 1
    program.add(rows, column[[_INPUT, _GET_INPUT]], joules * affordable / unit_j)
    program.add(rows, column[_ENERGY], -1.0)
    program.add(rows[follows], column[_ENERGY, follows - 1], 1.0)


def _price_multicasts(
    program: _Program, slot: Ints, task: Ints, route: int, sends: int, alone: Floats
) -> None:
    """A multicast costs at least its dearest member's c·R: a level for each member, paid from the top."""
    column, order = program.column, np.lexsort((-alone, task, slot))
    is_together = (np.diff(slot[order]) == 0) & (np.diff(task[order]) == 0)
    dearer, cheaper = order[:-1][is_together], order[1:][is_together]
    program.cost[sends] = alone
    program.cost[sends, dearer] -= alone[cheaper]
    program.add(program.rows(len(slot)), column[[route, sends]], np.c_[[1.0, -1.0]])
    program.add(program.rows(len(dearer)), column[sends, [dearer, cheaper]], np.c_[[1.0, -1.0]])

"""For a cache of a few equal tasks: the best use of it and of the energy, by value iteration.

There, keeping an output for the moment can evict two inputs for good, which no worth per bit can weigh. The
model is the LRU stack: a request's rank among the device's latest tasks depends only on the length of its
run. A state says what is held of each rank, and its value also depends on the run and on the energy saved up.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive.caches import FULL, Cell, change
from mecdash.traffic.adaptive.forecast import (
    LONG_RUN,
    RUN,
    RUN_CLASS,
    RUN_CLASSES,
    Forecast,
    lasting_chance,
    next_chance,
)

DEPTH = 7
_HAS_OUTPUT, _HAS_BOTH = 1, 3
_MOST_STATES = 700
_SAVED_STEP, _SAVED_LEVELS = 0.25, 49
_DISCOUNT, _ITERATIONS = 0.98, 40
# A task that is likelier than its rank suggests stays so for about this many requests.
_PERSISTENCE = 2.0
# Beyond those, a held task is worth its lasting chance, less that of whatever would take its place.
_USUAL_LASTING = 0.1
_MOST_COUNTED = 20_000


class Lookahead(NamedTuple):
    """Costs are in downloads of the output, and energy in computations."""

    holdings: Ints
    """By state and rank: 1 for the output, plus 2 for the input."""
    successors: Ints
    """By state, rank requested, and whether the device computes: the fullest states that it can go to."""
    values: Floats
    """By class of run, state and energy saved: the discounted cost to come."""
    rank_chances: Floats
    """By class of run and rank; rank DEPTH stands for all below."""
    miss_cost: float
    state: Ints
    """By device; −1 for one that goes by worth per bit."""
    stack: Ints
    """Each device's latest tasks."""


def new_lookahead(scenario: Scenario, past: Requests, *, is_wanted: bool) -> Lookahead:
    """For the most costly kind of device, if the tasks are alike and its cache has few enough states."""
    state, stack = np.full(scenario.devices, -1), np.zeros((scenario.devices, DEPTH), np.int64)
    unused = Lookahead(
        stack[:0], np.zeros((0, 0, 0, 0), np.int64), np.zeros((0, 0, 0)), np.zeros((0, 0)), 0.0, state, stack
    )
    columns = scenario.input_bits, scenario.output_bits, scenario.cycles_per_bit
    if not is_wanted or scenario.tasks <= DEPTH or any(map(np.ptp, columns)):
        return unused
    activity = scenario.popularity.sum(axis=1)
    kind = np.unique(
        np.c_[scenario.cache_bits, scenario.energy_j, scenario.cpu_hz], axis=0, return_inverse=True
    )[1].ravel()
    members = kind == np.bincount(kind, activity * scenario.hz_per_bps).argmax()
    k = int(members.argmax())
    miss_cost, joules = (
        scenario.input_rate_bps[k, 0] / scenario.output_rate_bps[0],
        scenario.request_energy_j[k, 0],
    )
    room_bits = scenario.cache_bits[k] * FULL
    if not (miss_cost < 1 and joules > 0 and room_bits <= DEPTH * scenario.input_bits[0]):
        return unused
    if (tables := _states(room_bits, scenario.output_bits[0], scenario.input_bits[0])) is None:
        return unused
    chances, income = _rank_chances(past), scenario.energy_j[k] / joules / activity[members].mean()
    state[members] = 0
    return Lookahead(
        *tables, _values(*tables, chances, miss_cost, income), chances, float(miss_cost), state, stack
    )


@functools.lru_cache(maxsize=4)
def _states(room_bits: float, output_bits: float, input_bits: float) -> tuple[Ints, Ints] | None:
    sizes = 0, output_bits, input_bits, output_bits + input_bits
    every = itertools.product(range(4), *[range(3)] * (DEPTH - 1))
    number = {
        held: n for n, held in enumerate(each for each in every if sum(sizes[x] for x in each) <= room_bits)
    }
    if len(number) > _MOST_STATES:
        return None

    @functools.cache
    def fullest(held: tuple[int, ...]) -> list[int]:
        parts = itertools.product(*([part for part in range(4) if part & whole == part] for whole in held))
        found: list[tuple[int, ...]] = []
        for part in sorted(filter(number.__contains__, parts), reverse=True):
            if not any(all(a & b == a for a, b in zip(part, other, strict=True)) for other in found):
                found.append(part)
        return [number[part] for part in found]

    lists = [
        fullest((has | (*held, 0)[rank], *held[:rank], *held[rank + 1 :])[:DEPTH])
        for held in number
        for rank in range(DEPTH + 1)
        for has in (_HAS_OUTPUT, _HAS_BOTH)
    ]
    width = max(map(len, lists))
    successors = np.array([(each * width)[:width] for each in lists])
    return np.array(list(number)), successors.reshape(len(number), DEPTH + 1, 2, width)


def _rank_chances(past: Requests) -> Floats:
    counts = np.full((RUN_CLASSES, DEPTH + 1), 0.3)
    stacks: dict[int, tuple[list[int], int, int]] = {}
    for device, task in zip(
        past.device[-_MOST_COUNTED:].tolist(), past.task[-_MOST_COUNTED:].tolist(), strict=True
    ):
        stack, run, seen = stacks.get(device, ([], 0, 0))
        rank = stack.index(task) if task in stack else DEPTH
        # At first the stack is too short to be hit.
        counts[RUN_CLASS[min(run, LONG_RUN)], rank] += seen >= DEPTH
        stacks[device] = [task, *stack[:rank], *stack[rank + 1 :]][:DEPTH], 1 if rank else run + 1, seen + 1
    return counts / counts.sum(axis=1, keepdims=True)


def _values(holdings: Ints, successors: Ints, chances: Floats, miss_cost: float, income: float) -> Floats:
    saved = np.arange(_SAVED_LEVELS) * _SAVED_STEP
    # The level that is left after the next request, without and with computing.
    level = ((saved + income - np.c_[[0, 1]]) / _SAVED_STEP).clip(0, _SAVED_LEVELS - 1)
    barred = 1e9 * (saved + income < np.c_[[0, 1]])
    # A stay ends a class of run with a chance of one over its length.
    longer = np.eye(RUN_CLASSES) + np.c_[[1, 1, 0.5, 0.25, 0]] * (
        np.eye(RUN_CLASSES, k=1) - np.eye(RUN_CLASSES)
    )
    values = np.zeros((RUN_CLASSES, len(holdings), _SAVED_LEVELS))
    ahead = np.empty((2, *values.shape))
    for _ in range(_ITERATIONS):
        _look_ahead(values, level, barred, ahead)
        _back_up(
            holdings,
            successors,
            chances,
            chances[:, :1] * longer,
            miss_cost,
            ahead,
            values,
            np.empty(_SAVED_LEVELS),
        )
    return values


@kernel
def _look_ahead(values: Floats, level: Floats, barred: Floats, ahead: Floats) -> None:
    for computes in range(2):
        for run in range(RUN_CLASSES):
            for state in range(values.shape[1]):
                for now in range(_SAVED_LEVELS):
                    later = _between_levels(values, run, state, level[computes, now])
                    ahead[computes, run, state, now] = _DISCOUNT * later + barred[computes, now]


@inner_kernel
def _between_levels(values: Floats, run: int, state: int, level: float) -> float:
    below = min(int(level), _SAVED_LEVELS - 2)
    low, high = values[run, state, below], values[run, state, below + 1]
    return low + (high - low) * (level - below)


@kernel
def _back_up(
    holdings: Ints,
    successors: Ints,
    chances: Floats,
    stays: Floats,
    miss_cost: float,
    ahead: Floats,
    values: Floats,
    least: Floats,
) -> None:
    """One step of Bellman's equation. `ahead` is by computing or not, then as `values`."""
    values[:] = 0.0
    for state in range(len(holdings)):
        for rank in range(DEPTH + 1):
            held = holdings[state, rank] if rank < DEPTH else 0
            for next_run in range(1 if rank else RUN_CLASSES):
                least[:] = 1e9
                for computes in range(1 if held & _HAS_OUTPUT else 2):
                    cost = (0.0 if held else miss_cost) if computes else 1.0 - (held & _HAS_OUTPUT)
                    for successor in successors[state, rank, computes]:
                        row = ahead[computes, next_run, successor]
                        for level in range(len(least)):
                            least[level] = min(least[level], cost + row[level])
                for run in range(RUN_CLASSES):
                    chance, row = chances[run, rank] if rank else stays[run, next_run], values[run, state]
                    for level in range(len(least)):
                        row[level] += chance * least[level]


def start(lookahead: Lookahead, forecast: Forecast, device: int, next_chances: Floats) -> list[int]:
    """The free filling, as 2·task + item. Any task may be put in, so the likeliest take the first ranks."""
    stack = lookahead.stack[device] = np.argsort(-next_chances, kind="stable")[:DEPTH]
    run = RUN_CLASS[min(forecast.device[device, RUN], LONG_RUN)]
    bonus = (lookahead.holdings > 0) @ (next_chances[stack] - lookahead.rank_chances[run, :DEPTH])
    state = lookahead.state[device] = (lookahead.values[run, :, 0] - lookahead.miss_cost * bonus).argmin()
    return [
        2 * int(task) + item
        for task, held in zip(stack, lookahead.holdings[state], strict=True)
        for item in range(2)
        if held >> item & 1
    ]


@inner_kernel
def best_successor(
    lookahead: Lookahead, forecast: Forecast, device: int, task: int, computes: int, saved: float
) -> tuple[float, int]:
    """Its cost to come, and its number. The forecast corrects the chances that go with the ranks."""
    stack, run = lookahead.stack[device], RUN_CLASS[min(forecast.device[device, RUN], LONG_RUN)]
    rank = _rank(stack, task)
    level = min(max(saved - computes, 0.0) / _SAVED_STEP, _SAVED_LEVELS - 1.0)
    least, best, options = 1e300, -1, lookahead.successors[lookahead.state[device], rank, computes]
    for index in range(len(options)):
        state = options[index]
        if index and state == options[0]:
            break
        cost = _DISCOUNT * _between_levels(lookahead.values, run, state, level)
        for place in range(1, DEPTH):
            held = lookahead.holdings[state, place]
            if held:
                other = stack[place - (place <= rank)]
                surplus = next_chance(forecast, device, other) - lookahead.rank_chances[run, place]
                cost -= _PERSISTENCE * surplus * (1.0 if held & _HAS_OUTPUT else lookahead.miss_cost)
                cost -= lookahead.miss_cost * (lasting_chance(forecast, device, other) - _USUAL_LASTING)
        if cost < least:
            least, best = cost, state
    return least, best


@inner_kernel
def move(cell: Cell, lookahead: Lookahead, device: int, task: int, state: int) -> None:
    """Put the task on top of the stack, and make the cache that of `state`."""
    stack = lookahead.stack[device]
    rank = _rank(stack, task)
    for item in range(2):
        if rank == DEPTH and cell.holds[device, stack[DEPTH - 1], item]:
            change(cell, device, 2 * stack[DEPTH - 1] + item, False)
    for place in range(min(rank, DEPTH - 1), 0, -1):
        stack[place] = stack[place - 1]
    stack[0], lookahead.state[device] = task, state
    for keeps in (False, True):
        for place in range(DEPTH):
            for item in range(2):
                if (
                    bool(lookahead.holdings[state, place] >> item & 1)
                    == keeps
                    != cell.holds[device, stack[place], item]
                ):
                    change(cell, device, 2 * stack[place] + item, keeps)


@inner_kernel
def _rank(stack: Ints, task: int) -> int:
    rank = 0
    while rank < DEPTH and stack[rank] != task:
        rank += 1
    return rank

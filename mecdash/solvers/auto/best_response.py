"""Best responses: each device in turn solves its knapsack, at the marginal bandwidth of its downloads.

An *aggregate* sums up a set of devices for one task, so that a pass over them takes linear time.
Its entries are: E[max c] on route 4; the chances that nobody asks on route 4, and on route 3; E[c · (R3 − its
class's R3)] of the worst channel that asks on route 3; and for each speed class j, the chance that no slower
device asks on route 3, and E[max c; no slower device asks].
"""

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.budgets import ANSWER_BUDGET
from mecdash.solvers.compiled import allocating_kernel, inner_allocating_kernel, inner_kernel, kernel
from mecdash.solvers.knapsack.items import GET_INPUT, GET_OUTPUT
from mecdash.solvers.knapsack.packing import repack
from mecdash.solvers.knapsack.relaxation import relax

_OUTPUT_CHANNEL, _NO_OUTPUT, _NO_INPUT, _EXCESS, _CLASSES = range(5)


def empty_aggregates(problem: Problem) -> Floats:
    """The aggregate of the empty set, for each task."""
    tasks, classes = problem.class_rate.shape
    return np.tile([0.0, 1.0, 1.0, 0.0, *[1.0, 0.0] * classes], (tasks, 1))


@kernel
def gather_later(
    problem: Problem, first: int, last: int, choices: np.ndarray, aggregates: Floats, later: Floats
) -> float:
    """Add ranked devices `last` − 1 down to `first` to `aggregates`.

    `later` gets each pair's aggregate of the devices after it.
    Returns the cost that the devices add, apart from `input_cost`.
    """
    task_of, chances, class_rate = problem.task, problem.chance, problem.class_rate
    classes, cost = class_rate.shape[1], 0.0
    for device in range(last - 1, first - 1, -1):
        channel, own_class = problem.channel[device], problem.speed_class[device]
        for pair in range(problem.first_pair[device], problem.first_pair[device + 1]):
            task, chance = task_of[pair], chances[pair]
            for entry in range(aggregates.shape[1]):
                later[pair, entry] = aggregates[task, entry]
            if choices[pair] == GET_OUTPUT:
                added = chance * (channel - aggregates[task, _OUTPUT_CHANNEL])
                aggregates[task, _OUTPUT_CHANNEL] += added
                cost += added * problem.output_rate[task]
            elif choices[pair] == GET_INPUT:
                excess = channel * (problem.input_rate[pair] - class_rate[task, own_class])
                added = chance * (excess - aggregates[task, _EXCESS])
                aggregates[task, _EXCESS] += added
                cost += added
                for speed in range(classes):
                    entry = _CLASSES + 2 * speed
                    aggregates[task, entry + 1] *= 1 - chance
                    if speed < own_class:
                        aggregates[task, entry] *= 1 - chance
                    else:
                        aggregates[task, entry + 1] += chance * channel * aggregates[task, entry]
    return cost


@kernel
def input_cost(class_rate: Floats, aggregates: Floats) -> float:
    """The cost of route 3, with every device at the rate of its speed class."""
    cost = 0.0
    for task in range(len(aggregates)):
        faster = 0.0
        for speed in range(class_rate.shape[1]):
            mean_channel = aggregates[task, _CLASSES + 2 * speed + 1]
            cost += class_rate[task, speed] * (mean_channel - faster)
            faster = mean_channel
    return cost


@allocating_kernel
def respond(
    problem: Problem,
    first: int,
    last: int,
    earlier: Floats,
    later: Floats,
    blend: Floats,
    multipliers: Floats,
    prices: Floats,
    choices: np.ndarray,
    width: int,
    tolerance: float,
    slack: float,
) -> None:
    """Let ranked devices `first` to `last` − 1 respond, and add each to the aggregates `earlier`.

    A download costs (1 − `blend[task]`) × its marginal bandwidth + `blend[task]` × its multiplier.
    """
    mixture = np.empty((3, 3))
    for device in range(first, last):
        start, count = problem.first_pair[device], problem.first_pair[device + 1] - problem.first_pair[device]
        items = device_items(problem.items, start, count)
        _add_marginal_costs(problem, device, earlier, later, blend, multipliers, items)
        relaxed = relax(items, count, prices[device], tolerance / 4, mixture)
        repack(items, count, prices[device], relaxed, choices[start:], width, ANSWER_BUDGET, tolerance, slack)
        _join_earlier(problem, device, choices, earlier)


@inner_allocating_kernel
def device_items(all_items: Floats, start: int, count: int) -> Floats:
    items = np.empty((len(all_items), count))
    for row in range(len(all_items)):
        source = all_items[row, start:]
        for item in range(count):
            items[row, item] = source[item]
    return items


@inner_kernel
def _add_marginal_costs(
    problem: Problem,
    device: int,
    earlier: Floats,
    later: Floats,
    blend: Floats,
    multipliers: Floats,
    items: Floats,
) -> None:
    class_rate, start = problem.class_rate, problem.first_pair[device]
    channel, own_class = problem.channel[device], problem.speed_class[device]
    for item in range(items.shape[1]):
        pair = start + item
        task, chance = problem.task[pair], problem.chance[pair]
        unserved_rate = problem.output_rate[task] * earlier[task, _NO_OUTPUT]
        output = unserved_rate * (channel - later[pair, _OUTPUT_CHANNEL])
        items[GET_OUTPUT, item] = (1 - blend[task]) * chance * max(output, 0.0) + blend[task] * multipliers[
            1, pair
        ]
        if items[GET_INPUT, item] > 0:
            continue
        own_rate, silent = class_rate[task, own_class], earlier[task, _NO_INPUT]
        added = silent * (channel * (problem.input_rate[pair] - own_rate) - later[pair, _EXCESS])
        faster_with = faster_without = 0.0
        for speed in range(class_rate.shape[1]):
            entry = _CLASSES + 2 * speed
            from_earlier = earlier[task, entry + 1] * later[pair, entry]
            with_device = from_earlier + silent * channel * later[pair, entry]
            without = from_earlier + silent * later[pair, entry + 1]
            rate = class_rate[task, speed]
            added += max(rate, own_rate) * (with_device - faster_with) - rate * (without - faster_without)
            faster_with, faster_without = with_device, without
        items[GET_INPUT, item] = (1 - blend[task]) * chance * max(added, 0.0) + blend[task] * multipliers[
            0, pair
        ]


@inner_kernel
def _join_earlier(problem: Problem, device: int, choices: np.ndarray, earlier: Floats) -> None:
    channel, own_class = problem.channel[device], problem.speed_class[device]
    for pair in range(problem.first_pair[device], problem.first_pair[device + 1]):
        task, chance = problem.task[pair], problem.chance[pair]
        if choices[pair] == GET_OUTPUT:
            earlier[task, _NO_OUTPUT] *= 1 - chance
        elif choices[pair] == GET_INPUT:
            for speed in range(problem.class_rate.shape[1]):
                entry = _CLASSES + 2 * speed + 1
                if speed < own_class:
                    earlier[task, entry] *= 1 - chance
                else:
                    earlier[task, entry] += earlier[task, _NO_INPUT] * chance * channel
            earlier[task, _NO_INPUT] *= 1 - chance

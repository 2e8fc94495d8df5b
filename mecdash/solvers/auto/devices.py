"""A device's Lagrangian subproblem: the knapsack that minimises the multipliers paid for its downloads."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.solvers.auto.best_response import device_items
from mecdash.solvers.auto.problem import Problem
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.compiled import allocating_kernel
from mecdash.solvers.knapsack.items import GET_INPUT, GET_OUTPUT, cheapest_choice, priced_costs
from mecdash.solvers.knapsack.packing import repack
from mecdash.solvers.knapsack.relaxation import relax


@allocating_kernel
def least_payments(
    problem: Problem,
    first: int,
    last: int,
    multipliers: Floats,
    widths: Ints,
    tolerance: float,
    slack: float,
    prices: Floats,
    choices: np.ndarray,
    downloads: Floats,
    payments: Floats,
) -> None:
    """Put in `payments` a bound on the least that each of ranked devices `first` to `last` − 1 can pay.

    `downloads` receives the best packings' use of routes 3 and 4, which a width of 0 leaves fractional.
    """
    mixture = np.empty((3, 3))
    for device in range(first, last):
        start, count = problem.first_pair[device], problem.first_pair[device + 1] - problem.first_pair[device]
        items = device_items(problem.items, start, count)
        inputs, outputs, own = downloads[0, start:], downloads[1, start:], choices[start:]
        for item in range(count):
            items[GET_INPUT, item] += multipliers[0, start + item]
            items[GET_OUTPUT, item] += multipliers[1, start + item]
            inputs[item] = outputs[item] = 0.0
        least = relax(items, count, prices[device], tolerance / 4, mixture)
        width = widths[device]
        if width:
            least = repack(items, count, prices[device], least, own, width, BOUND_BUDGET, tolerance, slack)
            for item in range(count):
                inputs[item], outputs[item] = own[item] == GET_INPUT, own[item] == GET_OUTPUT
        else:
            for part in range(3):
                weight, cache_price, energy_price = mixture[part, 0], mixture[part, 1], mixture[part, 2]
                for item in range(count):
                    choice = cheapest_choice(priced_costs(items, item, cache_price, energy_price))
                    inputs[item] += weight * (choice == GET_INPUT)
                    outputs[item] += weight * (choice == GET_OUTPUT)
        payments[device] = max(least, 0.0)

"""One device's tasks as a knapsack with four choices per item and two budgets.

An item table has a column per task. Its first four rows are the costs of routes 1 to 4, so a *choice* is a
route number minus one, and a *packing* is a choice for each task. The other rows are what the task needs, as
shares of the device's budgets.
"""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.compiled import inner_kernel

KEEP_OUTPUT, KEEP_INPUT, GET_INPUT, GET_OUTPUT, OUTPUT_NEED, INPUT_NEED, ENERGY_NEED = range(7)

BANNED = 1e30
"""The cost of a choice that is not allowed. Costs are scaled to sum to about 1."""


def item_table(scenario: Scenario, device: Ints, task: Ints) -> Floats:
    """The table of the given (device, task) pairs, with a cost of 0 for every allowed choice."""
    items = np.zeros((7, len(task)))
    cache_bits = scenario.cache_bits[device]
    fits = {}
    for row, need, budget in (
        (OUTPUT_NEED, scenario.output_bits[task], cache_bits),
        (INPUT_NEED, scenario.input_bits[task], cache_bits),
        (ENERGY_NEED, scenario.mean_energy_j[device, task], scenario.energy_j[device]),
    ):
        fits[row] = need <= budget * BOUND_BUDGET
        np.divide(need, budget, out=items[row], where=fits[row] & (need > 0))
    # Caching an input that is no smaller than the output only wastes energy.
    input_helps = (scenario.input_bits < scenario.output_bits)[task] & scenario.can_compute[device, task]
    items[KEEP_OUTPUT] = BANNED * ~fits[OUTPUT_NEED]
    items[KEEP_INPUT] = BANNED * ~(fits[INPUT_NEED] & fits[ENERGY_NEED] & input_helps)
    items[GET_INPUT] = BANNED * ~(fits[ENERGY_NEED] & scenario.can_download_input[device, task])
    return items


def with_count_budget(items: Floats) -> Floats:
    """For items that can only be kept as outputs, a table in which energy counts the items kept.

    No packing holds more items than the smallest that fit. Pricing that count closes most of the gap when
    savings follow sizes. Choice KEEP_INPUT, which takes from both budgets, stands in for KEEP_OUTPUT.
    """
    sizes = np.sort(items[OUTPUT_NEED, items[KEEP_OUTPUT] == 0])
    most_kept = int((sizes.cumsum() <= BOUND_BUDGET * (1 + 1e-10)).sum())
    counted = items.copy()
    counted[KEEP_OUTPUT], counted[KEEP_INPUT] = BANNED, items[KEEP_OUTPUT]
    counted[INPUT_NEED], counted[ENERGY_NEED] = items[OUTPUT_NEED], 1 / max(most_kept, 1)
    return counted


@inner_kernel
def cache_need(items: Floats, item: int, choice: int) -> float:
    return items[OUTPUT_NEED + choice, item] if choice <= KEEP_INPUT else 0.0


@inner_kernel
def energy_need(items: Floats, item: int, choice: int) -> float:
    return items[ENERGY_NEED, item] if KEEP_INPUT <= choice <= GET_INPUT else 0.0


@inner_kernel
def priced_costs(
    items: Floats, item: int, cache_price: float, energy_price: float
) -> tuple[float, float, float, float]:
    """Each choice's cost plus what it takes from the budgets, at these prices."""
    energy = energy_price * items[ENERGY_NEED, item]
    return (
        items[KEEP_OUTPUT, item] + cache_price * items[OUTPUT_NEED, item],
        items[KEEP_INPUT, item] + cache_price * items[INPUT_NEED, item] + energy,
        items[GET_INPUT, item] + energy,
        items[GET_OUTPUT, item],
    )


@inner_kernel
def cheapest_choice(costs: tuple[float, float, float, float]) -> int:
    """The choice with the least cost; of equals, the first."""
    kept = KEEP_OUTPUT if costs[0] <= costs[1] else KEEP_INPUT
    sent = GET_INPUT if costs[2] <= costs[3] else GET_OUTPUT
    return kept if min(costs[0], costs[1]) <= min(costs[2], costs[3]) else sent


@inner_kernel
def packing_cost(items: Floats, count: int, choices: np.ndarray, budget: float) -> float:
    """What `choices` costs; at least BANNED if it is not feasible."""
    cost = cache = energy = 0.0
    for item in range(count):
        choice = choices[item] + 0  # Widened, so that the helpers are compiled for one integer type.
        cost += items[choice, item]
        cache += cache_need(items, item, choice)
        energy += energy_need(items, item, choice)
    return cost if max(cache, energy) <= budget else BANNED

"""What the adaptive policy knows of each device, and what a cached item is worth to it."""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.solvers.compiled import inner_kernel
from mecdash.traffic.adaptive.forecast import LAST, Forecast, lasting_chance, next_chance, stickiness

OUTPUT, INPUT = range(2)
CHANNEL, FREE_BITS, BUDGET_J, SPENT_J, TYPICAL_J, TYPICAL_PRICE, PRICE, RENT, EXPOSURE, NEXT_PRICE, HELD, CURSOR = range(12)
LONG_RUN, FORESIGHT, RESERVE, SOFTNESS, LEARNING, HORIZON, SOLIDARITY, FROZEN, SPARE, SCARCITY, SCALE, KEEP, STAY, START, ROUTE_SCARCITY = range(15)


class Cell(NamedTuple):
    device: Floats
    """A row for each device. PRICE is Hz per joule, RENT what a bit of its cache saves per request."""
    bits: Floats
    """By item and task."""
    output_rate: Floats
    input_rate: Floats
    joules: Floats
    can_compute: Bools
    holds: Bools
    """By device, task and item."""
    held: Ints
    """Each device's items as 2·task + item; the first HELD of the row count."""
    exposure: Floats
    """By device and task: the sum and the number of the shares of a download that it would have paid alone."""
    settings: Floats


def new_cell(scenario: Scenario, settings: Floats) -> Cell:
    devices, tasks = scenario.popularity.shape
    asks = (scenario.popularity.sum(axis=0) + 1e-9) * scenario.can_compute
    weights = asks / asks.sum(axis=1, keepdims=True).clip(min=1e-300)
    device = np.zeros((devices, CURSOR + 1))
    device[:, CHANNEL], device[:, BUDGET_J] = scenario.hz_per_bps, scenario.energy_j
    device[:, FREE_BITS] = scenario.cache_bits * (1 + 1e-10)
    device[:, TYPICAL_J] = (weights * scenario.request_energy_j).sum(axis=1).clip(min=1e-100)
    device[:, TYPICAL_PRICE] = scenario.hz_per_bps * (weights @ scenario.output_rate_bps) / device[:, TYPICAL_J]
    device[:, PRICE], device[:, EXPOSURE] = settings[START] * device[:, TYPICAL_PRICE], 1.0
    bits = np.array([scenario.output_bits, scenario.input_bits])
    most_held = int(min(2 * tasks, scenario.cache_bits.max() / bits.min() + 2))
    return Cell(device, bits, scenario.output_rate_bps, scenario.input_rate_bps, scenario.request_energy_j, scenario.can_compute, np.zeros((devices, tasks, 2), bool), np.zeros((devices, most_held), np.int32), np.zeros((devices, tasks, 2), np.float32), settings)


@inner_kernel
def worth(cell: Cell, forecast: Forecast, device: int, task: int) -> tuple[float, float, float]:
    """The Hz that the output, the input, or both would save on the device's next request."""
    own, settings = cell.device[device], cell.settings
    exposure = (cell.exposure[device, task, 0] + 5 * own[EXPOSURE]) / (cell.exposure[device, task, 1] + 5)
    channel = own[CHANNEL] * (exposure + settings[SOLIDARITY] * (1 - exposure))
    computing = own[NEXT_PRICE if task == forecast.device[device, LAST] else PRICE] * cell.joules[device, task]
    miss = min(channel * cell.output_rate[task], channel * cell.input_rate[device, task] + computing)
    by_input = max(miss - computing, 0.0) if cell.can_compute[device, task] else 0.0
    sticky, chance, lasting = stickiness(forecast, device), next_chance(forecast, device, task), lasting_chance(forecast, device, task)
    if task != forecast.device[device, LAST]:
        chance += settings[LONG_RUN] * ((1 - sticky) * lasting - chance)
        return chance * miss, chance * by_input * (1 + settings[KEEP]), chance * (miss + by_input * settings[KEEP])
    # An output comes with every request, but an input that is dropped is gone for the device's return too.
    later = (settings[FORESIGHT] * sticky * (lasting + settings[SPARE]) + (1 - sticky) * lasting * settings[KEEP]) * by_input
    chance *= 1 + (settings[STAY] - 1) * sticky
    return chance * miss, chance * by_input + later, chance * miss + later

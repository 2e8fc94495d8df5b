"""What each device holds, and what is worth holding: the Hz that an item saves on the next request,
per bit.
"""

from typing import NamedTuple, cast

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.solvers.compiled import allocating_kernel, inner_kernel
from mecdash.traffic.adaptive.forecast import LAST, Forecast, lasting_chance, next_chance, stickiness

OUTPUT, INPUT = range(2)
CHANNEL, FREE_BITS, BUDGET_J, SPENT_J, TYPICAL_J, TYPICAL_PRICE, PRICE, NEXT_PRICE = range(8)
COMPUTING_HZ, EXPOSURE, HELD, CURSOR = range(8, 12)
_MOST_COMPARED = 64
# With a plain False, numba would compile `change` a second time.
_DROP = cast(bool, np.False_)
FULL = 1 + 1e-10
"""Inside the simulator's tolerance, whatever the order of the sums."""


class Settings(NamedTuple):
    long_run: float
    """The weight of a task's lasting popularity against its chance of being next."""
    input_bonus: float
    """An output comes again with any request, but a dropped input only with a download of it."""
    frozen: bool = False
    """Whether the caches keep what they were filled with."""


class Cell(NamedTuple):
    device: Floats
    """A row for each device. Prices are Hz per joule; COMPUTING_HZ is what computing now costs it later."""
    bits: Floats
    """By item and task."""
    output_rate: Floats
    input_rate: Floats
    joules: Floats
    can_compute: Bools
    holds: Bools
    """By device, task and item."""
    held: Ints
    """Each device's items as 2·task + item; the first HELD of its row count."""
    exposure: Floats
    """By device and task: the fading sum and number of the shares of a download that it alone would cause."""
    changes: Ints
    """This slot's, as (device, 2·task + item, whether it is kept or dropped). Row 0 holds their number."""
    others: Floats
    """Room for the items that one device weighs against a new one."""
    long_run: float
    input_bonus: float
    frozen: bool


def new_cell(scenario: Scenario, settings: Settings) -> Cell:
    devices, tasks = scenario.popularity.shape
    asks = (scenario.popularity.sum(axis=0) + 1e-9) * scenario.can_compute
    by_count, by_cost = (
        each / each.sum(axis=1, keepdims=True).clip(min=1e-300)
        for each in (asks, asks * scenario.output_rate_bps)
    )
    device = np.zeros((devices, CURSOR + 1))
    device[:, CHANNEL], device[:, BUDGET_J] = scenario.hz_per_bps, scenario.energy_j * FULL
    device[:, FREE_BITS], device[:, EXPOSURE] = scenario.cache_bits * FULL, 1.0
    joules = (by_count * scenario.request_energy_j).sum(axis=1)
    joules[joules == 0] = 1.0
    device[:, TYPICAL_PRICE] = scenario.hz_per_bps * (by_count @ scenario.output_rate_bps) / joules
    # Where rare, large tasks carry the cost, the savings must be enough for one of those.
    device[:, TYPICAL_J] = np.maximum(joules, 0.5 * (by_cost * scenario.request_energy_j).sum(axis=1))
    device[:, PRICE] = 0.05 * device[:, TYPICAL_PRICE]
    bits = np.array([scenario.output_bits, scenario.input_bits])
    most_held = int(min(2 * tasks, scenario.cache_bits.max() / bits.min() + 2))
    return Cell(
        device,
        bits,
        scenario.output_rate_bps,
        scenario.input_rate_bps,
        scenario.request_energy_j,
        scenario.can_compute,
        np.zeros((devices, tasks, 2), bool),
        np.zeros((devices, most_held), np.int32),
        np.zeros((devices, tasks, 2), np.float32),
        np.zeros((1 + devices * (_MOST_COMPARED + 4), 3), np.int64),
        np.zeros((_MOST_COMPARED, 4)),
        *settings,
    )


@inner_kernel
def exposed_channel(cell: Cell, device: int, task: int) -> float:
    """The device's c, less what worse channels that ask in the same slot tend to pay for anyway."""
    own, pair = cell.device[device], cell.exposure[device, task]
    return own[CHANNEL] * (0.02 + 0.98 * (pair[0] + 5 * own[EXPOSURE]) / (pair[1] + 5))


@inner_kernel
def _worth(cell: Cell, forecast: Forecast, device: int, task: int) -> tuple[float, float, float]:
    """Of the output, of the input, and of both."""
    is_current, channel = task == forecast.device[device, LAST], exposed_channel(cell, device, task)
    computing = cell.device[device, NEXT_PRICE if is_current else PRICE] * cell.joules[device, task]
    miss = min(channel * cell.output_rate[task], channel * cell.input_rate[device, task] + computing)
    by_input = max(miss - computing, 0.0) if cell.can_compute[device, task] else 0.0
    chance, lasting = (
        next_chance(forecast, device, task),
        (1 - stickiness(forecast, device)) * lasting_chance(forecast, device, task),
    )
    if not is_current:
        chance += cell.long_run * (lasting - chance)
    later = cell.input_bonus * lasting * by_input
    return chance * miss, chance * by_input + later, chance * miss + later


@inner_kernel
def repack(cell: Cell, forecast: Forecast, device: int, task: int, route: int) -> None:
    """Keep the task's output, its input, both or neither: whichever is worth most beyond what it evicts."""
    holds, bits, others = cell.holds[device, task], cell.bits[:, task], cell.others
    has_input = holds[INPUT] or route == 3
    room = cell.device[device, FREE_BITS] + holds[OUTPUT] * bits[OUTPUT] + holds[INPUT] * bits[INPUT]
    values = _worth(cell, forecast, device, task)
    listed = (
        _list_others(cell, forecast, device, task, others)
        if room < bits[OUTPUT] + has_input * bits[INPUT]
        else 0
    )
    best, most = 0, 0.0
    for choice in range(1, 4 if has_input else 2):
        gain = values[choice - 1] - _evict(
            others, listed, (choice & 1) * bits[OUTPUT] + (choice >> 1) * bits[INPUT] - room
        )
        if gain > most:
            best, most = choice, gain
    _evict(others, listed, (best & 1) * bits[OUTPUT] + (best >> 1) * bits[INPUT] - room)
    for row in range(listed):
        if others[row, 3]:
            change(cell, device, int(others[row, 0]), _DROP)
    for keeps in (False, True):
        for item in range(2):
            if bool(best >> item & 1) == keeps != holds[item]:
                change(cell, device, 2 * task + item, keeps)


@inner_kernel
def _list_others(cell: Cell, forecast: Forecast, device: int, task: int, others: Floats) -> int:
    """Rows of (item, worth, bits), the least worth per bit first.

    A large cache shows a part of itself in turn.
    """
    own, listed = cell.device[device], 0
    for _ in range(min(int(own[HELD]), _MOST_COMPARED)):
        own[CURSOR] = (own[CURSOR] + 1) % own[HELD]
        entry = cell.held[device, int(own[CURSOR])]
        other, item = entry >> 1, entry & 1
        if other != task:
            values = _worth(cell, forecast, device, other)
            value = values[item]
            # Of two items for one task, the output is the one to give up.
            if item == OUTPUT and cell.holds[device, other, INPUT]:
                value = values[2] - values[INPUT]
            row, size = listed, cell.bits[item, other]
            while row and others[row - 1, 1] * size > value * others[row - 1, 2]:
                others[row, 0], others[row, 1], others[row, 2] = (
                    others[row - 1, 0],
                    others[row - 1, 1],
                    others[row - 1, 2],
                )
                row -= 1
            others[row, 0], others[row, 1], others[row, 2] = entry, value, size
            listed += 1
    return listed


@inner_kernel
def _evict(others: Floats, listed: int, lacking_bits: float) -> float:
    """Mark what must go to free so many bits, and return its worth."""
    lost = 0.0
    for row in range(listed):
        others[row, 3] = lacking_bits > 0
        lacking_bits -= others[row, 3] * others[row, 2]
    for row in range(listed - 1, -1, -1):
        if others[row, 3] and lacking_bits + others[row, 2] <= 0:
            others[row, 3], lacking_bits = 0, lacking_bits + others[row, 2]
        lost += others[row, 3] * others[row, 1]
    return lost if lacking_bits <= 0 else 1e300


@inner_kernel
def change(cell: Cell, device: int, entry: int, keeps: bool) -> None:
    own, held = cell.device[device], cell.held[device]
    cell.holds[device, entry >> 1, entry & 1] = keeps
    own[FREE_BITS] += cell.bits[entry & 1, entry >> 1] * (-1 if keeps else 1)
    if keeps:
        held[int(own[HELD])] = entry
    else:
        # What is evicted lies just behind the cursor.
        place = min(int(own[CURSOR]), int(own[HELD]) - 1)
        while held[place] != entry:
            place = (place if place else int(own[HELD])) - 1
        held[place] = held[int(own[HELD]) - 1]
    own[HELD] += 1 if keeps else -1
    cell.changes[0, 0] += 1
    row = cell.changes[cell.changes[0, 0]]
    row[0], row[1], row[2] = device, entry, keeps


@allocating_kernel
def outlook(cell: Cell, forecast: Forecast, device: int) -> Floats:
    """Rows by task: the worth of its output and of its input, and its next and lasting chances."""
    rows = np.empty((4, len(cell.output_rate)))
    for task in range(len(cell.output_rate)):
        rows[OUTPUT, task], rows[INPUT, task], _ = _worth(cell, forecast, device, task)
        rows[2, task], rows[3, task] = (
            next_chance(forecast, device, task),
            lasting_chance(forecast, device, task),
        )
    return rows


def fill(cell: Cell, device: int, entries: list[int], cache_bits: float) -> None:
    """Make these the device's items."""
    task, item = np.divmod(np.array(entries, dtype=int), 2)
    cell.holds[device] = False
    cell.holds[device, task, item] = True
    cell.held[device, : len(entries)] = entries
    cell.device[device, [HELD, CURSOR, FREE_BITS]] = (
        len(entries),
        0,
        cache_bits * FULL - cell.bits[item, task].sum(),
    )


def best_filling(values: Floats, bits: Floats, room_bits: float) -> list[int]:
    """Greedily by worth per bit. Where an input comes first, changing it for the output is a later step."""
    input_first = (values[INPUT] / bits[INPUT] > values[OUTPUT] / bits[OUTPUT]) & (bits[INPUT] < bits[OUTPUT])
    gains = np.array([values[OUTPUT] - input_first * values[INPUT], input_first * values[INPUT]]).T.ravel()
    needs = np.array([bits[OUTPUT] - input_first * bits[INPUT], bits[INPUT]]).T.ravel()
    order = np.argsort(-gains / needs, kind="stable")
    order = order[(gains[order] > 0) & (needs[order] <= room_bits)]
    chosen: dict[int, int] = {}
    for entry in order[: np.searchsorted(needs[order].cumsum(), room_bits) + 200].tolist():
        task, item = entry >> 1, entry & 1
        need = bits[item, task] - (bits[INPUT, task] if task in chosen else 0)
        if need <= room_bits and not (item == INPUT and task in chosen):
            chosen[task], room_bits = entry, room_bits - need
    return list(chosen.values())

"""For a cache of a few equal tasks: the best use of it and of the energy, by their learnt values.

There, keeping an output for the moment can evict two inputs for good, which no worth per bit can weigh. A log
is too short to learn that from, so the values are trained on requests drawn from the forecast.
"""

import copy
import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive import caches
from mecdash.traffic.adaptive.caches import DeviceStates
from mecdash.traffic.adaptive.forecast import (
    LAST,
    RUN,
    Forecast,
    move_chance,
    observe,
    popularity,
    stay_chance,
)
from mecdash.traffic.adaptive.holdings import every_holding
from mecdash.traffic.adaptive.moves import two_apart
from mecdash.traffic.adaptive.tuning import FUTURES, NETWORKS, RUN_REQUESTS, RUNS_A_FUTURE
from mecdash.traffic.adaptive.values import (
    DEPTH,
    FIGURES,
    Runs,
    Values,
    averaged,
    best_state,
    new_inputs,
    train,
    untrained,
)
from mecdash.traffic.rules import State, drop, keep

_MOST_DRAWN_TASKS = 100


class Learnt(NamedTuple):
    members: Bools
    """The devices that go by these values."""
    values: Values
    fillings: Ints
    """The states that a device may start in."""


class Lookahead(NamedTuple):
    values: Values
    state: Ints
    """By device; −1 for one that goes by worth per bit."""
    stack: Ints
    """Each device's latest tasks, newest first; the last place has the one just pushed out, or −1."""
    choices: Ints
    """Each device's next state if it does not compute, and if it does."""
    figures: Floats
    """This and the next are scratch for one evaluation of the network."""
    inputs: Floats


def new_lookahead(devices: int, learnt: Learnt | None = None) -> Lookahead:
    no_states = np.zeros((0, 0), np.int64), np.zeros((0, 0, 0, 0), np.int64)
    return Lookahead(
        learnt.values if learnt else untrained(*no_states, 0, 0, np.random.default_rng(0)),
        np.full(devices, -1),
        np.full((devices, DEPTH + 1), -1),
        np.zeros((devices, 2), np.int64),
        np.zeros((DEPTH, FIGURES), np.float32),
        new_inputs(),
    )


def may_suit(scenario: Scenario) -> bool:
    """Whether the tasks are alike, and enough to fill a stack."""
    columns = scenario.input_bits, scenario.output_bits, scenario.cycles_per_bit
    return scenario.tasks > DEPTH and not any(map(np.ptp, columns))


def learnt_values(scenario: Scenario, states: DeviceStates, forecast: Forecast, seed: int) -> Learnt | None:
    """Train the values for the most costly kind of device, if computing pays and it holds few tasks."""
    activity = scenario.popularity.sum(axis=1)
    kinds = np.c_[scenario.cache_bits, scenario.energy_j, scenario.cpu_hz]
    kind = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
    members = kind == np.bincount(kind, activity * scenario.hz_per_bps).argmax()
    k = int(members.argmax())
    miss_cost = scenario.input_rate_bps[k, 0] / scenario.output_rate_bps[0]
    room_bits, joules = states.state.tables.cache_bits[k], scenario.request_energy_j[k, 0]
    if not (miss_cost < 1 and joules > 0):
        return None
    holdings = every_holding(room_bits, scenario.output_bits[0], scenario.input_bits[0])
    if holdings is None:
        return None
    rng, active = np.random.default_rng(seed), np.flatnonzero(members & (activity > 0))
    income = scenario.energy_j[k] / joules / activity[active].mean()
    networks = [
        untrained(holdings.held, holdings.successors, miss_cost, income, rng) for _ in range(NETWORKS)
    ]
    first_stack = functools.cache(functools.partial(_likeliest, states, forecast))
    for network in networks:
        train(network, _drawn_runs(scenario, first_stack, forecast, active, rng), holdings.fillings, rng)
    return Learnt(members, averaged(networks), holdings.fillings)


def _drawn_runs(
    scenario: Scenario,
    first_stack: Callable[[int], Ints],
    forecast: Forecast,
    devices: Ints,
    rng: np.random.Generator,
) -> Runs:
    """Training requests, from several drawn futures with some devices each. Few devices give several runs."""
    tasks = np.argsort(-scenario.popularity.sum(axis=0), kind="stable")[:_MOST_DRAWN_TASKS]
    parts = []
    for _ in range(FUTURES):
        some = rng.permutation(devices)[:RUNS_A_FUTURE]
        stacks = np.array([first_stack(device) for device in some])
        uniform = rng.random((len(some), RUN_REQUESTS * (RUNS_A_FUTURE // len(some))))
        runs = _new_runs(*uniform.shape)
        _draw(copy.deepcopy(forecast), some, stacks, tasks, uniform, np.empty(len(tasks)), runs)
        parts.append([each.reshape(-1, RUN_REQUESTS, *each.shape[2:]) for each in runs])
    return Runs(*map(np.concatenate, zip(*parts, strict=True)))


def _new_runs(*shape: int) -> Runs:
    return Runs(np.zeros(shape, np.int64), np.zeros((*shape, DEPTH, FIGURES), np.float32))


@kernel
def _draw(
    forecast: Forecast, devices: Ints, stacks: Ints, tasks: Ints, uniform: Floats, sums: Floats, runs: Runs
) -> None:
    """Let the devices ask for `tasks` as the forecast expects. Each run starts with the present view."""
    for step in range(uniform.shape[1]):
        for row in range(len(devices)):
            device, stack = devices[row], stacks[row]
            if step:
                task, stays = stack[0], stay_chance(forecast, device)
                if uniform[row, step] >= stays:
                    total = 0.0
                    for n in range(len(tasks)):
                        total += move_chance(forecast, device, tasks[n]) if tasks[n] != task else 0.0
                        sums[n] = total
                    n, drawn = 0, total * (uniform[row, step] - stays) / (1 - stays)
                    while sums[n] < drawn and n + 1 < len(tasks):
                        n += 1
                    task = tasks[n]
                observe(forecast, device, task)
                runs.ranks[row, step] = _push(stack, task)
            _look(forecast, device, stack, runs.views[row, step])


def _likeliest(states: DeviceStates, forecast: Forecast, device: int) -> Ints:
    """A first stack. Any task may be put in then, so the likeliest take the ranks below the device's last."""
    _, _, chances, lasting = caches.outlook(states, forecast, device)
    is_last = np.arange(len(chances)) == forecast.device[device, LAST]
    return np.r_[np.argsort(-(chances + 0.2 * lasting + 2 * is_last), kind="stable")[:DEPTH], -1]


@inner_kernel
def _look(forecast: Forecast, device: int, stack: Ints, view: Floats) -> None:
    """Each figure is scaled to about 1."""
    stays, surprise = stay_chance(forecast, device), forecast.surprise[device]
    for rank in range(DEPTH):
        task, row = stack[rank], view[rank]
        lasting = popularity(forecast, device, task)
        row[0], row[1] = 1, 3 * lasting
        if rank:
            moves = move_chance(forecast, device, task)
            row[2], row[3] = 2 * moves, 6 * (1 - stays) * moves
            row[4] = 4 * two_apart(forecast.moves, stack[0], task, lasting)
        else:
            row[2], row[3] = 3 * (stays - 0.6), 5 * surprise[0] / (surprise[1] + 20)
            row[4] = forecast.device[device, RUN] == 1


@inner_kernel
def _push(stack: Ints, task: int) -> int:
    """Put the task on top, and return the rank that it had."""
    rank = 0
    while rank < DEPTH and stack[rank] != task:
        rank += 1
    stack[DEPTH] = -1
    for place in range(rank, 0, -1):
        stack[place] = stack[place - 1]
    stack[0] = task
    return rank


def start(
    lookahead: Lookahead, states: DeviceStates, forecast: Forecast, device: int, fillings: Ints
) -> list[int]:
    """The free filling, as items."""
    stack = lookahead.stack[device] = _likeliest(states, forecast, device)
    # A run of one step draws nothing, and only shows the present view.
    now = _new_runs(1, 1)
    _draw(forecast, np.array([device]), stack[None], stack, np.zeros((1, 1)), np.zeros(0), now)
    _, lookahead.state[device] = best_state(
        lookahead.values, now.views[0, 0], fillings, 0.0, lookahead.inputs
    )
    held = lookahead.values.held[lookahead.state[device]]
    return [
        2 * int(stack[rank]) + item for rank in range(DEPTH) for item in range(2) if held[rank] >> item & 1
    ]


@inner_kernel
def arrive(lookahead: Lookahead, forecast: Forecast, device: int, task: int, saved: float) -> float:
    """Choose the next holdings, and return what computing costs later, in downloads of the output."""
    values, stack, choices = lookahead.values, lookahead.stack[device], lookahead.choices[device]
    options = values.successors[lookahead.state[device], _push(stack, task)]
    _look(forecast, device, stack, lookahead.figures)
    resting, choices[0] = best_state(values, lookahead.figures, options[0], saved, lookahead.inputs)
    computing, choices[1] = best_state(
        values, lookahead.figures, options[1], max(saved - 1, 0.0), lookahead.inputs
    )
    return computing - resting


@inner_kernel
def refill(state: State, lookahead: Lookahead, device: int, computes: int) -> None:
    """Make the cache that of the holdings chosen on arrival: first drop, then keep."""
    holdings = lookahead.state[device] = lookahead.choices[device, computes]
    for keeps in (False, True):
        for place in range(2 * DEPTH + 2):
            rank, kind = place >> 1, place & 1
            task = lookahead.stack[device, rank]
            is_wanted = rank < DEPTH and lookahead.values.held[holdings, rank] >> kind & 1 == 1
            if task >= 0 and is_wanted and keeps:
                keep(state, device, 2 * task + kind)
            elif task >= 0 and not is_wanted:
                drop(state, device, 2 * task + kind)

"""What each device will ask for next.

It stays on its task with a chance that depends on how long it has been there. Otherwise it moves, and where
to is a mixture of simple forecasts whose weights are fitted to the log.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.slots import Requests
from mecdash.solvers.compiled import allocating_kernel, inner_kernel
from mecdash.traffic.repetition import excess_repeats

_COUNT, _RECENT, _STAMP, _DEPARTURES, _ADOPTERS = range(5)
LAST, _BEFORE, RUN, _ASKED = range(4)
_STAYS, _EXPECTED, _SEEN = range(3)
_POOLED, _NEW, _OWN, _OWN_RECENT, _TREND, _SUCCESSOR, _OWN_SUCCESSOR, _ONWARD, _BACK, FORECASTS = range(10)

RUN_CLASS = np.array([0, 0, 1, 2, 2, 3, 3, 3, 3, 4])
"""By the length of a run of requests for one task."""
RUN_CLASSES, LONG_RUN = 5, len(RUN_CLASS) - 1
_OWN_MEMORY = 0.85
_PRIOR_REQUESTS = 30.0
_PRIOR_DEPARTURES = 2.0
_MOST_FITTED = 20_000
_EM_STEPS = 100


class Forecast(NamedTuple):
    pair: Floats
    """By device and task: its count, its fading count with the time of that, and the moves away from it."""
    task: Floats
    """The same by task over all devices, and how many devices have asked for it."""
    device: Ints
    stay: Floats
    """By length of the run so far: the stays, those that independence explains, and the requests."""
    surprise: Floats
    """For each device, then each task: its stays less those that its runs foretold, and its requests."""
    moves: Floats
    """Hashed counts of moves: everyone's, each device's, and those that follow a given move."""
    weights: Floats
    totals: Floats
    """All requests, and the factor by which the trend fades with each, and all first requests."""


def new_forecast(devices: int, tasks: int, weights: Floats) -> Forecast:
    device = np.tile(np.array([-1, -1, 0, 0]), (devices, 1))
    # The trend remembers about three requests of each device.
    totals = np.array([0, 1 - 1 / (3 * devices), 0])
    cells = min((tasks + 1) * tasks * (devices + tasks + 2), 2**22 - 3)
    return Forecast(
        np.zeros((devices, tasks, 4), np.float32),
        np.zeros((tasks, 5)),
        device,
        np.zeros((RUN_CLASSES, 3)),
        np.zeros((devices + tasks, 2)),
        np.zeros(cells, np.float32),
        weights,
        totals,
    )


def fitted_weights(devices: int, tasks: int, past: Requests) -> Floats:
    """Expectation–maximisation, on what each forecast said of the latest moves before it saw them."""
    weights = np.full(FORECASTS, 1 / FORECASTS)
    said = np.zeros((min(len(past) * 2 // 3, _MOST_FITTED), FORECASTS))
    observe_all(new_forecast(devices, tasks, weights), past.device, past.task, said)
    said = said[said.any(axis=1)]
    for _ in range(_EM_STEPS):
        shares = said * weights
        weights = ((shares / shares.sum(axis=1, keepdims=True)).sum(axis=0) + 0.1) / (
            len(said) + 0.1 * FORECASTS
        )
    return weights


def seems_independent(devices: int, tasks: int, past: Requests) -> bool:
    """Whether lasting popularities foretell the requests about as well as anything."""
    return excess_repeats(past) < 0.05 and fitted_weights(devices, tasks, past)[[_POOLED, _OWN]].sum() > 0.7


@allocating_kernel
def observe_all(forecast: Forecast, devices: Ints, tasks: Ints, said: Floats) -> None:
    """Count the requests. For the last of them that are moves, note each forecast's chance in `said`."""
    for index in range(len(devices)):
        device, task, row = devices[index], tasks[index], index - len(devices) + len(said)
        last = forecast.device[device, LAST]
        if row >= 0 and last >= 0 and last != task:
            chances = _move_chances(forecast, device, task)
            for column in range(FORECASTS):
                said[row, column] = chances[column]
        observe(forecast, device, task)


@inner_kernel
def observe(forecast: Forecast, device: int, task: int) -> None:
    own, pair, pooled = forecast.device[device], forecast.pair[device, task], forecast.task[task]
    last = own[LAST]
    if last >= 0:
        stay = forecast.stay[RUN_CLASS[min(own[RUN], LONG_RUN)]]
        surprise = (last == task) - _usual_stay(forecast, device)
        for row in (device, len(forecast.device) + last):
            forecast.surprise[row, 0] += surprise
            forecast.surprise[row, 1] += 1
        stay[_STAYS] += last == task
        stay[_EXPECTED] += popularity(forecast, device, last)
        stay[_SEEN] += 1
        if last != task:
            forecast.pair[device, last, _DEPARTURES] += 1
            forecast.task[last, _DEPARTURES] += 1
            path = _path(forecast, device)
            for context in (-1, device, path):
                forecast.moves[_cell(forecast, context, last, task)] += 1
            forecast.moves[_cell(forecast, path, last, -1)] += 1
    if last != task:
        own[_BEFORE], own[LAST], own[RUN] = last, task, 0
    own[RUN] += 1
    own[_ASKED] += 1
    forecast.totals[0] += 1
    pair[_RECENT] = _own_recent(forecast, device, task) + 1 - _OWN_MEMORY
    pooled[_RECENT] = _trend(forecast, task) + 1 - forecast.totals[1]
    pooled[_ADOPTERS] += pair[_COUNT] == 0
    forecast.totals[2] += pair[_COUNT] == 0
    pair[_COUNT], pair[_STAMP] = pair[_COUNT] + 1, own[_ASKED]
    pooled[_COUNT], pooled[_STAMP] = pooled[_COUNT] + 1, forecast.totals[0]


@inner_kernel
def popularity(forecast: Forecast, device: int, task: int) -> float:
    """The share of the device's requests in the long run, drawn towards everyone's."""
    count = forecast.pair[device, task, _COUNT] + _PRIOR_REQUESTS * _pooled(forecast, task)
    return count / (forecast.device[device, _ASKED] + _PRIOR_REQUESTS)


@inner_kernel
def lasting_chance(forecast: Forecast, device: int, task: int) -> float:
    """The chance of a request once the present has faded: own and pooled counts, as the log weighs them."""
    own, pooled, new = forecast.weights[_OWN], forecast.weights[_POOLED], forecast.weights[_NEW]
    total = own * popularity(forecast, device, task) + pooled * _pooled(forecast, task)
    return (total + new * _adopted(forecast, device, task)) / (own + pooled + new)


@inner_kernel
def stickiness(forecast: Forecast, device: int) -> float:
    """The chance that the device repeats its request, beyond what independence would give."""
    stay = forecast.stay[RUN_CLASS[min(forecast.device[device, RUN], LONG_RUN)]]
    return max(stay[_STAYS] - stay[_EXPECTED], 0.0) / (stay[_SEEN] - stay[_EXPECTED] + 10)


@inner_kernel
def _usual_stay(forecast: Forecast, device: int) -> float:
    sticky = stickiness(forecast, device)
    return sticky + (1 - sticky) * lasting_chance(forecast, device, forecast.device[device, LAST])


@inner_kernel
def next_chance(forecast: Forecast, device: int, task: int) -> float:
    """The chance that the device's next request is for `task`."""
    last = forecast.device[device, LAST]
    if last < 0:
        return _adopted(forecast, device, task)
    stays = _usual_stay(forecast, device)
    for row in (device, len(forecast.device) + last):
        stays += forecast.surprise[row, 0] / (
            forecast.surprise[row, 1] + _PRIOR_REQUESTS / (stickiness(forecast, device) + 0.3)
        )
    stays = min(max(stays, 0.3 * lasting_chance(forecast, device, last)), 0.99)
    if task == last:
        return stays
    chances, moves = _move_chances(forecast, device, task), 0.0
    for column in range(FORECASTS):
        moves += forecast.weights[column] * chances[column]
    return (1 - stays) * moves


@inner_kernel
def _move_chances(forecast: Forecast, device: int, task: int) -> tuple[float, ...]:
    last, path = forecast.device[device, LAST], _path(forecast, device)
    pooled = _given_a_move(_pooled(forecast, task), _pooled(forecast, last), 0.0)
    successor = (forecast.moves[_cell(forecast, -1, last, task)] + _PRIOR_DEPARTURES * pooled) / (
        forecast.task[last, _DEPARTURES] + _PRIOR_DEPARTURES
    )
    own_successor = (forecast.moves[_cell(forecast, device, last, task)] + _PRIOR_DEPARTURES * successor) / (
        forecast.pair[device, last, _DEPARTURES] + _PRIOR_DEPARTURES
    )
    onward = (forecast.moves[_cell(forecast, path, last, task)] + _PRIOR_DEPARTURES * successor) / (
        forecast.moves[_cell(forecast, path, last, -1)] + _PRIOR_DEPARTURES
    )
    return (
        pooled,
        _adopted(forecast, device, task),
        _given_a_move(popularity(forecast, device, task), popularity(forecast, device, last), pooled),
        _given_a_move(_own_recent(forecast, device, task), _own_recent(forecast, device, last), pooled),
        _given_a_move(_trend(forecast, task), _trend(forecast, last), pooled),
        min(successor, 1.0),
        min(own_successor, 1.0),
        min(onward, 1.0),
        1.0 if task == forecast.device[device, _BEFORE] else 0.0,
    )


@inner_kernel
def _given_a_move(share: float, staying_share: float, otherwise: float) -> float:
    return min(share / (1 - staying_share), 1.0) if staying_share < 0.9999 else otherwise


@inner_kernel
def _pooled(forecast: Forecast, task: int) -> float:
    return (forecast.task[task, _COUNT] + 0.3) / (forecast.totals[0] + 0.3 * len(forecast.task))


@inner_kernel
def _adopted(forecast: Forecast, device: int, task: int) -> float:
    """The task's share of all first requests, or 0 if it is not new to the device."""
    share = (forecast.task[task, _ADOPTERS] + 0.3) / (forecast.totals[2] + 0.3 * len(forecast.task))
    return share if forecast.pair[device, task, _COUNT] == 0 else 0.0


@inner_kernel
def _own_recent(forecast: Forecast, device: int, task: int) -> float:
    pair = forecast.pair[device, task]
    return pair[_RECENT] * _OWN_MEMORY ** (forecast.device[device, _ASKED] - pair[_STAMP])


@inner_kernel
def _trend(forecast: Forecast, task: int) -> float:
    return forecast.task[task, _RECENT] * forecast.totals[1] ** (
        forecast.totals[0] - forecast.task[task, _STAMP]
    )


@inner_kernel
def _path(forecast: Forecast, device: int) -> int:
    """The context of having come from the task before the last."""
    return len(forecast.device) + 1 + forecast.device[device, _BEFORE]


@inner_kernel
def _cell(forecast: Forecast, context: int, last: int, task: int) -> int:
    """The context is −1 for everyone, a device, or a path. Task −1 stands for any."""
    tasks = len(forecast.task)
    return (((context + 1) * tasks + last) * (tasks + 1) + task + 1) % len(forecast.moves)

"""What each device will ask for next.

It stays on its task with a chance that depends on how long it has been there. Otherwise it moves, and where
to is a mixture of simple forecasts whose weights are fitted to the log.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.slots import Requests
from mecdash.solvers.compiled import inner_kernel, kernel
from mecdash.traffic.adaptive import moves
from mecdash.traffic.adaptive.moves import Moves
from mecdash.traffic.adaptive.tuning import (
    EARLY_REQUESTS,
    INDEPENDENT_GAIN_NATS,
    OWN_MEMORY,
    PRIOR_MOVES,
    PRIOR_REQUESTS,
)
from mecdash.traffic.repetition import excess_repeats

_COUNT, _RECENT, _STAMP, _ADOPTED = range(4)
LAST, _BEFORE, RUN, _ASKED = range(4)
_STAYS, _EXPECTED, _SEEN = range(3)
_REQUESTS, _TREND_MEMORY, _ADOPTIONS = range(3)
_POOLED, _NEW, _OWN, _LASTING = range(4)
"""The forecasts before _LASTING do not depend on the present."""
_FORECASTS = 5 + moves.FORECASTS

_RUN_CLASS = np.array([0, 0, 1, 2, 2, 3, 3, 3, 3, 4])
"""By the length of a run of requests for one task."""
_RUN_CLASSES, _LONG_RUN = 5, len(_RUN_CLASS) - 1
_MOST_FITTED = 20_000
_EM_STEPS = 100


class Forecast(NamedTuple):
    pair: Floats
    """By device and task: its count, and its fading count with the time of that."""
    task: Floats
    """The same by task over all devices, and its adoptions: devices' first requests for it."""
    device: Ints
    stay: Floats
    """By length of the run so far: the stays, those that independence explains, and the requests."""
    surprise: Floats
    """For each device, then each task: its stays less those that its runs foretold, and its requests."""
    moves: Moves
    weights: Floats
    """Of the forecasts: a row for each class of run, then one for the lasting forecasts alone."""
    totals: Floats


def new_forecast(devices: int, tasks: int, weights: Floats) -> Forecast:
    device = np.tile(np.array([-1, -1, 0, 0]), (devices, 1))
    # The trend remembers about three requests of each device.
    totals = np.array([0, 1 - 1 / (3 * devices), 0])
    return Forecast(
        np.zeros((devices, tasks, 3), np.float32),
        np.zeros((tasks, 4)),
        device,
        np.zeros((_RUN_CLASSES, 3)),
        np.zeros((devices + tasks, 2)),
        moves.new_moves(devices, tasks),
        weights,
        totals,
    )


def counted(forecast: Forecast, requests: Requests) -> Forecast:
    _observe_all(forecast, requests.device, requests.task, np.empty((0, _FORECASTS + 1)))
    return forecast


def fitted_weights(devices: int, tasks: int, past: Requests) -> Floats:
    """The mixture's weights, fitted to the chance that each forecast gave the latest moves beforehand."""
    predicted, run, foreseeable = _predictions(devices, tasks, past)
    overall, lasting = _mixtures(predicted)
    by_run = (_likeliest(predicted[run == each], PRIOR_MOVES * overall) for each in range(_RUN_CLASSES))
    return foreseeable * np.array([*by_run, lasting])


def seems_independent(devices: int, tasks: int, past: Requests) -> bool:
    """Whether fixed popularities foretell the requests about as well as anything."""
    predicted, _, _ = _predictions(devices, tasks, past)
    overall, lasting = _mixtures(predicted)
    gain_nats = np.log((predicted @ overall) / (predicted @ lasting)).sum() / max(len(predicted), 1)
    return bool(excess_repeats(past) < 0.05 and gain_nats < INDEPENDENT_GAIN_NATS and lasting[_NEW] < 0.3)


def _predictions(devices: int, tasks: int, past: Requests) -> tuple[Floats, Floats, float]:
    """Of the moves to a task already seen: each forecast's chances, the classes of run, and their share."""
    noted = np.zeros((min(len(past) * 2 // 3, _MOST_FITTED), _FORECASTS + 1))
    _observe_all(
        new_forecast(devices, tasks, np.zeros((_RUN_CLASSES + 1, _FORECASTS))), past.device, past.task, noted
    )
    moved = noted[noted.any(axis=1)]
    known = moved[moved[:, -1] >= 0]
    return known[:, :-1], known[:, -1], (len(known) + 1) / (len(moved) + 1)


def _mixtures(predicted: Floats) -> tuple[Floats, Floats]:
    """The weights of all forecasts, and of the lasting ones alone."""
    prior = np.full(_FORECASTS, 0.1)
    return _likeliest(predicted, prior), _likeliest(predicted, prior * (np.arange(_FORECASTS) < _LASTING))


def _likeliest(predicted: Floats, prior: Floats) -> Floats:
    """A mixture's weights, by expectation–maximisation. `prior` counts as moves already explained."""
    weights = prior / prior.sum()
    for _ in range(_EM_STEPS):
        weights = (weights * (predicted / (predicted @ weights)[:, None]).sum(axis=0) + prior) / (
            len(predicted) + prior.sum()
        )
    return weights


@kernel
def _observe_all(forecast: Forecast, devices: Ints, tasks: Ints, predicted: Floats) -> None:
    """Count the requests. For the last of them that are moves, note each forecast's chance in `predicted`.

    Its last column takes the class of run, or −1 if nobody had asked for the task.
    """
    for index in range(len(devices)):
        device, task, row = devices[index], tasks[index], index - len(devices) + len(predicted)
        last = forecast.device[device, LAST]
        if row >= 0 and last >= 0 and last != task:
            chances = _move_chances(forecast, device, task)
            for column in range(_FORECASTS):
                predicted[row, column] = chances[column]
            predicted[row, _FORECASTS] = _run_class(forecast, device) if forecast.task[task, _COUNT] else -1
        observe(forecast, device, task)


@inner_kernel
def observe(forecast: Forecast, device: int, task: int) -> None:
    own, pair, pooled = forecast.device[device], forecast.pair[device, task], forecast.task[task]
    last = own[LAST]
    if last >= 0:
        stay = forecast.stay[_run_class(forecast, device)]
        surprise = (last == task) - _usual_stay(forecast, device)
        rows = device, len(forecast.device) + last
        leanings = _leaning(forecast, device, rows[1]), _leaning(forecast, device, rows[0])
        for side in range(2):
            row = rows[side]
            forecast.surprise[row, 0] += surprise - leanings[side]
            forecast.surprise[row, 1] += 1
        stay[_STAYS] += last == task
        stay[_EXPECTED] += popularity(forecast, device, last)
        stay[_SEEN] += 1
        if last != task:
            moves.count(forecast.moves, device, own[_BEFORE], last, task, forecast.totals[_REQUESTS])
    if last != task:
        own[_BEFORE], own[LAST], own[RUN] = last, task, 0
    own[RUN] += 1
    own[_ASKED] += 1
    forecast.totals[_REQUESTS] += 1
    pair[_RECENT] = _own_recent(forecast, device, task) + 1 - OWN_MEMORY
    pooled[_RECENT] = _trend(forecast, task) + 1 - forecast.totals[_TREND_MEMORY]
    if not pair[_COUNT]:
        # What a device asks for early, others will too. A task's very first request says less.
        adoption = (1.0 if pooled[_COUNT] else 0.5) / (1 + own[_ASKED] / EARLY_REQUESTS)
        pooled[_ADOPTED] += adoption
        forecast.totals[_ADOPTIONS] += adoption
    pair[_COUNT], pair[_STAMP] = pair[_COUNT] + 1, own[_ASKED]
    pooled[_COUNT], pooled[_STAMP] = pooled[_COUNT] + 1, forecast.totals[_REQUESTS]


@inner_kernel
def popularity(forecast: Forecast, device: int, task: int) -> float:
    """The share of the device's requests in the long run, drawn towards everyone's."""
    count = forecast.pair[device, task, _COUNT] + PRIOR_REQUESTS * _pooled(forecast, task)
    return count / (forecast.device[device, _ASKED] + PRIOR_REQUESTS)


@inner_kernel
def lasting_chance(forecast: Forecast, device: int, task: int) -> float:
    """The chance of a request once the present has faded: own and pooled counts, as the log weighs them."""
    weights = forecast.weights[_RUN_CLASSES]
    return (
        weights[_NEW] * _adopted(forecast, device, task)
        + weights[_OWN] * popularity(forecast, device, task)
        + weights[_POOLED] * _pooled(forecast, task)
    )


@inner_kernel
def _run_class(forecast: Forecast, device: int) -> int:
    return _RUN_CLASS[min(forecast.device[device, RUN], _LONG_RUN)]


@inner_kernel
def stickiness(forecast: Forecast, device: int) -> float:
    """The chance that the device repeats its request, beyond what independence would give."""
    stay = forecast.stay[_run_class(forecast, device)]
    return max(stay[_STAYS] - stay[_EXPECTED], 0.0) / (stay[_SEEN] - stay[_EXPECTED] + 10)


@inner_kernel
def _usual_stay(forecast: Forecast, device: int) -> float:
    sticky = stickiness(forecast, device)
    return sticky + (1 - sticky) * lasting_chance(forecast, device, forecast.device[device, LAST])


@inner_kernel
def _leaning(forecast: Forecast, device: int, row: int) -> float:
    """By how much a row of `surprise` raises the device's chance of staying."""
    prior_requests = PRIOR_REQUESTS / (stickiness(forecast, device) + 0.3)
    return forecast.surprise[row, 0] / (forecast.surprise[row, 1] + prior_requests)


@inner_kernel
def stay_chance(forecast: Forecast, device: int) -> float:
    last = forecast.device[device, LAST]
    if last < 0:
        return 0.0
    stays = _usual_stay(forecast, device)
    stays += _leaning(forecast, device, device) + _leaning(forecast, device, len(forecast.device) + last)
    return min(max(stays, 0.3 * lasting_chance(forecast, device, last)), 0.99)


@inner_kernel
def move_chance(forecast: Forecast, device: int, task: int) -> float:
    """The chance that the device, if it leaves its task, goes to this other one."""
    if forecast.device[device, LAST] < 0:
        return lasting_chance(forecast, device, task)
    chances, weights = _move_chances(forecast, device, task), forecast.weights[_run_class(forecast, device)]
    total = 0.0
    for column in range(_FORECASTS):
        total += weights[column] * chances[column]
    return total


@inner_kernel
def next_chance(forecast: Forecast, device: int, task: int) -> float:
    """The chance that the device's next request is for `task`."""
    stays = stay_chance(forecast, device)
    return (
        stays if task == forecast.device[device, LAST] else (1 - stays) * move_chance(forecast, device, task)
    )


@inner_kernel
def _move_chances(forecast: Forecast, device: int, task: int) -> tuple[float, ...]:
    before, last = forecast.device[device, _BEFORE], forecast.device[device, LAST]
    pooled = _given_a_move(_pooled(forecast, task), _pooled(forecast, last), 0.0)
    back = _given_a_move(_pooled(forecast, before), _pooled(forecast, last), 0.0) if before >= 0 else 0.0
    of_tasks = (
        pooled,
        _adopted(forecast, device, task),
        _given_a_move(popularity(forecast, device, task), popularity(forecast, device, last), pooled),
        _given_a_move(_own_recent(forecast, device, task), _own_recent(forecast, device, last), pooled),
        _given_a_move(_trend(forecast, task), _trend(forecast, last), pooled),
    )
    return of_tasks + moves.chances(
        forecast.moves, device, before, last, task, pooled, back, forecast.totals[_REQUESTS]
    )


@inner_kernel
def _given_a_move(share: float, staying_share: float, otherwise: float) -> float:
    return min(share / (1 - staying_share), 1.0) if staying_share < 0.9999 else otherwise


@inner_kernel
def _pooled(forecast: Forecast, task: int) -> float:
    return (forecast.task[task, _COUNT] + 0.3) / (forecast.totals[_REQUESTS] + 0.3 * len(forecast.task))


@inner_kernel
def _adopted(forecast: Forecast, device: int, task: int) -> float:
    """The task's share of all adoptions, or 0 if it is not new to the device."""
    if forecast.pair[device, task, _COUNT] or not forecast.task[task, _COUNT]:
        return 0.0
    return forecast.task[task, _ADOPTED] / forecast.totals[_ADOPTIONS]


@inner_kernel
def _own_recent(forecast: Forecast, device: int, task: int) -> float:
    pair = forecast.pair[device, task]
    return pair[_RECENT] * OWN_MEMORY ** (forecast.device[device, _ASKED] - pair[_STAMP])


@inner_kernel
def _trend(forecast: Forecast, task: int) -> float:
    return forecast.task[task, _RECENT] * forecast.totals[_TREND_MEMORY] ** (
        forecast.totals[_REQUESTS] - forecast.task[task, _STAMP]
    )

"""Where devices go from a task: counts of moves, and the forecasts that they give.

Tasks often have a geometry, as the tiles of a panorama do. Then a move suggests its reverse, tasks two moves
apart are near each other, and a device that is under way keeps its direction.
"""

from typing import NamedTuple, cast

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.solvers.compiled import inner_kernel
from mecdash.traffic.adaptive.tuning import REVERSE_WEIGHT

FORECASTS = 7
# numba would compile a kernel anew for each plain integer that is passed to it.
_ANY, _EVERYONE, _BOTH_WAYS, _TWO_APART, _LATELY, _LATELY_STAMP, _CONTEXTS = cast(list[int], np.arange(-1, 6))
_MOST_CELLS = 2**22 - 3


class Moves(NamedTuple):
    counts: Floats
    """Rows of a tag and a count, hashed by context, origin and destination. In a clash the older is lost.

    An unnamed context is a device or the task before.
    """
    devices: int
    tasks: int


def new_moves(devices: int, tasks: int) -> Moves:
    cells = min((_CONTEXTS + devices + tasks + 1) * tasks * (tasks + 1), _MOST_CELLS)
    return Moves(np.zeros((cells, 2), np.float32), devices, tasks)


@inner_kernel
def count(moves: Moves, device: int, before: int, last: int, task: int, now: float) -> None:
    """`before` is −1 for a device's first move, and `now` is counted in everyone's requests."""
    _add(moves, _EVERYONE, last, task, 1.0)
    _add(moves, _path(moves, before), last, task, 1.0)
    for context in (_BOTH_WAYS, _CONTEXTS + device):
        _add(moves, context, last, task, 1.0)
        _add(moves, context, task, last, REVERSE_WEIGHT)
    if before >= 0:
        _add(moves, _path(moves, task), last, before, REVERSE_WEIGHT)
        if before != task:
            _add(moves, _TWO_APART, before, task, 1.0)
            _add(moves, _TWO_APART, task, before, REVERSE_WEIGHT)
    for to in (task, _ANY):
        _set(moves, _LATELY, last, to, _lately(moves, last, to, now) + 1)
        _set(moves, _LATELY_STAMP, last, to, now)


@inner_kernel
def chances(
    moves: Moves, device: int, before: int, last: int, task: int, usual: float, usual_back: float, now: float
) -> tuple[float, ...]:
    """The chances of a move from `last` to `task`. `usual` and `usual_back` are those by popularity alone."""
    neighbour = _neighbour(moves, last, task, usual)
    along = _share(moves, _path(moves, before), last, task, neighbour, 5.0)
    back = 0.0
    if before >= 0:
        back = _share(
            moves, _path(moves, before), last, before, _neighbour(moves, last, before, usual_back), 5.0
        )
    lately = (_lately(moves, last, task, now) + 2 * neighbour) / (_lately(moves, last, _ANY, now) + 2)
    return (
        _share(moves, _EVERYONE, last, task, usual, 2.0),
        neighbour,
        _share(moves, _CONTEXTS + device, last, task, neighbour, 2.0),
        min(lately, 1.0),
        along,
        0.0 if task == before else along / max(1 - back, along, 1e-9),
        1.0 if task == before else 0.0,
    )


@inner_kernel
def two_apart(moves: Moves, last: int, task: int, usual: float) -> float:
    """The chance that `task` comes two moves after `last`."""
    return _share(moves, _TWO_APART, last, task, usual, 10.0)


@inner_kernel
def _neighbour(moves: Moves, last: int, task: int, usual: float) -> float:
    return _share(moves, _BOTH_WAYS, last, task, two_apart(moves, last, task, usual), 7.0)


@inner_kernel
def _share(moves: Moves, context: int, last: int, task: int, prior: float, prior_moves: float) -> float:
    these, departures = _get(moves, context, last, task), _get(moves, context, last, _ANY)
    return min((these + prior_moves * prior) / (departures + prior_moves), 1.0)


@inner_kernel
def _lately(moves: Moves, last: int, task: int, now: float) -> float:
    """A count that remembers about eight requests of each device."""
    age = max(now - _get(moves, _LATELY_STAMP, last, task), 0.0)
    return _get(moves, _LATELY, last, task) * np.exp(-age / (8 * moves.devices))


@inner_kernel
def _add(moves: Moves, context: int, last: int, task: int, weight: float) -> None:
    for to in (task, _ANY):
        _set(moves, context, last, to, _get(moves, context, last, to) + weight)


@inner_kernel
def _get(moves: Moves, context: int, last: int, task: int) -> float:
    tag, cell = _cell(moves, context, last, task)
    return float(moves.counts[cell, 1]) if moves.counts[cell, 0] == tag else 0.0


@inner_kernel
def _set(moves: Moves, context: int, last: int, task: int, value: float) -> None:
    tag, cell = _cell(moves, context, last, task)
    moves.counts[cell, 0], moves.counts[cell, 1] = tag, value


@inner_kernel
def _path(moves: Moves, before: int) -> int:
    return _CONTEXTS + moves.devices + 1 + before


@inner_kernel
def _cell(moves: Moves, context: int, last: int, task: int) -> tuple[np.float32, int]:
    key = (context * moves.tasks + last) * (moves.tasks + 1) + task + 1
    return np.float32(key // _MOST_CELLS), key % _MOST_CELLS

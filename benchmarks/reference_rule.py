"""The plain rule that `carrier-aware` has to beat.

Caches follow LRU or hold the most popular outputs. Every miss starts on route 4. While the slot overflows,
the n worst channels of one task that have the energy move to route 3, first where that saves most for each.
"""

import numpy as np
from numba import njit

from mecdash.model.arrays import Floats, Ints
from mecdash.traffic import simple
from mecdash.traffic.cell.admission import Radio, new_radio, stream_hz
from mecdash.traffic.kernels import register_compilables
from mecdash.traffic.rules import END, FIRST, State, holds, keep, next_slot, obstacle, serve
from mecdash.traffic.simulator import Simulator, Trace


def with_lru(simulator: Simulator) -> None:
    _run(simulator, np.zeros((0, 0), bool))


def with_popular(simulator: Simulator) -> None:
    scenario = simulator.scenario
    order = np.argsort(-scenario.popularity, kind="stable")
    fits = scenario.output_bits[order].cumsum(axis=1) <= scenario.cache_bits[:, None]
    _run(simulator, np.take_along_axis(fits, order.argsort(), axis=1))


def _run(simulator: Simulator, wanted: np.ndarray) -> None:
    register_compilables()
    state, past = simulator.state, simulator.training.requests
    radio = new_radio(Trace(simulator.scenario, simulator.requests, state.route), simulator.training.cell)
    for _ in simulator.stretches(len(state.slot)):
        _serve(state, radio, simple.new_recency(simulator.scenario), past.device, past.task, wanted)


@njit(nogil=True)
def _cost_hz(radio: Radio, channel: Floats, rate: Floats, chosen: np.ndarray) -> float:
    worst = top = alone = 0.0
    for row in range(len(chosen)):
        if chosen[row]:
            worst, top, alone = (
                max(worst, channel[row]),
                max(top, rate[row]),
                alone + channel[row] * rate[row],
            )
    return stream_hz(radio, worst, top, alone) if radio.multicast else alone / radio.layers


@njit(nogil=True)
def _serve(
    state: State,
    radio: Radio,
    recency: simple.Recency,
    past_device: Ints,
    past_task: Ints,
    wanted: np.ndarray,
) -> None:
    for device, task in zip(*np.nonzero(wanted)):  # noqa: B905
        keep(state, device, 2 * task)
    for index in range(0 if len(wanted) else len(past_task)):
        simple.use(state, recency, past_device[index], past_task[index])
    while next_slot(state):
        now = np.arange(state.clock[FIRST], state.clock[END])
        misses = np.array([r for r in now if not holds(state, state.device[r], 2 * state.task[r])])
        misses = misses[np.argsort(state.task[misses] * 8.0 - radio.hz_per_bps[misses])]
        total_hz, moves, first = 0.0, [(0.0, 0.0, 0, 0)], 0
        for end in range(1, len(misses) + 1):
            if end < len(misses) and state.task[misses[end]] == state.task[misses[first]]:
                continue
            group, task = misses[first:end], state.task[misses[first]]
            channel, moved = radio.hz_per_bps[group], np.zeros(len(group), np.bool_)
            input_rate = radio.input_rate_bps[:, task][state.device[group]]
            output_rate = np.full(len(group), radio.output_rate_bps[task])
            before_hz, best, count = _cost_hz(radio, channel, output_rate, ~moved), (0.0, 0.0, 0, 0), 0
            for row in range(len(group)):
                if not obstacle(state, state.device[group[row]], 3):
                    moved[row], count = True, count + 1
                    saved_hz = before_hz - _cost_hz(radio, channel, output_rate, ~moved)
                    saved_hz -= _cost_hz(radio, channel, input_rate, moved)
                    if saved_hz / count > best[0]:
                        best = saved_hz / count, saved_hz, first, first + row + 1
            moves.append(best)
            total_hz, first = total_hz + before_hz, end
        for _, saved_hz, first, end in sorted(moves)[::-1]:
            if total_hz > radio.usable_hz and saved_hz > 0:
                total_hz -= saved_hz
                for index in range(first, end):
                    serve(state, state.device[misses[index]], 3)
        for index in range(state.clock[FIRST], state.clock[END]):
            device, task = state.device[index], state.task[index]
            if serve(state, device, 1):
                serve(state, device, 4)
            if not len(wanted):
                simple.use(state, recency, device, task)
            elif wanted[device, task]:
                keep(state, device, 2 * task)

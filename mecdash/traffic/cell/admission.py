"""Which downloads fit the carrier in their slot. The others are late.

Downloads are tried from the cheapest, and each is admitted if the slot's total then still fits.
"""

from typing import NamedTuple

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints, Routes
from mecdash.model.cell import Cell
from mecdash.model.channels import LEAST_EFFICIENCY, MOST_EFFICIENCY
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED
from mecdash.traffic.cell.sorting import member_of, merge_sort, new_keys, sort_key
from mecdash.traffic.kernels import compilable, compiled
from mecdash.traffic.simulator import Trace

# A stream is the downloads that can share a multicast. Its row has their worst c, highest R and sum of c·R.
WORST, RATE, ALONE_HZ = range(3)
_TOLERANCE = 1e-9
_CHEAP = 0.79  # Of the cheapest download that was late. Not a round ratio, so that it splits no tie.


class Radio(NamedTuple):
    usable_hz: float
    layers: float
    multicast: bool
    first_slot: int
    output_rate_bps: Floats
    input_rate_bps: Floats
    slot: Ints
    """This and the next five are by request."""
    device: Ints
    task: Ints
    route: Routes
    hz_per_bps: Floats
    is_late: Bools
    streams: Floats
    """Scratch, all zero between slots."""
    keys: Ints
    """Scratch for sorting one slot's requests."""
    cheap_hz: Floats
    """One number: a guess at the cost below which every download of the next slot fits."""


def new_radio(trace: Trace, cell: Cell) -> Radio:
    scenario, requests = trace.scenario, trace.requests
    return Radio(
        float(cell.usable_hz * (1 + _TOLERANCE)),
        float(cell.layers),
        bool(cell.multicast),
        int(requests.first_slot),
        scenario.output_rate_bps,
        scenario.input_rate_bps,
        requests.slot,
        requests.device,
        requests.task,
        trace.routes,
        1 / requests.efficiency_in(scenario).clip(LEAST_EFFICIENCY, MOST_EFFICIENCY),
        np.zeros(len(requests), bool),
        np.zeros((2 * max(scenario.devices, scenario.tasks), 3)),
        new_keys(scenario.devices),
        np.zeros(1),
    )


def late_requests(trace: Trace, cell: Cell) -> Bools:
    compiled(_admit_all)(radio := new_radio(trace, cell))
    return radio.is_late


def _admit_all(radio: Radio) -> None:
    first = 0
    for end in range(1, len(radio.slot) + 1):
        if end == len(radio.slot) or radio.slot[end] != radio.slot[first]:
            if total_hz(radio, first, end) > radio.usable_hz:
                admit(radio, first, end)
            first = end


@compilable
def group_of(radio: Radio, request: int) -> int:
    """Requests of one group may share a download. Without multicast, each device is a group of its own."""
    return radio.task[request] if radio.multicast else radio.device[request]


@compilable
def stream_hz(radio: Radio, worst: float, rate_bps: float, alone_hz: float) -> float:
    """One multicast or a unicast each, whichever costs less. Only unicasts use several layers."""
    return min(worst * rate_bps, alone_hz / radio.layers)


@compilable
def total_hz(radio: Radio, first: int, end: int) -> float:
    """What the requests from `first` to `end` − 1 need if all are admitted."""
    total = 0.0
    for request in range(first, end):
        if radio.route[request] >= INPUT_DOWNLOADED:
            total += _join(radio, request, np.inf)
    _clear(radio, first, end)
    return total


@compilable
def admit(radio: Radio, first: int, end: int) -> None:
    """Set `is_late` for one slot's requests."""
    devices, keys = len(radio.input_rate_bps), radio.keys
    turn = (radio.first_slot + radio.slot[first]) % devices
    # The downloads below `cheap_hz` need no sorting if they all fit. If they do not, start again with none.
    for attempt in range(2):
        left_hz, count, cheap_hz = radio.usable_hz, 0, 0.0 if attempt else radio.cheap_hz[0]
        for request in range(first, end):
            radio.is_late[request] = False
            if radio.route[request] >= INPUT_DOWNLOADED:
                alone_hz = radio.hz_per_bps[request] * _rate_bps(radio, request)
                if alone_hz < cheap_hz:
                    left_hz -= _join(radio, request, np.inf)
                    continue
                # Ties go round, starting from the device whose turn it is.
                rank = radio.device[request] - turn + devices * (radio.device[request] < turn)
                keys[0, count], count = sort_key(alone_hz, rank, request - first), count + 1
        if left_hz >= 0:
            break
        _clear(radio, first, end)
    side, has_late = merge_sort(keys, count), False
    for row in range(count):
        request = first + member_of(keys[side, row])
        more_hz = _join(radio, request, left_hz)
        if more_hz > left_hz:
            if not has_late:
                radio.cheap_hz[0] = _CHEAP * radio.hz_per_bps[request] * _rate_bps(radio, request)
            radio.is_late[request] = has_late = True
        else:
            left_hz -= more_hz
    _clear(radio, first, end)


@compilable
def _rate_bps(radio: Radio, request: int) -> float:
    if radio.route[request] == EDGE_COMPUTED:
        return radio.output_rate_bps[radio.task[request]]
    return radio.input_rate_bps[radio.device[request], radio.task[request]]


@compilable
def _join(radio: Radio, request: int, most_hz: float) -> float:
    """What the download adds to its stream's cost. It joins the stream unless that is over `most_hz`."""
    streams, row = radio.streams, 2 * group_of(radio, request) + (radio.route[request] == EDGE_COMPUTED)
    channel, rate_bps = radio.hz_per_bps[request], _rate_bps(radio, request)
    before_hz = stream_hz(radio, streams[row, WORST], streams[row, RATE], streams[row, ALONE_HZ])
    worst, rate_bps, alone_hz = (
        max(streams[row, WORST], channel),
        max(streams[row, RATE], rate_bps),
        streams[row, ALONE_HZ] + channel * rate_bps,
    )
    more_hz = stream_hz(radio, worst, rate_bps, alone_hz) - before_hz
    if more_hz <= most_hz:
        streams[row, WORST], streams[row, RATE], streams[row, ALONE_HZ] = worst, rate_bps, alone_hz
    return more_hz


@compilable
def _clear(radio: Radio, first: int, end: int) -> None:
    for request in range(first, end):
        row = 2 * group_of(radio, request) + (radio.route[request] == EDGE_COMPUTED)
        radio.streams[row, WORST] = radio.streams[row, RATE] = radio.streams[row, ALONE_HZ] = 0.0

"""A few slots of one crowd on the carrier, as the rows that the page plays."""

import itertools

import numpy as np

from mecdash.explore.protocol.messages import CarrierSlot, CarrierSlots, CarrierStream
from mecdash.model.plan import INPUT_DOWNLOADED
from mecdash.traffic.cell.admission import group_of, new_radio, total_hz
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.simulator import Trace

_MOST_DEVICES_SHOWN = 30
_MOST_SLOTS, _FEWEST_SLOTS, _REQUESTS = 16, 3, 1_200


def carrier_slots(trials: Trials, devices: int) -> CarrierSlots:
    """The last slots of the first crowd. The streams are the whole crowd's, even if it is not all shown."""
    trace, is_late = trials.run(trials.crowds.crowd(devices, 0))
    end, shown = trace.requests.slots, min(devices, _MOST_DEVICES_SHOWN)
    count = int(np.clip(_REQUESTS // devices, _FEWEST_SLOTS, _MOST_SLOTS))
    edges = np.searchsorted(trace.requests.slot, range(end - count, end + 1))
    slots = []
    for part in itertools.starmap(slice, itertools.pairwise(edges)):
        one, late = Trace(trace.scenario, trace.requests.only(part), trace.routes[part]), is_late[part]
        rows = np.column_stack([one.requests.device, one.requests.task, one.routes, late])
        slots.append(
            CarrierSlot(
                requests=rows[one.requests.device < shown].tolist(),
                streams=_streams(one, late, trials, shown),
                asked=len(late),
                late=int(late.sum()),
            )
        )
    return {"shown": shown, "slots": slots}


def _streams(trace: Trace, is_late: np.ndarray, trials: Trials, shown: int) -> list[CarrierStream]:
    radio = new_radio(trace, trials.training.cell)
    together: dict[tuple[int, int], list[int]] = {}
    for request in np.flatnonzero(trace.routes >= INPUT_DOWNLOADED).tolist():
        together.setdefault((group_of(radio, request), int(trace.routes[request])), []).append(request)

    def need_hz(requests: list[int]) -> float:
        columns = {name: getattr(radio, name)[requests] for name in ("device", "task", "route", "hz_per_bps")}
        return total_hz(radio._replace(**columns), 0, len(requests))

    streams = []
    for (_, route), requests in together.items():
        on_time = [request for request in requests if not is_late[request]]
        hz = need_hz(on_time)
        streams.append(
            CarrierStream(
                task=int(radio.task[requests[0]]),
                route=route,
                receivers=[device for device in radio.device[on_time].tolist() if device < shown],
                hz=round(hz),
                late_hz=round(need_hz(requests) - hz) if len(on_time) < len(requests) else 0,
            )
        )
    return streams

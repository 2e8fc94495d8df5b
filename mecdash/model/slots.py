"""Single slots: who asks for what, and what the server then sends, by the paper's (10) and (11)."""

import dataclasses

import numpy as np

from mecdash.model.arrays import Bools, Floats, Ints, Routes
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED
from mecdash.model.scenario import Scenario


@dataclasses.dataclass(frozen=True, eq=False)
class Requests:
    """One entry per request, in slot order and at most one per device and slot. Slots count from 0."""

    slots: int
    """How many slots are covered, idle ones included."""
    slot: Ints
    device: Ints
    task: Ints
    efficiency: Floats | None = None
    """Each request's own channel in bit/s/Hz, or None if all have their device's."""
    first_slot: int = 0
    """The log's own number for slot 0."""

    def __len__(self) -> int:
        return len(self.slot)

    def between(self, first: int, end: int) -> "Requests":
        """The slots from `first` up to but without `end`, counted from 0 again."""
        part = self.only(slice(*np.searchsorted(self.slot, [first, end])))
        return dataclasses.replace(
            part, slots=end - first, slot=part.slot - first, first_slot=self.first_slot + first
        )

    def only(self, kept: slice | Bools) -> "Requests":
        efficiency = None if self.efficiency is None else self.efficiency[kept]
        columns = self.slot[kept], self.device[kept], self.task[kept], efficiency
        return Requests(self.slots, *columns, self.first_slot)

    def efficiency_in(self, scenario: Scenario) -> Floats:
        """Each request's channel in bit/s/Hz."""
        return scenario.spectral_efficiency[self.device] if self.efficiency is None else self.efficiency

    def mean_efficiency(self, otherwise: Floats) -> Floats:
        """Each device's harmonic mean over its requests, which keeps their mean cost, or else `otherwise`."""
        assert self.efficiency is not None
        asked, cost = (np.bincount(self.device, each, len(otherwise)) for each in (None, 1 / self.efficiency))
        return np.divide(asked, cost, out=otherwise.copy(), where=asked > 0)

    def packed(self) -> tuple[Ints, "Requests"]:
        """The slots that have a request, and the same requests without the idle slots between them."""
        busy, slot = np.unique(self.slot, return_inverse=True)
        return busy, dataclasses.replace(self, slots=len(busy), slot=slot)

    def popularity(self, devices: int, tasks: int) -> Floats:
        """Each device's count for each task over the number of slots, shape (K, F)."""
        counts = np.bincount(self.device * tasks + self.task, minlength=devices * tasks)
        return counts.reshape(devices, tasks) / self.slots


@dataclasses.dataclass(frozen=True, eq=False)
class Transmissions:
    """One entry per multicast transmission, ordered by slot, task and route (3 or 4)."""

    slot: Ints
    task: Ints
    route: Ints
    receivers: Ints
    hz: Floats
    multicast_hz: Floats
    """Each slot's total, shape (slots,)."""
    unicast_hz: Floats
    """Each slot's total if every request were served on its own, shape (slots,)."""


def draw_requests(scenario: Scenario, slots: int, seed: int | np.random.Generator = 0) -> Requests:
    """Independent requests as the model assumes them. More slots extend the same draw."""
    chance = np.random.default_rng(seed).random((slots, scenario.devices))
    asked = np.empty(chance.shape, dtype=np.int64)
    for device, row in enumerate(scenario.popularity):
        asked[:, device] = np.searchsorted(row.cumsum(), chance[:, device], side="right")
    slot, devices = np.divmod(np.flatnonzero(asked < scenario.tasks), scenario.devices)
    return Requests(slots, slot, devices, asked[slot, devices])


def with_repeats(requests: Requests, chance: float, seed: int = 0) -> Requests:
    """Each request repeats its device's last one with this chance. The popularities stay as they are."""
    order = np.argsort(requests.device, kind="stable")
    is_fresh = (np.random.default_rng([seed, 1]).random(len(order)) >= chance)[order]
    is_fresh |= np.diff(requests.device[order], prepend=-1) != 0
    task = np.empty_like(requests.task)
    task[order] = requests.task[order][np.maximum.accumulate(np.arange(len(order)) * is_fresh)]
    return dataclasses.replace(requests, task=task)


def transmissions(scenario: Scenario, routes: Routes, requests: Requests) -> Transmissions:
    """What serving `requests` takes, on a fixed plan's routes or on a route for each request.

    A download that cannot meet the deadline takes infinite bandwidth.
    """
    route = (routes if routes.ndim == 1 else routes[requests.device, requests.task]).astype(np.int64)
    sent = np.flatnonzero(route >= INPUT_DOWNLOADED)
    stream = (requests.slot[sent] * scenario.tasks + requests.task[sent]) * 2 + (route[sent] == EDGE_COMPUTED)
    order = np.argsort(stream, kind="stable")
    sent, starts = sent[order], np.flatnonzero(np.diff(stream[order], prepend=-1))
    slot, device, task, route = requests.slot[sent], requests.device[sent], requests.task[sent], route[sent]

    hz_per_bps = 1 / requests.efficiency_in(scenario)[sent]
    rate_bps = np.where(
        route == EDGE_COMPUTED, scenario.output_rate_bps[task], scenario.input_rate_bps[device, task]
    )
    hz = np.maximum.reduceat(hz_per_bps, starts) * np.maximum.reduceat(rate_bps, starts)
    return Transmissions(
        slot=slot[starts],
        task=task[starts],
        route=route[starts],
        receivers=np.diff(starts, append=len(sent)),
        hz=hz,
        multicast_hz=np.bincount(slot[starts], hz, requests.slots).astype(float),
        unicast_hz=np.bincount(slot, hz_per_bps * rate_bps, requests.slots).astype(float),
    )

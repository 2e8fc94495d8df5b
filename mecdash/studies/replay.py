"""Does the plan survive real traffic? A policy run through requests, slot by slot."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from mecdash.files.notes import counted, some_names
from mecdash.files.request_log import RequestLog
from mecdash.model.arrays import Bools, Floats, Ints, Routes
from mecdash.model.errors import InputError, quoted
from mecdash.model.evaluator import Evaluation, evaluate
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.policy import INPUT_DOWNLOADED, computes_locally, edge_only
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests, draw_requests, transmissions

DEFAULT_CARRIERS_HZ = (100e6, 400e6)
DEFAULT_SLOTS = 10_000
MAX_SLOTS = 10_000_000

_DRAWS_AT_ONCE = 1_000_000
_Z_95 = 1.959964


@dataclasses.dataclass(frozen=True, eq=False)
class Replay:
    """Only slots with a request are stored, because a log may span billions of idle ones. All count."""

    scenario: Scenario
    planned: Evaluation
    slots: int
    requests: int
    busy_slot: Ints
    busy_hz: Floats
    unicast_mean_hz: float
    mec_mean_hz: float
    """The mean of edge-only on the same requests."""
    energy_used_j: Floats
    """Each device's mean per slot, which is what its budget limits."""
    drawn: bool
    left_out: tuple[str, ...] = ()

    @property
    def mean_hz(self) -> float:
        return float(self.busy_hz.sum() / self.slots)

    @property
    def peak_hz(self) -> float:
        return float(self.busy_hz.max(initial=0.0))

    @property
    def p95_hz(self) -> float:
        """Interpolated between the two nearest slots, as `numpy.percentile` does."""
        rising = np.concatenate([[0.0], np.sort(self.busy_hz)])
        rank = len(self.busy_hz) - 0.05 * (self.slots - 1)
        return float(np.interp(rank, np.arange(len(rising)), rising))

    @property
    def mean_interval_hz(self) -> tuple[float, float] | None:
        """The 95 % confidence interval of the mean. A log has none: its slots are not independent."""
        if not self.drawn or self.slots < 2:
            return None
        squares = ((self.busy_hz - self.mean_hz) ** 2).sum() + (
            self.slots - len(self.busy_hz)
        ) * self.mean_hz**2
        margin = _Z_95 * math.sqrt(squares / (self.slots - 1) / self.slots)
        return max(self.mean_hz - margin, 0.0), self.mean_hz + margin

    @property
    def over_energy(self) -> Bools:
        return self.energy_used_j > self.scenario.energy_j * (1 + 2 * BUDGET_TOLERANCE)

    def share_above(self, carrier_hz: float) -> float:
        """The share of slots that need more than `carrier_hz`."""
        return int(np.count_nonzero(self.busy_hz > carrier_hz * (1 + 1e-12))) / self.slots

    def telling_carrier_hz(self, carriers_hz: Sequence[float] = DEFAULT_CARRIERS_HZ) -> float:
        """The narrowest carrier that holds the mean, or else the widest."""
        return min((hz for hz in carriers_hz if hz >= self.mean_hz), default=max(carriers_hz))

    def slot_rows(self) -> list[dict[str, Any]]:
        pairs = zip(self.busy_slot.tolist(), self.busy_hz.tolist(), strict=True)
        return [{"slot": slot, "bandwidth_hz": hz} for slot, hz in pairs]

    def to_json(self, carriers_hz: Sequence[float] = DEFAULT_CARRIERS_HZ) -> dict[str, Any]:
        return {
            "mean_hz": self.mean_hz,
            "p95_hz": self.p95_hz,
            "peak_hz": self.peak_hz,
            "planned_hz": self.planned.bandwidth_hz,
            "slots": self.slots,
            "requests": self.requests,
            "drawn": self.drawn,
            "mean_interval_hz": self.mean_interval_hz,
            "unicast_mean_hz": self.unicast_mean_hz,
            "mec_mean_hz": self.mec_mean_hz,
            "carriers": [{"carrier_hz": hz, "share_above": self.share_above(hz)} for hz in carriers_hz],
            "feasible": self.planned.feasible,
            "violations": self.planned.violations,
            "left_out": list(self.left_out),
            "devices": list(self.scenario.device_names),
            "energy_used_j": self.energy_used_j.tolist(),
            "energy_budget_j": self.scenario.energy_j.tolist(),
            "devices_over_energy": int(self.over_energy.sum()),
        }


def replay_log(scenario: Scenario, routes: Routes, log: RequestLog) -> Replay:
    requests, left_out = match_log(scenario, log)
    return dataclasses.replace(replay(scenario, routes, requests), left_out=(*log.notes.left_out, *left_out))


def replay(scenario: Scenario, routes: Routes, requests: Requests) -> Replay:
    return _replay_parts(scenario, routes, [requests], drawn=False)


def replay_drawn(scenario: Scenario, routes: Routes, slots: int = DEFAULT_SLOTS, seed: int = 0) -> Replay:
    """Replay requests drawn from the scenario's own popularities."""

    def parts() -> Iterator[Requests]:
        rng, step = np.random.default_rng(seed), max(1, _DRAWS_AT_ONCE // scenario.devices)
        for first in range(0, slots, step):
            yield draw_requests(scenario, min(step, slots - first), rng)

    if not 1 <= slots <= MAX_SLOTS:
        raise InputError(f"the number of slots must lie between 1 and the limit of {MAX_SLOTS:,}")
    return _replay_parts(scenario, routes, parts(), drawn=True)


def match_log(scenario: Scenario, log: RequestLog) -> tuple[Requests, list[str]]:
    """The log's requests by the scenario's indices, and notes on those whose names the scenario lacks."""
    indices, left_out = [], []
    for noun, known, names, asked in (
        ("device", scenario.device_names, log.device_names, log.requests.device),
        ("task", scenario.task_names, log.task_names, log.requests.task),
    ):
        position = {name: index for index, name in enumerate(known)}
        indices.append(np.array([position.get(name, -1) for name in names])[asked])
        unknown = [name for name in names if name not in position]
        if len(unknown) == len(names):
            raise InputError(
                f"{log.name}: none of its {noun}s ({some_names(names)}) "
                f"is in the scenario ({some_names(known)})"
            )
        if unknown:
            lost = counted(int((indices[-1] < 0).sum()), "request")
            left_out.append(
                f"{log.name}: {lost} with {counted(len(unknown), noun)} "
                f"that the scenario lacks: {some_names(unknown)}"
            )
    device, task = indices
    kept = (device >= 0) & (task >= 0)
    return Requests(log.requests.slots, log.requests.slot[kept], device[kept], task[kept]), left_out


def _replay_parts(scenario: Scenario, routes: Routes, parts: Iterable[Requests], *, drawn: bool) -> Replay:
    planned, edge = evaluate(scenario, routes), edge_only(scenario)
    request_j = scenario.request_energy_j * computes_locally(routes)
    never_arrives = (routes == INPUT_DOWNLOADED) & ~scenario.can_download_input
    busy_slots, busy_hz = [], []
    slots, requests, unicast_hz, mec_hz, energy_j = 0, 0, 0.0, 0.0, np.zeros(scenario.devices)
    for part in parts:
        for late in np.flatnonzero(never_arrives[part.device, part.task])[:1]:
            device, task = scenario.device_names[part.device[late]], scenario.task_names[part.task[late]]
            raise InputError(
                f"device {quoted(device)} has task {quoted(task)} on route 3, "
                "but no bandwidth lets it meet the deadline"
            )
        busy, slot = np.unique(part.slot, return_inverse=True)
        packed = Requests(len(busy), slot, part.device, part.task)
        sent = transmissions(scenario, routes, packed)
        busy_slots.append(busy + slots)
        busy_hz.append(sent.multicast_hz)
        unicast_hz += float(sent.unicast_hz.sum())
        mec_hz += float(transmissions(scenario, edge, packed).hz.sum())
        energy_j += np.bincount(part.device, request_j[part.device, part.task], scenario.devices)
        slots, requests = slots + part.slots, requests + len(part)
    return Replay(
        scenario=scenario,
        planned=planned,
        slots=slots,
        requests=requests,
        busy_slot=np.concatenate(busy_slots),
        busy_hz=np.concatenate(busy_hz),
        unicast_mean_hz=unicast_hz / slots,
        mec_mean_hz=mec_hz / slots,
        energy_used_j=energy_j / slots,
        drawn=drawn,
    )

"""A fixed policy run through requests as it stands, so that an overrun of its energy budget shows."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from mecdash.model.arrays import Bools, Floats, Routes
from mecdash.model.errors import InputError, quoted
from mecdash.model.evaluator import Evaluation, evaluate
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.plan import INPUT_DOWNLOADED, computes_locally, edge_only
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests, draw_requests, transmissions
from mecdash.traffic.load import DEFAULT_CARRIERS_HZ, Load

DEFAULT_SLOTS = 10_000
MAX_SLOTS = 10_000_000

_DRAWS_AT_ONCE = 1_000_000
_Z_95 = 1.959964


@dataclasses.dataclass(frozen=True, eq=False)
class Replay(Load):
    scenario: Scenario
    planned: Evaluation
    requests: int
    unicast_mean_hz: float
    mec_mean_hz: float
    """The mean of edge-only on the same requests."""
    energy_used_j: Floats
    """Each device's mean per slot, which is what its budget limits."""
    drawn: bool
    left_out: tuple[str, ...] = ()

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

    def to_json(self, carriers_hz: Sequence[float] = DEFAULT_CARRIERS_HZ) -> dict[str, Any]:
        return {
            **self.figures(carriers_hz),
            "planned_hz": self.planned.bandwidth_hz,
            "slots": self.slots,
            "requests": self.requests,
            "drawn": self.drawn,
            "mean_interval_hz": self.mean_interval_hz,
            "unicast_mean_hz": self.unicast_mean_hz,
            "mec_mean_hz": self.mec_mean_hz,
            "feasible": self.planned.feasible,
            "violations": self.planned.violations,
            "left_out": list(self.left_out),
            "devices": list(self.scenario.device_names),
            "energy_used_j": self.energy_used_j.tolist(),
            "energy_budget_j": self.scenario.energy_j.tolist(),
            "devices_over_energy": int(self.over_energy.sum()),
        }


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
        busy, packed = part.packed()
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

"""The one simulator. It serves a log slot by slot, enforces the rules, and does the scoring."""

import copy
import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError, quoted
from mecdash.model.physics import BUDGET_TOLERANCE
from mecdash.model.policy import EDGE_COMPUTED, INPUT_CACHED, INPUT_DOWNLOADED, OUTPUT_CACHED
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests, transmissions
from mecdash.solvers.planner import Planner
from mecdash.traffic.load import Load

Item = Literal["output", "input"]
Slot = list[tuple[int, int]]
"""Each request as (device, task)."""

FULL = 1 + BUDGET_TOLERANCE
_REQUESTS_AT_ONCE = 20_000


class RuleError(InputError):
    """A policy did what no device can."""


@dataclasses.dataclass(eq=False)
class Past:
    """All that a policy may know beforehand."""

    scenario: Scenario
    """With the popularities of `requests`."""
    requests: Requests
    planner: Planner
    _plan: Routes | None = None

    @classmethod
    def of(cls, scenario: Scenario, requests: Requests, planner: Planner) -> "Past":
        return cls(
            scenario.replace(popularity=requests.popularity(scenario.devices, scenario.tasks)),
            requests,
            planner,
        )

    def plan(self) -> Routes:
        """The solver's policy for these popularities, found once."""
        if self._plan is None:
            self._plan = self.planner.plan(self.scenario).routes
        return self._plan


class Simulation:
    """What a traffic policy is given. The policy fills the caches, then serves `slots()` as they come.

    `scenario` has the popularities of the learning part, and `past` its requests, as the arrays `slot`,
    `device` and `task`. Devices and tasks are indices. Whatever breaks a rule raises InputError, and a
    request that is not served takes route 4.

    >>> def keep_first(simulation):
    ...     for requests in simulation.slots():
    ...         for device, task in requests:
    ...             simulation.serve(device, 1 if simulation.allows(device, 1) else 4)
    ...             if simulation.fits(device, task, "output"):
    ...                 simulation.keep(device, task, "output")
    >>> import mecdash, pathlib
    >>> _ = pathlib.Path("log.csv").write_text("slot,device,task\\n0,d1,t1\\n1,d1,t2\\n2,d1,t2\\n3,d1,t2")
    >>> scenario = mecdash.Setting(45e6, 50e9, 0, alpha=3, devices=1, tasks=2).symmetric_scenario()
    >>> mecdash.compare(scenario, "log.csv", policies=[keep_first])["policies"]["keep_first"]["route_shares"]
    [0.5, 0.0, 0.0, 0.5]
    """

    def __init__(self, known: Past, slots: Iterator[tuple[int, Slot]]) -> None:
        scenario = self.scenario = known.scenario
        # Copies, so that a policy that writes to them changes nothing for the next one.
        self.past, self.plan = copy.deepcopy(known.requests), functools.cache(lambda: known.plan().copy())
        self.seed = known.planner.seed
        self.slot = -1
        """The current slot, counted from the first scored one. Before that, caches are filled for free."""
        self._scenario, self._slots = scenario, slots
        self._bits = {"output": scenario.output_bits.tolist(), "input": scenario.input_bits.tolist()}
        self._held: dict[str, list[set[int]]] = {
            item: [set() for _ in range(scenario.devices)] for item in self._bits
        }
        self._free_bits: list[float] = (scenario.cache_bits * FULL).tolist()
        self._budget_j: list[float] = (scenario.energy_j * FULL).tolist()
        self._spent_j = [0.0] * scenario.devices
        self._elapsed = 0
        self._asked: dict[int, int] = {}
        self._served: dict[int, int] = {}
        self._routes = bytearray()

    def slots(self) -> Iterator[Slot]:
        """The requests of each slot that has any, as (device, task)."""
        for slot, requests in self._slots:
            self._routes.extend([self._served.get(device, EDGE_COMPUTED) for device in self._asked])
            self.slot, self._elapsed, self._asked, self._served = slot, slot + 1, dict(requests), {}
            yield requests

    def holds(self, device: int, task: int, item: Item) -> bool:
        """Whether the device's cache has the task's "output" or "input"."""
        return task in self._held[item][device]

    def fits(self, device: int, task: int, item: Item) -> bool:
        """Whether the cache has room for it as well."""
        return self._bits[item][task] <= self._free_bits[device]

    def energy_left_j(self, device: int) -> float:
        """After j slots a device may have spent j times its budget."""
        return self._elapsed * self._budget_j[device] - self._spent_j[device]

    def allows(self, device: int, route: int) -> bool:
        """Whether the device's request in this slot can take the route."""
        return self._obstacle(device, route) is None

    def serve(self, device: int, route: int) -> None:
        """Serve the device's request in this slot by route 1, 2, 3 or 4."""
        if obstacle := self._obstacle(device, route):
            raise self._broken(device, f"cannot take route {route}: {obstacle}")
        if route in (INPUT_CACHED, INPUT_DOWNLOADED):
            self._spent_j[device] += self._scenario.request_energy_j.item(device, self._asked[device])
        self._served[device] = int(route)

    def keep(self, device: int, task: int, item: Item) -> None:
        """Cache the output that the device has just served, or the input that it has just downloaded."""
        if min(device, task) < 0:
            raise RuleError("devices and tasks are counted from 0")
        if task in (held := self._held[item][device]):
            return
        route = self._served.get(device) if self._asked.get(device) == task else None
        if self._elapsed and not (route == INPUT_DOWNLOADED if item == "input" else route):
            raise self._broken(device, f"cannot keep an {item} that it has not just received")
        if self._bits[item][task] > self._free_bits[device]:
            raise self._broken(device, f"has no room for the {item}; drop something first")
        held.add(task)
        self._free_bits[device] -= self._bits[item][task]

    def drop(self, device: int, task: int, item: Item) -> None:
        """Remove it from the cache, if it is there."""
        if task in (held := self._held[item][device]):
            held.remove(task)
            self._free_bits[device] += self._bits[item][task]

    def _obstacle(self, device: int, route: int) -> str | None:
        if (task := self._asked.get(device)) is None or device in self._served:
            return "it has no open request in this slot"
        if route == EDGE_COMPUTED:
            return None
        if route == OUTPUT_CACHED:
            return None if task in self._held["output"][device] else "it lacks the output"
        if route not in (INPUT_CACHED, INPUT_DOWNLOADED):
            return "routes are 1, 2, 3 and 4"
        if route == INPUT_CACHED and task not in self._held["input"][device]:
            return "it lacks the input"
        scenario = self._scenario
        if not (scenario.can_compute if route == INPUT_CACHED else scenario.can_download_input).item(
            device, task
        ):
            return "it would miss the deadline"
        return (
            "it lacks the energy"
            if scenario.request_energy_j.item(device, task) > self.energy_left_j(device)
            else None
        )

    def _broken(self, device: int, what: str) -> RuleError:
        when = f"in scored slot {self.slot}" if self._elapsed else "before the first slot"
        return RuleError(f"{when}, device {quoted(self._scenario.device_names[device])} {what}")

    def _finish(self) -> Routes:
        """Slots that the policy did not wait for take route 4."""
        for _ in self.slots():
            pass
        self._routes.extend([self._served.get(device, EDGE_COMPUTED) for device in self._asked])
        return np.frombuffer(self._routes, dtype=np.int8)


Policy = Callable[[Simulation], object]


@dataclasses.dataclass(frozen=True, eq=False)
class Served(Load):
    routes: Routes
    """One for each request."""

    @property
    def route_shares(self) -> list[float]:
        return (np.bincount(self.routes, minlength=5)[1:] / len(self.routes)).tolist()


def simulate(
    policy: Policy, known: Past, requests: Requests, on_progress: Callable[[int], object] = id
) -> Served:
    """Serve `requests`, which follow those that are `known`. `on_progress` hears how many are done."""
    policy(simulation := Simulation(known, _slot_by_slot(requests, on_progress)))
    routes, (busy, packed) = simulation._finish(), requests.packed()
    return Served(requests.slots, busy, transmissions(known.scenario, routes, packed).multicast_hz, routes)


def _slot_by_slot(requests: Requests, on_progress: Callable[[int], object]) -> Iterator[tuple[int, Slot]]:
    def rows() -> Iterator[tuple[int, int, int]]:
        for first in range(0, len(requests), _REQUESTS_AT_ONCE):
            on_progress(first)
            part = slice(first, first + _REQUESTS_AT_ONCE)
            yield from zip(
                *(column[part].tolist() for column in (requests.slot, requests.device, requests.task)),
                strict=True,
            )

    for slot, group in itertools.groupby(rows(), operator.itemgetter(0)):
        yield slot, [row[1:] for row in group]

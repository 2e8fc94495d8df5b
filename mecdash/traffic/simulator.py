"""The one simulator: it runs a policy through a log under `rules`, and returns the trace to be measured."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mecdash.model.arrays import Ints, Routes
from mecdash.model.cell import NO_CARRIER, Cell
from mecdash.model.plan import EDGE_COMPUTED
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests, transmissions
from mecdash.solvers.planner import Planner
from mecdash.traffic import rules
from mecdash.traffic.kernels import compiled, for_python
from mecdash.traffic.load import Load

_REQUESTS_AT_ONCE = 100_000
_MOST_UNCOMPILED_REQUESTS = 50_000


@dataclasses.dataclass(eq=False)
class Training:
    """All that a policy may know beforehand."""

    scenario: Scenario
    requests: Requests
    planner: Planner
    cell: Cell = NO_CARRIER
    drawn_from: tuple["Training", Ints] | None = None
    """For a crowd: the whole scenario's training, and the device there that each member is like."""
    known_plan: Routes | None = None

    @classmethod
    def of(
        cls, scenario: Scenario, requests: Requests, planner: Planner, cell: Cell = NO_CARRIER
    ) -> "Training":
        """Learn from `requests`: count their popularities, and average their channels if they have any."""
        scenario = scenario.replace(popularity=requests.popularity(scenario.devices, scenario.tasks))
        if requests.efficiency is not None:
            efficiency = requests.mean_efficiency(scenario.spectral_efficiency)
            scenario = scenario.replace(spectral_efficiency=efficiency)
        return cls(scenario, requests, planner, cell)

    def plan(self) -> Routes:
        """The solver's plan for the scenario, found once. A crowd's members follow their originals."""
        if self.drawn_from:
            return self.drawn_from[0].plan()[self.drawn_from[1]]
        if self.known_plan is None:
            self.known_plan = self.planner.plan(self.scenario).routes
        return self.known_plan


@dataclasses.dataclass(frozen=True, eq=False)
class Served(Load):
    routes: Routes
    """One for each request."""

    @property
    def route_shares(self) -> list[float]:
        return (np.bincount(self.routes, minlength=5)[1:] / len(self.routes)).tolist()


@dataclasses.dataclass(frozen=True, eq=False)
class Trace:
    """Each request with the route that it took, which says what was sent in every slot."""

    scenario: Scenario
    requests: Requests
    routes: Routes

    def load(self) -> Served:
        busy, packed = self.requests.packed()
        sent = transmissions(self.scenario, self.routes, packed)
        return Served(self.requests.slots, busy, sent.multicast_hz, self.routes)


class Simulator:
    """One run over `requests`, which follow the training's. `on_progress` hears how many are done."""

    def __init__(
        self, training: Training, requests: Requests, on_progress: Callable[[int], object] = id
    ) -> None:
        self.training, self.scenario, self.requests = training, training.scenario, requests
        self.state = rules.new_state(self.scenario, requests, training.cell.lifetime)
        self._on_progress = on_progress

    def stretches(self, length: int = _REQUESTS_AT_ONCE) -> Iterator[None]:
        """Each step lets `rules.next_slot` go on for so many more requests."""
        clock = self.state.clock
        while clock[rules.END] < len(self.requests):
            self._on_progress(int(clock[rules.END]))
            clock[rules.PAUSE] = min(clock[rules.END] + length, len(self.requests))
            yield

    def run(self, loop: Callable[..., None], *arguments: Any) -> None:
        """Call `loop(state, *arguments)`, which serves slots while `rules.next_slot` gives any."""
        arguments = self.state, *arguments
        is_long = len(self.training.requests) + len(self.requests) > _MOST_UNCOMPILED_REQUESTS
        # A crowd is one of hundreds.
        if is_long or self.training.drawn_from:
            loop = compiled(loop)
        else:
            arguments = tuple(map(for_python, arguments))
        for _ in self.stretches():
            loop(*arguments)


BuiltInPolicy = Callable[[Simulator], object]


def simulate(
    policy: BuiltInPolicy, training: Training, requests: Requests, on_progress: Callable[[int], object] = id
) -> Trace:
    """A request that the policy does not serve takes route 4."""
    policy(simulator := Simulator(training, requests, on_progress))
    routes = simulator.state.route
    routes[routes == rules.OPEN] = EDGE_COMPUTED
    return Trace(training.scenario, requests, routes)

"""The simulator as a user's own policy sees it: the same `rules`, with an error for a broken one."""

import copy
import functools
from collections.abc import Callable, Iterator
from typing import Literal

from mecdash.model.errors import InputError, quoted
from mecdash.model.plan import EDGE_COMPUTED, INPUT_DOWNLOADED
from mecdash.traffic import rules
from mecdash.traffic.kernels import for_python
from mecdash.traffic.simulator import Simulator

Item = Literal["output", "input"]

_ITEMS = {"output": rules.OUTPUT, "input": rules.INPUT}
_REQUESTS_AT_ONCE = 20_000
_OBSTACLES = {
    rules.NOT_ASKING: "it has no open request in this slot",
    rules.NO_SUCH_ROUTE: "routes are 1, 2, 3 and 4",
    rules.NO_OUTPUT: "it lacks the output",
    rules.NO_INPUT: "it lacks the input",
    rules.TOO_SLOW: "it would miss the deadline",
    rules.NO_ENERGY: "it lacks the energy",
    rules.NOT_RECEIVED: "it has not just received it",
    rules.NO_ROOM: "it has no room; drop something first",
}


class Simulation:
    """What a traffic policy is given. The policy fills the caches, then serves `slots()` as they come.

    `scenario` has the popularities of the learning part, and `past` its requests, as the arrays `slot`,
    `device` and `task`. Devices and tasks are indices. Whatever breaks a rule raises InputError, and a
    request that is not served takes route 4. The carrier is `usable_hz`, `layers` and `multicast`; its width
    is infinite in `compare`. Every `lifetime` slots, unless that is None, all caches become empty.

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

    def __init__(self, simulator: Simulator) -> None:
        training = simulator.training
        self.scenario, self.seed = training.scenario, training.planner.seed
        # Copies, so that a policy that writes to them changes nothing for the next one.
        self.past = copy.deepcopy(training.requests)
        self.plan = functools.cache(lambda: training.plan().copy())
        self.slot = -1
        """The current slot, counted from the first scored one. Before that, caches are filled for free."""
        cell = training.cell
        self.usable_hz, self.layers, self.multicast = cell.usable_hz, cell.layers, bool(cell.multicast)
        self.lifetime = cell.lifetime or None
        self._efficiency = for_python(simulator.requests.efficiency_in(self.scenario))
        self._kept: set[tuple[int, int]] = set()
        """Where content is renewed: each (device, item) that the policy has kept and not dropped."""
        self._state: rules.State = for_python(simulator.state)
        self._stretches = simulator.stretches(_REQUESTS_AT_ONCE)
        self._devices, self._tasks = self.scenario.popularity.shape

    def slots(self) -> Iterator[list[tuple[int, int]]]:
        """The requests of each slot that has any, as (device, task)."""
        state, clock = self._state, self._state.clock
        while rules.next_slot(state) or any(rules.next_slot(state) for _ in self._stretches):
            self.slot, now = clock[rules.ELAPSED] - 1, slice(clock[rules.FIRST], clock[rules.END])
            yield list(zip(state.device[now], state.task[now], strict=True))

    def holds(self, device: int, task: int, item: Item) -> bool:
        """Whether the device's cache has the task's "output" or "input"."""
        return 0 <= task < self._tasks and rules.holds(self._state, device, 2 * task + _ITEMS[item])

    def fits(self, device: int, task: int, item: Item) -> bool:
        """Whether the cache has room for it as well."""
        return rules.fits(self._state, device, 2 * task + _ITEMS[item])

    def energy_left_j(self, device: int) -> float:
        """After j slots a device may have spent j times its budget."""
        return rules.energy_left_j(self._state, device)

    def efficiency(self, device: int) -> float:
        """The channel of the device's latest request in bit/s/Hz, or before any its usual one."""
        request = self._state.latest[device]
        return self._efficiency[request] if request >= 0 else self.scenario.spectral_efficiency.item(device)

    def allows(self, device: int, route: int) -> bool:
        """Whether the device's request in this slot can take the route."""
        return 0 <= device < self._devices and not rules.obstacle(self._state, device, route)

    def serve(self, device: int, route: int) -> None:
        """Serve the device's request in this slot by route 1, 2, 3 or 4."""
        self._check(device)
        refusal = rules.serve(self._state, device, int(route) if route in (1, 2, 3, 4) else 0)
        if refusal and not self._refreshes(device, refusal):
            raise self._broken(device, f"take route {route}", refusal)

    def keep(self, device: int, task: int, item: Item) -> None:
        """Cache the output that the device has just served, or the input that it has just downloaded."""
        self._check(device, task)
        if refusal := rules.keep(self._state, device, 2 * task + _ITEMS[item]):
            raise self._broken(device, f"keep the {item}", refusal)
        if self.lifetime:
            self._kept.add((device, 2 * task + _ITEMS[item]))

    def drop(self, device: int, task: int, item: Item) -> None:
        """Remove it from the cache, if it is there."""
        if 0 <= task < self._tasks:
            rules.drop(self._state, device, 2 * task + _ITEMS[item])
            self._kept.discard((device, 2 * task + _ITEMS[item]))

    def _refreshes(self, device: int, refusal: int) -> bool:
        """If the policy counted on an item that has since been renewed, download it again and keep it.

        So a policy that tracks its caches by itself, and knows nothing of lifetimes, still works.
        """
        state, is_input = self._state, refusal == rules.NO_INPUT
        item = 2 * state.task[state.latest[device]] + is_input
        if refusal not in (rules.NO_OUTPUT, rules.NO_INPUT) or (device, item) not in self._kept:
            return False
        if not is_input or rules.serve(state, device, INPUT_DOWNLOADED):
            rules.serve(state, device, EDGE_COMPUTED)
        rules.keep(state, device, item)
        return True

    def _check(self, device: int, task: int = 0) -> None:
        if not (0 <= device < self._devices and 0 <= task < self._tasks):
            raise InputError("devices and tasks are indices into the scenario, counted from 0")

    def _broken(self, device: int, action: str, refusal: int) -> InputError:
        when = f"in scored slot {self.slot}" if self.slot >= 0 else "before the first slot"
        name = quoted(self.scenario.device_names[device])
        return InputError(f"{when}, device {name} cannot {action}: {_OBSTACLES[refusal]}")


Policy = Callable[[Simulation], object]

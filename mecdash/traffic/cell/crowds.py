"""Random crowds of any size: drawn from a scenario's devices, or subsets of a log's."""

import dataclasses
from typing import NamedTuple, Protocol

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.limits import MAX_DEVICES, MAX_PAIRS
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests

WARM_UP_SLOTS, SCORED_SLOTS = 200, 1_000


class Effort(NamedTuple):
    """How much is simulated for one size of crowd. The first limit that is reached holds."""

    members: int
    crowds: int


FULL, ROUGH = Effort(3_000, 200), Effort(240, 16)


class Crowd(NamedTuple):
    originals: Ints
    """The scenario's device that each member is like."""
    past: Requests
    scored: Requests
    efficiency: Floats | None
    """Each member's channel, if it is not its original's."""
    fading: Floats | None
    """A standard normal draw for each scored request."""


class Crowds(Protocol):
    largest: int

    def count(self, size: int) -> int:
        """How many crowds of this size there are."""

    def crowd(self, size: int, number: int) -> Crowd:
        """The same at every call."""


class DrawnCrowds:
    """One long row of members is drawn once, and cut into crowds. So all policies meet the same requests."""

    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        effort: Effort,
        samples: Floats | None,
        fades: bool,
        repeat_chance: float,
    ) -> None:
        """Each member takes one of the channels' `samples`, if there are any."""
        self.largest, self._effort = min(MAX_DEVICES, MAX_PAIRS // scenario.tasks, effort.members), effort
        members, slots = effort.members, WARM_UP_SLOTS + SCORED_SLOTS
        who, what, repeats, channel, fading = np.random.default_rng(seed).spawn(5)
        self._originals = _evenly(np.arange(scenario.devices), members, who)
        self._efficiency = None if samples is None else _evenly(samples, members, channel)
        self._fading = fading.standard_normal((members, SCORED_SLOTS)) if fades else None
        asked, thresholds = np.empty((members, slots), np.int32), scenario.popularity.cumsum(axis=1)
        for member, original in enumerate(self._originals):
            asked[member] = np.searchsorted(thresholds[original], what.random(slots), side="right")
            if repeat_chance:
                is_fresh = repeats.random(slots) >= repeat_chance
                asked[member] = asked[member, np.maximum.accumulate(np.arange(slots) * is_fresh)]
        self._asked, self._idle = asked, scenario.tasks

    def count(self, size: int) -> int:
        return min(self._effort.members // size, self._effort.crowds)

    def crowd(self, size: int, number: int) -> Crowd:
        members = slice(number * size, (number + 1) * size)
        past, scored = (
            self._requests(members, 0, WARM_UP_SLOTS),
            self._requests(members, WARM_UP_SLOTS, SCORED_SLOTS),
        )
        return Crowd(
            self._originals[members],
            past,
            scored,
            None if self._efficiency is None else self._efficiency[members],
            None if self._fading is None else self._fading[members][scored.device, scored.slot],
        )

    def _requests(self, members: slice, first: int, slots: int) -> Requests:
        asked = self._asked[members, first : first + slots]
        slot, member = np.repeat(np.arange(slots), len(asked)), np.tile(np.arange(len(asked)), slots)
        requests = Requests(
            slots, slot, member, asked.T.astype(np.int64, order="C").ravel(), first_slot=first
        )
        return requests if asked.max() < self._idle else requests.only(requests.task != self._idle)


def _evenly(values: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Draw each value about equally often, in random order. That is less noisy than independent draws."""
    return rng.permutation(np.resize(rng.permutation(values), count))


class LoggedCrowds:
    """The whole log is the largest crowd, and smaller ones are random subsets of its devices."""

    def __init__(
        self,
        scenario: Scenario,
        past: Requests,
        scored: Requests,
        seed: int,
        effort: Effort,
        samples: Floats | None,
        fades: bool,
    ) -> None:
        devices, (channel, fading) = scenario.devices, np.random.default_rng(seed).spawn(2)
        self._whole = Crowd(
            np.arange(devices),
            past,
            scored,
            None if samples is None else channel.choice(samples, devices),
            fading.standard_normal(len(scored)) if fades else None,
        )
        self._logged, self._seed, self._effort = np.union1d(past.device, scored.device), seed, effort
        self.largest = len(self._logged)

    def count(self, size: int) -> int:
        if size == self.largest:
            return 1
        # About as many requests as drawn crowds have.
        requests = (len(self._whole.past) + len(self._whole.scored)) * size / self.largest
        return int(np.clip(self._effort.members * SCORED_SLOTS / requests, 3, self._effort.crowds))

    def crowd(self, size: int, number: int) -> Crowd:
        if size == self.largest:
            return self._whole
        members = np.sort(np.random.default_rng([self._seed, 1, number]).permutation(self._logged)[:size])
        whole, index = self._whole, np.full(len(self._whole.originals), -1)
        index[members] = np.arange(len(members))
        past, scored = (
            dataclasses.replace(each, device=index[each.device]) for each in (whole.past, whole.scored)
        )
        return Crowd(
            members,
            past.only(past.device >= 0),
            scored.only(scored.device >= 0),
            None if whole.efficiency is None else whole.efficiency[members],
            None if whole.fading is None else whole.fading[scored.device >= 0],
        )

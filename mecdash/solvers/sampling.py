"""Problem 3's sampled slots, kept as multicast groups: who asks for the same task in the same slot."""

import dataclasses
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario

MAX_DRAWS = 5_000_000


@dataclasses.dataclass(frozen=True)
class Groups:
    """Each distinct (task, requesters) of the sample, once. A member is one requester in one group."""

    task: Ints
    frequency: Floats
    """The share of slots in which the group occurs."""
    starts: Ints
    """Group g's members are `starts[g]` to `starts[g + 1]`."""
    member_device: Ints

    @cached_property
    def member_group(self) -> Ints:
        return np.repeat(np.arange(len(self.task)), np.diff(self.starts))

    @cached_property
    def member_pair(self) -> tuple[Ints, Ints]:
        """Indexes a (K, F) array by member."""
        return self.member_device, self.task[self.member_group]

    def largest(self, by_member: Floats) -> Floats:
        """Each group's maximum."""
        return np.maximum.reduceat(by_member, self.starts[:-1])

    def largest_other(self, by_member: Floats) -> Floats:
        """For each member, the maximum over the rest of its group, or 0."""
        top = self.largest(by_member)[self.member_group]
        is_top = by_member == top
        is_sole_top = is_top & (np.bincount(self.member_group, is_top) == 1)[self.member_group]
        return np.where(is_sole_top, self.largest(np.where(is_top, 0.0, by_member))[self.member_group], top)


def draw_requests(scenario: Scenario, samples: int, seed: int) -> Ints:
    """Shape (N, K): the task that each device asks for in each slot, or F for none.

    The draw is a Latin hypercube. Every slot follows the model's distribution, but each device's counts
    stay within two of N·P, which removes most of the sampling noise.
    """
    if samples * scenario.devices > MAX_DRAWS:
        raise InputError(
            f"{samples:,} samples of {scenario.devices:,} devices is past the limit of {MAX_DRAWS:,} "
            f"requests; use at most {MAX_DRAWS // scenario.devices:,} samples"
        )
    rng = np.random.default_rng(seed)
    return np.column_stack(
        [
            np.searchsorted(row.cumsum(), (rng.permutation(samples) + rng.random(samples)) / samples, "right")
            for row in scenario.popularity
        ]
    )


def multicast_groups(requests: Ints, tasks: int, should_stop: Callable[[], bool] = lambda: False) -> Groups:
    """The groups of the slots in `requests`; if told to stop, of those read so far."""
    counts: Counter[tuple[int, ...]] = Counter()
    slots = 0
    for slots, row in enumerate(requests, start=1):
        askers: dict[int, list[int]] = {}
        for device, task in enumerate(row.tolist()):
            if task < tasks:
                askers.setdefault(task, [task]).append(device)
        counts.update(map(tuple, askers.values()))
        if slots % 64 == 0 and should_stop():
            break
    return Groups(
        task=np.array([key[0] for key in counts], dtype=np.int64),
        frequency=np.array(list(counts.values()), dtype=float) / slots,
        starts=np.cumsum([0, *(len(key) - 1 for key in counts)]),
        member_device=np.array([device for key in counts for device in key[1:]], dtype=np.int64),
    )

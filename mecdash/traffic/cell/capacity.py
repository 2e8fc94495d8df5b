"""How many devices fit one carrier under each policy, and what to change if too few do."""

import contextlib
import dataclasses
import functools
import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple

from mecdash.jobs import background
from mecdash.jobs.cores import usable_threads
from mecdash.model.arrays import Floats
from mecdash.model.cell import Cell
from mecdash.model.channels import LEAST_EFFICIENCY, MOST_EFFICIENCY
from mecdash.model.errors import InputError, quoted
from mecdash.model.slots import Requests
from mecdash.solvers.interim.handover import plan_without_compiling
from mecdash.traffic.cell.crowds import FULL, ROUGH, Crowds, DrawnCrowds, Effort, LoggedCrowds
from mecdash.traffic.cell.first_run import compile_elsewhere
from mecdash.traffic.cell.remedies import RESOURCES, Remedy, remedy
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.policies import (
    CARRIER_AWARE,
    EDGE_ONLY,
    IN_A_CELL,
    LRU,
    LRU_COMPUTE,
    PLAN,
    UNICAST,
    name_of,
    policies,
)
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Training

USUAL_POLICIES = tuple(each.name for each in (UNICAST, EDGE_ONLY, LRU, LRU_COMPUTE, PLAN, CARRIER_AWARE))
"""Simplest first. They are compiled; any other is so much slower that it is tried on fewer crowds."""


@dataclasses.dataclass(frozen=True, eq=False)
class Question:
    training: Training
    """With the cell. Without a log, it has the true popularities and no requests."""
    scored: Requests | None = None
    """The log's scored part."""
    devices: int | None = None
    """The crowd asked about; by default the scenario's devices, or the log's."""
    policies: Sequence[str | Policy] = USUAL_POLICIES
    samples: Floats | None = None
    """Measured channels, of which each member takes one."""
    repeat_chance: float = 0.0
    effort: Effort = FULL

    def crowds(self, effort: Effort) -> Crowds:
        known, seed = self.training, self.training.planner.seed
        fades = known.cell.fading_db > 0
        if self.scored is None:
            return DrawnCrowds(known.scenario, seed, effort, self.samples, fades, self.repeat_chance)
        return LoggedCrowds(known.scenario, known.requests, self.scored, seed, effort, self.samples, fades)


class PolicyCapacity(NamedTuple):
    on_time: float
    """This and the next are for the crowd asked about."""
    satisfied: float
    capacity: int
    at_least: bool
    """The largest crowd that could be tried still fits."""
    curve: dict[int, float]
    """The satisfied share of each size that was tried."""


@dataclasses.dataclass(frozen=True)
class Capacities:
    cell: Cell
    devices: int
    is_logged: bool
    any_number_fits: bool
    """One multicast of every task fits the carrier at once, even on the worst channel."""
    policies: dict[str, PolicyCapacity] = dataclasses.field(default_factory=dict)
    remedies: tuple[Remedy, ...] = ()
    """For the policy `remedied`."""
    is_whole: bool = False

    @property
    def recommended(self) -> str:
        """The most devices, then the most satisfied to a per cent. Of equals, the simplest."""
        ranks = {name: (each.capacity, round(each.satisfied, 2)) for name, each in self.policies.items()}
        return max(ranks, key=ranks.__getitem__)

    @property
    def remedied(self) -> str:
        """The recommended policy, or ours if that one would leave more cache or energy unused."""
        ignores_one = self.recommended in (UNICAST.name, EDGE_ONLY.name, LRU.name)
        return CARRIER_AWARE.name if ignores_one and CARRIER_AWARE.name in self.policies else self.recommended

    @property
    def fits(self) -> bool:
        return self.devices <= self.policies[self.recommended].capacity


def find_capacities(
    question: Question, on_progress: Callable[[Capacities], object] = id, *, with_remedies: bool = True
) -> tuple[Capacities, dict[str, Trials]]:
    """`on_progress` gets the answer so far whenever it has grown. The trials can run further crowds."""
    crowds_for, given_up = functools.cache(question.crowds), threading.Event()
    planner, cell = question.training.planner, question.training.cell
    cancelled = planner.cancelled or given_up.is_set
    planner = dataclasses.replace(planner, cancelled=lambda: given_up.is_set() or cancelled())
    training, trials = dataclasses.replace(question.training, planner=planner), {}
    crowds = crowds_for(question.effort)
    devices = question.devices or (training.scenario.devices if question.scored is None else crowds.largest)
    for policy in _checked(question.policies):
        fewer = ROUGH._replace(members=max(ROUGH.members, devices))
        trials[name_of(policy)] = Trials(
            policy, training, crowds if policy in USUAL_POLICIES else crowds_for(fewer)
        )
    if devices > crowds.largest:
        raise InputError(
            f"a crowd of {devices:,} is past the limit of {crowds.largest:,} devices "
            f"for a scenario of {training.scenario.tasks:,} tasks"
        )
    found = Capacities(cell, devices, question.scored is not None, _any_number_fits(question))
    compiling = compile_elsewhere() if CARRIER_AWARE.name in trials and usable_threads() > 1 else None

    def search(name: str) -> PolicyCapacity:
        if compiling and name == CARRIER_AWARE.name:
            background.wait(compiling, math.inf, planner.check_cancelled)
        return _capacity(trials[name], devices)

    with contextlib.ExitStack() as stack:
        if PLAN.name in trials and training.known_plan is None:
            training.known_plan = stack.enter_context(plan_without_compiling(training.scenario, planner))
        # The kernels release the interpreter's lock, so threads fill the cores.
        pool = stack.enter_context(ThreadPoolExecutor(usable_threads()))
        try:
            # The solver and our policy take longest, so they start first.
            jobs = {pool.submit(search, name): name for name in reversed(trials)}
            for job in as_completed(jobs):
                done = found.policies | {jobs[job]: job.result()}
                found = dataclasses.replace(
                    found, policies={name: done[name] for name in trials if name in done}
                )
                on_progress(found)
            if with_remedies and not found.fits:
                least = functools.partial(remedy, trials=trials[found.remedied], devices=devices)
                for each in pool.map(least, RESOURCES):
                    on_progress(found := dataclasses.replace(found, remedies=(*found.remedies, each)))
        except BaseException:
            given_up.set()  # Otherwise the pool would wait for the other searches to finish.
            raise
    return dataclasses.replace(found, is_whole=True), trials


def _capacity(trials: Trials, devices: int) -> PolicyCapacity:
    capacity, shares = trials.capacity(devices), trials.shares(devices)
    curve = {size: trials.tried[size].satisfied for size in sorted(trials.tried)}
    return PolicyCapacity(
        shares.on_time, shares.satisfied, capacity, capacity == trials.crowds.largest, curve
    )


def _checked(asked: Sequence[str | Policy]) -> list[str | Policy]:
    """Each once, the built-in ones from the simplest."""
    known, unique = (
        list(dict.fromkeys([*USUAL_POLICIES, *IN_A_CELL, *policies()])),
        list(dict.fromkeys(asked)),
    )
    for name in (name for name in unique if isinstance(name, str) and name not in known):
        raise InputError(f"there is no policy {quoted(name)}; choose from {', '.join(known)}")
    names = list(map(name_of, unique))
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"two policies are called {quoted(name)}; give each function a name of its own")
    return sorted(unique, key=lambda each: known.index(each) if each in known else len(known))


def _any_number_fits(question: Question) -> bool:
    scenario, cell = question.training.scenario, question.training.cell
    channels = scenario.spectral_efficiency if question.samples is None else question.samples
    worst = LEAST_EFFICIENCY if cell.fading_db else min(channels.min(), MOST_EFFICIENCY)
    need_hz = scenario.output_rate_bps[scenario.popularity.any(axis=0)].sum() / worst
    return bool(cell.multicast and question.scored is None and need_hz <= cell.usable_hz)

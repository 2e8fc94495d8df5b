"""Every traffic policy by name, simplest first."""

import dataclasses
import pkgutil
from collections.abc import Callable
from typing import NamedTuple

from mecdash.jobs import background
from mecdash.model.errors import InputError, quoted
from mecdash.model.slots import Requests
from mecdash.solvers.entry_points import blamed, entry_points
from mecdash.solvers.method import MethodError
from mecdash.solvers.planner import Planner
from mecdash.traffic.simulation import Policy, Simulation
from mecdash.traffic.simulator import Served, Trace, Training, simulate

_INSTALLED_LIMIT_S, _INSTALLED_LIMIT_S_PER_REQUEST = 60.0, 3e-4


class PolicyEntry(NamedTuple):
    name: str
    target: str
    summary: str
    series: int | None = None
    """Its colour in every chart."""
    is_slow: bool = False
    """It needs the solver or compiled code, so the others are shown first."""
    is_outside: bool = False


def _built_in(name: str, target: str, summary: str, series: int, *, is_slow: bool = False) -> PolicyEntry:
    return PolicyEntry(name, f"mecdash.traffic.{target}", summary, series, is_slow)


EDGE_ONLY = _built_in("edge-only", "simple:edge_only", "the server computes and sends everything", 6)
PLAN = _built_in("plan", "simple:plan", "the solver's fixed plan, while the energy lasts", 1, is_slow=True)
LRU = _built_in("lru", "simple:lru", "keep the outputs used last", 4)
LRU_COMPUTE = _built_in(
    "lru-compute", "simple:lru_compute", "keep the outputs used last, and compute what is missing", 2
)
ADAPTIVE = _built_in(
    "adaptive",
    "adaptive:adaptive",
    "forecast each device's next request, and cache and compute for it",
    0,
    is_slow=True,
)
UNICAST = _built_in("unicast", "simple:edge_only", "the server sends everything to each device alone", 5)
CARRIER_AWARE = _built_in(
    "carrier-aware",
    "cell.carrier_aware:carrier_aware",
    "keep popular inputs and outputs, and compute only while a slot overflows",
    3,
    is_slow=True,
)
IN_A_CELL = {entry.name: entry for entry in (UNICAST, CARRIER_AWARE)}
"""Those that make sense only with a carrier."""
BUILT_IN = {entry.name: entry for entry in (EDGE_ONLY, PLAN, LRU, LRU_COMPUTE, ADAPTIVE)}


def policies() -> dict[str, PolicyEntry]:
    """The built-in policies, then those of installed packages."""
    return BUILT_IN | {
        name: PolicyEntry(name, target, f"from the package {package}", is_slow=True, is_outside=True)
        for name, (target, package) in entry_points("mecdash.policies").items()
        if name not in BUILT_IN | IN_A_CELL
    }


def simulate_policy(
    policy: str | Policy, training: Training, requests: Requests, on_progress: Callable[[int], object] = id
) -> Trace:
    """`simulate` for a name or a user's function. An installed policy runs in a worker, with a time limit."""
    if not isinstance(policy, str):
        with blamed(f"policy {name_of(policy)} failed"):
            return simulate(lambda simulator: policy(Simulation(simulator)), training, requests)
    if (entry := BUILT_IN.get(policy) or IN_A_CELL.get(policy) or policies().get(policy)) is None:
        raise InputError(f"there is no policy {quoted(policy)}; choose from {', '.join(policies())}")
    if not entry.is_outside:
        return simulate(pkgutil.resolve_name(entry.target), training, requests, on_progress)
    planner = Planner(time_limit_s=training.planner.time_limit_s, seed=training.planner.seed)
    limit_s = _INSTALLED_LIMIT_S + _INSTALLED_LIMIT_S_PER_REQUEST * (len(training.requests) + len(requests))
    # A plan is solved only if the policy asks for it, and callbacks cannot be sent to a worker.
    whole = training.drawn_from and (
        dataclasses.replace(training.drawn_from[0], planner=planner),
        training.drawn_from[1],
    )
    alone = dataclasses.replace(training, planner=planner, drawn_from=whole)
    job = background.submit(_serve_installed, entry, alone, requests)
    if background.wait(job, limit_s, lambda: on_progress(job.progress or 0)).state == "done":
        return job.value
    if job.state == "failed" and job.error:
        raise job.error
    raise MethodError(
        f"policy {policy} " + ("crashed" if job.state == "lost" else f"did not end within {limit_s:.0f} s")
    )


def serve(
    policy: str | Policy, training: Training, requests: Requests, on_progress: Callable[[int], object] = id
) -> Served:
    return simulate_policy(policy, training, requests, on_progress).load()


def name_of(policy: str | Policy) -> str:
    return policy if isinstance(policy, str) else getattr(policy, "__name__", type(policy).__name__)


def _serve_installed(
    entry: PolicyEntry,
    training: Training,
    requests: Requests,
    *,
    report: Callable[[int], None],
    cancelled: object,
) -> Trace:
    with blamed(f"policy {entry.name} failed"):
        policy = pkgutil.resolve_name(entry.target)
        return simulate(lambda simulator: policy(Simulation(simulator)), training, requests, report)

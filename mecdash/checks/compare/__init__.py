"""What should devices do? Every policy learns from the first part of a log and is scored on the rest."""

import dataclasses
import math
from collections.abc import Sequence

from mecdash.charts.plan import default_parameters
from mecdash.checks.check import CARRIERS, FIT, LIFETIME, TRACE, Check, Inputs, Progress
from mecdash.checks.compare.comparison import MOST_BOUNDED_REQUESTS, Comparison
from mecdash.checks.traces import write_trace
from mecdash.files.atomic import writable_folder
from mecdash.files.logs.matching import lopsided_split, split_log
from mecdash.jobs import background
from mecdash.model.cell import NO_CARRIER
from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests
from mecdash.solvers.method import MethodError
from mecdash.solvers.result import exceeds, report_fault
from mecdash.traffic.policies import BUILT_IN, name_of, policies, serve
from mecdash.traffic.repetition import repeat_shares
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Trace, Training

_MOST_PREVIEWED_REQUESTS, _MOST_PREVIEWED_PAIRS = 20_000, 500_000
_LAGS = 10


def _begin(
    inputs: Inputs, fit: float, carriers_hz: Sequence[float], lifetime: str | int | None
) -> tuple[Comparison, Training]:
    """A comparison with no policy in it yet, and what the policies may know."""
    scenario, log = inputs.scenario, inputs.log
    assert log
    requests, left_out = inputs.matched
    seen, unseen = split_log(log.name, requests, fit)
    cell = dataclasses.replace(NO_CARRIER, lifetime=inputs.cell_with({"lifetime": lifetime}).lifetime)
    found = Comparison(
        scenario,
        unseen,
        seen.slots,
        lopsided_split(seen, unseen),
        cell.lifetime,
        carriers_hz,
        default_parameters(scenario),
        *repeat_shares(requests, _LAGS),
        left_out,
        inputs.planner.seed,
        has_lead=inputs.use == "command",
    )
    return found, Training.of(scenario, seen, dataclasses.replace(inputs.planner, on_solved=None), cell)


def _baselines(
    inputs: Inputs, fit: float, carriers_hz: Sequence[float], lifetime: str | None, trace: None
) -> Comparison | None:
    assert inputs.log
    if (
        len(inputs.log.requests) > _MOST_PREVIEWED_REQUESTS
        or inputs.scenario.popularity.size > _MOST_PREVIEWED_PAIRS
    ):
        return None
    found, known = _begin(inputs, fit, carriers_hz, lifetime)
    quick = (name for name, entry in BUILT_IN.items() if not entry.is_slow)
    return dataclasses.replace(found, served={name: serve(name, known, found.unseen) for name in quick})


def run(
    inputs: Inputs,
    fit: float,
    carriers_hz: Sequence[float],
    lifetime: str | int | None,
    trace: str | None,
    own: Sequence[Policy] = (),
) -> Comparison:
    folder = None if trace is None else writable_folder(trace)
    found, known = _begin(inputs, fit, carriers_hz, lifetime)
    scenario, planner, unseen, entries = inputs.scenario, inputs.planner, found.unseen, policies()
    earlier = inputs.earlier
    if (
        earlier
        and earlier.is_whole
        and (earlier.unseen.slots, earlier.lifetime) == (unseen.slots, found.lifetime)
    ):
        return dataclasses.replace(earlier, carriers_hz=carriers_hz)
    names = [*entries, *map(name_of, own)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two policies are called {quoted(twice[0])}; give each function a name of its own")
    in_turn: list[str | Policy] = [*sorted(entries, key=lambda name: entries[name].is_slow), *own]
    total = len(names) * len(unseen)

    def tell(served: int = 0) -> None:
        planner.check_cancelled()
        done = len(found.served) * len(unseen) + served
        # The answer so far is large, so it is sent only when it has grown.
        inputs.report(
            Progress(done, total, "requests served", found if found.served and not served else None)
        )

    # The clairvoyant bound is computed in another process while the policies run.
    is_short = len(unseen) <= MOST_BOUNDED_REQUESTS
    bound = background.submit(_bound_hz, scenario, unseen, found.lifetime) if is_short else None
    try:
        for policy in in_turn:
            tell()
            try:
                served = found.served | {name_of(policy): serve(policy, known, unseen, tell)}
            except MethodError as error:
                if not (isinstance(policy, str) and entries[policy].is_outside):
                    raise
                found = dataclasses.replace(found, warnings=[*found.warnings, f"Left out: {error}."])
            else:
                found = dataclasses.replace(
                    found, served={name: served[name] for name in names if name in served}
                )
        tell()
        bound_hz = background.wait(bound, math.inf, planner.check_cancelled).value if bound else None
    finally:
        if bound:
            bound.cancel()
    faults = [f"The bound could not be found. {bound.error}"] if bound and bound.error else []
    if bound_hz and exceeds(bound_hz, found.best.mean_hz, 0.0):
        faults, bound_hz = [report_fault("the clairvoyant bound", bound_hz, found.best.mean_hz)], None
    found = dataclasses.replace(found, bound_hz=bound_hz, warnings=[*found.warnings, *faults], is_whole=True)
    if folder:
        for name, load in found.served.items():
            write_trace(folder, name, Trace(scenario, unseen, load.routes))
    return found


def _bound_hz(
    scenario: Scenario, requests: Requests, lifetime: int, *, report: object, cancelled: object
) -> float:
    from mecdash.traffic.bound import clairvoyant_bound_hz

    return clairvoyant_bound_hz(scenario, requests, lifetime)


CHECK = Check(
    "compare",
    "What should devices do?",
    run,
    command="score every policy on a log's unseen part, and recommend one",
    fields=(FIT, CARRIERS, LIFETIME, TRACE),
    log="needed",
    in_report=True,
    preview=_baselines,
)

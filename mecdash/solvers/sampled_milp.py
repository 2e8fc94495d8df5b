"""Problem 3: the mean cost of N sampled slots, minimised as a MILP. It proves nothing about the true mean."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.solvers.budgets import BOUND_BUDGET
from mecdash.solvers.choices import Choices, route_choices
from mecdash.solvers.highs import Milp, minimise
from mecdash.solvers.options import USUAL_SAMPLES
from mecdash.solvers.rounding import as_weights, rounded, starting_routes
from mecdash.solvers.run import Run
from mecdash.solvers.sampling import Groups, draw_requests, multicast_groups

_SCALED_MEC = 1e4
_MAX_MEMBER_PAIRS = 5_000_000

# A finer gap would be lost in the sampling error.
_SAMPLE_GAP = 2e-3


def solve_sampled(run: Run, samples: int = USUAL_SAMPLES) -> None:
    scenario = run.scenario
    requests = draw_requests(scenario, samples, run.seed)
    groups = multicast_groups(requests, scenario.tasks, run.should_stop)
    choices = route_choices(scenario)
    start = starting_routes(run, choices)
    if len(groups.task) == 0 or run.should_stop():
        return
    unit_hz = run.mec_hz / _SCALED_MEC
    milp = _compiled(_model(scenario, choices, groups, unit_hz))

    latest = start

    def take_solution(solution: Floats, objective: float) -> None:
        nonlocal latest
        latest = rounded(choices, np.rint(solution[milp.whole]).reshape(choices.usable.shape))
        if (latest != start).any():
            run.offer(latest)
        best = {"bandwidth_hz": run.bandwidth_hz} if run.bandwidth_hz < np.inf else {}
        run.record(objective_hz=objective * unit_hz, **best)

    minimise(milp, run, take_solution, start=as_weights(start).ravel(), mip_rel_gap=_SAMPLE_GAP)
    # The start counts as the answer only if the finished search found nothing better on the sample.
    if not run.should_stop():
        run.offer(latest)


def _model(scenario: Scenario, choices: Choices, groups: Groups, unit_hz: float) -> cp.Problem:
    """Each group pays for one input and one output transmission, (19) and (20)."""
    devices, tasks = scenario.popularity.shape
    picks = cp.Variable(devices * tasks * 4, boolean=True)
    inputs, outputs = (cp.Variable(len(groups.task), nonneg=True) for _ in range(2))
    by_device = cp.reshape(picks, (devices, tasks * 4), order="C")
    device, task = groups.member_pair
    group, route_1 = groups.member_group, 4 * (device * tasks + task)
    channel = scenario.hz_per_bps[device] * groups.frequency[group] / unit_hz
    downloads = choices.usable[device, task, 2]
    rate_bps = np.where(downloads, scenario.input_rate_bps[device, task], 0.0)
    constraints = [
        picks <= choices.usable.ravel(),
        cp.sum(cp.reshape(picks, (devices * tasks, 4), order="C"), axis=1) == 1,
        *(
            cp.sum(cp.multiply(share.reshape(devices, -1), by_device), axis=1) <= BOUND_BUDGET
            for share in (choices.cache_share, choices.energy_share)
        ),
        outputs[group] >= cp.multiply(channel * scenario.output_rate_bps[task], picks[route_1 + 3]),
        inputs[group] >= cp.multiply(channel * rate_bps, picks[route_1 + 2]),
    ]
    far, slow = _far_and_slow(groups, channel, rate_bps, downloads)
    if len(far):
        both = picks[route_1[far] + 2] + picks[route_1[slow] + 2] - 1
        constraints.append(inputs[group[far]] >= cp.multiply(channel[far] * rate_bps[slow], both))
    return cp.Problem(cp.Minimize(cp.sum(inputs + outputs)), constraints)


def _far_and_slow(groups: Groups, channel: Floats, rate_bps: Floats, downloads: Bools) -> tuple[Ints, Ints]:
    """Pairs in a group where one has the worse channel and the other the slower CPU, so both set the cost."""
    if (np.diff(groups.starts) ** 2).sum() > _MAX_MEMBER_PAIRS:
        raise InputError(
            f"solver sampled-milp would compare more than {_MAX_MEMBER_PAIRS:,} pairs of requests. "
            "Use fewer samples, or auto, which takes any scenario."
        )
    members = np.flatnonzero(downloads)
    shape = len(downloads), len(groups.task)
    belongs = sparse.csr_array((np.ones(len(members)), (members, groups.member_group[members])), shape=shape)
    far, slow = (belongs @ belongs.T).nonzero()
    crossed = (channel[far] > channel[slow]) & (rate_bps[slow] > rate_bps[far])
    return far[crossed], slow[crossed]


def _compiled(problem: cp.Problem) -> Milp:
    """cvxpy's standard form. Its own `solve` could neither report progress nor be cancelled."""
    data, _, _ = problem.get_problem_data(cp.SCIPY)
    whole = np.isin(np.arange(len(data["c"])), data["bool_vars_idx"])
    return Milp(
        cost=data["c"],
        matrix=sparse.csc_array(sparse.vstack([data["A"], data["G"]])),
        row_lower=np.concatenate([data["b"], np.full(len(data["h"]), -np.inf)]),
        row_upper=np.concatenate([data["b"], data["h"]]),
        upper=np.where(whole, 1.0, np.inf),
        whole=whole,
    )

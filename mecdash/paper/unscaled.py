"""The paper's Algorithm 1 as printed, with (24) in SI units and ρ = 10⁴: does it then avoid route 3?"""

import dataclasses

import numpy as np

from mecdash.model.evaluator import bandwidth_hz
from mecdash.model.plan import edge_only
from mecdash.model.setting import Setting
from mecdash.solvers.choices import route_choices
from mecdash.solvers.rounding import as_weights, rounded
from mecdash.solvers.run import Run
from mecdash.solvers.sampling import draw_requests, multicast_groups

_PRINTED_RHO = 1e4
_STEPS = 100


@dataclasses.dataclass(frozen=True)
class Unscaled:
    bandwidth_hz: float
    largest_download: float
    """The largest fractional x on route 3 at the end."""


def solve_unscaled(setting: Setting, samples: int, seed: int) -> Unscaled:
    """A fixed number of CCCP steps from edge-only, then plain rounding."""
    from mecdash.solvers.cccp.admm import AdmmStep
    from mecdash.solvers.cccp.problem import penalised_problem

    scenario = setting.unequal_scenario()
    groups = multicast_groups(draw_requests(scenario, samples, seed), scenario.tasks)
    scaled = penalised_problem(scenario, route_choices(scenario), groups)
    downloads = scaled.channel > 0
    problem = dataclasses.replace(
        scaled,
        channel=np.where(downloads, scenario.hz_per_bps[groups.member_device], 0.0),
        rate=np.where(downloads, scenario.input_rate_bps[groups.member_pair], 0.0),
        input_cost=groups.frequency / scaled.unit_hz,
        penalty=np.full(scaled.weight.shape, 1 / scaled.unit_hz),
    )
    step, x = AdmmStep(problem, Run(scenario, "cccp-admm"), gamma=1.0), as_weights(edge_only(scenario))
    for _ in range(_STEPS):
        x, _ = step(problem.linearised(x, _PRINTED_RHO), x)
    return Unscaled(bandwidth_hz(scenario, rounded(problem.choices, x)), float(x[:, :, 2].max()))

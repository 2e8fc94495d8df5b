"""Problem 6 on a sample, rescaled so that no quantity has a unit.

With a and b the largest channel cost and input rate of a group's route-3 members, it minimises

    Σ_groups input_cost·a·b + Σ_groups max(output_cost·x4) + ρ·Σ_pairs penalty·Σ_routes x(1 − x)

over fractional routes x, of shape (K, F, 4). Costs are shares of the edge-only bandwidth.
"""

import dataclasses

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.evaluator import mec_hz
from mecdash.model.scenario import Scenario
from mecdash.solvers.choices import Choices
from mecdash.solvers.sampling import Groups


@dataclasses.dataclass(frozen=True)
class Linearisation:
    """What Problem 7 keeps of the last iterate: the slopes of the two concave terms."""

    imbalance: Floats
    """a(t) − b(t), by group."""
    pull: Floats
    """ρ·penalty·(2x(t) − 1), shape (K, F, 4)."""


@dataclasses.dataclass(frozen=True)
class PenalisedProblem:
    groups: Groups
    choices: Choices
    unit_hz: float
    channel: Floats
    """By member: a ≥ channel·x3. Zero where route 3 is closed, as is `rate`."""
    rate: Floats
    """By member: b ≥ rate·x3."""
    input_cost: Floats
    """By group."""
    output_cost: Floats
    """By member."""
    weight: Floats
    """Shape (K, F): the sampled cost of serving the pair alone on route 4."""
    penalty: Floats
    """Shape (K, F): the factor on ρ, which is the pair's share of the edge-only cost.

    Unscaled, rare tasks would turn integer before popular ones move, and large groups would never move.
    """

    def maxima(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """(21)–(23) by group: a, b and the cost of the output."""
        asked, largest = x[self.groups.member_pair], self.groups.largest
        on_3, on_4 = asked[:, 2], asked[:, 3]
        return largest(self.channel * on_3), largest(self.rate * on_3), largest(self.output_cost * on_4)

    def added_costs(self, x: Floats) -> Floats:
        """Shape (K, F, 4): what each whole route adds to the sample's cost, with the other devices at `x`."""
        groups, costs = self.groups, np.zeros(x.shape)
        asked, others = x[groups.member_pair], groups.largest_other
        a, b = others(self.channel * asked[:, 2]), others(self.rate * asked[:, 2])
        inputs = np.maximum(a, self.channel) * np.maximum(b, self.rate) - a * b
        np.add.at(costs[:, :, 2], groups.member_pair, self.input_cost[groups.member_group] * inputs)
        outputs = self.output_cost - others(self.output_cost * asked[:, 3])
        np.add.at(costs[:, :, 3], groups.member_pair, outputs.clip(min=0))
        return costs

    def objective(self, x: Floats, rho: float) -> float:
        """The sampled cost plus the penalty on fractional routes: Problem 6's objective."""
        a, b, outputs = self.maxima(x)
        penalty = (self.penalty[:, :, None] * x * (1 - x)).sum()
        return float(self.input_cost @ (a * b) + outputs.sum() + rho * penalty)

    def linearised(self, x: Floats, rho: float) -> Linearisation:
        a, b, _ = self.maxima(x)
        return Linearisation(a - b, rho * self.penalty[:, :, None] * (2 * x - 1))


def penalised_problem(scenario: Scenario, choices: Choices, groups: Groups) -> PenalisedProblem:
    """Scales a and b to at most 1 in every group. In SI units they differ by 1e9, which freezes route 3."""
    device, task = groups.member_pair
    group, unit_hz = groups.member_group, mec_hz(scenario)
    downloads = choices.usable[device, task, 2]
    channel = np.where(downloads, scenario.hz_per_bps[device], 0.0)
    rate_bps = np.where(downloads, scenario.input_rate_bps[device, task], 0.0)
    top_channel, top_rate_bps = groups.largest(channel), groups.largest(rate_bps)
    output_cost = (
        groups.frequency[group] * scenario.hz_per_bps[device] * scenario.output_rate_bps[task] / unit_hz
    )
    weight, penalty = np.zeros((2, *scenario.popularity.shape))
    np.add.at(weight, (device, task), output_cost)
    shared = groups.largest(output_cost) / np.bincount(group, output_cost)
    np.add.at(penalty, (device, task), output_cost * shared[group])

    # The sample gives no reason to spend a budget on a pair that it never shows.
    usable = choices.usable.copy()
    usable[weight == 0, :3] = False
    return PenalisedProblem(
        groups=groups,
        choices=Choices(usable, choices.cache_share * usable, choices.energy_share * usable),
        unit_hz=unit_hz,
        channel=channel / np.where(downloads, top_channel[group], 1.0),
        rate=rate_bps / np.where(downloads, top_rate_bps[group], 1.0),
        input_cost=groups.frequency * top_channel * top_rate_bps / unit_hz,
        output_cost=output_cost,
        weight=weight,
        penalty=penalty,
    )

"""What do I need to buy? The least cache, energy or CPU speed that meets a bandwidth target."""

import dataclasses
import math
from typing import Any

from mecdash.charts.blocks import Blocks
from mecdash.checks import margins
from mecdash.checks.check import FIT, Check, Field, Inputs, Output, Progress
from mecdash.checks.replay import preview_slots
from mecdash.checks.size.measured import STATISTICS, Measured, least_measured
from mecdash.checks.size.search import size
from mecdash.checks.size.sizing import Sizing, rounded
from mecdash.files.logs.matching import split_log
from mecdash.files.saved.scenario_file import scenario_bytes
from mecdash.model.cell import NO_CARRIER
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import format_percent
from mecdash.traffic.policies import ADAPTIVE, policies, serve
from mecdash.traffic.replay import replay_drawn
from mecdash.traffic.simulator import Training


@dataclasses.dataclass(frozen=True)
class Purchase:
    scenario: Scenario
    sizing: Sizing | Measured
    more: margins.Margins
    share_above: float | None = None
    """Of a target that is met on average: the share of slots that need more."""

    def verdict(self) -> str:
        if not self.share_above:
            return self.sizing.verdict()
        slots = "those slots" if isinstance(self.sizing, Measured) else "slots drawn from the model"
        share = format_percent(self.share_above)
        return f"{self.sizing.verdict()} Yet {share} of {slots} need more than the target."

    def to_json(self) -> dict[str, Any]:
        more = list(map(dataclasses.asdict, self.more))
        return self.sizing.to_json() | {
            "verdict": self.verdict(),
            "share_above": self.share_above,
            "ten_percent_more": more,
        }

    def blocks(self) -> Blocks:
        return [self.verdict(), *(self.more.blocks() if self.more else ())]

    def advice(self) -> tuple[str, float, bool] | None:
        """The value as the verdict writes it."""
        found = self.sizing
        if not found.value or found.any_value:
            return None
        value = rounded(found.value, math.ceil, found.digits) if isinstance(found, Sizing) else found.value
        return found.resource, value, found.factor

    def scenario_file(self) -> bytes | None:
        found = self.sizing
        if found.value is None:
            return None
        return scenario_bytes(
            PARAMETERS[found.resource].varied(self.scenario, found.value, factor=found.factor)
        )


_PLANNED = "planned"


def run(
    inputs: Inputs,
    resource: str,
    target_hz: float,
    factor: bool,
    no_margins: bool,
    aim: str | None,
    traffic_policy: str | None,
    fit: float,
) -> Purchase:
    if inputs.log and aim != _PLANNED:
        found = Measured(resource, target_hz, factor, traffic_policy or ADAPTIVE.name, aim or "p95", {})
        return _measured(inputs, found, fit)
    if inputs.use == "command" and (aim in STATISTICS or traffic_policy):
        raise InputError(
            "--policy and a measured --aim go together, and need a request log after the scenario"
        )
    sizing = size(
        inputs.scenario,
        resource,
        target_hz,
        dataclasses.replace(inputs.planner, on_solved=None),
        factor=factor,
        report=lambda found: inputs.report(Progress(found.solves, known=found.range_so_far())),
    )
    inputs.planner.solves += sizing.solves
    # On a page the margins are a check of their own.
    has_margins = inputs.use == "command" and not no_margins
    more, share_above = margins.run(inputs) if has_margins else margins.Margins(), None
    if sizing.value is not None:
        sized = PARAMETERS[resource].varied(inputs.scenario, sizing.value, factor=factor)
        share_above = replay_drawn(sized, sizing.routes, preview_slots(sized)).share_above(target_hz)
    return Purchase(inputs.scenario, sizing, more, share_above)


def _measured(inputs: Inputs, found: Measured, fit: float) -> Purchase:
    assert inputs.log
    seen, unseen = split_log(inputs.log.name, inputs.matched[0], fit)
    planner = dataclasses.replace(inputs.planner, on_solved=None)
    cell, shares_above = dataclasses.replace(NO_CARRIER, lifetime=inputs.cell.lifetime), {}

    def measure_hz(scenario: Scenario) -> float:
        inputs.report(Progress(len(found.tried), unit="values tried", known=found.range_so_far()))
        training = Training.of(scenario, seen, planner, cell)
        load = serve(found.policy, training, unseen, lambda _: planner.check_cancelled())
        shares_above[load.mean_hz] = load.share_above(found.target_hz)
        return getattr(load, f"{found.aim}_hz")

    least_measured(found, inputs.scenario, measure_hz)
    is_met_on_average = found.aim == "mean" and found.value is not None
    share_above = shares_above[found.bandwidth_hz] if is_met_on_average else None
    return Purchase(inputs.scenario, found, margins.Margins(), share_above)


CHECK = Check(
    "size",
    "What do I need to buy?",
    run,
    command="find the least cache, energy or CPU that meets a target",
    lead="What is proved holds for the fixed plan. With a log, a measured aim sizes any policy instead.",
    fields=(
        Field(
            "resource",
            "Find the least",
            "choice",
            "what to size",
            required=True,
            flag="--for",
            choices=margins.RESOURCES,
        ),
        Field(
            "target_hz",
            "Target bandwidth",
            "hertz",
            "the bandwidth to meet, such as 400MHz",
            required=True,
            flag="--target",
            suggest=lambda plan: float(f"{0.8 * plan.bandwidth_hz:.2g}"),
        ),
        Field(
            "aim",
            "Aim",
            "choice",
            "with a log, what must meet the target (default: p95)",
            choices={_PLANNED: "Fixed plan's mean, proved"}
            | {key: f"Measured {label}" for key, label in STATISTICS.items()},
            needs_log=True,
        ),
        Field(
            "traffic_policy",
            "Policy, if measured",
            "choice",
            f"with a log, the policy to measure (default: {ADAPTIVE.name})",
            flag="--policy",
            choices={name: name for name in (ADAPTIVE.name, *policies())},
            needs_log=True,
        ),
        dataclasses.replace(FIT, on_page=False),
        Field(
            "factor",
            "Scale each device's own",
            "switch",
            "scale each device's own value instead of giving all the same",
            False,
        ),
        Field(
            "no_margins",
            "",
            "switch",
            "skip what 10 % more of each resource would save",
            False,
            on_page=False,
        ),
    ),
    log="optional",
    output=Output("Scenario with that value (JSON)", "sized.json", Purchase.scenario_file),
    button="Find",
    advice=Purchase.advice,
)

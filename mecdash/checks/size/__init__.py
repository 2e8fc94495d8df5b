"""What do I need to buy? The least cache, energy or CPU speed that meets a bandwidth target."""

import dataclasses
from typing import Any

from mecdash.charts.blocks import Blocks
from mecdash.checks import margins
from mecdash.checks.check import Check, Field, Inputs, Output
from mecdash.checks.size.search import Sizing, size
from mecdash.files.scenario_file import scenario_bytes
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS


@dataclasses.dataclass(frozen=True)
class Purchase:
    scenario: Scenario
    sizing: Sizing
    more: margins.Margins

    def to_json(self) -> dict[str, Any]:
        return self.sizing.to_json() | {"ten_percent_more": list(map(dataclasses.asdict, self.more))}

    def blocks(self) -> Blocks:
        return [self.sizing.verdict(), *(self.more.blocks() if self.more else ())]

    def scenario_file(self) -> bytes | None:
        found = self.sizing
        if found.value is None:
            return None
        return scenario_bytes(
            PARAMETERS[found.resource].varied(self.scenario, found.value, factor=found.factor)
        )


def run(inputs: Inputs, resource: str, target_hz: float, factor: bool, no_margins: bool) -> Purchase:
    sizing = size(inputs.scenario, resource, target_hz, inputs.planner, factor=factor)
    # On a page the margins are a check of their own.
    has_margins = inputs.use == "command" and not no_margins
    return Purchase(inputs.scenario, sizing, margins.run(inputs) if has_margins else margins.Margins())


CHECK = Check(
    "size",
    "What to buy",
    "What do I need to buy?",
    run,
    command="find the least cache, energy or CPU that meets a target",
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
    output=Output("Scenario with that value (JSON)", "sized.json", Purchase.scenario_file),
    button="Find",
)

"""What a little more of each resource would save."""

import dataclasses

from mecdash.charts.blocks import Blocks
from mecdash.charts.wording import change_text
from mecdash.checks.check import Check, Inputs
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import format_hz, format_percent

RESOURCES = {"cache": "cache", "energy": "energy", "cpu": "CPU speed"}
MORE = 0.1


@dataclasses.dataclass(frozen=True)
class Margin:
    """A saving is negative where more costs bandwidth, as a faster CPU can through its energy use."""

    resource: str
    now_hz: float
    bandwidth_hz: float
    saving_hz: float
    """The difference between the two plans that were found."""
    saving_range_hz: tuple[float, float] | None
    """Where the difference between the two optima is proved to lie."""

    def row(self) -> tuple[str, ...]:
        noun = RESOURCES[self.resource]
        share = format_percent(self.saving_hz / self.now_hz if self.now_hz else 0)
        proved = " to ".join(change_text(end, self.now_hz) for end in self.saving_range_hz or ())
        saving = f"{change_text(self.saving_hz, self.now_hz)} ({share})"
        label = noun[0].upper() + noun[1:]
        return label, format_hz(self.bandwidth_hz), saving, proved or "nothing is proved"


class Margins(list[Margin]):
    def blocks(self) -> Blocks:
        more = f"{100 * MORE:g} % more than you have now"
        head = more, "Bandwidth", "Saving found", "Proved range of the saving"
        note = (
            "These figures are for the fixed plan. "
            "A cache holds whole tasks, so a little more may save nothing. "
            "A faster CPU spends more energy, so it can cost bandwidth."
        )
        return [[head, *map(Margin.row, self)], note]


def run(inputs: Inputs) -> Margins:
    """Give every device 10 % more of its own cache, energy or CPU speed, one resource at a time."""
    scenario, planner = inputs.scenario, inputs.planner
    # A warm start alone can improve a plan, so the unchanged scenario gets one too, for a fair comparison.
    start = planner.plan(scenario).routes if inputs.routes is None else inputs.routes
    now = planner.plan(scenario, start)
    found = Margins()
    for resource in RESOURCES:
        more = planner.plan(PARAMETERS[resource].varied(scenario, 1 + MORE, factor=True), now.routes)
        proved = None
        if now.lower_bound_hz is not None and more.lower_bound_hz is not None:
            least = now.lower_bound_hz - more.bandwidth_hz
            proved = least if resource == "cpu" else max(least, 0.0), now.bandwidth_hz - more.lower_bound_hz
        saving_hz = now.bandwidth_hz - more.bandwidth_hz
        found.append(Margin(resource, now.bandwidth_hz, more.bandwidth_hz, saving_hz, proved))
    return found


CHECK = Check("margins", "What would 10 % more save?", run, in_report=True)

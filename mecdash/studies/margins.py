"""What a little more of each resource would save."""

import dataclasses

from mecdash.model.arrays import Routes
from mecdash.model.scenario import Scenario
from mecdash.studies.planner import Planner
from mecdash.studies.sizing import RESOURCES
from mecdash.studies.variation import varied

MORE = 0.1


@dataclasses.dataclass(frozen=True)
class Margin:
    """A saving is negative where more costs bandwidth, as a faster CPU can through its energy use."""

    resource: str
    now_hz: float
    bandwidth_hz: float
    saving_hz: float
    """The difference between the two policies that were found."""
    saving_range_hz: tuple[float, float] | None
    """Where the difference between the two optima is proved to lie."""


def margins(scenario: Scenario, planner: Planner, start: Routes | None = None) -> list[Margin]:
    """Give every device 10 % more of its own cache, energy or CPU speed, one resource at a time."""
    # A second search from a good policy may improve it by itself. The present gets that second search too.
    start = planner.plan(scenario).routes if start is None else start
    now = planner.plan(scenario, start)
    found = []
    for resource in RESOURCES:
        more = planner.plan(varied(scenario, resource, 1 + MORE, factor=True), now.routes)
        proved = None
        if now.lower_bound_hz is not None and more.lower_bound_hz is not None:
            least = now.lower_bound_hz - more.bandwidth_hz
            proved = least if resource == "cpu" else max(least, 0.0), now.bandwidth_hz - more.lower_bound_hz
        found.append(
            Margin(
                resource, now.bandwidth_hz, more.bandwidth_hz, now.bandwidth_hz - more.bandwidth_hz, proved
            )
        )
    return found

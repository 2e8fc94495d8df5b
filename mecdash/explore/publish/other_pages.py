"""The published file's pages beside Explore and Lessons. Each is a browser module with its data built in."""

from collections.abc import Callable
from typing import NamedTuple

from mecdash.explore.fit.published import VENUE_JOBS, venues_reply
from mecdash.explore.protocol.messages import SlotScript
from mecdash.explore.view.animation import slot_script
from mecdash.explore.view.presets import PRESETS
from mecdash.explore.view.state import View
from mecdash.solvers.solve import solve

_SLOT_PRESET = PRESETS["tour"]


class OtherPage(NamedTuple):
    title: str
    """As in the dashboard's navigation."""
    module: str
    """In `web/`, with a style sheet of the same name. It gets `create(root, {theme}).update(data)`."""
    data: Callable[..., object]
    """Called once, at publishing, with the values of `jobs`."""
    note: str = ""
    """Stands below the page."""
    jobs: tuple[Callable[..., object], ...] = ()
    """Slow work, which runs in workers while the lessons are solved."""


def _one_slot() -> SlotScript:
    scenario = View.of(_SLOT_PRESET).scenario(None)
    return slot_script(scenario, solve(scenario, time_limit=1), seed=0)


OTHER_PAGES = {
    "will-it-fit": OtherPage(
        "Will it fit",
        "fit/main",
        venues_reply,
        "Computed at publishing. In the dashboard, sliders and other carriers answer too.",
        VENUE_JOBS,
    ),
    "one-slot": OtherPage(
        "One slot", "slot/main", _one_slot, f"The solver's plan for a VR tour. {_SLOT_PRESET.note}"
    ),
}
"""By the name that follows `?page=` in the address."""

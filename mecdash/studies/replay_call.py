"""`mecdash.replay`: the `replay` command as a function."""

import os
from typing import Any

from numpy.typing import ArrayLike

from mecdash.model.policy import as_routes
from mecdash.model.scenario import Scenario


def replay(
    scenario: Scenario,
    routes: ArrayLike,
    log: str | os.PathLike[str] | None = None,
    *,
    slot_s: float | None = None,
    slots: int = 10_000,
    seed: int = 0,
    **reading: Any,
) -> dict[str, Any]:
    """Serve the requests in the file `log`, or else `slots` drawn ones. Gives the command's JSON keys.

    `slot_s` is the slot length of a log with times. `reading` settles what the file leaves open: `columns`
    (field → header), `encoding`, `decimal`, `day_first` and `sheet`.
    """
    # The table readers are slow to import, and `import mecdash` must not be.
    from mecdash.files.request_log import read_log
    from mecdash.files.source import Source
    from mecdash.files.table import Reading
    from mecdash.studies.replay import replay_drawn, replay_log

    checked = as_routes(scenario, routes)
    if log is None:
        return replay_drawn(scenario, checked, slots, seed).to_json()
    return replay_log(scenario, checked, read_log(Source.read(log), slot_s, Reading(**reading))).to_json()

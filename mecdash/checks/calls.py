"""Checks as Python functions.

The table readers are slow to import, and `mecdash.solve` must not wait for them.
"""

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from mecdash.model.errors import strict_keywords
from mecdash.model.policy import as_routes
from mecdash.model.scenario import Scenario
from mecdash.traffic.replay import DEFAULT_SLOTS

if TYPE_CHECKING:
    from mecdash.files.request_log import RequestLog


@strict_keywords
def replay(
    scenario: Scenario,
    routes: ArrayLike,
    log: str | os.PathLike[str] | None = None,
    *,
    slot_s: float | None = None,
    slots: int = DEFAULT_SLOTS,
    seed: int = 0,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    sheet: str | None = None,
) -> dict[str, Any]:
    """Serve requests with a fixed policy. Gives the keys of `mecdash replay --json`, with bandwidths in Hz.

    Args:
        scenario: The devices and tasks.
        routes: K rows of F route numbers.
        log: A request log's path. Without one, requests are drawn from the scenario.
        slot_s: The length of a slot in seconds, if the log has times.
        slots: How many slots to draw.
        seed: Fixes the draw.
        columns: The header for a field, such as {"device": "imsi"}. Like the next four, it is detected if
            left out.
        encoding: The log's code page, such as "cp1250".
        decimal: The decimal mark, "." or ",".
        day_first: Whether 01/02/2025 is in February.
        sheet: The log's sheet in a workbook.

    >>> import mecdash
    >>> scenario = mecdash.Setting(0, 50e9, 0, alpha=3, devices=1, tasks=2).symmetric_scenario()
    >>> replay(scenario, [[4, 4]], slots=100)["peak_hz"] / 1e6
    1125.0
    """
    from mecdash.checks.check import Inputs
    from mecdash.checks.replay import CHECK, run

    reading = {
        "columns": columns,
        "encoding": encoding,
        "decimal": decimal,
        "day_first": day_first,
        "sheet": sheet,
    }
    idle = (
        {"slots": slots != DEFAULT_SLOTS, "seed": seed} if log is not None else {"slot_s": slot_s} | reading
    )
    for name in (name for name, value in idle.items() if value):
        warnings.warn(f"{name} has no effect {'without' if log is None else 'with'} a log", stacklevel=3)
    inputs = Inputs(
        scenario, None if log is None else _read(log, slot_s, reading), as_routes(scenario, routes)
    )
    return run(inputs, CHECK.defaults()["carriers_hz"], slots if log is None else None, seed).to_json()


def _read(path: str | os.PathLike[str], slot_s: float | None, reading: dict[str, Any]) -> "RequestLog":
    from mecdash.files.request_log import read_log
    from mecdash.files.source import Source
    from mecdash.files.table import Reading

    given = {name: value for name, value in reading.items() if value is not None}
    return read_log(Source.read(path), slot_s, Reading(**given))

"""Checks as Python functions.

The table readers are slow to import, and `mecdash.solve` must not wait for them.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from mecdash.model.errors import InputError, quoted, strict_keywords
from mecdash.model.plan import as_routes
from mecdash.model.scenario import Scenario
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import Solver
from mecdash.traffic.load import DEFAULT_CARRIERS_HZ
from mecdash.traffic.replay import DEFAULT_SLOTS
from mecdash.traffic.simulation import Policy

if TYPE_CHECKING:
    import pandas as pd

    from mecdash.files.logs.request_log import RequestLog

Log: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Sequence[str | os.PathLike[str] | pd.DataFrame]"


@strict_keywords
def replay(
    scenario: Scenario,
    routes: ArrayLike,
    log: "Log | None" = None,
    *,
    slot_s: float | None = None,
    slots: int = DEFAULT_SLOTS,
    seed: int = 0,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    sheet: str | None = None,
    failed: str | None = None,
    join: str | None = None,
    cqi_table: int | None = None,
) -> dict[str, Any]:
    """Serve requests with a fixed plan. Gives the keys of `mecdash replay --json`, with bandwidths in Hz.

    Args:
        scenario: The devices and tasks.
        routes: K rows of F route numbers.
        log: A request log's path, a DataFrame, or a list of them. Without one, requests are drawn.
        slot_s: The length of a slot in seconds, if the log has times.
        slots: How many slots to draw.
        seed: Fixes the draw.
        columns: The header for a field, such as {"device": "imsi"}. Like the next six, it is detected if
            left out.
        encoding: The log's code page, such as "cp1250".
        decimal: The decimal mark, "." or ",".
        day_first: Whether 01/02/2025 is in February.
        sheet: The log's sheet in a workbook.
        failed: "drop" or "keep" requests with a status of 4xx or 5xx.
        join: "together" if the log's files cover the same time, "in-turn" if they follow each other.
        cqi_table: The table of 3GPP TS 38.214 that a CQI column refers to: 1 (the default), or 2 for 256QAM.

    >>> import mecdash
    >>> scenario = mecdash.Setting(0, 50e9, 0, alpha=3, devices=1, tasks=2).symmetric_scenario()
    >>> replay(scenario, [[4, 4]], slots=100)["peak_hz"] / 1e6
    1125.0
    """
    from mecdash.checks.check import Inputs, json_with_warnings
    from mecdash.checks.replay import run

    reading = _given(columns, encoding, decimal, day_first, sheet, failed, join, cqi_table)
    idle = (
        {"slots": slots != DEFAULT_SLOTS, "seed": seed} if log is not None else {"slot_s": slot_s} | reading
    )
    for name in (name for name, value in idle.items() if value):
        warnings.warn(f"{name} has no effect {'without' if log is None else 'with'} a log", stacklevel=3)
    inputs = Inputs(
        scenario, None if log is None else _read(log, slot_s, reading), as_routes(scenario, routes)
    )
    return json_with_warnings(run(inputs, DEFAULT_CARRIERS_HZ, slots if log is None else None, seed), inputs)


@strict_keywords
def compare(
    scenario: Scenario,
    log: Log,
    *,
    fit: float = 0.5,
    policies: Sequence[Policy] = (),
    carriers_hz: Sequence[float] = DEFAULT_CARRIERS_HZ,
    trace: str | os.PathLike[str] | None = None,
    solver: Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    slot_s: float | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    sheet: str | None = None,
    failed: str | None = None,
    join: str | None = None,
    cqi_table: int | None = None,
) -> dict[str, Any]:
    """Score every policy on the unseen part of a log. Gives the keys of `mecdash compare --json`, in Hz.

    Args:
        scenario: The devices and tasks. Its popularities are not used.
        log: A request log's path, a DataFrame, or a list of them.
        fit: The share of the slots to learn from.
        policies: Your own, to score beside the others: functions that take a `Simulation`.
        carriers_hz: The carrier widths to test.
        trace: A folder for each policy's routes, as NAME.csv.
        solver: What makes the fixed plan.
        time_limit: Seconds for that solve. Without it, one seed always gives the same result.
        seed: Fixes every random choice.
        slot_s: The length of a slot in seconds, if the log has times.
        columns: As for `replay`.
        encoding: As for `replay`.
        decimal: As for `replay`.
        day_first: As for `replay`.
        sheet: As for `replay`.
        failed: As for `replay`.
        join: As for `replay`.
        cqi_table: As for `replay`.

    >>> import mecdash, pathlib
    >>> rows = "".join(f"{slot},d1,t{1 + slot // 4 % 3}\\n" for slot in range(80))
    >>> _ = pathlib.Path("log.csv").write_text("slot,device,task\\n" + rows)
    >>> scenario = mecdash.Setting(45e6, 50e9, 0, alpha=3, devices=1, tasks=3).symmetric_scenario()
    >>> compare(scenario, "log.csv")["policies"]["lru"]["route_shares"]
    [0.75, 0.0, 0.0, 0.25]
    """
    from mecdash.checks.check import Inputs, json_with_warnings
    from mecdash.checks.compare import run

    if not (isinstance(fit, Real) and 0 <= fit <= 1):
        raise InputError(f"fit must lie between 0 and 1, not {quoted(fit)}")
    if not (isinstance(policies, list | tuple) and all(map(callable, policies))):
        raise InputError("policies must be a list of functions; the built-in and installed ones always run")
    if not (
        isinstance(carriers_hz, list | tuple)
        and carriers_hz
        and all(isinstance(hz, Real) and hz > 0 for hz in carriers_hz)
    ):
        raise InputError("carriers_hz must be a list of widths above zero")
    requests = _read(
        log, slot_s, _given(columns, encoding, decimal, day_first, sheet, failed, join, cqi_table)
    )
    inputs = Inputs(scenario, requests, planner=Planner(solver, time_limit, seed))
    return json_with_warnings(
        run(inputs, fit, carriers_hz, None if trace is None else os.fspath(trace), policies), inputs
    )


def _given(*answers: object) -> dict[str, Any]:
    """The reading keywords that are not None, from their values in the order of the signatures."""
    names = "columns", "encoding", "decimal", "day_first", "sheet", "failed", "join", "cqi_table"
    return {name: value for name, value in zip(names, answers, strict=True) if value is not None}


def _read(log: Log, slot_s: float | None, reading: dict[str, Any]) -> "RequestLog":
    from mecdash.files.logs.request_log import read_log
    from mecdash.files.source import Source
    from mecdash.files.tables.table import Reading

    parts: Any = [log] if isinstance(log, str | os.PathLike) or hasattr(log, "to_csv") else log
    sources = (Source.of_frame(each) if hasattr(each, "to_csv") else Source.read(each) for each in parts)
    return read_log(sources, slot_s, Reading(**reading, sizes="ignore"))

"""Checks as Python functions.

The table readers are slow to import, and `mecdash.solve` must not wait for them.
"""

import inspect
import os
import warnings
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from mecdash.checks.venue import open_venue
from mecdash.model.cell import Cell
from mecdash.model.errors import InputError, quoted, refuse_unknown, strict_keywords
from mecdash.model.plan import as_routes
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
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
    non_downloads: str | None = None,
) -> dict[str, Any]:
    """Serve requests with a fixed plan. Gives the keys of `mecdash replay --json`, with bandwidths in Hz.

    Args:
        scenario: The devices and tasks.
        routes: K rows of F route numbers.
        log: A request log's path, a DataFrame, or a list of them. Without one, requests are drawn.
        slot_s: The length of a slot in seconds, if the log has times.
        slots: How many slots to draw.
        seed: Fixes the draw.
        columns: The header for a field, such as {"device": "imsi"}. If it or another reading keyword is
            left out, it is as at the scenario's import, or else detected.
        encoding: The log's code page, such as "cp1250".
        decimal: The decimal mark, "." or ",".
        day_first: Whether 01/02/2025 is in February.
        sheet: The log's sheet in a workbook.
        failed: "drop" or "keep" requests with a status of 4xx or 5xx.
        join: "together" if the log's files cover the same time, "in-turn" if they follow each other.
        cqi_table: The table of 3GPP TS 38.214 that a CQI column refers to: 1 (the default), or 2 for 256QAM.
        non_downloads: "drop" or "keep" 304s, redirects, uploads and other rows that fetched no object.

    >>> import mecdash
    >>> scenario = mecdash.Setting(0, 50e9, 0, alpha=3, devices=1, tasks=2).symmetric_scenario()
    >>> replay(scenario, [[4, 4]], slots=100)["peak_hz"] / 1e6
    1125.0
    """
    from mecdash.checks.check import Inputs, json_with_warnings
    from mecdash.checks.replay import run

    reading = _given(columns, encoding, decimal, day_first, sheet, failed, join, cqi_table, non_downloads)
    idle = (
        {"slots": slots != DEFAULT_SLOTS, "seed": seed} if log is not None else {"slot_s": slot_s} | reading
    )
    for name in (name for name, value in idle.items() if value):
        warnings.warn(f"{name} has no effect {'without' if log is None else 'with'} a log", stacklevel=3)
    inputs = Inputs(
        scenario, None if log is None else _read(log, slot_s, reading, scenario), as_routes(scenario, routes)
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
    lifetime: int | str | None = None,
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
    non_downloads: str | None = None,
) -> dict[str, Any]:
    """Score every policy on the unseen part of a log. Gives the keys of `mecdash compare --json`, in Hz.

    Args:
        scenario: The devices and tasks. Its popularities are not used.
        log: A request log's path, a DataFrame, or a list of them.
        fit: The share of the slots to learn from.
        policies: Your own, to score beside the others: functions that take a `Simulation`.
        carriers_hz: The carrier widths to test.
        lifetime: Content is renewed after so many slots, or after a time such as "1s". By default never.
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
        non_downloads: As for `replay`.

    >>> import mecdash, pathlib
    >>> rows = "".join(f"{slot},d1,t{1 + slot // 4 % 3}\\n" for slot in range(80))
    >>> _ = pathlib.Path("log.csv").write_text("slot,device,task\\n" + rows)
    >>> scenario = mecdash.Setting(45e6, 50e9, 0, alpha=3, devices=1, tasks=3).symmetric_scenario()
    >>> compare(scenario, "log.csv")["policies"]["lru"]["route_shares"]
    [0.75, 0.0, 0.0, 0.25]
    """
    from mecdash.checks.check import Inputs, json_with_warnings
    from mecdash.checks.compare import run

    _check_shares(fit=fit)
    if not (isinstance(policies, list | tuple) and all(map(callable, policies))):
        raise InputError("policies must be a list of functions; the built-in and installed ones always run")
    if not (
        isinstance(carriers_hz, list | tuple)
        and carriers_hz
        and all(isinstance(hz, Real) and float(hz) > 0 for hz in carriers_hz)
    ):
        raise InputError("carriers_hz must be a list of widths above zero")
    reading = _given(columns, encoding, decimal, day_first, sheet, failed, join, cqi_table, non_downloads)
    inputs = Inputs(
        scenario,
        _read(log, slot_s, reading, scenario),
        planner=Planner(solver, time_limit, seed),
        cell=Cell().with_values({"slot": slot_s or 0}),
    )
    return json_with_warnings(
        run(inputs, fit, carriers_hz, lifetime, None if trace is None else os.fspath(trace), policies), inputs
    )


def capacity(
    scenario: Scenario | str | os.PathLike[str],
    log: "Log | None" = None,
    *,
    carrier: str | float | None = None,
    layers: int | None = None,
    multicast: bool | None = None,
    lifetime: int | str | None = None,
    fading_db: float | None = None,
    coverage_db: float | None = None,
    channels: str | os.PathLike[str] | None = None,
    on_time: float = Cell.on_time,
    satisfied: float = Cell.satisfied,
    devices: int | None = None,
    policies: Sequence[str | Policy] = (),
    fit: float = 0.5,
    trace: str | os.PathLike[str] | None = None,
    solver: Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    slot_s: float | None = None,
    **reading: Any,
) -> dict[str, Any]:
    """Find how many devices fit one carrier under each policy. Gives the keys of `mecdash capacity --json`.

    A condition that is left out is that of the preset or the address, or else the usual one.

    Args:
        scenario: A scenario, its file, a preset's name, or an address of Explore.
        log: A request log, as for `replay`. Without one, crowds and their requests are drawn.
        carrier: "5g-20", "5g-40", "5g-100" (the usual one), "5g-400", or a usable width in Hz.
        layers: MIMO layers of a unicast; usually 2.
        multicast: False sends every download alone.
        lifetime: As for `compare`.
        fading_db: The standard deviation of a device's SNR from slot to slot.
        coverage_db: Added to every device's SNR.
        channels: A file of measured channels, such as a drive test. Each device takes one of its samples.
        on_time: A device is satisfied with this share of its requests on time.
        satisfied: A crowd fits if this share of its devices is satisfied.
        devices: Without a log, the crowd that is asked about; by default the scenario's.
        policies: Names, and functions that take a `Simulation`. Without a name, the usual six are tried too.
        fit: As for `compare`.
        trace: With a log, a folder for each policy's routes and late requests, as NAME.csv.
        solver: As for `compare`.
        time_limit: As for `compare`.
        seed: As for `compare`.
        slot_s: The length of a slot in seconds.
        reading: The keywords with which `replay` reads a log, such as `columns` and `cqi_table`.

    >>> found = capacity("cache=0&input=1Mbit&alpha=1&efficiency=2", carrier="100MHz", policies=["unicast"])
    >>> found["verdict"]
    '8 devices fit.'
    """
    from mecdash.checks.capacity import run
    from mecdash.checks.check import Inputs, json_with_warnings
    from mecdash.files.tables.table import Reading
    from mecdash.traffic.cell.capacity import USUAL_POLICIES

    refuse_unknown(
        reading, [*inspect.signature(capacity).parameters, *vars(Reading())], "capacity has no argument"
    )
    _check_shares(fit=fit, on_time=on_time, satisfied=satisfied)
    if not (isinstance(policies, list | tuple) and all(isinstance(p, str) or callable(p) for p in policies)):
        raise InputError("policies must be a list of names and functions")
    venue, planner = open_venue(scenario), Planner(solver, time_limit, seed)
    given = {"slot": slot_s, "multicast": multicast}
    inputs = Inputs(
        venue.scenario,
        None if log is None else _read(log, slot_s, reading, venue.scenario),
        planner=planner,
        cell=venue.cell.with_values({key: value for key, value in given.items() if value is not None}),
        repeat_chance=venue.repeat_chance,
        reading=Reading(**reading),
    )
    answer = run(
        inputs,
        False,
        None if channels is None else os.fspath(channels),
        on_time,
        satisfied,
        None if devices is None else int(PARAMETERS["devices"].parse(str(devices))),
        [*USUAL_POLICIES, *policies] if all(map(callable, policies)) else policies,
        fit,
        None if trace is None else os.fspath(trace),
        carrier=carrier,
        layers=layers,
        lifetime=lifetime,
        fading=fading_db,
        coverage=coverage_db,
    )
    return json_with_warnings(answer, inputs)


def _check_shares(**shares: object) -> None:
    for name, share in shares.items():
        if not (isinstance(share, Real) and 0 <= float(share) <= 1):
            raise InputError(f"{name} must lie between 0 and 1, not {quoted(share)}")


def _given(*answers: object) -> dict[str, Any]:
    """The reading keywords that are not None, from their values in the order of the signatures."""
    names = "columns encoding decimal day_first sheet failed join cqi_table non_downloads"
    return {name: value for name, value in zip(names.split(), answers, strict=True) if value is not None}


def _read(log: Log, slot_s: float | None, reading: dict[str, Any], scenario: Scenario) -> "RequestLog":
    from mecdash.files.logs.request_log import read_log
    from mecdash.files.source import Source
    from mecdash.files.tables.table import Reading

    parts: Any = [log] if isinstance(log, str | os.PathLike) or hasattr(log, "to_csv") else log
    sources = (Source.of_frame(each) if hasattr(each, "to_csv") else Source.read(each) for each in parts)
    return read_log(sources, slot_s, Reading(**reading, sizes="ignore"), scenario.reading)

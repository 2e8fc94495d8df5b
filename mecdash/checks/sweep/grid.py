"""Solving a scenario over a grid of one or two parameters, with several solvers."""

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import math
from collections.abc import Collection, Generator, Sequence
from typing import Any

import numpy as np

from mecdash.jobs.batch import Executor
from mecdash.model.errors import InputError, quoted
from mecdash.model.plan import route_split
from mecdash.model.scenario import Scenario
from mecdash.model.setting import VARIABLES
from mecdash.model.units import Unit, parse_quantity
from mecdash.solvers.method import MethodError, MisfitError
from mecdash.solvers.registry import DEFAULT, method_named
from mecdash.solvers.result import remarks
from mecdash.solvers.solve import solve

MAX_SOLVES = 100_000

GridPoint = tuple[tuple[float, ...], str]
"""A value for each axis, and a solver."""
SweepRow = dict[str, Any]

_RESULT_KEYS = ("status", "bandwidth_hz", "lower_bound_hz", "gap", "mec_hz", "unicast_hz")
FAILED = "failed"


@dataclasses.dataclass(frozen=True)
class Axis:
    name: str
    values: tuple[float, ...]
    factor: bool = False
    log: bool = False

    @property
    def column(self) -> str:
        return f"{self.name}_factor" if self.factor else self.name

    @classmethod
    def parse(cls, text: str) -> "Axis":
        """From `NAME=FROM:TO:COUNT`, with `:log` for equal ratios. Ends such as `0.5x` are factors."""
        name, _, rest = text.partition("=")
        name, parts = name.strip().lower().replace("_", "-"), [part.strip() for part in rest.split(":")]
        if len(parts) < 3 or parts[3:] not in ([], ["log"]):
            raise InputError(
                f"{quoted(text)} must look like cache=1Mbit:8Mbit:5, or cpu=0.5x:4x:7:log for factors"
            )
        if name not in VARIABLES:
            raise InputError(f"{quoted(name)} cannot be varied; choose from {', '.join(VARIABLES)}")
        parameter = VARIABLES[name]
        parsed = (parameter.parse_change(end, in_sweep=True) for end in parts[:2])
        ends, (factor, other) = zip(*parsed, strict=True)
        if factor != other:
            raise InputError(f"{name}: write both ends as factors, such as 0.5x, or both as values")
        count = parse_quantity(parts[2], Unit.NONE)
        if count != int(count) or count < 1:
            raise InputError(f"{name}: the count must be a whole number of 1 or more, not {quoted(parts[2])}")
        _check_solves(int(count))
        log = bool(parts[3:])
        if min(ends) < 0 or (log and min(ends) == 0):
            raise InputError(
                f"{name}: both ends must be {'more than zero with :log' if log else 'zero or more'}"
            )
        spaced = (np.geomspace if log else np.linspace)(ends[0], ends[1], int(count))
        values = (round(x) if parameter.whole and not factor else float(f"{x:.14g}") for x in spaced)
        return cls(name, tuple(dict.fromkeys(values)), factor, log)


@dataclasses.dataclass(frozen=True)
class Sweep:
    """Checked when built, so that a mistake shows before the first solve and not after the last."""

    scenario: Scenario
    axes: Sequence[Axis]
    solvers: Sequence[str] = (DEFAULT.name,)
    time_limit_s: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if not 1 <= len(self.axes) <= 2 or len({axis.name for axis in self.axes}) < len(self.axes):
            raise InputError("a sweep varies one parameter, or two different ones")
        if not self.solvers:
            raise InputError("a sweep needs at least one solver")
        _check_solves(math.prod(len(axis.values) for axis in self.axes) * len(self.solvers))
        ends = [(min(axis.values), max(axis.values)) for axis in self.axes]
        corners = [self.scenario_at(values) for values in itertools.product(*ends)]
        for method in map(method_named, self.solvers):
            if all(reasons := list(map(method.misfit, corners))):
                raise MisfitError(method.name, reasons[0])

    @property
    def points(self) -> list[GridPoint]:
        grid = itertools.product(*(axis.values for axis in self.axes))
        return list(itertools.product(grid, dict.fromkeys(self.solvers)))

    @property
    def columns(self) -> list[str]:
        figures = *_RESULT_KEYS, "ratio", "n1", "n2", "n3", "n4", "seconds"
        return [*(axis.column for axis in self.axes), "solver", *figures, "note", "sweep_id"]

    @property
    def id(self) -> str:
        """A hash of the inputs that a row does not show. Only rows with the same id are resumed."""
        parts = self.scenario.fingerprint, [axis.column for axis in self.axes], self.time_limit_s, self.seed
        return "s" + hashlib.sha256(repr(parts).encode()).hexdigest()[:11]

    def scenario_at(self, values: Sequence[float]) -> Scenario:
        scenario = self.scenario
        for axis, value in zip(self.axes, values, strict=True):
            scenario = VARIABLES[axis.name].varied(scenario, value, factor=axis.factor)
        return scenario

    def point_of(self, row: SweepRow) -> GridPoint:
        return tuple(row[axis.column] for axis in self.axes), row["solver"]

    def run(self, executor: Executor, skip: Collection[GridPoint] = ()) -> Generator[SweepRow]:
        """A row for each point that is not in `skip`, as it finishes."""
        points = [point for point in self.points if point not in skip]
        if points:
            with contextlib.closing(executor(functools.partial(_solve_point, self), points)) as answers:
                yield from (row for _, row in answers)

    def in_order(self, rows: Collection[SweepRow]) -> list[SweepRow]:
        """Grid order, then any rows of an earlier grid."""
        place = {point: index for index, point in enumerate(self.points)}
        return sorted(rows, key=lambda row: place.get(self.point_of(row), len(place)))


def _solve_point(sweep: Sweep, point: GridPoint) -> SweepRow:
    values, solver = point
    scenario = sweep.scenario_at(values)
    row: SweepRow = dict.fromkeys(sweep.columns) | {"solver": solver, "sweep_id": sweep.id}
    row |= {axis.column: value for axis, value in zip(sweep.axes, values, strict=True)}
    try:
        result = solve(scenario, solver, sweep.time_limit_s, sweep.seed)
    except MisfitError as error:
        return row | {"status": "skipped", "note": error.reason}
    except MethodError as error:
        return row | {"status": FAILED, "note": str(error)}
    row |= {key: getattr(result, key) for key in (*_RESULT_KEYS, "seconds")}
    row |= {f"n{route}": tasks for route, tasks in enumerate(route_split(result.routes).tolist(), start=1)}
    stopped = [] if result.stop_reason == "finished" else [f"stopped by the {result.stop_reason}"]
    proved_by = [f"the bound is {result.bound_solver}'s"] if result.bound_solver not in (None, solver) else []
    note = "; ".join([*stopped, *proved_by, *remarks(result)]) or None
    return row | {"ratio": result.bandwidth_hz / result.mec_hz if result.mec_hz else None, "note": note}


def _check_solves(count: int) -> None:
    if count > MAX_SOLVES:
        raise InputError(f"the sweep is past the limit of {MAX_SOLVES:,} solves")

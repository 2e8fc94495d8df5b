"""A sweep's rows: a grid of one or two parameters × random instances × solvers and policies."""

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import math
from collections.abc import Collection, Generator, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from mecdash.checks.sweep.axis import Axis, Value, check_solves
from mecdash.checks.sweep.instances import venue_at
from mecdash.checks.sweep.measures import RESULT_KEYS, simulated, solved
from mecdash.checks.venue import Venue
from mecdash.jobs.batch import Executor
from mecdash.model.cell import CELL_KEYS, Cell
from mecdash.model.errors import InputError, quoted
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.call import SolveCall
from mecdash.solvers.method import MethodError, MisfitError
from mecdash.solvers.planner import Planner
from mecdash.solvers.registry import method_named, methods
from mecdash.solvers.solve import Solver
from mecdash.traffic.policies import IN_A_CELL, policies
from mecdash.traffic.simulation import Policy

SweepRow = dict[str, Any]

FAILED = "failed"
_OF_TRAFFIC = ("repeat", "lifetime", "slot")


class GridPoint(NamedTuple):
    values: tuple[Value, ...]
    """One for each axis."""
    draw: int | None
    method: str


def policy_names() -> list[str]:
    return [*policies(), *IN_A_CELL]


@dataclasses.dataclass(frozen=True)
class Sweep:
    """Checked when built, so that a mistake shows before the first solve and not after the last."""

    venue: Venue
    axes: Sequence[Axis]
    solvers: Mapping[str, Solver]
    """This and the next are by the name that their rows get."""
    policies: Mapping[str, str | Policy] = dataclasses.field(default_factory=dict)
    draws: int | None = None
    with_capacity: bool = False
    time_limit_s: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        names = {axis.name for axis in self.axes}
        if not 1 <= len(self.axes) <= 2 or len(names) < len(self.axes):
            raise InputError("a sweep varies one parameter, or two different ones")
        if self.draws and "draw" in names:
            raise InputError("draws already vary draw; leave one of the two out")
        if not self.methods:
            raise InputError("a sweep needs at least one solver or policy")
        check_solves(
            math.prod(len(axis.values) for axis in self.axes) * len(self.methods) * (self.draws or 1)
        )
        SolveCall(self.venue.scenario, "", self.time_limit_s, self.seed, None, {})
        self._check_methods()

    def _check_methods(self) -> None:
        for name in self.solvers.keys() & self.policies.keys():
            raise InputError(f"a solver and a policy are both called {quoted(name)}; rename one")
        for name in (each for each in self.policies.values() if isinstance(each, str)):
            if name not in policy_names():
                raise InputError(
                    f"there is no policy {quoted(name)}; choose from {', '.join(policy_names())}"
                )
        corners = [self._at(values).scenario for values in itertools.product(*(x.ends for x in self.axes))]
        for name in (each for each in self.solvers.values() if isinstance(each, str)):
            if name in policy_names() and name not in methods():
                raise InputError(f"{name} is a policy, not a solver; give it with --policy, or in policies")
            if all(reasons := list(map(method_named(name).misfit, corners))):
                raise MisfitError(name, reasons[0])

    @property
    def methods(self) -> list[str]:
        return [*self.solvers, *self.policies]

    @property
    def points(self) -> list[GridPoint]:
        grid = itertools.product(*(axis.values for axis in self.axes))
        draws: Sequence[int | None] = range(self.draws) if self.draws else [None]
        return list(itertools.starmap(GridPoint, itertools.product(grid, draws, self.methods)))

    @property
    def columns(self) -> list[str]:
        draw, capacity = ["draw"] * bool(self.draws), ["capacity", "at_least"] * self.with_capacity
        figures = *RESULT_KEYS, "ratio", *capacity, "n1", "n2", "n3", "n4", "seconds"
        return [*(axis.column for axis in self.axes), "solver", *draw, *figures, "note", "sweep_id"]

    @functools.cached_property
    def id(self) -> str:
        """A hash of the inputs that a row does not show. Only rows with the same id are resumed."""
        scenario, cell, _, view = self.venue
        columns = [axis.column for axis in self.axes]
        parts: list[object] = [scenario.fingerprint, columns, self.time_limit_s, self.seed]
        # Only what differs from the defaults counts, so that a new parameter leaves old files resumable.
        if view:
            parts.append([item for item in view.query().items() if item[0] in (*PARAMETERS, "mode")])
        if cell != Cell():
            parts.append(sorted(cell.texts().items() - Cell().texts().items()))
        return "s" + hashlib.sha256(repr(tuple(parts)).encode()).hexdigest()[:11]

    def warnings(self) -> Iterator[str]:
        """What the sweep varies in vain, and what its solvers do not see."""
        view, last = self.venue.view, [axis.ends[-1] for axis in self.axes]
        hint = "; add mode=unequal to the address" if view and view.mode == "identical" else ""
        scenario = self._at(last).scenario
        for index, axis in enumerate(self.axes):
            if axis.name in _OF_TRAFFIC or len(axis.values) == 1:
                continue
            if axis.name in CELL_KEYS:
                if not self.with_capacity:
                    yield f"{axis.name} is a condition of the metric capacity; mean bandwidths leave it out."
            elif self._at([*last[:index], axis.ends[0], *last[index + 1 :]]).scenario == scenario:
                yield f"{axis.name} changes nothing in this scenario{hint}."
        if self.solvers and self.draws and self._at(last, 0).scenario == self._at(last, 1).scenario:
            yield f"Every draw gives the solvers the same scenario{hint}."
        has_traffic = self.venue.cell.lifetime or any(axis.name in _OF_TRAFFIC for axis in self.axes)
        if self.solvers and has_traffic and not self.with_capacity:
            yield "A solver's mean ignores lifetime and repeat. The policy plan simulates a plan with them."

    def point_of(self, row: SweepRow) -> GridPoint:
        values = tuple(row[axis.column] for axis in self.axes)
        return GridPoint(values, row["draw"] if self.draws else None, row["solver"])

    def run(self, executor: Executor, skip: Collection[GridPoint] = ()) -> Generator[SweepRow]:
        """A row for each point that is not in `skip`, as it finishes."""
        if points := [point for point in self.points if point not in skip]:
            with contextlib.closing(executor(self.row_at, points)) as answers:
                yield from (row for _, row in answers)

    def in_order(self, rows: Collection[SweepRow]) -> list[SweepRow]:
        """Grid order, then any rows of an earlier grid."""
        place = {point: index for index, point in enumerate(self.points)}
        return sorted(rows, key=lambda row: place.get(self.point_of(row), len(place)))

    def on_grid(self, rows: Collection[SweepRow]) -> list[SweepRow]:
        """The rows in grid order, without those of an earlier grid."""
        found = {self.point_of(row): row for row in rows}
        return [found[point] for point in self.points if point in found]

    def empty_row(self, point: GridPoint) -> SweepRow:
        row: SweepRow = dict.fromkeys(self.columns) | {"solver": point.method, "sweep_id": self.id}
        row |= {axis.column: value for axis, value in zip(self.axes, point.values, strict=True)}
        return row if point.draw is None else row | {"draw": point.draw}

    def row_at(self, point: GridPoint) -> SweepRow:
        (values, draw, method), row = point, self.empty_row(point)
        venue, planner = self._at(values, draw), Planner(time_limit_s=self.time_limit_s, seed=self.seed)
        try:
            if method in self.solvers:
                planner.solver = self.solvers[method]
                row |= solved(venue, planner, with_capacity=self.with_capacity)
            else:
                draw = venue.view.setting.draw if venue.view else draw or 0
                row |= simulated(
                    venue, self.policies[method], planner, draw, with_capacity=self.with_capacity
                )
        except MisfitError as error:
            return row | {"status": "skipped", "note": error.reason}
        except MethodError as error:
            return row | {"status": FAILED, "note": str(error)}
        return row | {"ratio": row["bandwidth_hz"] / row["mec_hz"] if row["mec_hz"] else None}

    def _at(self, values: Sequence[Value], draw: int | None = None) -> Venue:
        return venue_at(self.venue, dict(zip(self.axes, values, strict=True)), draw)

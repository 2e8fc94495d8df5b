"""What the solver should work on for one view, most urgent first."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mecdash.live import scales
from mecdash.live.parts import Stops
from mecdash.live.view import View
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS, Setting, setting_from
from mecdash.solvers.method import Entry
from mecdash.solvers.registry import method_named

GRID = 17
STRIDES = (4, 2, 1)
"""Curves and maps are filled coarse to fine: 5, 9, then 17 points a side."""

_POSITION = {name: index for index, name in enumerate(PARAMETERS)}


class Point(NamedTuple):
    """One scenario under one solver: the key of a cached answer."""

    values: tuple[float, ...]
    mode: str
    solver: str
    data: str
    """The fingerprint of the visitor's own scenario, if the mode uses it."""

    @classmethod
    def of(cls, view: View, own: Scenario | None) -> "Point":
        data = own.fingerprint if own and view.mode == "data" else ""
        # No expectation depends on repeats.
        return cls(tuple((view.values() | {"repeat": 0.0}).values()), view.mode, view.solver, data)

    def moved(self, name: str, value: float) -> "Point":
        at = _POSITION[name]
        return self._replace(values=(*self.values[:at], value, *self.values[at + 1 :]))

    def setting(self) -> Setting:
        return setting_from(dict(zip(PARAMETERS, self.values, strict=True)))

    @property
    def method(self) -> Entry:
        return method_named(self.solver)

    @property
    def is_quick(self) -> bool:
        return self.method.is_quick

    @property
    def is_direct(self) -> bool:
        """Whether the answer takes no search."""
        return self.method.kind == "baseline" or (
            self.method.has_closed_form is not None and self.mode == "identical"
        )

    @property
    def time_scale(self) -> float:
        pairs = self.values[_POSITION["devices"]] * self.values[_POSITION["tasks"]]
        return float(np.clip((pairs / 1000) ** 0.5, 1, 15)) if self.is_quick else 40.0


class Step(NamedTuple):
    point: Point
    effort_s: float
    doing: str
    urgent: bool = False


@dataclasses.dataclass(frozen=True)
class WorkList:
    view: View
    stops: Stops
    own: Scenario | None = None
    """The visitor's scenario."""
    pinned: Scenario | None = None
    """The one that they had when they pinned."""
    others: tuple[View, ...] = ()
    """Further views that need an answer: a pinned setting, a lesson's steps."""

    @cached_property
    def point(self) -> Point:
        return Point.of(self.view, self.own)

    def point_of(self, other: View) -> Point:
        return Point.of(other, self.pinned if other is self.view.pin else self.own)

    def scenario_of(self, point: Point) -> Scenario | None:
        return next(
            (each for each in (self.own, self.pinned) if each and each.fingerprint == point.data), None
        )

    def positions(self, name: str) -> np.ndarray:
        return scales.coordinates(name, self.stops[name], GRID)

    @cached_property
    def curve(self) -> list[tuple[float, Point]]:
        name = self.view.along
        if not {"gain", "along"} & set(self.view.charts):
            return []
        return [
            (value, self.point.moved(name, value))
            for value in scales.valid_values_at(name, self.positions(name))
        ]

    @cached_property
    def grid(self) -> list[list[Point]]:
        """Rows of the solver's own map. With identical devices the closed form is that map already."""
        if self.view.mode == "identical" or "map" not in self.view.charts or self.view.layer == "theory":
            return []
        xs, ys = (scales.valid_values_at(name, self.positions(name)) for name in (self.view.x, self.view.y))
        rows = [self.point.moved(self.view.y, y) for y in ys]
        return [[row.moved(self.view.x, x) for x in xs] for row in rows]

    def steps(self) -> Iterator[Step]:
        def step(point: Point, base_s: float, doing: str, urgent: bool = False) -> Step:
            return Step(point, base_s * point.time_scale, doing, urgent)

        others = list(map(self.point_of, self.others))
        if self.point.is_quick:
            yield from (step(point, 0.04, "solving", urgent=True) for point in (self.point, *others))
        yield from (
            step(point, 0.6, "tightening", urgent=not point.is_quick) for point in (self.point, *others)
        )
        # A slow method stops at the coarse pass, or it would hold a worker for minutes.
        strides = STRIDES if self.point.is_quick else STRIDES[:1]
        for stride in strides:
            yield from (step(point, 0.1, "filling in its curve") for _, point in self.curve[::stride])
        for stride in strides:
            yield from (
                step(point, 0.03, "filling in its map")
                for row in self.grid[::stride]
                for point in row[::stride]
            )
        if self.point.is_quick:
            yield step(self.point, 3, "tightening")

"""What the solver should work on for one view, most urgent first."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mecdash.explore.protocol.messages import Change
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.view import scales
from mecdash.explore.view.state import View
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS, Setting, setting_from
from mecdash.solvers.method import Entry
from mecdash.solvers.registry import method_named

GRID = 17
STRIDES = (4, 2, 1)
"""Curves and maps are filled coarse to fine: 5, 9, then 17 points a side."""
BRIEF_S = 0.04
"""For a first answer. Less below 1,000 (device, task) pairs, so that answers keep up with a drag."""
USUAL_S = 0.6
"""The time limit for the answer on show. One found in less is marked "so far"."""

_HALVINGS = 3

_POSITION = {name: index for index, name in enumerate(PARAMETERS)}
_TRAFFIC_ONLY = {name: each.default or 0.0 for name, each in PARAMETERS.items() if each.traffic_only}


class SliderPoint(NamedTuple):
    """One scenario under one solver: the key of a cached answer."""

    values: tuple[float, ...]
    mode: str
    solver: str
    data: str
    """The fingerprint of the visitor's own scenario, if the mode uses it."""

    @classmethod
    def of(cls, view: View, own: Scenario | None) -> "SliderPoint":
        data = own.fingerprint if own and view.mode == "data" else ""
        return cls(
            tuple((view.at_fixed_clock().values() | _TRAFFIC_ONLY).values()), view.mode, view.solver, data
        )

    def moved(self, name: str, value: float) -> "SliderPoint":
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

    def time_scale(self, least: float) -> float:
        """The factor on time limits for a scenario of this size."""
        pairs = self.values[_POSITION["devices"]] * self.values[_POSITION["tasks"]]
        return min(max((pairs / 1000) ** 0.5, least), 15) if self.is_quick else 40.0

    @property
    def at(self) -> dict[str, float]:
        """The values that an answer depends on."""
        return {name: float(self.values[at]) for name, at in _POSITION.items() if name not in _TRAFFIC_ONLY}

    def at_except(self, *varied: str) -> dict[str, float]:
        return {name: value for name, value in self.at.items() if name not in varied}


Lookup = Callable[[SliderPoint], Summary | None]


class Cut(NamedTuple):
    """Where a border crosses the line between two neighbouring points of the grid."""

    ends: tuple[int, int]
    share: float
    probe: SliderPoint | None
    """The point whose answer would narrow it down."""


class SolveStep(NamedTuple):
    point: SliderPoint
    effort_s: float
    doing: str
    urgent: bool = False


@dataclasses.dataclass(frozen=True)
class WorkList:
    view: View
    own: Scenario | None = None
    """The visitor's scenario."""
    pinned: Scenario | None = None
    """The one that they had when they pinned."""
    others: tuple[View, ...] = ()
    """Further views that need an answer: a pinned setting, a lesson's steps."""
    ahead: tuple[Change, ...] = ()
    changes: tuple[Change, ...] = ()

    @cached_property
    def point(self) -> SliderPoint:
        return SliderPoint.of(self.view, self.own)

    def point_of(self, other: View) -> SliderPoint:
        return SliderPoint.of(other, self.pinned if other is self.view.pin else self.own)

    def scenario_of(self, point: SliderPoint) -> Scenario | None:
        return next(
            (each for each in (self.own, self.pinned) if each and each.fingerprint == point.data), None
        )

    def moved(self, changes: tuple[Change, ...]) -> list[SliderPoint]:
        return [self.point.moved(*change) for change in changes] if self.point.is_quick else []

    @cached_property
    def curve(self) -> list[tuple[float, SliderPoint]]:
        name = self.view.along
        if not {"gain", "along"} & set(self.view.charts):
            return []
        values = (scales.value_at(name, at) for at in scales.coordinates(self.view, self.own, name, GRID))
        return [(value, self.point.moved(name, value)) for value in values]

    @cached_property
    def axes(self) -> list[np.ndarray]:
        return [scales.coordinates(self.view, self.own, name, GRID) for name in (self.view.x, self.view.y)]

    def _on_map(self, x: float, y: float) -> SliderPoint:
        across, up = self.view.x, self.view.y
        return self.point.moved(across, scales.value_at(across, x)).moved(up, scales.value_at(up, y))

    @cached_property
    def grid(self) -> list[list[SliderPoint]]:
        """Rows of the solver's own map. With identical devices the closed form is that map already."""
        if self.view.mode == "identical" or "map" not in self.view.charts or self.view.layer == "theory":
            return []
        xs, ys = (axis.tolist() for axis in self.axes)
        return [[self._on_map(x, y) for x in xs] for y in ys]

    def cuts(self, answer_of: Lookup, stride: int) -> Iterator[Cut]:
        """The borders on the grid of this stride, each bisected as far as the known answers allow."""
        places = [(x, y) for y in self.axes[1][::stride].tolist() for x in self.axes[0][::stride].tolist()]
        answers = [answer_of(point) for row in self.grid[::stride] for point in row[::stride]]
        side = math.isqrt(len(answers))
        across = ((at, at + 1) for at in range(len(answers)) if (at + 1) % side)
        for start, end in (*across, *((at, at + side) for at in range(len(answers) - side))):
            first, second = answers[start], answers[end]
            if first and second and first.region != second.region:
                share, probe = 0.5, None
                for halving in range(_HALVINGS):
                    point = self._on_map(
                        *(a + share * (b - a) for a, b in zip(places[start], places[end], strict=True))
                    )
                    if (between := answer_of(point)) is None:
                        probe = point
                        break
                    share += (1 if between.region == first.region else -1) * 0.25 / 2**halving
                yield Cut((start, end), share, probe)

    def steps(self, answer_of: Lookup, strides: tuple[int, ...] = STRIDES) -> Iterator[SolveStep]:
        def step(point: SliderPoint, base_s: float, doing: str, urgent: bool = False) -> SolveStep:
            return SolveStep(point, base_s * point.time_scale(0.3 if base_s == BRIEF_S else 1), doing, urgent)

        shown, changes = [self.point, *map(self.point_of, self.others)], self.moved(self.changes)
        if self.point.is_quick:
            yield from (step(point, BRIEF_S, "solving", urgent=True) for point in shown)
            yield from (
                step(point, BRIEF_S, "looking ahead") for point in (*self.moved(self.ahead), *changes)
            )
        yield from (step(point, USUAL_S, "tightening", urgent=not point.is_quick) for point in shown)
        yield from (step(point, 0.15, "trying changes") for point in changes)
        # A slow method stops at the coarse pass, or it would hold a worker for minutes.
        strides = strides if self.point.is_quick else strides[:1]
        for stride in strides:
            yield from (step(point, 0.1, "filling in its curve") for _, point in self.curve[::stride])
        for stride in strides:
            points = (point for row in self.grid[::stride] for point in row[::stride])
            yield from (step(point, 0.03, "filling in its map") for point in points)
        if self.point.is_quick:
            for _ in range(_HALVINGS):
                probes = [cut.probe for cut in self.cuts(answer_of, strides[-1]) if cut.probe]
                yield from (step(point, 0.03, "refining its borders") for point in probes)
            yield step(self.point, 3, "tightening")

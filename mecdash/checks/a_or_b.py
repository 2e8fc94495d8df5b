"""A or B? The pinned scenario against the present one."""

import dataclasses

import numpy as np

from mecdash.charts.blocks import Blocks, Chart, TextTable
from mecdash.charts.plan_figures import split_figure
from mecdash.charts.wording import answer_text, change_text
from mecdash.checks.check import Check, Field, Inputs
from mecdash.model.plan import ROUTE_NAMES, route_split
from mecdash.model.scenario import Scenario
from mecdash.model.setting import VARIABLES
from mecdash.model.units import format_hz
from mecdash.solvers.result import Result

Side = tuple[Scenario, Result]


@dataclasses.dataclass(frozen=True)
class Difference:
    a: Side
    b: Side

    def blocks(self) -> Blocks:
        (_, a), (_, b) = self.a, self.b
        summary = f"A: {answer_text(a)}. B: {answer_text(b)}."
        return [
            _table(self.a, self.b),
            Chart("a-or-b", split_figure({"A": (self.a[0], a.routes), "B": (self.b[0], b.routes)}), summary),
        ]


def run(inputs: Inputs, pinned: Scenario) -> Difference:
    return Difference(*((scenario, inputs.planner.plan(scenario)) for scenario in (pinned, inputs.scenario)))


def _table(a: Side, b: Side) -> TextTable:
    """Two settings with their answers: the figures, then each input that differs."""
    rows: TextTable = [("Figure", "A", "B", "B − A")]
    figures = {"Mean bandwidth": "bandwidth_hz", "Edge-only": "mec_hz", "With unicast": "unicast_hz"}
    for label, key in figures.items():
        old, new = getattr(a[1], key), getattr(b[1], key)
        share = f" ({100 * (new / old - 1):+.1f} %)" if old else ""
        change = ("+" if new > old else "") + change_text(new - old, old) + share
        rows.append((label, format_hz(old), format_hz(new), change))
    splits = route_split(a[1].routes), route_split(b[1].routes)
    for name, old, new in zip(ROUTE_NAMES.values(), *splits, strict=True):
        change = f"{round(new - old, 1) + 0:+.1f}"
        rows.append((f"{name}, tasks per device", f"{old:.1f}", f"{new:.1f}", change))
    for parameter in VARIABLES.values():
        old, new = parameter.values(a[0]), parameter.values(b[0])
        if old.shape != new.shape:
            old, new = (each[:1] if np.allclose(each, each[0], 1e-12, 0) else each for each in (old, new))
        if old.shape != new.shape or not np.allclose(old, new, rtol=1e-12, atol=0):
            change = f"{100 * (new.mean() / old.mean() - 1):+.1f} % on average" if old.any() else "from zero"
            rows.append((parameter.label, parameter.range_text(a[0]), parameter.range_text(b[0]), change))
    if not np.array_equal(a[0].popularity, b[0].popularity):
        old, new = a[0].popularity.sum(), b[0].popularity.sum()
        rows.append(("Requests per slot", f"{old:.2f}", f"{new:.2f}", "popularities differ"))
    return rows


CHECK = Check("a-or-b", "A or B?", run, fields=(Field("pinned", "Pin this as A", "pin", required=True),))

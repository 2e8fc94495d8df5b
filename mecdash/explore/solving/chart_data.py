"""The solver's findings as the browser draws them."""

import dataclasses
import itertools
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from mecdash.charts.wording import PLAN_NAME, quality_text, solver_label
from mecdash.explore.protocol.messages import (
    CellRun,
    PolicyCurves,
    SolverAnswer,
    SolverCurve,
    SolverMap,
    Texts,
    Totals,
)
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.solving.cell_runs import CHART_POLICIES
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.solving.work_list import STRIDES, USUAL_S, Lookup, SliderPoint, WorkList
from mecdash.explore.view import scales
from mecdash.explore.view.state import View
from mecdash.model.symmetric import closed_form
from mecdash.solvers.registry import BASELINES

_BUDGETS = ("cache", "energy")
"""A plan that fits one value of these fits every larger one, and needs the same bandwidth there."""


def add_findings(parts: Parts, work: WorkList, answer_of: Lookup) -> None:
    for point in (*work.moved(work.changes), *work.moved(work.ahead), work.point):
        if answer := answer_of(point):
            add_answer(parts, point, answer)

    def finished(point: SliderPoint) -> Summary | None:
        """Curves and maps skip a running search's answer, which may still be as bad as edge-only."""
        answer = answer_of(point)
        return answer if answer and answer.effort_s else None

    _add_curve(parts, work, finished)
    _add_map(parts, work, finished)


def add_failures(parts: Parts, work: WorkList, errors: Mapping[SliderPoint, str]) -> None:
    for point in (work.point, *map(work.point_of, work.others), *work.moved(work.changes)):
        if point in errors:
            parts.add("failure", errors[point], point.at, _options(point), errors[point])


def add_answer(parts: Parts, point: SliderPoint, answer: Summary) -> str:
    is_first_look = answer.effort_s < USUAL_S * point.time_scale(1)

    def build() -> SolverAnswer:
        bars = [
            *zip(map(solver_label, BASELINES), answer.baselines_hz, strict=True),
            (PLAN_NAME, answer.bandwidth_hz),
        ]
        return {
            **totals(answer),
            "region": answer.region,
            "is_first_look": is_first_look,
            "quality": quality_text(answer.bandwidth_hz, answer.lower_bound_hz),
            "remarks": answer.remarks,
            "bars": bars if answer.lower_bound_hz is None else [*bars, ("bound", answer.lower_bound_hz)],
            "picture": answer.picture,
        }

    version = answer.bandwidth_hz, answer.lower_bound_hz, answer.remarks, is_first_look, point.data
    return parts.add("answer", build, point.at, _options(point), version)


def add_policy_curves(parts: Parts, point: SliderPoint, curves: PolicyCurves | None, error: str = "") -> None:
    at, options = point.at, {"mode": point.mode}
    if curves:
        parts.add("policies", curves, at, options, (len(curves["stops"]), point.data))
    if error:
        parts.add("policies-failure", error, at, options, error)


def add_cell_run(
    parts: Parts,
    view: View,
    point: SliderPoint,
    run: CellRun | None,
    error: str = "",
    query: Texts | None = None,
) -> None:
    """The browser compares the cell's conditions as texts, so they are spelt as in its `query`."""
    at = point.at | {"repeat": view.setting.repeat_chance}
    options = {key: (query or {}).get(key, text) for key, text in view.cell.texts().items()}
    options["mode"] = view.mode
    if error:
        parts.add("cell-failure", error, at, options, error)
    if run:
        for chart in CHART_POLICIES.keys() & view.charts:
            parts.add(f"cell-{chart}", run, at, options, point.data)


def totals(answer: Summary) -> Totals:
    return {
        "bandwidth_hz": answer.bandwidth_hz,
        "mec_hz": answer.mec_hz,
        "unicast_hz": answer.unicast_hz,
        "mec_unicast_hz": answer.mec_unicast_hz,
        "saved": answer.saved(answer.bandwidth_hz),
        "counts": answer.counts,
        "shares": answer.request_shares,
    }


def _options(point: SliderPoint, **more: str) -> dict[str, str]:
    return {"mode": point.mode, "solver": point.solver, **more}


def _better_plan(smaller: Summary, larger: Summary) -> Summary:
    """The answer for the larger budget, with the smaller one's plan if that is better."""
    if larger.bandwidth_hz <= smaller.bandwidth_hz:
        return larger
    return dataclasses.replace(
        larger, bandwidth_hz=smaller.bandwidth_hz, request_shares=smaller.request_shares
    )


def _add_curve(parts: Parts, work: WorkList, answer_of: Lookup) -> None:
    found = {value: answer for value, point in work.curve if (answer := answer_of(point))}
    along = work.view.along
    answers = list(
        itertools.accumulate(found.values(), _better_plan) if along in _BUDGETS else found.values()
    )

    def build() -> SolverCurve:
        return {
            "stops": list(found),
            "saved": [a.saved(a.bandwidth_hz) for a in answers],
            "most_saved": [None if a.lower_bound_hz is None else a.saved(a.lower_bound_hz) for a in answers],
            "greedy_saved": [a.saved(a.fair_baseline_hz) for a in answers],
            "shares": [a.request_shares for a in answers],
        }

    if found:
        version = [(a.bandwidth_hz, a.lower_bound_hz) for a in answers]
        at = work.point.at_except(along)
        parts.add("solver-curve", build, at, _options(work.point, along=along), version)


def _add_map(parts: Parts, work: WorkList, answer_of: Lookup) -> None:
    """The finest grid that is complete."""
    finest: tuple[int, list[Summary]] | None = None
    for stride in STRIDES if work.grid else ():
        points = [point for row in work.grid[::stride] for point in row[::stride]]
        answers = [answer for point in points if (answer := answer_of(point))]
        if len(answers) < len(points):
            break
        finest = stride, answers
    if finest is not None:
        stride, answers = finest
        cuts = {"{} {}".format(*cut.ends): cut.share for cut in work.cuts(answer_of, stride)}
        view, point = work.view, work.point
        at, options = point.at_except(view.x, view.y), _options(point, x=view.x, y=view.y)
        version = stride, cuts, point.data, work.grid[0][0], work.grid[-1][-1]
        parts.add("solver-map", lambda: _map(work, stride, answers, cuts), at, options, version)


def _map(work: WorkList, stride: int, answers: list[Summary], cuts: dict[str, float]) -> SolverMap:
    view = work.view
    x, y = (axis[::stride] for axis in work.axes)
    saved = np.reshape([answer.saved(answer.bandwidth_hz) for answer in answers], (len(y), len(x)))
    for axis, name in enumerate((view.y, view.x)):
        saved = np.maximum.accumulate(saved, axis) if name in _BUDGETS else saved
    axes: dict[str, ArrayLike] = {
        view.x: [scales.value_at(view.x, at) for at in x],
        view.y: [[scales.value_at(view.y, at)] for at in y],
    }
    theory_saved = 1 - closed_form(view.setting, axes).ratio
    return {
        "x": x.tolist(),
        "y": y.tolist(),
        "z": (100 * saved).round(3).tolist(),
        "difference": (100 * (saved - theory_saved)).round(3).tolist(),
        "regions": [answer.region for answer in answers],
        "cuts": cuts,
    }

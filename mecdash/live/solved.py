"""The solver's findings as the browser draws them."""

import numpy as np

from mecdash.charts.wording import quality_text, solver_label
from mecdash.live import scales
from mecdash.live.messages import SolverAnswer, SolverCurve, SolverMap, SolverState, Totals
from mecdash.live.parts import Parts
from mecdash.live.points import Answer
from mecdash.live.pools import waiting_text
from mecdash.live.scheduler import SolveScheduler
from mecdash.live.work_list import STRIDES, Point, WorkList
from mecdash.model.setting import PARAMETERS
from mecdash.model.symmetric import closed_form
from mecdash.solvers.registry import BASELINES

_URGENT_POLL_MS = 60
_RESTING_POLL_MS = 350
_SLOWEST_POLL_MS = 4_000
_MOST_WAITING_TO_FOLLOW = 2


def solver_state(scheduler: SolveScheduler, work: WorkList) -> SolverState:
    is_waiting = scheduler.job is not None and scheduler.job.state == "waiting"
    is_queued = is_waiting and (scheduler.pool.waiting > 1 or scheduler.pool.is_warming_up)
    return {
        "answer": _answer(*scheduler.latest) if scheduler.latest else None,
        "status": "waiting for its turn" if is_queued else scheduler.step.doing if scheduler.step else "",
        "waiting": waiting_text(scheduler.pool) if is_queued else "",
        "error": scheduler.errors.get(work.point, ""),
        # In a full room, solving for places that a thumb only passes would slow everyone.
        "follows_drags": work.view.mode != "identical" and scheduler.pool.waiting <= _MOST_WAITING_TO_FOLLOW,
    }


def poll_ms(scheduler: SolveScheduler) -> int | None:
    """When the browser should ask again. The longer the queue, the less often everyone asks."""
    if scheduler.step is None:
        return _RESTING_POLL_MS if scheduler.curve_jobs.is_working else None
    is_imminent = scheduler.step.urgent and scheduler.step.point.is_quick and not scheduler.pool.is_warming_up
    base_ms = _URGENT_POLL_MS if is_imminent else _RESTING_POLL_MS
    return min(base_ms * max(scheduler.pool.waiting, 1), _SLOWEST_POLL_MS)


def totals(answer: Answer) -> Totals:
    return {
        "bandwidth_hz": answer.bandwidth_hz,
        "mec_hz": answer.mec_hz,
        "unicast_hz": answer.unicast_hz,
        "saved": answer.saved(answer.bandwidth_hz),
    }


def _answer(point: Point, answer: Answer) -> SolverAnswer:
    bars = [
        *zip(map(solver_label, BASELINES), answer.baselines_hz, strict=True),
        ("solver", answer.bandwidth_hz),
    ]
    return {
        "at": dict(zip(PARAMETERS, point.values, strict=True)),
        "free": ["repeat"],
        "options": {"mode": point.mode, "solver": point.solver},
        **totals(answer),
        "quality": quality_text(answer.bandwidth_hz, answer.lower_bound_hz),
        "remarks": answer.remarks,
        "counts": answer.counts,
        "bars": bars if answer.lower_bound_hz is None else [*bars, ("lower bound", answer.lower_bound_hz)],
    }


def add_solver_curve(parts: Parts, scheduler: SolveScheduler, work: WorkList) -> None:
    found = {value: answer for value, point in work.curve if (answer := scheduler.answer(point))}
    answers = found.values()

    def build() -> SolverCurve:
        return {
            "stops": list(found),
            "saved": [a.saved(a.bandwidth_hz) for a in answers],
            "most_saved": [None if a.lower_bound_hz is None else a.saved(a.lower_bound_hz) for a in answers],
            "greedy_saved": [a.saved(a.fair_baseline_hz) for a in answers],
            "shares": [[count / sum(a.counts) for count in a.counts] for a in answers],
        }

    if found:
        version = [(a.bandwidth_hz, a.lower_bound_hz) for a in answers]
        parts.add("solver-curve", [work.view.along], build, ("mode", "solver", "along"), version)


def add_solver_map(parts: Parts, scheduler: SolveScheduler, work: WorkList) -> None:
    """The finest grid that is complete."""
    finest: tuple[int, list[Answer]] | None = None
    for stride in STRIDES if work.grid else ():
        points = [point for row in work.grid[::stride] for point in row[::stride]]
        answers = [answer for point in points if (answer := scheduler.answer(point))]
        if len(answers) < len(points):
            break
        finest = stride, answers
    if finest is not None:
        stride, answers = finest
        options = ("mode", "solver", "x", "y")
        parts.add(
            "solver-map",
            [work.view.x, work.view.y],
            lambda: _map(work, stride, answers),
            options,
            (stride, work.point.data),
        )


def _map(work: WorkList, stride: int, answers: list[Answer]) -> SolverMap:
    view = work.view
    x, y = work.positions(view.x)[::stride], work.positions(view.y)[::stride]
    saved = np.reshape([answer.saved(answer.bandwidth_hz) for answer in answers], (len(y), len(x)))
    axes = {
        view.x: np.array(scales.valid_values_at(view.x, x)),
        view.y: np.c_[scales.valid_values_at(view.y, y)],
    }
    theory_saved = 1 - closed_form(view.setting, axes).ratio
    return {
        "x": x.tolist(),
        "y": y.tolist(),
        "z": (100 * saved).round(3).tolist(),
        "difference": (100 * (saved - theory_saved)).round(3).tolist(),
        "regions": [answer.region for answer in answers],
    }

"""What a published page needs of the solver, computed for the lessons' steps and the presets."""

import itertools
import threading
from collections.abc import Callable

from mecdash.explore.lessons.loading import Lesson, all_lessons
from mecdash.explore.lessons.steps import add_lessons
from mecdash.explore.protocol.messages import CellRun, Part, PolicyCurves
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.publish.other_pages import OTHER_PAGES
from mecdash.explore.solving import chart_data
from mecdash.explore.solving.cell_runs import CellPoint, run_cell
from mecdash.explore.solving.policy_curves import simulate_curves
from mecdash.explore.solving.pools import LONG, RETRIES
from mecdash.explore.solving.summaries import Summary, solve_point
from mecdash.explore.solving.work_list import STRIDES, SliderPoint, WorkList
from mecdash.explore.view.presets import PRESETS
from mecdash.explore.view.state import View
from mecdash.jobs import background
from mecdash.jobs.job import Job
from mecdash.jobs.tracker import Tracker
from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError

_LONGEST_S = 1.0

_tracker = Tracker(LONG, "publishing", RETRIES)
_lock = threading.Lock()


def prepared_parts(
    lessons: dict[str, Lesson], *, report: Callable[[float], object], cancelled: Callable[[], bool]
) -> list[Part] | None:
    """`report` gets the share that is done."""
    jobs = {name: list(map(background.submit, page.jobs)) for name, page in OTHER_PAGES.items()}
    try:
        return _prepare(lessons, jobs, report, cancelled)
    finally:
        for job in itertools.chain(*jobs.values()):
            job.cancel()


def _prepare(
    lessons: dict[str, Lesson],
    jobs: dict[str, list[Job]],
    report: Callable[[float], object],
    cancelled: Callable[[], bool],
) -> list[Part] | None:
    views = {View(preset.setting, preset.mode): preset.label for preset in PRESETS.values()}
    for name, lesson in lessons.items():
        views |= {step.view: f"Lesson {name}, step {at}" for at, step in enumerate(lesson.steps, start=1)}
    parts, answers, curves = Parts(), dict[SliderPoint, Summary](), dict[SliderPoint, PolicyCurves | None]()
    runs: dict[View, CellRun] = {}
    for done, (view, label) in enumerate(views.items(), start=1):
        work = WorkList(view)
        try:
            _solve(work, answers)
            if "policies" in view.charts and work.point not in curves:
                curves[work.point] = simulate_curves(
                    work.point, None, report=lambda _: None, cancelled=cancelled
                )
            if (asked := CellPoint.of(view, work.point)).policies:
                runs[view] = run_cell(asked, None, report=None, cancelled=cancelled)
                chart_data.add_cell_run(parts, view, work.point, runs[view])
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        if cancelled():
            return None
        chart_data.add_findings(parts, work, answers.get)
        chart_data.add_policy_curves(parts, work.point, curves.get(work.point))
        report(done / (len(views) + len(OTHER_PAGES)))
    for done, (name, page) in enumerate(OTHER_PAGES.items(), start=len(views) + 1):
        for job in jobs[name]:
            while not job.wait(background.POLL_S):
                if cancelled():
                    return None
            if job.error:
                raise InputError(f"{page.title}: {job.error}")
        parts.add(name, page.data(*(job.value for job in jobs[name])))
        report(done / (len(views) + len(OTHER_PAGES)))
    points = {view: SliderPoint.of(view, None) for view in views}
    solved = {view: answers[point] for view, point in points.items()}
    add_lessons(parts, lessons, solved, {view: curves.get(point) for view, point in points.items()}, runs)
    return parts.new


def _solve(work: WorkList, answers: dict[SliderPoint, Summary]) -> None:
    start: Routes | None = None
    for point, effort_s, *_ in work.steps(answers.get, STRIDES[:2]):
        known = answers.get(point)
        if known is None or known.effort_s < effort_s <= _LONGEST_S * point.time_scale(1):
            try:
                answer, routes = solve_point(point.setting(), point.mode, None, point.solver, effort_s, start)
            except InputError:
                # A curve or a map may reach past the limits, and then has a gap.
                if point == work.point:
                    raise
                continue
            answers[point] = answer.merged(known)
            start = routes if point == work.point and point.method.kind == "anytime" else start


def shared_preparation() -> Job:
    """The job that prepares the current lessons. All visitors share it and its result."""
    lessons, _ = all_lessons()
    with _lock:
        job = _tracker.start("lessons", tuple(lessons.items()), prepared_parts, lessons)
        if job.error:
            _tracker.forget("lessons")  # It is reported once, and the next click tries again.
    return job

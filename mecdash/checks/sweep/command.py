"""Running a sweep for the command, for Python and for the page."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from mecdash.checks.check import Check, Field, Inputs, Output, Progress
from mecdash.checks.sweep.axis import AXES, MAX_SOLVES, Axis
from mecdash.checks.sweep.checkpoint import finished_rows, sweep_to_file
from mecdash.checks.sweep.figures import curves_chart
from mecdash.checks.sweep.grid import FAILED, Sweep, SweepRow, policy_names
from mecdash.checks.sweep.summary import METRICS, Summary, metric_named
from mecdash.checks.sweep.swept import Swept
from mecdash.checks.venue import Venue
from mecdash.files.atomic import write_atomically
from mecdash.files.exports import csv_bytes
from mecdash.jobs.batch import in_process, on_processes
from mecdash.jobs.cluster import on_dask
from mecdash.model.errors import InputError, quoted
from mecdash.solvers.method import Method
from mecdash.solvers.registry import DEFAULT, FAIR_BASELINE, method_named, methods
from mecdash.traffic.policies import name_of

_MOST_SOLVES_ON_PAGE = 400
_SLOW_METHOD_LIMIT_S = 5


def run(
    inputs: Inputs,
    vary: Sequence[str | Axis],
    solvers: Sequence[Any] | Mapping[str, Any],
    policies: Sequence[Any] | Mapping[str, Any] | None,
    draws: int | None,
    metric: str,
    baseline: str | None,
    carrier: str | float | None,
    summary: str | None,
    figure: str | None,
    jobs: int | None,
    scheduler: str | None,
    overwrite: bool,
    output: str | None = None,
) -> Swept:
    metric_named(metric)
    _check_figure_name(figure)
    solvers, policies, planner = _by_name(solvers), _by_name(policies or ()), inputs.planner
    if baseline and baseline not in solvers | policies:
        if baseline not in (known := [*methods(), *policy_names()]):
            known = list(dict.fromkeys([*solvers, *policies, *known]))
            raise InputError(f"the baseline {quoted(baseline)} is not one of {', '.join(known)}")
        (solvers if baseline in methods() else policies)[baseline] = baseline
    cell = inputs.cell.with_values({} if carrier is None else {"carrier": carrier})
    sweep = Sweep(
        Venue(inputs.scenario, cell, inputs.repeat_chance, inputs.view),
        [axis if isinstance(axis, Axis) else Axis.parse(axis) for axis in vary],
        solvers,
        policies,
        None if inputs.use == "page" and draws == 1 else draws,
        metric == "capacity",
        planner.time_limit_s,
        planner.seed,
    )
    planner.warnings += sweep.warnings()
    swept = Swept(sweep, metric, baseline or None)
    if inputs.use == "page":
        return _run_on_page(inputs, swept)
    swept = _run_in_parallel(inputs, dataclasses.replace(swept, output=output), jobs, scheduler, overwrite)
    if summary:
        write_atomically(summary, csv_bytes(swept.summary.rows))
    if figure:
        write_figure(figure, swept.summary)
    return dataclasses.replace(swept, also_written=list(filter(None, (summary, figure))))


def write_figure(path: str, summary: Summary) -> None:
    from mecdash.explore.publish.page import chart_html

    _check_figure_name(path)
    write_atomically(path, chart_html(curves_chart(summary)))


def _check_figure_name(path: str | None) -> None:
    if path and path.lower().endswith((".pdf", ".png", ".svg", ".jpg", ".jpeg", ".eps")):
        raise InputError(f"{path}: a figure is written as .html, whose ⋯ menu then saves PDF, SVG or PNG")


def _by_name(given: Sequence[Any] | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return {str(name): each for name, each in given.items()}
    named: dict[str, Any] = {}
    for each in given:
        name = name_of(each.function if isinstance(each, Method) else each)
        if named.setdefault(name, each) != each:
            raise InputError(f"two methods are called {quoted(name)}; pass a dict that gives each a name")
    return named


def _run_in_parallel(
    inputs: Inputs, swept: Swept, jobs: int | None, scheduler: str | None, overwrite: bool
) -> Swept:
    sweep, output, points = swept.sweep, swept.output, set(swept.sweep.points)
    finished = {} if overwrite or output is None else finished_rows(sweep, output)
    resumed = finished.keys() & points
    for name, method in {**sweep.solvers, **sweep.policies}.items():
        if not isinstance(method, str) and any(point.method == name for point in resumed):
            inputs.planner.warnings.append(
                f"{output} had rows of {name} already. If it has changed since, pass overwrite=True."
            )

    def report(solved: int = 0, note: str = "") -> None:
        inputs.report(Progress(len(resumed) + solved, len(points), note=note))

    report()
    executor = on_dask(scheduler, lambda note: report(note=note)) if scheduler else on_processes(jobs)
    try:
        rows = sweep_to_file(sweep, executor, output, finished, lambda now: report(len(now) - len(finished)))
    except KeyboardInterrupt as stop:
        if output:
            stop.add_note(
                f"The finished rows are in {output}. The same command, without --overwrite, resumes."
            )
        raise
    if all(row["status"] == FAILED for row in rows):
        raise InputError(rows[0]["note"])
    return dataclasses.replace(swept, rows=rows, kept=len(finished), resumed=len(resumed))


def _run_on_page(inputs: Inputs, swept: Swept) -> Swept:
    sweep = swept.sweep
    if not all(method_named(name).is_quick for name in sweep.solvers):
        sweep = dataclasses.replace(sweep, time_limit_s=_SLOW_METHOD_LIMIT_S)
    if (total := len(sweep.points)) > _MOST_SOLVES_ON_PAGE:
        raise InputError(
            f"{total:,} solves is past this page's limit of {_MOST_SOLVES_ON_PAGE}; mecdash sweep takes more."
        )
    earlier: list[SweepRow] = inputs.earlier.rows if inputs.earlier else []
    alike = [row for row in earlier if row["sweep_id"] == sweep.id and list(row) == sweep.columns]
    rows = [row for row in sweep.on_grid(alike) if row["status"] != FAILED]
    swept = dataclasses.replace(swept, sweep=sweep, rows=rows)
    for row in sweep.run(in_process, skip=set(map(sweep.point_of, rows))):
        rows.append(row)
        inputs.report(Progress(len(rows), total, so_far=dataclasses.replace(swept)))
        if inputs.planner.cancelled and inputs.planner.cancelled():
            break
    return swept


CHECK = Check(
    "sweep",
    "Many at once",
    run,
    command="run solvers and policies over one or two parameters and random instances",
    lead="Ends are factors of each device's own value, such as 0.5x, or values for all, such as 2 Mbit.",
    fields=(
        Field(
            "vary",
            "Vary",
            "axes",
            f"{', '.join(AXES)}. Add :log for equal ratios, or list the values: zipf=0.5,1,2",
            required=True,
        ),
        Field(
            "solvers",
            "Solvers",
            "methods",
            default=[DEFAULT.name],
            flag="--solver",
            suggest=lambda plan: [DEFAULT.name, FAIR_BASELINE.name],
        ),
        Field(
            "policies", "Policies", "policies", "simulated on drawn requests, such as lru", flag="--policy"
        ),
        Field(
            "draws",
            "Draws",
            "count",
            "repeat each point on so many random instances, for 95 % intervals",
            limits=(1, MAX_SOLVES),
            suggest=lambda plan: 1,
        ),
        Field(
            "metric",
            "Show",
            "choice",
            "what the summary and the figure show",
            "ratio",
            choices={name: metric.label for name, metric in METRICS.items()},
        ),
        Field(
            "baseline", "Difference from", "method", "also give each method's paired difference from this one"
        ),
        Field("carrier", "", "text", "for the metric capacity", metavar="NAME|Q", on_page=False),
        Field(
            "summary", "", "file", "write the means with their intervals", metavar="FILE.csv", on_page=False
        ),
        Field("figure", "", "file", "write the curves with their bands", metavar="FILE.html", on_page=False),
        Field("jobs", "", "count", "processes (default: one per core)", limits=(1, 1024), on_page=False),
        Field("scheduler", "", "text", "run on this Dask cluster instead", metavar="ADDRESS", on_page=False),
        Field("overwrite", "", "switch", "start afresh instead of resuming", False, on_page=False),
    ),
    output=Output("All rows (CSV)", "sweep.csv", Swept.csv, is_checkpoint=True),
    button="Run sweep",
)

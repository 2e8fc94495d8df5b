"""Many at once: solvers and policies over a grid of parameters and random instances, resumably."""

import dataclasses
import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from mecdash.charts.blocks import Block, Blocks, Chart
from mecdash.checks.check import Check, Field, Inputs, Output, Progress
from mecdash.checks.sweep.axis import AXES, MAX_SOLVES, Axis
from mecdash.checks.sweep.checkpoint import finished_rows, sweep_to_file
from mecdash.checks.sweep.figures import curves_chart, maps, value_text
from mecdash.checks.sweep.grid import FAILED, Sweep, SweepRow, policy_names
from mecdash.checks.sweep.summary import DIFFERENCE_KEYS, MEAN_KEYS, METRICS, Summary, metric_named, summarise
from mecdash.checks.venue import Venue
from mecdash.files.atomic import write_atomically
from mecdash.files.exports import csv_bytes
from mecdash.jobs.batch import in_process, on_processes
from mecdash.jobs.cluster import on_dask
from mecdash.model.errors import InputError, quoted
from mecdash.model.units import format_hz
from mecdash.solvers.method import Method
from mecdash.solvers.registry import DEFAULT, FAIR_BASELINE, method_named, methods
from mecdash.traffic.policies import name_of

_MOST_ROWS_SHOWN = 24
_MOST_NOTES_SHOWN = 3
_MOST_SOLVES_ON_PAGE = 400
_SLOW_METHOD_LIMIT_S = 5


@dataclasses.dataclass(frozen=True)
class Swept:
    sweep: Sweep
    metric: str
    baseline: str | None
    rows: list[SweepRow] = dataclasses.field(default_factory=list)
    output: str | None = None
    kept: int = 0
    """Rows from an earlier run."""
    resumed: int = 0
    """How many of the kept rows are on this grid."""
    also_written: Sequence[str] = ()

    def to_json(self) -> dict[str, Any]:
        counts = {"rows": len(self.rows), "resumed": self.resumed, "solved": len(self.rows) - self.kept}
        return {"output": self.output, **counts, "failed": sum(row["status"] == FAILED for row in self.rows)}

    def csv(self) -> bytes:
        return csv_bytes(self.sweep.in_order(self.rows))

    @functools.cached_property
    def summary(self) -> Summary:
        """Of the whole grid, so that a chart keeps its axes while the rows come in."""
        found = {self.sweep.point_of(row): row for row in self.rows}
        rows = [found.get(point) or self.sweep.empty_row(point) for point in self.sweep.points]
        return summarise(rows, self.metric, self.baseline)

    def blocks(self) -> Blocks:
        counts = Counter(row["note"] for row in self.rows if row["note"]).most_common()
        failed = {row["note"] for row in self.rows if row["status"] == FAILED}
        counts.sort(key=lambda pair: pair[0] not in failed)
        notes = [f"{count:,} of the rows: {note}" for note, count in counts[:_MOST_NOTES_SHOWN]]
        if self.sweep.draws and not self.sweep.venue.view:
            notes.append("Each draw is a random crowd of the scenario's devices, picked with replacement.")
        if self.sweep.with_capacity and all(axis.name != "carrier" for axis in self.sweep.axes):
            notes.append(f"Capacities are for {self.sweep.venue.cell.carrier_text}.")
        if any(row.get("at_least") for row in self.rows):
            notes.append("Where at_least is 1, the largest crowd that could be tried still fits.")
        if self.output is None:
            return [*self._charts(), *notes]
        earlier = f", {self.kept:,} of them from an earlier run" if self.kept else ""
        is_plain = self.metric != "capacity" and not (self.sweep.draws or self.baseline)
        table = self._rows_table() if is_plain else self._summary_table()
        return [
            *([table] if len(table) <= 1 + _MOST_ROWS_SHOWN else []),
            *notes,
            f"Wrote {len(self.rows):,} rows to {self.output}{earlier}",
            *(f"Wrote {path}" for path in self.also_written),
        ]

    def _charts(self) -> list[Block]:
        solved = sum(row["bandwidth_hz"] is not None for row in self.rows)
        count = f"{solved:,} of {len(self.sweep.points):,} points are solved."
        if len(self.sweep.axes) == 1:
            return [count, curves_chart(self.summary)]
        caption = (
            f"Means of {self.sweep.draws} random instances." if self.sweep.draws else "One instance a cell."
        )
        figures, data = enumerate(maps(self.summary), start=1), csv_bytes(self.summary.rows)
        return [count, *(Chart(f"sweep-{number}", figure, caption, data) for number, figure in figures)]

    def _rows_table(self) -> list[tuple[str, ...]]:
        def line(row: SweepRow) -> tuple[str, ...]:
            figures = (
                "" if row[key] is None else format_hz(row[key]) for key in ("bandwidth_hz", "lower_bound_hz")
            )
            return *self._labels(row), *figures, row["status"]

        head = *(axis.name for axis in self.sweep.axes), "solver", "bandwidth", "proved bound", "status"
        return [head, *map(line, self.rows)]

    def _summary_table(self) -> list[tuple[str, ...]]:
        def cell(row: SweepRow, keys: Sequence[str]) -> str:
            text = format_hz if self.metric == "bandwidth" else "{:.4g}".format
            mean, _, high = (row[key] for key in keys)
            if mean is None:
                return ""
            return "-" * (mean < 0) + text(abs(mean)) + ("" if high is None else f" ± {text(high - mean)}")

        shown = {self.metric + ", 95 %" * bool(self.sweep.draws): MEAN_KEYS}
        shown |= {f"minus {self.baseline}": DIFFERENCE_KEYS} if self.baseline else {}
        lines = ((*self._labels(row), *(cell(row, x) for x in shown.values())) for row in self.summary.rows)
        return [(*(axis.name for axis in self.sweep.axes), "solver", *shown), *lines]

    def _labels(self, row: SweepRow) -> list[str]:
        return [*(value_text(axis.column, row[axis.column]) for axis in self.sweep.axes), row["solver"]]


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

    write_atomically(path, chart_html(curves_chart(summary)))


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

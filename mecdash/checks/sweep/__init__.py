"""Many at once: solve over a grid of one or two parameters, in parallel and resumably."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mecdash.charts.blocks import Block, Blocks, Chart
from mecdash.checks.check import Check, Field, Inputs, Output, Progress
from mecdash.checks.sweep.checkpoint import finished_rows, sweep_to_file
from mecdash.checks.sweep.figures import sweep_figures
from mecdash.checks.sweep.grid import FAILED, Axis, Sweep, SweepRow
from mecdash.files.exports import csv_bytes
from mecdash.jobs.batch import in_process, on_processes
from mecdash.jobs.cluster import on_dask
from mecdash.model.errors import InputError
from mecdash.model.setting import VARIABLES
from mecdash.model.units import format_hz
from mecdash.solvers.registry import DEFAULT, FAIR_BASELINE, method_named

_MOST_ROWS_SHOWN = 24
_MOST_NOTES_SHOWN = 3
_MOST_SOLVES_ON_PAGE = 400
_SLOW_METHOD_LIMIT_S = 5


@dataclasses.dataclass(frozen=True)
class Swept:
    sweep: Sweep
    rows: list[SweepRow]
    output: str | None = None
    kept: int = 0
    """Rows from an earlier run."""
    resumed: int = 0
    """How many of the kept rows are on this grid."""

    def to_json(self) -> dict[str, Any]:
        counts = {"rows": len(self.rows), "resumed": self.resumed, "solved": len(self.rows) - self.kept}
        return {"output": self.output, **counts, "failed": sum(row["status"] == FAILED for row in self.rows)}

    def csv(self) -> bytes:
        return csv_bytes(self.sweep.in_order(self.rows))

    def blocks(self) -> Blocks:
        counts = Counter(row["note"] for row in self.rows if row["note"]).most_common()
        failed = {row["note"] for row in self.rows if row["status"] == FAILED}
        counts.sort(key=lambda pair: pair[0] not in failed)
        notes = [f"{count:,} of the rows: {note}" for note, count in counts[:_MOST_NOTES_SHOWN]]
        if self.output is None:
            return [*self._charts(), *notes]
        earlier = f", {self.kept:,} of them from an earlier run" if self.kept else ""
        return [*self._table(), *notes, f"Wrote {len(self.rows):,} rows to {self.output}{earlier}"]

    def _charts(self) -> list[Block]:
        costs_hz = [row["bandwidth_hz"] for row in self.rows if row["bandwidth_hz"] is not None]
        summary = f"{len(costs_hz):,} of {len(self.sweep.points):,} points are solved"
        summary += f", from {format_hz(min(costs_hz))} to {format_hz(max(costs_hz))}." if costs_hz else "."
        figures = enumerate(sweep_figures(self.sweep, self.rows), start=1)
        return [Chart(f"sweep-{number}", figure, summary, self.csv()) for number, figure in figures]

    def _table(self) -> list[Block]:
        def line(row: SweepRow) -> tuple[str, ...]:
            values = (VARIABLES[axis.name].format(row[axis.column], 4, factor=axis.factor) for axis in axes)
            figures = (
                "" if row[key] is None else format_hz(row[key]) for key in ("bandwidth_hz", "lower_bound_hz")
            )
            return *values, row["solver"], *figures, row["status"]

        axes = self.sweep.axes
        head = *(axis.name for axis in axes), "solver", "bandwidth", "proved bound", "status"
        return [[head, *map(line, self.rows)]] if len(self.rows) <= _MOST_ROWS_SHOWN else []


def run(
    inputs: Inputs,
    vary: Sequence[str],
    solvers: Sequence[str],
    jobs: int | None,
    scheduler: str | None,
    overwrite: bool,
    output: str | None = None,
) -> Swept:
    planner = inputs.planner
    sweep = Sweep(inputs.scenario, list(map(Axis.parse, vary)), solvers, planner.time_limit_s, planner.seed)
    if output is None:
        return _run_on_page(inputs, sweep)
    finished, total = {} if overwrite else finished_rows(sweep, output), len(sweep.points)
    resumed = len(finished.keys() & set(sweep.points))

    def report(solved: int = 0, note: str = "") -> None:
        inputs.report(Progress(resumed + solved, total, note=note))

    report()
    executor = on_dask(scheduler, lambda note: report(note=note)) if scheduler else on_processes(jobs)
    try:
        rows = sweep_to_file(sweep, executor, output, finished, lambda now: report(len(now) - len(finished)))
    except KeyboardInterrupt as stop:
        stop.add_note(f"The finished rows are in {output}. The same command, without --overwrite, resumes.")
        raise
    if all(row["status"] == FAILED for row in rows):
        raise InputError(rows[0]["note"])
    return Swept(sweep, rows, output, len(finished), resumed)


def _run_on_page(inputs: Inputs, sweep: Sweep) -> Swept:
    if not all(method_named(name).is_quick for name in sweep.solvers):
        sweep = dataclasses.replace(sweep, time_limit_s=_SLOW_METHOD_LIMIT_S)
    if len(points := set(sweep.points)) > _MOST_SOLVES_ON_PAGE:
        raise InputError(
            f"{len(points):,} solves is past this page's limit of {_MOST_SOLVES_ON_PAGE}; "
            "mecdash sweep takes more."
        )
    earlier: list[SweepRow] = inputs.earlier.rows if inputs.earlier else []
    rows = [
        row
        for row in earlier
        if row["sweep_id"] == sweep.id and row["status"] != FAILED and sweep.point_of(row) in points
    ]
    for row in sweep.run(in_process, skip=set(map(sweep.point_of, rows))):
        rows.append(row)
        inputs.report(Progress(len(rows), len(points), so_far=Swept(sweep, rows)))
        if inputs.planner.cancelled and inputs.planner.cancelled():
            break
    return Swept(sweep, rows)


CHECK = Check(
    "sweep",
    "Many at once",
    run,
    command="solve over a grid of one or two parameters",
    lead="Ends are factors of each device's own value, such as 0.5x, or values for all, such as 2 Mbit.",
    fields=(
        Field("vary", "Vary", "axes", f"{', '.join(VARIABLES)}. Add :log for equal ratios", required=True),
        Field(
            "solvers",
            "Solvers",
            "methods",
            default=[DEFAULT.name],
            flag="--solver",
            suggest=lambda plan: [DEFAULT.name, FAIR_BASELINE.name],
        ),
        Field("jobs", "", "count", "processes (default: one per core)", limits=(1, 1024), on_page=False),
        Field("scheduler", "", "text", "run on this Dask cluster instead", metavar="ADDRESS", on_page=False),
        Field("overwrite", "", "switch", "start afresh instead of resuming", False, on_page=False),
    ),
    output=Output("All rows (CSV)", "sweep.csv", Swept.csv, is_checkpoint=True),
    button="Run sweep",
)

"""A sweep's answer, as the command prints it and the page shows it."""

import dataclasses
import functools
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mecdash.charts.blocks import Block, Blocks, Chart
from mecdash.checks.sweep.figures import curves_chart, maps, value_text
from mecdash.checks.sweep.grid import FAILED, Sweep, SweepRow
from mecdash.checks.sweep.summary import DIFFERENCE_KEYS, MEAN_KEYS, Summary, summarise
from mecdash.files.exports import csv_bytes
from mecdash.model.units import format_hz

_MOST_ROWS_SHOWN = 24
_MOST_NOTES_SHOWN = 3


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
        """The means over the whole grid, so that a chart keeps its axes while the rows come in."""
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

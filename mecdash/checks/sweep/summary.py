"""Means over a sweep's draws with their 95 % Student intervals, and paired differences from a baseline."""

import dataclasses
import math
import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

from mecdash.checks.sweep.axis import AXES, Value
from mecdash.checks.sweep.grid import SweepRow
from mecdash.model.errors import InputError, quoted


class Metric(NamedTuple):
    column: str
    label: str


METRICS = {
    "ratio": Metric("ratio", "Bandwidth ÷ edge-only"),
    "bandwidth": Metric("bandwidth_hz", "Mean bandwidth"),
    "capacity": Metric("capacity", "Devices that fit"),
}
MEAN_KEYS = ("mean", "low", "high")
DIFFERENCE_KEYS = ("difference", "difference_low", "difference_high")


@dataclasses.dataclass(frozen=True)
class Summary:
    parameters: list[str]
    """Their columns."""
    metric: str
    baseline: str | None
    rows: list[dict[str, Any]]
    """One for each point and method. A figure that too few draws support is None."""

    def distinct(self, column: str) -> list[Any]:
        return list(dict.fromkeys(row[column] for row in self.rows))


def metric_named(name: str) -> Metric:
    if name not in METRICS:
        raise InputError(f"there is no metric {quoted(name)}; choose from {', '.join(METRICS)}")
    return METRICS[name]


def summarise(rows: Sequence[SweepRow], metric: str, baseline: str | None = None) -> Summary:
    column, header = metric_named(metric).column, list(rows[0]) if rows else []
    # The column `draw` is a parameter only where it stands before `solver`.
    before = header[: header.index("solver")] if "solver" in header else []
    if not (parameters := [name for name in before if str(name).removesuffix("_factor") in AXES]):
        raise InputError("these are no rows of a sweep: they need a parameter's column, and then solver")
    if column not in header:
        raise InputError(f"the rows have no column {column}; run the sweep with the metric {metric}")
    by_draw: dict[tuple[tuple[Value, ...], str], dict[int | None, float | None]] = {}
    for row in rows:
        draws = by_draw.setdefault((tuple(row[name] for name in parameters), row["solver"]), {})
        if row.get("draw") in draws:
            raise InputError(
                f"{quoted(row['solver'])} has two rows for one point and draw; rename one method"
            )
        draws[row.get("draw")] = row[column]
    if baseline is not None and baseline not in (methods := dict.fromkeys(name for _, name in by_draw)):
        raise InputError(f"the baseline {quoted(baseline)} is not one of {', '.join(methods)}")
    lines = []
    for (point, method), draws in by_draw.items():
        own = {draw: value for draw, value in draws.items() if value is not None}
        line = dict(zip(parameters, point, strict=True)) | {"solver": method, "draws": len(own)}
        line |= zip(MEAN_KEYS, mean_with_interval(list(own.values())), strict=True)
        if baseline is not None:
            base = by_draw.get((point, baseline), {}).items()
            pairs = [own[draw] - value for draw, value in base if draw in own and value is not None]
            line |= zip(DIFFERENCE_KEYS, mean_with_interval(pairs), strict=True)
        lines.append(line)
    return Summary(parameters, metric, baseline, lines)


def mean_with_interval(values: Sequence[float]) -> tuple[Any, Any, Any]:
    from scipy.special import stdtrit

    if (count := len(values)) < 2:
        return values[0] if values else None, None, None
    mean = statistics.fmean(values)
    margin = float(stdtrit(count - 1, 0.975)) * statistics.stdev(values) / math.sqrt(count)
    return mean, mean - margin, mean + margin

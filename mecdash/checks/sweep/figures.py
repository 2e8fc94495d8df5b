"""Charts of a sweep's summary: for each method a curve with its band, or a map over two parameters."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from mecdash.charts import theme
from mecdash.charts.axes import in_readable_unit
from mecdash.charts.blocks import Chart
from mecdash.charts.wording import solver_label
from mecdash.checks.sweep.axis import AXES, Value
from mecdash.checks.sweep.summary import DIFFERENCE_KEYS, MEAN_KEYS, METRICS, Summary
from mecdash.files.exports import csv_bytes
from mecdash.model.parameter import Parameter
from mecdash.model.units import Unit, bandwidth_unit
from mecdash.solvers.registry import BUILT_IN as SOLVERS
from mecdash.traffic.policies import BUILT_IN as POLICIES
from mecdash.traffic.policies import IN_A_CELL

_MOST_LABELS = 64
_CELL_AXIS = {"type": "category", "showgrid": False}


def curves_chart(summary: Summary) -> Chart:
    fewest, most = (pick(filter(None, summary.distinct("draws")), default=0) for pick in (min, max))
    count = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    caption = (
        f"Means of {count} random instances, with 95 % intervals." if most > 1 else "One instance a point."
    )
    if summary.baseline:
        caption += f" Below: each method minus {solver_label(summary.baseline)} on the same instances."
    return Chart("sweep", curves(summary), caption, csv_bytes(summary.rows))


def curves(summary: Summary) -> go.Figure:
    """With a baseline, a lower panel has the differences. Each value of a second parameter gets a curve."""
    first, *others = summary.parameters
    (unit, size), label = _unit(summary), METRICS[summary.metric].label
    figure = theme.new_figure(f"{label} over the sweep", _title(first), label + unit, 380)
    values = summary.distinct(first)
    is_named = any(isinstance(value, str) for value in values)
    values = values if is_named else sorted(values)
    xs = [theme.as_text(value_text(first, value)) for value in values] if is_named else values
    found = {(*(row[name] for name in summary.parameters), row["solver"]): row for row in summary.rows}
    for method, series in _series(summary.distinct("solver")).items():
        for index, rest in enumerate(itertools.product(*map(summary.distinct, others))):
            rows = [found.get((value, *rest, method), {}) for value in values]
            name = solver_label(method) + "".join(
                f", {_parameter(others[0]).name} {value_text(others[0], x)}" for x in rest
            )
            colour = theme.series_style(series)["line"]["color"]
            style = theme.series_style(index if others else series)
            style = {part: look | {"color": colour} for part, look in style.items()}
            for axis, keys in (("y", MEAN_KEYS), ("y2", DIFFERENCE_KEYS))[: 2 if summary.baseline else 1]:
                columns = [
                    [None if row.get(key) is None else row[key] / size for row in rows] for key in keys
                ]
                _add_curve(figure, theme.as_text(name), xs, columns, style, axis)
    if is_named:
        figure.update_xaxes(type="category", categoryarray=xs)
    elif first in AXES and AXES[first].unit is not Unit.NONE:
        in_readable_unit(figure, "x", AXES[first].unit)
    if not is_named and _has_equal_ratios(values):
        figure.update_xaxes(type="log")
    figure.update_layout(showlegend=True, yaxis={"rangemode": "tozero", "hoverformat": ",.4~r"})
    if summary.baseline:
        title = f"Minus {theme.as_text(solver_label(summary.baseline))}{unit}"
        lower = {"domain": (0, 0.42), "title": {"text": title}, "hoverformat": ",.4~r"}
        figure.update_layout(height=560, xaxis_anchor="y2", yaxis_domain=(0.48, 1), yaxis2=lower)
    return figure


def _add_curve(
    figure: go.Figure, name: str, xs: list[Any], columns: list[list[Any]], style: dict[str, Any], axis: str
) -> None:
    """Points that are not solved yet, or were skipped, are gaps."""
    means, lows, highs = columns
    common = {"legendgroup": name, "yaxis": axis}
    if band := [each for each in zip(xs, lows, highs, strict=True) if each[1] is not None]:
        x, low, high = zip(*band, strict=True)
        figure.add_scatter(
            name=f"{name}, 95 % interval",
            x=x + x[::-1],
            y=high + low[::-1],
            mode="lines",
            # A band over one point has no area, so its outline shows.
            line={"width": 0 if len(band) > 1 else 2, "color": style["line"]["color"]},
            fill="toself",
            fillcolor="rgba({}, {}, {}, 0.2)".format(*hex_to_rgb(style["line"]["color"])),
            hoverinfo="skip",
            showlegend=False,
            **common,
        )
    figure.add_scatter(
        name=name, x=xs, y=means, mode="lines+markers", showlegend=axis == "y", **style, **common
    )


def maps(summary: Summary) -> list[go.Figure]:
    """Heat maps of the means over two parameters, and then of the differences from the baseline."""
    (first, second), (unit, size) = summary.parameters, _unit(summary)
    xs, ys, label = summary.distinct(first), summary.distinct(second), METRICS[summary.metric].label
    figures = []
    for key in ("mean", "difference")[: 2 if summary.baseline else 1]:
        known = [row for row in summary.rows if row[key] is not None]
        cells = {(row[first], row[second], row["solver"]): row[key] / size for row in known}
        top, is_mean = max(map(abs, cells.values()), default=1), key == "mean"
        minus = "" if is_mean else f" minus {solver_label(summary.baseline or '')}"
        figures += [
            theme.new_figure(
                f"{label}{unit} with {solver_label(method)}{minus}", _title(first), _title(second)
            )
            .add_heatmap(
                x=[value_text(first, x) for x in xs],
                y=[value_text(second, y) for y in ys],
                z=[[cells.get((x, y, method)) for x in xs] for y in ys],
                zmin=0 if is_mean else -top,
                zmax=top,
                colorscale="Viridis" if is_mean else "RdBu_r",
                colorbar={"thickness": 12},
                texttemplate="%{z:.3~r}" if len(xs) * len(ys) <= _MOST_LABELS else None,
                hoverongaps=False,
                hovertemplate=f"%{{x}}, %{{y}}: %{{z:.4~r}}{unit}<extra></extra>",
            )
            .update_layout(xaxis=_CELL_AXIS, yaxis=_CELL_AXIS)
            for method in summary.distinct("solver")
            if is_mean or method != summary.baseline
        ]
    return figures


def value_text(column: str, value: Value) -> str:
    if isinstance(value, str):
        return value
    return AXES[column].format(value, 4) if column in AXES else f"{value:.4g} ×"


def _parameter(column: str) -> Parameter:
    return AXES[column.removesuffix("_factor")]


def _title(column: str) -> str:
    if column not in AXES:
        return f"{_parameter(column).label}, times its own"
    unit = {"zipf": "Zipf exponent", "lifetime": "slots"}.get(column, AXES[column].plain_unit.strip("×"))
    return AXES[column].label + (f" ({unit})" if unit else "")


def _unit(summary: Summary) -> tuple[str, float]:
    """What follows the metric's label, and its size."""
    if summary.metric != "bandwidth":
        return "", 1
    name, size_hz = bandwidth_unit(max(filter(None, summary.distinct("mean")), default=1))
    return f" ({name})", size_hz


def _has_equal_ratios(values: Sequence[float]) -> bool:
    if len(values) < 3 or values[0] <= 0 or values[-1] < 4 * values[0]:
        return False
    # Whole numbers are rounded.
    return np.allclose(values, np.geomspace(values[0], values[-1], len(values)), rtol=0.1, atol=0)


def _series(methods: Sequence[str]) -> dict[str, int]:
    """A method has its usual look, unless another one here has that colour. Then it takes a free one."""
    entries: dict[str, Any] = {**SOLVERS, **POLICIES, **IN_A_CELL}
    taken: dict[str, int] = {}
    for name in sorted(methods, key=lambda name: name not in entries):
        colours = [theme.series_style(series)["line"]["color"] for series in taken.values()]
        wanted = [entries[name].series] if name in entries else []
        free = (x for x in (*wanted, *range(7)) if theme.series_style(x)["line"]["color"] not in colours)
        taken[name] = next(free, 7 + len(taken))
    return {name: taken[name] for name in methods}

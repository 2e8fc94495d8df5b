"""Several methods' answers to one scenario."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.axes import in_readable_unit
from mecdash.charts.wording import solver_label
from mecdash.model.units import format_hz
from mecdash.solvers.registry import BASELINES
from mecdash.solvers.result import Result

_HISTORY_TITLES = {
    "bandwidth_hz": "Bandwidth of the best plan",
    "lower_bound_hz": "Lower bound",
    "objective_hz": "The method's own objective",
    "primal_residual": "Primal residual",
    "dual_residual": "Dual residual",
    "fractional": "Share of pairs still fractional",
}


def best_bound_hz(results: Sequence[Result]) -> float | None:
    """The highest bound that any of the results proves."""
    return max((each.lower_bound_hz for each in results if each.lower_bound_hz is not None), default=None)


def bandwidth_figure(results: Sequence[Result], title: str = "Mean bandwidth") -> go.Figure:
    """A bar per result, baselines in grey, with the best bound among them as a line."""
    bars = [(solver_label(each.solver), each.bandwidth_hz, _bar_colour(each.solver)) for each in results]
    return bars_with_bound(title, bars, best_bound_hz(results), "Lower bound")


def bars_with_bound(
    title: str, bars: Sequence[tuple[str, float, str]], bound_hz: float | None, bound_name: str
) -> go.Figure:
    """Each bar is (name, Hz, colour)."""
    figure = theme.new_figure(title, "Mean bandwidth", height=130 + 34 * len(bars))
    names, costs_hz, colours = zip(*bars, strict=True)
    figure.add_bar(
        name="Mean bandwidth",
        x=costs_hz,
        y=list(map(theme.as_text, names)),
        orientation="h",
        marker={"color": colours},
        text=[format_hz(cost_hz) for cost_hz in costs_hz],
        textposition="outside",
        cliponaxis=False,
        showlegend=False,
    )
    if bound_hz is not None:
        line = {"color": theme.MUTED, "dash": "dot", "width": 2}
        name = f"{bound_name}, {format_hz(bound_hz)}"
        ends = {"x0": bound_hz, "x1": bound_hz, "y0": 0, "y1": 1, "yref": "paper"}
        figure.add_shape(type="line", **ends, line=line, layer="below", name=name, showlegend=True)
    figure.update_xaxes(range=[0, 1.25 * max(costs_hz) or 1])
    figure.update_yaxes(autorange="reversed", type="category")
    return in_readable_unit(figure, "x").update_layout(showlegend=True)


def _bar_colour(method: str) -> str:
    return theme.MUTED if method in BASELINES else str(theme.method_style(method)["line"]["color"])


def bandwidth_summary(results: Sequence[Result]) -> str:
    return "; ".join(f"{solver_label(each.solver)} {format_hz(each.bandwidth_hz)}" for each in results) + "."


def history_figure(result: Result, columns: Sequence[str], title: str) -> go.Figure | None:
    """The named columns of a result's history against time, or None if it recorded none of them."""
    figure = theme.new_figure(title, "Seconds", height=260)
    for index, column in enumerate(columns):
        if rows := [row for row in result.history if column in row]:
            figure.add_scatter(
                name=_HISTORY_TITLES[column],
                x=[row["seconds"] for row in rows],
                y=[row[column] for row in rows],
                mode="lines+markers" if len(rows) < 40 else "lines",
                **theme.series_style(index),
            )
    if columns[0].endswith("_hz"):
        in_readable_unit(figure.update_yaxes(title="Bandwidth"), "y")
    elif columns[0].endswith("_residual"):
        figure.update_yaxes(type="log", exponentformat="power", title="Residual")
    else:
        figure.update_yaxes(tickformat=".1~%", rangemode="tozero", title="Share")
    return figure.update_layout(showlegend=True) if figure.data else None


def history_summary(result: Result, columns: Sequence[str]) -> str:
    sentences = []
    for column in columns:
        if values := [row[column] for row in result.history if column in row]:
            first, last = (
                format_hz(v, 4) if column.endswith("_hz") else f"{v:.2g}" for v in (values[0], values[-1])
            )
            sentences.append(f"{_HISTORY_TITLES[column]}: from {first} to {last}.")
    return " ".join(sentences)

"""Charts of a sweep: a line per solver over one parameter, or a map per solver over two."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.axes import in_readable_unit
from mecdash.charts.wording import solver_label
from mecdash.checks.sweep.grid import Axis, Sweep, SweepRow
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import Unit, bandwidth_unit

_MOST_LABELS = 64
_CELL_AXIS = {"type": "category", "showgrid": False}


def sweep_figures(sweep: Sweep, rows: Sequence[SweepRow]) -> list[go.Figure]:
    """Points that are not solved yet, or were skipped, are gaps."""
    hz = {sweep.point_of(row): row["bandwidth_hz"] for row in rows}
    first, *others = sweep.axes
    if not others:
        figure = theme.new_figure("Mean bandwidth over the sweep", _title(first), "Mean bandwidth")
        for solver in sweep.solvers:
            costs_hz = [hz.get(((value,), solver)) for value in first.values]
            style = theme.method_style(solver) | {"mode": "lines+markers"}
            figure.add_scatter(name=solver_label(solver), x=first.values, y=costs_hz, **style)
        if not first.factor and (unit := PARAMETERS[first.name].unit) is not Unit.NONE:
            in_readable_unit(figure, "x", unit)
        figure.update_xaxes(type="log" if first.log else "linear").update_yaxes(rangemode="tozero")
        return [in_readable_unit(figure, "y").update_layout(showlegend=True)]
    second, top_hz = others[0], max(filter(None, hz.values()), default=1)
    name, size_hz = bandwidth_unit(top_hz)
    cells = {point: cost_hz / size_hz for point, cost_hz in hz.items() if cost_hz is not None}
    return [
        theme.new_figure(f"Mean bandwidth with {solver_label(solver)}", _title(first), _title(second))
        .add_heatmap(
            x=_labels(first),
            y=_labels(second),
            z=[[cells.get(((x, y), solver)) for x in first.values] for y in second.values],
            zmin=0,
            zmax=top_hz / size_hz,
            colorscale="Viridis",
            colorbar={"title": {"text": name}, "thickness": 12},
            texttemplate="%{z:.3~r}" if len(first.values) * len(second.values) <= _MOST_LABELS else None,
            hoverongaps=False,
            hovertemplate=f"%{{x}}, %{{y}}: %{{z:.4~r}} {name}<extra></extra>",
        )
        .update_layout(xaxis=_CELL_AXIS, yaxis=_CELL_AXIS)
        for solver in sweep.solvers
    ]


def _title(axis: Axis) -> str:
    return PARAMETERS[axis.name].label + (", times its own" if axis.factor else "")


def _labels(axis: Axis) -> list[str]:
    return [f"{x:.4g} ×" if axis.factor else PARAMETERS[axis.name].format(x, 4) for x in axis.values]

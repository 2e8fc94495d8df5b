"""The paper's figures, and the files in which they and its claims are saved."""

import dataclasses
import re
from collections.abc import Iterable

import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.export import figure_csv, figure_html, html_page
from mecdash.files.exports import csv_bytes
from mecdash.paper import Assumptions, Claim, PaperFigure

_MOST_MARKERS = 20
_MARGIN = 0.03


def with_indices(markup: str) -> str:
    """Escaped text with B_MEC, n1 and ^K set as subscripts and superscripts."""
    lowered = re.sub(r"(?<=\bB)_(\w+)|(?<=\bn)([1-4])\b", r"<sub>\1\2</sub>", markup)
    return lowered.replace("^K", "<sup>K</sup>")


def paper_figure(data: PaperFigure) -> go.Figure:
    """The x axis spans the whole figure, so that it stands still while the curves fill in."""
    title = f"Figure {data.number}: {data.title}"
    figure = theme.new_figure(title, data.x_title, with_indices(data.y_title), height=380)
    for index, curve in enumerate(data.curves):
        style = theme.method_style(curve.method) if curve.method else theme.series_style(index)
        if curve.role == "guide":
            style = {"mode": "lines", "line": {"color": theme.MUTED, "dash": "dot", "width": 2}}
        elif curve.role == "best":
            # Open circles stay visible where another method's marker has the same value.
            style = {"mode": "markers", "marker": style["marker"] | {"symbol": "circle-open", "size": 14}}
        else:
            style["mode"] = "lines" if len(curve.x) > _MOST_MARKERS else "lines+markers"
        # The first curve is the figure's subject, so it is drawn over any that coincide with it.
        figure.add_scatter(name=curve.name, x=curve.x, y=curve.y, zorder=int(index == 0), **style)
    low, high = data.x_range
    return figure.update_layout(
        xaxis={"range": [low - _MARGIN * (high - low), high + _MARGIN * (high - low)], "zeroline": False},
        yaxis={"rangemode": "tozero", "hoverformat": ".4~g", "exponentformat": "none"},
        hovermode="x unified",
        showlegend=True,
    )


def paper_figure_html(data: PaperFigure) -> str:
    """A page that needs no network."""
    return html_page(f"Figure {data.number}: {data.title}", figure_html(paper_figure(data), data.caption))


def paper_figure_csv(data: PaperFigure) -> bytes:
    return figure_csv(paper_figure(data), conditions=data.conditions)


def claims_csv(claims: Iterable[Claim], assumptions: Assumptions) -> bytes:
    return csv_bytes(dataclasses.asdict(claim) | {"assumed": assumptions.describe()} for claim in claims)

"""The paper's figures."""

import re

import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.export import figure_html, html_page
from mecdash.paper import ASSUMPTIONS, Assumptions, PaperFigure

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
            # Rings stay visible around the methods that reach them.
            style = {"mode": "markers", "marker": style["marker"] | {"symbol": "circle-open", "size": 14}}
        else:
            style["mode"] = "lines" if len(curve.x) > _MOST_MARKERS else "lines+markers"
        figure.add_scatter(
            name=curve.name,
            x=curve.x,
            y=curve.y,
            # The first curve is the one that the figure is about, and others may coincide with it.
            zorder=1 if index == 0 else 0,
            **style,
        )
    low, high = data.x_range
    return figure.update_layout(
        xaxis={"range": [low - _MARGIN * (high - low), high + _MARGIN * (high - low)], "zeroline": False},
        yaxis={"rangemode": "tozero", "hoverformat": ".4~g", "exponentformat": "none"},
        hovermode="x unified",
        showlegend=True,
    )


def paper_figure_html(data: PaperFigure, assumptions: Assumptions) -> str:
    """A page that needs no network, with the assumptions under the figure."""
    assumed = "; ".join(f"{ASSUMPTIONS[name].label} = {text}" for name, text in assumptions.texts().items())
    body = figure_html(paper_figure(data), f"{data.summary} Assumed: {assumed}.")
    return html_page(f"Figure {data.number}: {data.title}", body)

"""A figure as JSON, as CSV, and in an HTML file that needs no network."""

import html
from collections.abc import Iterator
from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

from mecdash.charts.plotly_js import plotly_js
from mecdash.files.exports import csv_bytes

_PAGE_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2030; background: #fff; max-width: 62rem;
       margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
figure { margin: 1.2rem 0; break-inside: avoid; }
figcaption, .soft { color: #555b6e; }
table { border-collapse: collapse; margin: 0.6rem 0; }
th, td { border-bottom: 1px solid #d9dce6; padding: 0.25rem 0.9rem 0.25rem 0; text-align: left; }
pre { background: #f3f4f8; padding: 0.8rem; overflow-x: auto; }
"""


def figure_json(figure: go.Figure) -> str:
    return str(pio.to_json(figure, validate=False, engine="json"))


def figure_csv(figure: go.Figure, **in_every_row: str) -> bytes:
    """The figure's points, one a row, in columns named after its axes. A heat map keeps its grid."""
    return csv_bytes(row | in_every_row for trace in figure.data for row in _trace_rows(figure, trace))


def _trace_rows(figure: go.Figure, trace: Any) -> Iterator[dict[str, Any]]:
    def text(value: Any) -> Any:
        return html.unescape(value) if isinstance(value, str) else value

    x_name, y_name = (
        text((axis.title.text or name).replace("<sub>", "_").replace("</sub>", ""))
        for name, axis in (("x", figure.layout.xaxis), ("y", figure.layout.yaxis))
    )
    if trace.type == "heatmap":
        for y, cells in zip(trace.y, trace.z, strict=True):
            yield {y_name: text(y)} | {str(text(x)): cell for x, cell in zip(trace.x, cells, strict=True)}
    elif trace.x is not None and trace.y is not None:
        for x, y in zip(trace.x, trace.y, strict=True):
            if x is not None:
                yield {"series": text(trace.name), x_name: text(x), y_name: text(y)}


def figure_html(figure: go.Figure, summary: str) -> str:
    """A <figure> for the body of `html_page`, with `summary` as its caption."""
    styled = go.Figure(figure).update_layout(
        template="plotly_white", margin={"l": 10, "r": 10, "t": 50, "b": 10}
    )
    if figure.layout.height:
        styled.update_layout(height=figure.layout.height + 40)
    config = {"displaylogo": False, "showSendToCloud": False, "responsive": True}
    chart = pio.to_html(styled, config=config, include_plotlyjs=False, full_html=False)
    return f"<figure>{chart}<figcaption>{html.escape(summary)}</figcaption></figure>"


def html_page(title: str, body: str, style: str = _PAGE_STYLE) -> str:
    """A whole document with plotly.js inside it. `title` is text; `body` is HTML, so escape what goes in."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{html.escape(title)}</title><style>{style}</style>"
        f"<script>{plotly_js()}</script></head><body><main>{body}</main></body></html>"
    )

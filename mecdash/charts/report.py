"""The report: one HTML file that opens without a network."""

from collections.abc import Sequence
from html import escape

import plotly.graph_objects as go

from mecdash.charts.export import figure_html, html_page
from mecdash.charts.sections import Chart, Section, headline
from mecdash.solvers import Result
from mecdash.studies.summaries import TextTable


def report_html(name: str, result: Result, sections: Sequence[Section], code: str) -> str:
    """`name` says whose data this is, and `code` is the Python that reproduces the answer."""
    answer, context = headline(result)
    parts = [
        f"<h1>Bandwidth plan for {escape(name)}</h1>",
        f"<p><strong>Mean bandwidth: {escape(answer)}.</strong> {escape(context)}</p>",
    ]
    for section in sections:
        parts.append(f"<h2>{escape(section.title)}</h2>")
        for block in section.blocks:
            if isinstance(block, Chart):
                parts.append(figure_html(_with_legend_below(block.figure), block.summary))
            else:
                parts.append(f"<p>{escape(block)}</p>" if isinstance(block, str) else table_html(block))
    parts.append(f"<h2>Reproduce it</h2><pre>{escape(code)}</pre>")
    parts.append('<p class="soft">Made with mecdash, on the model of arXiv 1901.09738.</p>')
    return html_page(f"mecdash: {name}", "\n".join(parts))


def _with_legend_below(figure: go.Figure) -> go.Figure:
    """Beside the chart, a legend would take half of a phone's width."""
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal"}
    return go.Figure(figure).update_layout(legend=legend, height=(figure.layout.height or 320) + 40)


def table_html(table: TextTable) -> str:
    header, *rows = table
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"

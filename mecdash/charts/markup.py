"""Blocks as HTML."""

import re
from html import escape

import plotly.graph_objects as go

from mecdash.charts.blocks import Blocks, Chart, TextTable, unpaired
from mecdash.charts.export import figure_html

_QUANTITY = re.compile(r"-?\b[\d.]{1,12} (?:%|[kMGT]?(?:Hz|bit)\b)")
_WIDE_ROW_LETTERS = 74
BLOCKS_STYLE = """
.data-table { overflow-x: auto; overflow-wrap: normal; }
.data-table td { vertical-align: top; }
.data-table td:only-child { overflow-wrap: anywhere; }
main pre { white-space: pre-wrap; }
"""


def blocks_html(blocks: Blocks) -> str:
    parts = []
    for block in unpaired(blocks):
        if isinstance(block, Chart):
            parts.append(figure_html(_with_legend_below(block.figure), block.summary))
        else:
            parts.append(f"<p>{text_html(block)}</p>" if isinstance(block, str) else table_html(block))
    return "\n".join(parts)


def _with_legend_below(figure: go.Figure) -> go.Figure:
    """Beside the chart, a legend would take half of a phone's width."""
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal"}
    return go.Figure(figure).update_layout(legend=legend, height=(figure.layout.height or 320) + 40)


def text_html(text: str) -> str:
    """`text` escaped, with each number kept on one line with its unit."""
    return _QUANTITY.sub(r'<span style="white-space:nowrap">\g<0></span>', escape(text))


def table_html(table: TextTable) -> str:
    """A table that scrolls sideways where it must. It takes the focus, so that a keyboard can scroll it."""
    header, *rows = table
    head = "".join(f'<th scope="col">{text_html(cell)}</th>' for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{text_html(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    is_wide = len(header) > 1 and any(len("".join(row)) > _WIDE_ROW_LETTERS for row in rows)
    style = ' style="min-width:44rem"' if is_wide else ""
    return (
        f'<div class="data-table" tabindex="0"><table{style}>'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )

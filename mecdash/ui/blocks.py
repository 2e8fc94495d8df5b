"""Words, tables and charts on a page, with every name as plain text."""

import plotly.graph_objects as go
import streamlit as st

from mecdash.charts.blocks import Blocks, Chart, Pair, TextTable
from mecdash.charts.export import figure_csv, figure_json
from mecdash.charts.markup import table_html
from mecdash.charts.theme import new_figure
from mecdash.ui.component import mount
from mecdash.ui.page import on_page


def show_chart(
    figure: go.Figure, key: str, summary: str, csv: bytes | None = None, caption: str = ""
) -> None:
    """Show `figure` under its title, in the visitor's theme, with `summary` as its text for every reader.

    The chart keeps its zoom across reruns and offers itself as SVG, PNG and CSV, in files named `key`.
    The CSV is the figure's own data unless `csv` is given. A picture has `caption`, or else the summary.
    """
    data = (figure_csv(figure) if csv is None else csv).decode("utf-8")
    mount(
        "chart",
        f"chart-{key}",
        {
            "figure": figure_json(figure),
            "summary": summary,
            "csv": data,
            "name": key,
            "caption": caption or summary,
        },
    )


def prepare_for_charts() -> None:
    """Have both sides load Plotly now, which takes them over a second, and not with the first chart."""
    mount("chart", "chart-loader", None)
    figure_json(new_figure("", "", "").add_bar().add_scatter())


def show_table(table: TextTable) -> None:
    st.html(table_html([tuple(map(on_page, row)) for row in table]))


def show_blocks(blocks: Blocks) -> None:
    for block in blocks:
        if isinstance(block, Pair):
            for column, half in zip(st.columns(2), (block.left, block.right), strict=True):
                with column:
                    show_blocks([half])
        elif isinstance(block, Chart):
            show_chart(block.figure, block.name, block.summary, block.csv)
        elif isinstance(block, str):
            st.text(block)
        else:
            show_table(block)

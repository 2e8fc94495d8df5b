"""Words, tables and charts on a page, with every name as plain text."""

from collections.abc import Sequence

import streamlit as st

from mecdash.charts.blocks import Block, Blocks, Chart, Pair, TextTable
from mecdash.charts.export import figure_json
from mecdash.charts.markup import table_html
from mecdash.charts.theme import new_figure
from mecdash.explore.publish.page import chart_data
from mecdash.ui.component import mount
from mecdash.ui.page import on_page


def show_chart(chart: Chart, caption: str = "") -> None:
    """Draw a chart in the visitor's theme, with a menu that saves it. It keeps its zoom across reruns.

    A saved picture has `caption`, or else the summary.
    """
    mount("chart", f"chart-{chart.name}", chart_data(chart, caption))


def prepare_for_charts() -> None:
    """Load Plotly in the browser and the server now. The first chart then comes over a second sooner."""
    mount("chart", "chart-loader", None)
    figure_json(new_figure("", "", "").add_bar().add_scatter())


def show_table(table: TextTable) -> None:
    st.html(table_html([tuple(map(on_page, row)) for row in table]))


def show_side_by_side(halves: Sequence[Block]) -> None:
    for column, half in zip(st.columns(2), halves, strict=False):
        with column:
            show_blocks([half])


def show_blocks(blocks: Blocks) -> None:
    for block in blocks:
        if isinstance(block, Pair):
            show_side_by_side([block.left, block.right])
        elif isinstance(block, Chart):
            show_chart(block)
        elif isinstance(block, str):
            st.text(block)
        else:
            show_table(block)

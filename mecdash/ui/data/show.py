"""Sections, tables and results on the page, with every name as plain text."""

import re

import streamlit as st

from mecdash.charts.report import text_html
from mecdash.charts.sections import Chart, Section, headline
from mecdash.charts.wording import quality_text
from mecdash.model.units import format_hz
from mecdash.solvers import Result
from mecdash.ui.chart import show_chart
from mecdash.ui.table import show_table

_FLAG_HINT = re.compile(r" \(--(?:column|encoding|decimal|dates)\b[^()]*\)")


def without_flags(message: str) -> str:
    """The readers' messages point to a command's flag. Here the same choice is in the file's preview."""
    return _FLAG_HINT.sub(" in the file's preview", message)


def show_headline(result: Result) -> None:
    quality = quality_text(result.bandwidth_hz, result.lower_bound_hz)
    st.html(
        '<div class="data-answer" role="status" data-testid="answer" '
        f'data-bandwidth-hz="{result.bandwidth_hz!r}" data-mec-hz="{result.mec_hz!r}">'
        f"<h1><b>{format_hz(result.bandwidth_hz)}</b> on average, {text_html(quality)}</h1>"
        f"<p>{text_html(headline(result)[1])}</p></div>"
    )


def show_section(section: Section, side_by_side: tuple[int, ...] = ()) -> None:
    """The blocks whose indices are in `side_by_side` share a row with the block after them."""
    right = None
    for index, block in enumerate(section.blocks):
        place, right = st.columns(2) if index in side_by_side else (right or st.container(), None)
        with place:
            if isinstance(block, Chart):
                show_chart(block.figure, block.name, block.summary, block.csv)
            elif isinstance(block, str):
                st.text(block)
            else:
                show_table(block)

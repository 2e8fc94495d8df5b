"""A table on a page, with every cell as plain text."""

import streamlit as st

from mecdash.charts.report import table_html
from mecdash.studies.summaries import TextTable


def show_table(table: TextTable) -> None:
    st.html(table_html(table))

"""A Plotly figure on a page."""

import plotly.graph_objects as go

from mecdash.charts.export import figure_csv, figure_json
from mecdash.ui.component import mount


def show_chart(figure: go.Figure, key: str, summary: str, csv: bytes | None = None) -> None:
    """Show `figure` under its title, in the visitor's theme, with `summary` as its text for every reader.

    The chart keeps its zoom across reruns and offers itself as SVG, PNG and CSV, in files named `key`.
    The CSV is the figure's own data unless `csv` is given.
    """
    data = (figure_csv(figure) if csv is None else csv).decode("utf-8")
    mount(
        "chart", f"chart-{key}", {"figure": figure_json(figure), "summary": summary, "csv": data, "name": key}
    )

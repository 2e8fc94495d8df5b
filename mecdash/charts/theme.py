"""One look for every chart. Colours are from the Okabe–Ito set, and readable on light and dark."""

import html
import zlib
from typing import Any

import plotly.graph_objects as go

from mecdash.model.plan import ROUTE_NAMES
from mecdash.solvers.registry import BUILT_IN

ROUTE_COLOURS = {1: "#009e73", 2: "#0072b2", 3: "#e69f00", 4: "#cc79a7"}
ROUTE_PATTERNS = {1: "", 2: "/", 3: ".", 4: "\\"}
"""Each route also has a texture, so that colour is never the only signal."""
ROUTE_INK = {1: "#000000", 2: "#ffffff", 3: "#000000", 4: "#000000"}

ACCENT = "#7468ea"
"""The theory and the paper's methods, or whatever else a chart is about."""
MUTED = "#858b9e"
"""Baselines, bounds and guides."""
HIGHLIGHT = "#d55e00"
"""The solver's answer, or a limit that a chart tests."""

# Series other than routes avoid the routes' colours.
_SERIES_COLOURS = (ACCENT, HIGHLIGHT, "#2aa7b8", "#8a9a1e", "#b5794a", "#e0508c", MUTED)
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross", "star")


def route_label(route: int) -> str:
    return f"{route} · {ROUTE_NAMES[route]}"


def series_style(index: int) -> dict[str, Any]:
    """`line` and `marker` for a chart's index-th scatter trace: its own colour, dash and symbol."""
    colour = _SERIES_COLOURS[index % len(_SERIES_COLOURS)]
    return {
        "line": {"color": colour, "dash": _DASHES[index % len(_DASHES)], "width": 2},
        "marker": {"color": colour, "symbol": _SYMBOLS[index % len(_SYMBOLS)], "size": 7},
    }


def method_style(method: str) -> dict[str, Any]:
    """The `series_style` that a method has on every page."""
    own = BUILT_IN[method].series if method in BUILT_IN else None
    # An outside method avoids the colours of the solver, the paper's methods and edge-only.
    return series_style(9 + zlib.crc32(method.encode()) % 4 if own is None else own)


def as_text(name: str) -> str:
    """Escape a user's text for a label or tooltip, where Plotly would interpret tags, templates and TeX."""
    return html.escape(name, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def new_figure(title: str, x_title: str = "", y_title: str = "", height: int = 320) -> go.Figure:
    """An empty figure. Fonts and grid colours are left to the page, which knows if it is light or dark."""
    return go.Figure(
        layout={
            "template": {},
            "title": {"text": title},
            "height": height,
            "colorway": _SERIES_COLOURS,
            "xaxis": {"title": {"text": x_title}, "minorloglabels": "complete"},
            "yaxis": {"title": {"text": y_title}, "minorloglabels": "complete"},
        }
    )

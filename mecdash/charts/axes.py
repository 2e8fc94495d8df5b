"""Axes that stay readable whatever the size of their numbers and the length of their names."""

import html
import re
from typing import Literal

import numpy as np
import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.model.units import Unit, bandwidth_unit, readable_unit

Letter = Literal["x", "y"]

_LONGEST_LABEL = {"x": 26, "y": 36}
_LEVEL_LETTERS = 4
_SLANTED_PX_PER_LETTER = 6


def in_readable_unit(figure: go.Figure, letter: Letter, unit: Unit | None = None) -> go.Figure:
    """Turn an axis's bandwidths, or values in `unit`, into MHz or the like, and name that in its title."""
    columns = [np.array(trace[letter], dtype=float) for trace in figure.data]
    most = max((np.nanmax(column, initial=0) for column in columns), default=0)
    name, size = readable_unit(most, unit) if unit else bandwidth_unit(most)
    for trace, column in zip(figure.data, columns, strict=True):
        trace[letter] = [None if np.isnan(value) else value for value in (column / size).tolist()]
    for shape in figure.layout.shapes:
        if shape[f"{letter}ref"] != "paper":
            shape.update({end: shape[end] / size for end in (f"{letter}0", f"{letter}1")})
    axis = figure.layout[f"{letter}axis"]
    axis.title.text = f"{axis.title.text} ({name})"
    axis.update(hoverformat=",.4~r", exponentformat="none", separatethousands=True)
    if axis.range:
        axis.range = [end / size for end in axis.range]
    return figure


def with_names(figure: go.Figure, letter: Letter) -> go.Figure:
    """An axis of a user's names. Long ones, such as URLs, are shortened; the CSV has them whole."""
    labels = list(dict.fromkeys(text for trace in figure.data for text in trace[letter] if text is not None))
    names = [html.unescape(label) for label in labels]
    axis, most = figure.layout[f"{letter}axis"], _LONGEST_LABEL[letter]
    axis.type = "category"
    if max(map(len, names)) > most:
        names = [_without_middle(name, most) for name in _without_shared_ends(names)]
        axis.labelalias = dict(zip(labels, map(theme.as_text, names), strict=True))
    if letter == "x":
        figure.layout.height += _SLANTED_PX_PER_LETTER * max(max(map(len, names)) - _LEVEL_LETTERS, 0)
    return figure


def _without_shared_ends(names: list[str]) -> list[str]:
    """Replace the words that all names start or end with, such as a site's address, by an ellipsis."""
    words = [re.findall(r"[\w-]+|.", name, re.DOTALL) for name in names]
    spare = min(map(len, words)) - 1
    start = next((n for n in range(spare) if len({each[n] for each in words}) > 1), spare)
    end = next((n for n in range(spare - start) if len({each[-1 - n] for each in words}) > 1), spare - start)
    return ["…" * bool(start) + "".join(each[start : len(each) - end]) + "…" * bool(end) for each in words]


def _without_middle(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most // 3]}…{name[most // 3 + 1 - most :]}"

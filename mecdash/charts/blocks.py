"""A finding as words, tables and charts. The command line, the page and the report show the same blocks."""

import dataclasses
from collections.abc import Sequence

import plotly.graph_objects as go

TextTable = list[tuple[str, ...]]
"""A header, then rows."""


@dataclasses.dataclass(frozen=True)
class Chart:
    name: str
    figure: go.Figure
    summary: str
    csv: bytes | None = None


Block = str | TextTable | Chart
"""All text is plain, and may hold a user's names."""


@dataclasses.dataclass(frozen=True)
class Pair:
    """Two blocks that a page sets side by side."""

    left: Block
    right: Block


Blocks = Sequence[Block | Pair]


def unpaired(blocks: Blocks) -> list[Block]:
    """The blocks in order, with each `Pair` taken apart."""
    groups = ((block.left, block.right) if isinstance(block, Pair) else (block,) for block in blocks)
    return [block for group in groups for block in group]

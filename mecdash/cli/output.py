"""What commands print: one JSON object or a short table on standard output, the rest on standard error."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(_strict(content), allow_nan=False))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    """Rows of equal length in aligned columns."""
    lines = [[_printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def say(text: str = "") -> None:
    print(_printable(text))


def warn(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def _printable(text: str) -> str:
    """Escape control characters, so that a name from a file cannot send commands to the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _strict(value: Any) -> Any:
    """JSON has no infinity, so an unbounded figure is null."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def progress_bar(unit: str, total: int | None = None, done: int = 0) -> Any:
    """A counter on standard error. Off a terminal it writes rarely, and only for work that takes a while."""
    from tqdm import tqdm

    on_terminal = sys.stderr.isatty()
    return tqdm(
        total=total,
        initial=done,
        unit=f" {unit}",
        leave=total is not None,
        mininterval=0.1 if on_terminal else 2,
        delay=0 if total is not None else 1 if on_terminal else 10,
    )

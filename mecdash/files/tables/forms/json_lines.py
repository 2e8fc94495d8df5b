"""JSON Lines: one object on each line. A key inside another is a column such as `request.uri`."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from mecdash.files.tables.columns import Layout
from mecdash.files.tables.forms.lines import Parser, line_batches, line_table
from mecdash.files.tables.table import Table
from mecdash.model.limits import MAX_COLUMNS, MAX_LINE_BYTES

_DEEPEST = 4
_SCENARIO_KEYS = {"popularity", "routes", "deadline_s"}
# Numbers stay text, so that an id keeps every digit.
_decode = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: "").raw_decode

Path = tuple[str, ...]


def fits(text: bytes) -> bool:
    """Whether it starts with objects on lines of their own. A rotated file's first line may be cut."""
    lines = [
        line.strip()
        for line in re.split(r"[\r\n]+", text[: 2 * MAX_LINE_BYTES].decode(errors="ignore"), maxsplit=20)[:20]
    ]
    first, second = ([*filter(None, lines), "", ""])[:2]
    record = _record(first) or (not re.match(r'[\[{]\s*(["\[{]|$)', first) and _record(second))
    return isinstance(record, dict) and bool(record) and not _SCENARIO_KEYS & record.keys()


def open_json_lines(name: str, text: bytes, layout: Layout) -> Table:
    found: dict[Path, None] = {}
    for _, lines in zip(range(5), line_batches(text), strict=False):
        for record in filter(None, map(_record, lines[:500])):
            found |= dict.fromkeys(_paths(record, ()))
    paths = list(found)[:MAX_COLUMNS] or [("",)]

    def parser(indices: Sequence[int]) -> Parser:
        def parse(lines: list[str]) -> list[tuple[str, ...] | None]:
            records = list(map(_record, lines))
            rows = zip(*(_column(records, paths[index]) for index in indices), strict=True)
            return [None if record is None else row for record, row in zip(records, rows, strict=True)]

        return parse

    return line_table(name, text, layout, "JSON Lines", [_whole(".".join(path)) for path in paths], parser)


def _record(line: str) -> dict[str, Any] | None:
    try:
        record, end = _decode(line := line.strip().removesuffix(","))
    except (ValueError, RecursionError):
        # A log format that is written by hand often leaves a comma after the last value.
        bare = line[:-1].rstrip()
        return _record(bare.rstrip(", \t") + "}") if line.endswith("}") and bare.endswith(",") else None
    return record if end == len(line) and type(record) is dict else None


def _paths(record: dict[str, Any], above: Path) -> Iterator[Path]:
    for key, value in record.items():
        if type(value) is dict and len(above) + 1 < _DEEPEST:
            yield from _paths(value, (*above, key))
        elif not isinstance(value, dict | list):
            yield *above, key


def _column(values: Sequence[Any], path: Path) -> list[str]:
    for key in path:
        values = [value.get(key) if type(value) is dict else None for value in values]
    cells = [value if type(value) is str else "" for value in values]
    return cells if "".join(cells).isascii() else list(map(_whole, cells))


def _whole(text: str) -> str:
    """JSON can spell half of a surrogate pair, which is no character."""
    return text.encode(errors="replace").decode()

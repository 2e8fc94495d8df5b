"""JSON Lines: one object on each line. A key inside another is a column such as `request.uri`."""

import functools
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from mecdash.files.tables.columns import Layout
from mecdash.files.tables.forms.lines import Lines, Parser, head_of, is_usual, line_table
from mecdash.files.tables.table import Table
from mecdash.model.limits import MAX_COLUMNS, MAX_LINE_BYTES

_DEEPEST = 6
# Where Docker, journald and log shippers put the line that they wrap.
_WRAPPING_KEYS = ("log", "message", "MESSAGE", "@message", "msg", "textPayload", "line", "_raw")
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


def open_json_lines(name: str, lines: Lines, layout: Layout, form: str = "JSON Lines") -> Table:
    found: dict[Path, None] = {}
    for batch in itertools.islice(lines(), 5):
        for record in filter(None, map(_record, batch[:500])):
            found |= dict.fromkeys(_paths(record, ()))
    paths = list(found)[:MAX_COLUMNS] or [("",)]

    def parser(indices: Sequence[int]) -> Parser:
        return Parser(_record, lambda records: [_column(records, paths[index]) for index in indices])

    return line_table(name, lines, layout, form, [_whole(".".join(path)) for path in paths], parser)


def without_prefixes(lines: Lines) -> Lines | None:
    """The objects that end the lines, as compose and syslog write them. None if that is not usual."""

    def cut(line: str) -> str:
        return line[found.start() :] if (found := re.search(r'\{\s*"', line)) else line

    head = head_of(lines)
    fitting = sum(bool(_record(cut(line))) for line in head)
    return (lambda: (list(map(cut, batch)) for batch in lines())) if is_usual(fitting, head) else None


def unwrapped(lines: Lines, header: list[str]) -> Iterator[Lines]:
    """For each key that may hold another log's lines, those lines."""
    for key in (key for key in _WRAPPING_KEYS if key in header):
        yield functools.partial(_texts_under, key, lines)


def _texts_under(key: str, lines: Lines) -> Iterator[list[str]]:
    for batch in lines():
        texts = _column(list(map(_record, batch)), (key,))
        yield [text or line for text, line in zip(texts, batch, strict=True)]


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
        elif not isinstance(value, dict | list) or _joined(value):
            yield *above, key


def _column(values: Sequence[Any], path: Path) -> list[str]:
    for key in path:
        values = [value.get(key) if type(value) is dict else None for value in values]
    cells = [value if type(value) is str else _joined(value) for value in values]
    return cells if "".join(cells).isascii() else list(map(_whole, cells))


def _joined(value: Any) -> str:
    """A list of texts, as some servers log each header, or else ""."""
    return ", ".join(value) if type(value) is list and all(type(each) is str for each in value) else ""


def _whole(text: str) -> str:
    """JSON can spell half of a surrogate pair, which is no character."""
    return text.encode(errors="replace").decode()

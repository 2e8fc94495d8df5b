"""What web servers, proxies and network monitors write."""

import csv
import functools
import itertools
import operator
import re
from collections.abc import Sequence

from mecdash.files.tables.columns import Layout
from mecdash.files.tables.forms.lines import Parser, line_batches, line_table
from mecdash.files.tables.table import HEAD_ROWS, Table
from mecdash.model.limits import MAX_COLUMNS

_QUOTED = r'[^"\\]*(?:\\.[^"\\]*)*'
# Apache's %h %l %u %t "%r" %>s %b, after any virtual host.
_COMMON = (
    r"(?:\S+ )??(?P<client>\S+) \S+ (?P<authuser>-|[^\s\[-][^\[]{0,200}?) \[(?P<time>\d[^\]]{8,40})\] "
    r'"(?:(?P<method>[A-Za-z_-]+) (?P<url>(?P<path>[^"\\ ?]+)(?:\?[^"\\ ]*)?(?:(?:\\.| (?!HTTP/))[^"\\ ]*)*)'
    rf'(?: HTTP/[\d.]*)?|{_QUOTED})" (?P<status>\d{{3}}|-) (?P<bytes>\d+|-)(?!\S)'
)
_PATTERNS = {
    # nginx's stock format ends in X-Forwarded-For, whose first address is the client behind a proxy.
    "a web server's log from behind a proxy": re.compile(
        rf'{_COMMON}(?: "{_QUOTED}" "{_QUOTED}" "(?P<forwarded_for>[\da-fA-F]*[.:][\da-fA-F.:]+)[,"])?'
    ),
    "a web server's log": re.compile(_COMMON),
    # Squid's %ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru, and more that is not used.
    "a Squid log": re.compile(
        r"(?P<time>\d{9,10}\.\d+) +(?P<elapsed>-?\d+|-) (?P<client>\S+) (?P<result>\w+)/(?P<status>\d{1,3}) "
        r"(?P<bytes>\d+) (?P<method>\S+) (?P<url>(?P<path>[^\s?]+)\S*)"
    ),
}
_FIELDS = re.compile(r"#(?:Fields:|fields\t)\s*(.*)")
_UNSET = ("-", "(empty)")


def open_server_log(name: str, text: bytes, layout: Layout) -> Table | None:
    """None if the first lines are of no known form."""
    head = [line for line in next(line_batches(text), [])[:HEAD_ROWS] if not line.isspace()]
    for form, pattern in _PATTERNS.items():
        # Count only the lines that also have the pattern's last, optional field.
        whole = sum(bool(found and found[pattern.groups]) for found in map(pattern.match, head))
        if 3 * whole >= max(len(head), 1):
            parser = functools.partial(_pattern_parser, pattern)
            return line_table(name, text, layout, form, list(pattern.groupindex), parser)
    first = next(filter(None, map(_FIELDS.match, head)), None)
    if not (first and first[1].split()) or "," in first[1]:
        return None
    # Fields may be added further down, as when a server's logging is changed.
    later = itertools.islice(re.finditer(rb"\n#(?:Fields:|fields\t)(.*)", text), 1000)
    names = [*first[1].split(), *(word for each in later for word in each[1].decode().split()[:MAX_COLUMNS])]
    is_zeek = first[0].startswith("#f")
    header = list(dict.fromkeys(names + ["url"] * (is_zeek and {"host", "uri"} <= {*names})))[:MAX_COLUMNS]
    form = "a Zeek log" if is_zeek else "a W3C extended log"
    return line_table(
        name, text, layout, form, header, lambda indices: _DirectiveParser([header[i] for i in indices])
    )


def _pattern_parser(pattern: re.Pattern[str], indices: Sequence[int]) -> Parser:
    # The slice keeps a single cell in a tuple too.
    pick = (
        operator.itemgetter(*indices)
        if indices[1:]
        else operator.itemgetter(slice(indices[0], indices[0] + 1))
    )
    return lambda lines: [pick(found.groups("")) if found else None for found in map(pattern.match, lines)]


class _DirectiveParser:
    """W3C and Zeek logs, in which a directive names the fields of the lines that follow it."""

    def __init__(self, wanted: list[str]) -> None:
        self._wanted = wanted
        self._fields: list[str] = []
        self._places: list[int] = []
        self._host: int | None = None

    def __call__(self, lines: list[str]) -> list[list[str] | None]:
        return [
            self._directive(line) if line[0] == "#" else self._record(line.rstrip("\n")) for line in lines
        ]

    def _directive(self, line: str) -> list[str] | None:
        if found := _FIELDS.match(line):
            self._fields = fields = found[1].split()
            # One path on two hosts is two tasks. Zeek has no field for both, so one is added.
            has_parts = "url" in self._wanted and "url" not in fields and {"host", "uri"} <= {*fields}
            self._host = fields.index("host") if has_parts else None
            places = {name: place for place, name in enumerate([*fields, "url" * has_parts])}
            self._places = [places.get(name, len(fields) + 1) for name in self._wanted]
        return None

    def _record(self, line: str) -> list[str] | None:
        cells = line.split("\t") if "\t" in line else line.split()
        if len(cells) != len(self._fields) and '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line.strip()], delimiter=" ", skipinitialspace=True))
        if len(cells) != len(self._fields) or not cells:
            return None
        url = ""
        if self._host is not None and (path := cells[self._fields.index("uri")]) not in _UNSET:
            url = path if cells[self._host] in _UNSET or path[:1] != "/" else cells[self._host] + path
        cells += url, ""
        return ["" if (cell := cells[place]) in _UNSET else cell for place in self._places]

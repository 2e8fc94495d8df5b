"""Logs whose fields have fixed places: Squid's, and W3C's and Zeek's, in which a directive names them."""

import csv
import dataclasses
import functools
import itertools
import re
from collections.abc import Iterator, Sequence

from mecdash.files.tables.columns import Layout
from mecdash.files.tables.forms.lines import Lines, Parser, head_of, is_usual, line_table
from mecdash.files.tables.table import Table
from mecdash.model.limits import MAX_COLUMNS

# Squid's %ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru after any prefix, and more that is not used.
_SQUID = re.compile(
    r"(?:.{0,300}?\s)??(?P<time>\d{9,10}\.\d+) +(?P<elapsed>-?\d+|-) (?P<client>\S+) (?P<result>\w+)/"
    r"(?P<status>\d{1,3}) (?P<bytes>\d+) (?P<method>\S+) (?P<url>(?P<path>[^\s?]+)\S*)"
)
_FIELDS = re.compile(r"(?<!\S)#(?:Fields:|fields\t)\s*(.*)")
_UNSET = ("-", "(empty)")


def open_squid_log(name: str, lines: Lines, layout: Layout) -> Table | None:
    def parser(indices: Sequence[int]) -> Parser:
        return Parser(_SQUID.match, lambda records: [[each[i + 1] for each in records] for i in indices])

    head = head_of(lines)
    fits = is_usual(sum(map(bool, map(_SQUID.match, head))), head)
    return line_table(name, lines, layout, "a Squid log", list(_SQUID.groupindex), parser) if fits else None


def open_w3c_log(name: str, text: bytes, lines: Lines, layout: Layout) -> Table | None:
    first = next(filter(None, map(_FIELDS.search, head_of(lines))), None)
    if not (first and first[1].split()) or "," in first[1]:
        return None
    if prefix_words := len(first.string[: first.start()].split()):
        lines = functools.partial(_without_words, prefix_words, lines)
    # Fields may be added further down, as when a server's logging is changed.
    later = itertools.islice(re.finditer(rb"\n#(?:Fields:|fields\t)(.*)", text), 1000)
    names = [*first[1].split(), *(word for each in later for word in each[1].decode().split()[:MAX_COLUMNS])]
    is_zeek = first[0].startswith("#f")
    header = list(dict.fromkeys(names + ["url"] * (is_zeek and {"host", "uri"} <= {*names})))[:MAX_COLUMNS]
    form = "a Zeek log" if is_zeek else "a W3C extended log"

    def parser(indices: Sequence[int]) -> Parser:
        return Parser(_DirectiveParser([header[i] for i in indices]), lambda rows: [*zip(*rows, strict=True)])

    return dataclasses.replace(line_table(name, lines, layout, form, header, parser), is_utc=True)


def _without_words(count: int, lines: Lines) -> Iterator[list[str]]:
    for batch in lines():
        yield [(line.split(maxsplit=count) or [line])[-1] for line in batch]


class _DirectiveParser:
    """W3C and Zeek logs, in which a directive names the fields of the lines that follow it."""

    def __init__(self, wanted: list[str]) -> None:
        self._wanted = wanted
        self._fields: list[str] = []
        self._places: list[int] = []
        self._host: int | None = None

    def __call__(self, line: str) -> list[str] | None:
        return self._directive(line) if line[0] == "#" else self._record(line.rstrip("\n"))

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

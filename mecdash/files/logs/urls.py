"""What is the task? Host, path and query together, also where they are separate fields."""

import re
from collections.abc import Mapping, Sequence

from mecdash.files.logs.names import Names
from mecdash.files.tables.columns import METHODS
from mecdash.files.tables.table import NO_VALUE, clean
from mecdash.model.arrays import Ints

REQUEST_LINE = re.compile(rf"(?:{METHODS}) +((?:/|\w+://|\*|[\w.-]+:\d).*?)(?: HTTP/[\d.]+)?")

# Marks a host that came from a field of its own, until the whole log shows whether there are several.
_JOINED = "\0"
_URL = re.compile(r"(?:\0|https?://)([^/?]*)(.*)|([\w-]+(?:\.[\w-]+)+(?::\d+)?)(/.*)", re.DOTALL)


def task_codes(names: Names, cells: Mapping[str, Sequence[str]], rows: Ints) -> Ints:
    host, query = (cells[name] if any(cells.get(name, ())) else None for name in ("host", "query"))
    if not (host or query):
        return names.codes(cells["task"], rows, _target)
    blank = [""] * len(rows)
    return names.codes(list(zip(host or blank, cells["task"], query or blank, strict=True)), rows, _joined)


def _target(cell: str) -> str:
    name = clean(cell)
    return request[1] if " " in name and (request := REQUEST_LINE.fullmatch(name)) else name


def _joined(cells: tuple[str, str, str]) -> str:
    host, name, query = clean(cells[0]), _target(cells[1]), clean(cells[2]).removeprefix("?")
    if name and query.lower() not in NO_VALUE and "?" not in name:
        name += f"?{query}"
    return _JOINED + host + name if name.startswith("/") and host.lower() not in NO_VALUE else name


def with_hosts(names: list[str]) -> list[str]:
    """A log's tasks in one spelling: as paths if it has one host, else each with its host.

    A log in which every task is a whole URL keeps those.
    """
    if not any(name.startswith(("/", _JOINED)) for name in names):
        return names
    parts = [_split(name) if name.startswith((_JOINED, "http")) else ("", name) for name in names]
    has_several = len({host for host, _ in parts} - {""}) > 1
    return [host * has_several + rest for host, rest in parts]


def _split(name: str) -> tuple[str, str]:
    """(host, the rest), where the host may be empty."""
    if not (url := _URL.fullmatch(name)):
        return "", name
    return re.sub(r":(80|443)$", "", (url[1] or url[3] or "").lower()), url[2] or url[4] or "/"


def find_urls(known: Sequence[str], names: Sequence[str]) -> dict[str, int]:
    """For each of `names`, the one place in `known` that has the same URL, if only one of them has a host."""
    places: dict[tuple[str | None, str], list[int]] = {}
    for place, name in enumerate(known if names else ()):
        host, rest = _split(_target(name))
        for key in ((host, rest), (None, rest)):
            places.setdefault(key, []).append(place)
    found = {}
    for name in names:
        host, rest = _split(name)
        if len(fits := places.get((host, rest)) or places.get(("" if host else None, rest), [])) == 1:
            found[name] = fits[0]
    return found

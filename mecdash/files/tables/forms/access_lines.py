"""Access logs in text. Each line has an address, a time, a request and a status, behind any prefix.

The common log format has a pattern of its own, for speed. In other lines, such as a load balancer's, each
part is found by its look.
"""

import functools
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from mecdash.files.tables.addresses import DOMAIN, ends_in_port, first_address
from mecdash.files.tables.columns import METHODS, Layout
from mecdash.files.tables.forms.lines import Lines, Parser, head_of, is_usual, line_table
from mecdash.files.tables.table import Table

Columns = dict[str, Sequence[str]]

_HEADER = "client authuser time method url path status bytes forwarded_for vhost response_flags".split()  # noqa: SIM905
_QUOTED = r'[^"\\]*+(?:\\.[^"\\]*+)*'
# What follows the status in Envoy's and Istio's lines. Its first fields would pass for a common log's.
_ENVOY = (
    r'(?P<response_flags>[A-Z,-]+)(?: [^\d\s"]\S*+| "[^"]*+"){0,3} \d+ (?P<bytes>\d+) [\d-]+ [\d-]+ '
    rf'"(?P<forwarded_for>[^"]*)" "{_QUOTED}" "[^"]*" "(?P<vhost>[^"]*)" \S+(?: \S+ \S+ \S+ (?P<client>\S+))?'
)
# Apache's %h %l %u %t "%r" %>s %b, and any referrer and agent.
_COMMON = re.compile(
    r"([^\[]*+(?:\[[^\[]*+){0,5}?)\[(\d[^\]]{8,40})\] "
    r'"(?:([A-Za-z_-]+) ([^"\\ ?][^"\\ ]*+(?:(?:\\.| (?!HTTP/))[^"\\ ]*+)*)(?: HTTP/[\d.]*)?'
    rf'|{_QUOTED})" (\d{{3}}|-) (\d+|-(?! [^"]*(?:"[^"]*" )?\d+ \d+ [\d-]+ [\d-]+ "))(?!\S)'
    rf'(?: "(?!\d){_QUOTED}" "{_QUOTED}")?(.*)'
)
_USER_FIELDS = re.compile(r" (?:- (-|[^\s-]\S*+(?: [^\s-]\S*+){0,5})|\S+ (\S+))$")

_REQUEST = re.compile(
    rf'(?<!\S)"?({METHODS}) +"?((?:/|\w+://|\*|[\w.-]+:\d)[^\s"]*)(?: [A-Z]+/[\d.]+| -)? ?"?'
)
_TIME = re.compile(
    r"(?:\d\d/\w{3}/\d{4}[: ]|\d{4}[-/]\d\d[-/]\d\d(?:T| | - ))"
    r"\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?[+-]\d\d:?\d\d\b)?"
    r"|(?<![\w.])1\d{9}\.\d+"
)
_SYSLOG_HOST = re.compile(r"(?<=[\dZ] )\S+(?= [\w./-]+(?:\[\d+\])?: )|^<\d+>1 \S+ \S+")
_STATUS = r"(?P<status>[1-5]\d\d|0+|-1)"
# Where the status and the bytes sent stand, with \0 for the request. The first pattern that fits counts.
_RESPONSES = tuple(
    map(
        re.compile,
        (
            rf"\0 ?{_STATUS} {_ENVOY}",
            rf'\0 ?"?{_STATUS}"?(?: [A-Za-z-]+)?(?: "?(?P<bytes>[1-9]\d*)"?)?(?!\S)',
            # HAProxy: after five timers, and before two cookies and the state at the session's end.
            rf"\d/\+?-?\d+ {_STATUS} \+?(?P<bytes>\d+) (?:\S+ \S+ (?P<response_flags>\S{{4}}) )?",
            # A load balancer's own status and its target's, then the bytes received and sent.
            rf" {_STATUS} (?:\d{{1,3}}|-) \d+ (?P<bytes>\d+) \0",
            rf"(?<!\S){_STATUS}(?: (?P<bytes>\d+))? \0",
            r"(?<!\S)(?:status=)?(?P<status>[1-5]\d\d)(?!\S)",
        ),
    )
)
_FIELD = re.compile(r'(?:([\w-]++)=)?(?:"([^"]*)"|\{([^{}]*)\}|([^\s"{,]+(?:, ?[^\s"{,]+)*))')
_FORWARDED_LABEL = re.compile(r"(?i).*(for|xff|fwd|real.?ip)")
_INTERNAL = re.compile(r"(10|127|192\.168|172\.(1[6-9]|2\d|3[01]))\.|::1$|f[cde]")
_MAY_NAME_A_PARTY = re.compile(r"\.(?:\d+\.|[A-Za-z])|:[\da-fA-F]*:")
_LONGEST_PART = 2_000


class _Parties(NamedTuple):
    client: str = ""
    authuser: str = ""
    forwarded_for: str = ""
    other: str = ""
    """An address without a label, which may be the forwarded one or a server's."""
    vhost: str = ""


def open_common_log(name: str, lines: Lines, layout: Layout) -> Table | None:
    return _open(name, lines, layout, "a web server's log", _COMMON.match, _common_columns)


def open_any_access_log(name: str, lines: Lines, layout: Layout) -> Table | None:
    return _open(name, lines, layout, "an access log", _any_record, _any_columns)


def _open(
    name: str,
    lines: Lines,
    layout: Layout,
    form: str,
    record: Callable[[str], Any],
    columns: Callable[[list[Any]], Columns],
) -> Table | None:
    head = head_of(lines)
    if not is_usual(len(records := list(filter(None, map(record, head)))), head):
        return None
    takes_other = _is_forwarded(columns(records))

    def chosen(indices: Sequence[int], records: list[Any]) -> list[Sequence[str]]:
        found, names = columns(records), [_HEADER[index] for index in indices]
        if takes_other:
            pairs = zip(found["forwarded_for"], found["other"], strict=True)
            found["forwarded_for"] = [labelled or other for labelled, other in pairs]
        if "path" in names:
            found["path"] = [url.partition("?")[0] for url in found["url"]]
        return [found[each] for each in names]

    return line_table(
        name, lines, layout, form, _HEADER, lambda indices: Parser(record, functools.partial(chosen, indices))
    )


def _is_forwarded(found: Columns) -> bool:
    """Whether the unlabelled addresses are the clients. Proxies and servers are internal, or fewer."""
    pairs = [pair for pair in zip(found["client"], found["other"], strict=True) if pair[1]]
    direct, other = ({first_address(pair[side]) for pair in pairs} for side in (0, 1))
    weights = [(not all(map(_INTERNAL.match, each)), len(each)) for each in (direct, other)]
    return len(other) > 1 and weights[1] >= weights[0]


def _common_columns(records: list[re.Match[str]]) -> Columns:
    rows = map(re.Match.groups, records, itertools.repeat(""))
    before, time, method, url, status, size, after = zip(*rows, strict=True)
    found: Columns = {"time": time, "method": method, "url": url, "status": status, "bytes": size}
    found["response_flags"] = blank = [""] * len(records)
    starts, ends = _parties(_before_time, before), _parties(_after_response, after)
    for name in _Parties._fields:
        if name in starts and name in ends:
            found[name] = [early or late for early, late in zip(starts[name], ends[name], strict=True)]
        else:
            found[name] = starts.get(name) or ends.get(name) or blank
    return found


def _parties(find: Callable[[str], _Parties], texts: Sequence[str]) -> Columns:
    """The columns that are not empty. Each distinct text is searched once."""
    parties, columns = {text: find(text) for text in set(texts)}, {}
    for place, name in enumerate(_Parties._fields):
        cells = {text: each[place] for text, each in parties.items()}
        if any(cells.values()):
            columns[name] = list(map(cells.__getitem__, texts))
    return dict(columns)


@functools.lru_cache(2**14)
def _before_time(text: str) -> _Parties:
    """The client stands last, but for the two user fields. A virtual host or an address may precede it."""
    # grep puts a file's name right before the line.
    text = re.sub(r"^\S*\.log[\w.-]*:", "", text[-_LONGEST_PART:].strip())
    words, user = [value for _, value in _fields(text)], _USER_FIELDS.search(text)
    if places := [place for place, word in enumerate(words) if first_address(word)]:
        words = words[: places[-1] + 1]
    else:
        words = text[: user.start()].split() if user else []
    client = words.pop() if words else "-"
    # A prefix ends in a colon or a bar.
    lead = list(itertools.takewhile(lambda word: not word.endswith((":", "|")), words[:-4:-1]))
    other = "" if "," in client else next(filter(first_address, lead), "")
    return _Parties(
        "" if client == "-" else client,
        (user[1] or user[2]) if user else "",
        other if "," in other else "",
        other,
        next(filter(DOMAIN.fullmatch, lead[:1]), ""),
    )


def _after_response(text: str) -> _Parties:
    """nginx's stock format ends in X-Forwarded-For, in quotation marks."""
    if not _MAY_NAME_A_PARTY.search(text):
        return _Parties()
    stock = re.match(r' "([^"]*)"', text)
    found = _further_fields(text)
    is_stock = stock and first_address(stock[1])
    return found._replace(forwarded_for=stock[1]) if stock and is_stock else found


def _further_fields(text: str) -> _Parties:
    """An address with a port is taken for a backend's, unless its label says otherwise."""
    forwarded = other = host = ""
    for label, value in _fields(text[:_LONGEST_PART]):
        if not first_address(value):
            host = host or (value if DOMAIN.fullmatch(value) and ("host" in label or not label) else "")
        elif _FORWARDED_LABEL.fullmatch(label) or ("," in value and not ends_in_port(value)):
            forwarded = forwarded or value
        elif not ends_in_port(value):
            other = other or value
    return _Parties(forwarded_for=forwarded, other=other, vhost=host)


def _fields(text: str) -> Iterator[tuple[str, str]]:
    """(label, value) for each word, quoted text, or header that HAProxy has captured in {a|b}."""
    for label, quoted, captured, bare in _FIELD.findall(text):
        yield from ((label, value.strip("()")) for value in captured.split("|") if captured)
        if not captured:
            yield label, (quoted or bare).strip("()")


def _any_record(line: str) -> dict[str, str] | None:
    if not (request := _REQUEST.search(line)):
        return None
    before, after = line[: request.start()][-_LONGEST_PART:], line[request.end() :][:_LONGEST_PART]
    # A prefix may have a time too, so the one nearest the request counts.
    times = _TIME.findall(before)[-1:] or _TIME.findall(after)
    response = next(filter(None, (each.search(f"{before}\0{after}") for each in _RESPONSES)), None)
    if not (times and response):
        return None
    found = {"time": times[0], "method": request[1], "url": request[2], **response.groupdict("")}
    words = [value for _, value in _fields(_SYSLOG_HOST.sub("", before, 1))]
    client = next(filter(first_address, words), "")
    if "client" in found:
        return found | {"client": client or found["client"]}
    rest = before.partition(client)[2] if client else ""
    further = _further_fields(f"{rest} {after}")._asdict()
    # After the request, a load balancer names its own certificates and targets.
    host = "" if "://" in request[2] else next(filter(DOMAIN.fullmatch, words[-2:]), further["vhost"])
    return further | found | {"client": client or further["other"], "vhost": host}


def _any_columns(records: list[dict[str, str]]) -> Columns:
    return {name: [record.get(name, "") for record in records] for name in (*_HEADER, "other")}

"""Which of a log's columns is the device, the task and the time: by their names, and by their values."""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping

from mecdash.files.logs.times import DAY_ZERO
from mecdash.files.logs.urls import REQUEST_LINE
from mecdash.files.notes import Kind
from mecdash.files.tables.addresses import DOMAIN, first_address
from mecdash.files.tables.columns import CHANNELS, CLIENT_ADDRESSES, LOG, METHODS, Column, candidates, key_of
from mecdash.files.tables.table import NO_VALUE, Reading, Table, numbered
from mecdash.model.errors import Advice, InputError, quoted

FIELDS = {field.name: field for field in LOG}

_MOMENT = re.compile(r"\d{9,19}(\.\d+)?|.*\d[-/.]\w+[-/.]\d.*|.*\d:\d\d.*")
_DATE = re.compile(r"(19|20)\d{6}(\.0)?|.*\d[-/. ]+\w+[-/., ]+\d.*|\w+ \d\d?,? \d{4}")
_SIZE = re.compile(r"[\d.,eE+ -]+")
_SMALL_NUMBER = re.compile(r"\d{1,8}(\.\d+)?")
_URL = re.compile(r"(/|https?://).*")
_RATING = re.compile(r"(\d|10)(\.\d+)?")
_STATUS = re.compile(r"[1-5]\d\d([.,]0+| [A-Za-z -]+)?|[1-5]([.,]\d*)?[eE]\+?0*2|0+|-1")
_METHOD = re.compile(rf"(?i)({METHODS})( .*)?")
_SERVER_NAMES = ("host", "hostname", "hostid", "uid")


def log_columns(table: Table, reading: Reading, *, prefer_time: bool) -> dict[str, Column]:
    """The log's columns by field: device, task, then slot or date and time, then the optional ones."""
    chosen = {**_guessed_without_header(table, reading.columns), **reading.columns}
    # The same choices serve the device table, so a channel's column may be there instead.
    for name in (each.name for each in CHANNELS if not table.has_column(chosen.get(each.name, ""))):
        table.notes.left_out.append(f"{table.name} has no column {quoted(chosen.pop(name))} for {name}")
    if "device" not in chosen and (client := _client_beside_server(table)):
        chosen["device"] = client
        table.notes.assumed.append(f"{table.name}: the device is {quoted(client)}, since it holds addresses")
    reasons = {(name, column.index): why for name, column, why in _unfit(table) if name not in chosen}
    required = ("task",) if chosen.get("device") == "" else ("device", "task")
    found = table.columns(chosen, required, frozenset(reasons))
    wants_time = not chosen.get("slot") and (prefer_time or chosen.get("time"))
    if "time" in found and (wants_time or "slot" not in found):
        clocks = _values(table, found["time"])
        is_in_day = (
            "date" in found
            and bool(clocks)
            and (
                re.match(rf"\d\d?(:|\.\d\d\.\d\d$)|{DAY_ZERO}", clocks[0])
                or (
                    _all(_SMALL_NUMBER, clocks)
                    and _mostly(_DATE.fullmatch, table.sample[found["date"].index])
                )
            )
        )
        when = ["date", "time"] if is_in_day else ["time"]
    elif "slot" in found:
        when = ["slot"]
    elif chosen.get("time") == "":
        when = []
    else:
        raise InputError(
            Advice(
                f"no column for slot or time among {', '.join(map(quoted, table.header[:12]))}; "
                "name one 'slot' or 'time', or choose it, or choose none to give each row a slot",
                "--column time=NAME or --column time=",
                Kind.NO_TIME,
            )
        )
    columns = {name: found[name] for name in ("device", "task", *when) if name in found}
    for name in (field.name for field in LOG if not field.is_essential):
        if column := found.get(name) if name in chosen else _optional(table, name, columns, chosen):
            columns[name] = column
    table.notes.assumed += [
        line for line in _choices(table, columns, chosen, reasons) if line not in table.notes.assumed
    ]
    return columns


def _optional(
    table: Table, name: str, columns: dict[str, Column], chosen: Mapping[str, str]
) -> Column | None:
    """The column for a field that a log may lack: the first by name whose cells fit, or else are empty."""
    if not _is_wanted(table, name, columns, chosen):
        return None
    taken = {column.index for column in columns.values()}
    free = [each for each in candidates(table.header, FIELDS[name]) if each.index not in taken]
    free = [each for each in free if each.header not in chosen.values()]
    # Browsers log a size of −1 or 0 where they do not know it.
    filled = [each for each in free if {*_values(table, each)} - ({"-1", "0"} if name == "size" else set())]
    fitting = (each for each in filled if _cells_fit(name, each, _values(table, each)))
    return next(fitting, None) or next((each for each in free if each not in filled), None)


def _is_wanted(table: Table, name: str, columns: dict[str, Column], chosen: Mapping[str, str]) -> bool:
    """A device or a task that was chosen is taken as it is. Only an address or a path is completed."""
    if name == "forwarded":
        return "device" not in chosen and _holds_clients(table, columns["device"])
    if name in ("host", "query"):
        return "task" not in chosen and _mostly(_is_url, _values(table, columns["task"]))
    return name != "flags" or "status" in columns


def _cells_fit(name: str, column: Column, cells: list[str]) -> bool:
    if name == "forwarded":
        return any(map(first_address, cells))
    # A plain `host` or `server` is often the machine that wrote the log, such as web-2.
    if name == "host" and key_of(column.header.rpartition(".")[2]) in ("host", "servername"):
        return _mostly(DOMAIN.fullmatch, cells)
    pattern = {"size": _SIZE, "status": _STATUS, "method": _METHOD}.get(name)
    return pattern is None or _mostly(pattern.fullmatch, cells)


def _holds_clients(table: Table, column: Column) -> bool:
    names = {key_of(column.header), key_of(column.header.rpartition(".")[2])}
    is_named = names & {*CLIENT_ADDRESSES.split()} or (table.is_machine_log and column.header == "client")
    return bool(is_named) or _mostly(first_address, _values(table, column))


def _is_url(cell: str) -> bool:
    return bool(_URL.fullmatch(cell) or REQUEST_LINE.fullmatch(cell))


def _choices(
    table: Table, columns: dict[str, Column], chosen: Mapping[str, str], reasons: dict[tuple[str, int], str]
) -> Iterator[str]:
    used = {column.index for column in columns.values()}
    for name in (name for name in ("device", "task", "time") if name in columns and name not in chosen):
        if rivals := [each for each in candidates(table.header, FIELDS[name]) if each.index not in used]:
            listed = ", ".join(
                quoted(each.header) + reasons.get((name, each.index), "") for each in rivals[:4]
            )
            yield Advice(
                f"{table.name}: the {name} is {quoted(columns[name].header)}, and not {listed}; "
                "to change that, choose it",
                f"--column {name}=NAME",
            )


def _client_beside_server(table: Table) -> str:
    """If only a host is named like a device: another column with more addresses than there are hosts."""
    named = candidates(table.header, FIELDS["device"])
    if not named or any(key_of(each.header) not in ("host", "hostname") for each in named):
        return ""
    hosts = max(len({*table.sample[each.index]}) for each in named)
    for header, cells in zip(table.header, table.sample, strict=True):
        is_server = re.search(r"(?i)serv|de?st|upstream|local|target|backend|resp|proxy|^s.?ip", header)
        if not is_server and _mostly(first_address, cells) and len({*map(first_address, cells)}) > hosts:
            return header
    return ""


def _unfit(table: Table) -> Iterator[tuple[str, Column, str]]:
    """(field, column, reason) for each column that has a fitting name, but values worse than another's."""
    for name, fault in (("device", _device_fault), ("task", _task_fault), ("time", _time_fault)):
        columns = candidates(table.header, FIELDS[name])
        for place, column in enumerate(columns):
            rivals = [each for each in columns[place + 1 :] if _values(table, each)]
            if not rivals:
                break
            if why := _blankness(table, column, rivals) or fault(table, column, rivals):
                yield name, column, f" ({why})"


def _blankness(table: Table, column: Column, rivals: list[Column]) -> str:
    return "mostly empty" * (
        2 * len(_values(table, column)) < max(len(_values(table, each)) for each in rivals)
    )


def _device_fault(table: Table, column: Column, rivals: list[Column]) -> str:
    """A host may be the client or the server, and a uid a user or a connection."""
    names = {key_of(column.header), key_of(column.header.rpartition(".")[2])}
    if names.isdisjoint(_SERVER_NAMES) and not column.header.startswith("host."):
        return ""
    own = table.sample[column.index]
    for rival in rivals:
        other = [first_address(cell) or cell for cell in table.sample[rival.index]]
        if 1 < len({*own}) == len({*other}) == len({*zip(own, other, strict=True)}):
            continue
        if "uid" in names:
            if "." in rival.header and _holds_clients(table, rival):
                return "a connection"
        elif _holds_clients(table, rival) or len({*own}) == 1 < len({*other}):
            return "the server"
    return ""


def _task_fault(table: Table, column: Column, rivals: list[Column]) -> str:
    names = _values(table, column)
    if key_of(column.header) == "requestid" and len({*names}) > 0.9 * len(names):
        return "new in every row"
    own = table.sample[column.index]
    for other in (table.sample[each.index] for each in rivals if _mostly(_is_url, _values(table, each))):
        if "?" not in "".join(own) and any(a and f"{a}?" in b for a, b in zip(own, other, strict=True)):
            return "without the query"
        if table.is_machine_log and len({*own}) == 1 < len({*other}):
            return "the same in every row"
    return ""


def _time_fault(table: Table, column: Column, rivals: list[Column]) -> str:
    cells = _values(table, column)
    moments = [
        each
        for each in rivals
        if _mostly(_MOMENT.fullmatch, _values(table, each)) and key_of(each.header) != "date"
    ]
    if not (moments and _all(_SMALL_NUMBER, cells)):
        return ""
    steps = [later - earlier for earlier, later in itertools.pairwise(map(float, cells))]
    against = min(sum(step < 0 for step in steps), sum(step > 0 for step in steps))
    return "a duration" * (
        key_of(column.header) == "requesttime" or not any(steps) or against > len(steps) / 5
    )


def _guessed_without_header(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    """Guess from the cells: an address, a URL and a time, or else user, item, rating and time."""
    if table.header != numbered(len(table.header)) or not table.sample[0]:
        return {}

    def only(test: Callable[[str], object], *others: str) -> str:
        fits = [
            name
            for name, cells in zip(table.header, table.sample, strict=True)
            if name not in others and _mostly(test, cells)
        ]
        return fits[0] if len(fits) == 1 else ""

    device, task = only(first_address), only(_is_url)
    guess = {"device": device, "task": task, "time": only(_MOMENT.fullmatch, device, task)}
    if (
        len(table.header) == 4
        and _mostly(_RATING.fullmatch, table.sample[2])
        and _mostly(_MOMENT.fullmatch, table.sample[3])
    ):
        guess = {"device": "1", "task": "2", "time": "4"}
    open_fields = guess.keys() - chosen.keys() - ({"time"} if "slot" in chosen else set())
    guess = {
        name: number
        for name, number in guess.items()
        if name in open_fields and number and number not in chosen.values()
    }
    listed = ", ".join(f"{number} for the {name}" for name, number in guess.items())
    if guess:
        text = (
            f"{table.name} has no header. Its columns were taken as {listed}; if that is wrong, choose them"
        )
        table.notes.warn(Kind.COLUMN, text, "--column FIELD=N")
    return guess


def _values(table: Table, column: Column) -> list[str]:
    return [cell for cell in table.sample[column.index] if cell.lower() not in NO_VALUE]


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return sum(bool(test(cell[:100])) for cell in cells) > 0.8 * len(cells)


def _all(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return bool(cells) and all(map(pattern.fullmatch, cells))

"""Which of a log's columns is the device, the task and the time: by their names, and by their values."""

import itertools
import re
from collections.abc import Iterator, Mapping

from mecdash.files.tables.columns import (
    CHANNELS,
    CLIENT_ADDRESSES,
    FORWARDED,
    LOG,
    Column,
    candidates,
    key_of,
)
from mecdash.files.tables.table import NO_VALUE, Reading, Table, numbered
from mecdash.model.errors import Advice, InputError, quoted

FIELDS = {field.name: field for field in LOG}

_MOMENT = re.compile(r"\d{9,19}(\.\d+)?|.*\d[-/.]\w+[-/.]\d.*|.*\d:\d\d.*")
_DATE = re.compile(r"(19|20)\d{6}(\.0)?|.*\d[-/. ]+\w+[-/., ]+\d.*|\w+ \d\d?,? \d{4}")
_SIZE = re.compile(r"[\d.,eE+ -]+")
_SMALL_NUMBER = re.compile(r"\d{1,8}(\.\d+)?")
_ADDRESS = re.compile(r"\d{1,3}(\.\d{1,3}){3}|[0-9a-f]{1,4}(:[0-9a-f]{0,4}){3,7}")
_URL = re.compile(r"(/|https?://).*")
_RATING = re.compile(r"(\d|10)(\.\d+)?")
_STATUS = re.compile(r"[1-5]\d\d(\.0)?|0+")
_SERVER_NAMES = ("host", "hostname", "hostid", "uid")


def log_columns(table: Table, reading: Reading, *, prefer_time: bool) -> dict[str, Column]:
    """Those that there are of device, task, then slot or date and time, then size, status and channels."""
    chosen = {**_guessed_without_header(table, reading.columns), **reading.columns}
    # The same choices serve the device table, so a channel's column may be there instead.
    for name in (each.name for each in CHANNELS if not table.has_column(chosen.get(each.name, ""))):
        table.notes.left_out.append(f"{table.name} has no column {quoted(chosen.pop(name))} for {name}")
    reasons = {(name, column.index): why for name, column, why in _unfit(table) if name not in chosen}
    try:
        found = table.columns(
            chosen, ("task",) if chosen.get("device") == "" else ("device", "task"), frozenset(reasons)
        )
    except InputError as error:
        raise _with_one_device(error) from None
    wants_time = not chosen.get("slot") and (prefer_time or chosen.get("time"))
    if "time" in found and (wants_time or "slot" not in found):
        clocks = _values(table, found["time"])
        is_in_day = (
            "date" in found
            and bool(clocks)
            and (
                re.match(r"\d{1,2}:", clocks[0])
                or (_all(_SMALL_NUMBER, clocks) and _mostly(_DATE, table.sample[found["date"].index]))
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
            )
        )
    for name, pattern in (("size", _SIZE), ("status", _STATUS)):
        cells = _values(table, found[name]) if name in found and name not in chosen else []
        if cells and not _mostly(pattern, cells):
            del found[name]
    wanted = ("device", "task", *when, "size", "status", *(field.name for field in CHANNELS))
    columns = {name: found[name] for name in wanted if name in found}
    table.notes.assumed += [
        line for line in _choices(table, columns, chosen, reasons) if line not in table.notes.assumed
    ]
    return columns


def _with_one_device(error: InputError) -> InputError:
    advice = error.message
    if not (isinstance(advice, Advice) and advice.flag.startswith("--column device=")):
        return error
    return InputError(
        Advice(
            f"{advice.text}, or choose none to read it as one device", f"{advice.flag} or --column device="
        )
    )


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
    for rival in (
        each for each in rivals if table.is_machine_log and key_of(each.header) in FORWARDED.split()
    ):
        behind = table.sample[rival.index]
        own = table.sample[column.index]
        if _mostly(_ADDRESS, own) and _mostly(_ADDRESS, behind) and len({*behind}) > len({*own}):
            return "a proxy"
    if key_of(column.header.rpartition(".")[2]) not in _SERVER_NAMES:
        return ""
    own = table.sample[column.index]
    for rival in rivals:
        other = table.sample[rival.index]
        if len({*own}) == len({*other}) == len({*zip(own, other, strict=True)}):
            continue
        is_client = {key_of(rival.header), key_of(rival.header.rpartition(".")[2])} & {
            *CLIENT_ADDRESSES.split()
        }
        if key_of(column.header) == "uid":
            if is_client and "." in rival.header:
                return "a connection"
        elif is_client or (len({*own}) < len({*other}) and _mostly(_ADDRESS, other)):
            return "the server"
    return ""


def _task_fault(table: Table, column: Column, rivals: list[Column]) -> str:
    names = _values(table, column)
    return "new in every row" * (key_of(column.header) == "requestid" and len({*names}) > 0.9 * len(names))


def _time_fault(table: Table, column: Column, rivals: list[Column]) -> str:
    cells = _values(table, column)
    moments = [
        each for each in rivals if _mostly(_MOMENT, _values(table, each)) and key_of(each.header) != "date"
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

    def only(pattern: re.Pattern[str], *others: str) -> str:
        fits = [
            name
            for name, cells in zip(table.header, table.sample, strict=True)
            if name not in others and _mostly(pattern, cells)
        ]
        return fits[0] if len(fits) == 1 else ""

    device, task = only(_ADDRESS), only(_URL)
    guess = {"device": device, "task": task, "time": only(_MOMENT, device, task)}
    if len(table.header) == 4 and _mostly(_RATING, table.sample[2]) and _mostly(_MOMENT, table.sample[3]):
        guess = {"device": "1", "task": "2", "time": "4"}
    open_fields = guess.keys() - chosen.keys() - ({"time"} if "slot" in chosen else set())
    guess = {
        name: number
        for name, number in guess.items()
        if name in open_fields and number and number not in chosen.values()
    }
    listed = ", ".join(f"{number} for the {name}" for name, number in guess.items())
    warning = Advice(
        f"{table.name} has no header. Its columns were taken as {listed}; if that is wrong, choose them",
        "--column FIELD=N",
    )
    if guess and warning not in table.notes.warnings:
        table.notes.warnings.append(warning)
    return guess


def _values(table: Table, column: Column) -> list[str]:
    return [cell for cell in table.sample[column.index] if cell.lower() not in NO_VALUE]


def _mostly(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return sum(bool(pattern.fullmatch(cell[:100])) for cell in cells) > 0.8 * len(cells)


def _all(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return bool(cells) and all(map(pattern.fullmatch, cells))

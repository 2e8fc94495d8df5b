"""Scenario files: JSON with tasks, devices and who asks for what."""

import json
from typing import Any

from mecdash.files.atomic import FilePath, write_atomically
from mecdash.files.notes import Notes
from mecdash.files.saved.json_text import FORMAT, json_bytes, parse_object
from mecdash.files.source import Source, blamed_on
from mecdash.model.errors import InputError, quoted, strict_keywords
from mecdash.model.limits import check_size
from mecdash.model.scenario import DEVICE_COLUMNS, TASK_COLUMNS, Scenario
from mecdash.model.units import Unit, parse_quantity

FIELD_UNITS = {
    "deadline_s": Unit.SECONDS,
    "input_bits": Unit.BITS,
    "output_bits": Unit.BITS,
    "cache_bits": Unit.BITS,
    "energy_j": Unit.JOULES,
    "cpu_hz": Unit.HERTZ,
}
_NUMBER_TYPES = frozenset({int, float})
_READING_TYPES: dict[str, tuple[type, ...]] = {
    "slot_s": (int, float),
    "columns": (dict,),
    "day_first": (bool,),
    "cqi_table": (int,),
    **dict.fromkeys(("encoding", "decimal", "sheet", "failed", "non_downloads", "join"), (str,)),
}


@strict_keywords
def read_scenario(path: FilePath) -> Scenario:
    return parse_scenario(Source.read(path))


@strict_keywords
def save(scenario: Scenario, path: FilePath) -> None:
    """Write a scenario file atomically. `load` gives back exactly the same scenario.

    Args:
        scenario: What to write.
        path: The file to make or replace.

    >>> import mecdash
    >>> save(scenario := mecdash.Setting(45e6, 50e9, 0, 3, 2, 5).unequal_scenario(), "room.json")
    >>> mecdash.load("room.json") == scenario
    True
    """
    write_atomically(path, scenario_bytes(scenario))


def parse_scenario(source: Source) -> Scenario:
    with blamed_on(source.name):
        content = parse_object(source.data, "scenario")
        if "routes" in content and "popularity" not in content:
            raise InputError("this is a plan file; a scenario file is needed here")
        tasks, devices = _records(content, "tasks"), _records(content, "devices")
        check_size(len(devices), len(tasks))
        return Scenario(
            deadline_s=_number(content, "deadline_s"),
            mu=_number(content, "mu"),
            popularity=number_rows(content, "popularity", len(devices), len(tasks)),
            **_columns(tasks, "task", TASK_COLUMNS),
            **_columns(devices, "device", DEVICE_COLUMNS),
            assumed=_assumed(content.get("assumed")),
            reading=_reading(content.get("reading")),
        )


def scenario_bytes(scenario: Scenario) -> bytes:
    return json_bytes(
        {
            "format": FORMAT,
            "deadline_s": scenario.deadline_s,
            "mu": scenario.mu,
            **({} if scenario.assumed is None else {"assumed": scenario.assumed}),
            **({} if scenario.reading is None else {"reading": scenario.reading}),
            "tasks": task_rows(scenario, "name"),
            "devices": device_rows(scenario, "name"),
            "popularity": scenario.popularity.tolist(),
        }
    )


def assumed_at_import(scenario: Scenario) -> Notes:
    return Notes(assumed=[f"at import: {line}" for line in (scenario.assumed or {}).values()])


def device_rows(scenario: Scenario, name_key: str = "device") -> list[dict[str, Any]]:
    return _rows(scenario, name_key, scenario.device_names, DEVICE_COLUMNS)


def task_rows(scenario: Scenario, name_key: str = "task") -> list[dict[str, Any]]:
    return _rows(scenario, name_key, scenario.task_names, TASK_COLUMNS)


def number_rows(content: dict[str, Any], key: str, devices: int, tasks: int) -> list[list[float]]:
    """`content[key]`, checked to hold a row per device with a number per task."""
    rows = _required(content, key)
    if not isinstance(rows, list) or len(rows) != devices:
        found = len(rows) if isinstance(rows, list) else _shown(rows)
        raise InputError(f"{key} needs {devices} rows, one per device, not {found}")
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) != tasks:
            found = len(row) if isinstance(row, list) else _shown(row)
            raise InputError(
                f"{key}, row {number} needs a list of {tasks} numbers, one per task, not {found}"
            )
        if not _NUMBER_TYPES.issuperset(map(type, row)):
            column = next(index for index, value in enumerate(row) if type(value) not in _NUMBER_TYPES)
            raise InputError(
                f"{key}, row {number}, column {column + 1} is {_shown(row[column])}, not a number"
            )
    return rows


def _assumed(value: Any) -> dict[str, str] | None:
    """The `assumed` entry, or None if it has another shape: format 1 lets users add keys of their own."""
    is_ours = isinstance(value, dict) and all(isinstance(text, str) for text in value.values())
    return {name: text.encode(errors="replace").decode() for name, text in value.items()} if is_ours else None


def _reading(value: Any) -> dict[str, Any] | None:
    """The entries of `reading` that mecdash could have written. The others may be the user's own."""
    entries = value.items() if isinstance(value, dict) else ()
    known = {name: each for name, each in entries if type(each) in _READING_TYPES.get(name, ())}
    return known if known and all(type(each) is str for each in known.get("columns", {}).values()) else None


def _rows(
    scenario: Scenario, name_key: str, names: tuple[str, ...], columns: tuple[str, ...]
) -> list[dict[str, Any]]:
    values = zip(names, *(getattr(scenario, column).tolist() for column in columns), strict=True)
    return [dict(zip((name_key, *columns), row, strict=True)) for row in values]


def _records(content: dict[str, Any], key: str) -> list[dict[str, Any]]:
    records = _required(content, key)
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{key} must be a list of objects, one per {key[:-1]}")
    return records


def _columns(records: list[dict[str, Any]], noun: str, columns: tuple[str, ...]) -> dict[str, Any]:
    names: list[str] = []
    values: dict[str, list[float]] = {column: [] for column in columns}
    for number, record in enumerate(records, start=1):
        name = record.get("name", f"{noun[0]}{number}")
        if type(name) not in (str, int) or str(name).encode(errors="ignore").decode() != str(name):
            raise InputError(f"{noun} {number}: name must be text, not {_shown(name)}")
        names.append(str(name))
        with blamed_on(f"{noun} {number} ({quoted(name)})"):
            for column in columns:
                values[column].append(_number(record, column))
    return {f"{noun}_names": names, **values}


def _number(record: dict[str, Any], key: str) -> float:
    value = _required(record, key)
    if isinstance(value, str):
        with blamed_on(key):
            return parse_quantity(value, FIELD_UNITS.get(key, Unit.NONE))
    if type(value) not in _NUMBER_TYPES:
        raise InputError(f"{key} must be a number, not {_shown(value)}")
    return value


def _required(record: dict[str, Any], key: str) -> Any:
    if key not in record:
        stem = key.split("_")[0]
        alike = [found for found in record if found.strip().lower().startswith(stem)]
        raise InputError(f"{key} is missing" + (f" (there is a key {quoted(alike[0])})" if alike else ""))
    return record[key]


def _shown(value: Any) -> str:
    kinds: dict[type, str] = {list: "a list", dict: "an object"}
    return kinds.get(type(value)) or json.dumps(value)[:40]

"""A device table or a task table: a name in each row, and any of the scenario's columns."""

import dataclasses

import numpy as np
import pyarrow as pa

from mecdash.files.importing.plausibility import lookalike_warnings
from mecdash.files.notes import Notes, counted, some_names, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.channels import from_cqi
from mecdash.files.tables.columns import CHANNELS, Column, Field, Layout, mapping_text
from mecdash.files.tables.forms import open_table
from mecdash.files.tables.numbers import with_decimal_points
from mecdash.files.tables.table import Reading, Table, clean
from mecdash.files.tables.values import column_values
from mecdash.model.arrays import Floats
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import MAX_TABLE_ROWS

_CHANNEL = {field.name for field in CHANNELS}
_MANY_SAMPLES = 3


@dataclasses.dataclass(frozen=True, eq=False)
class Facts:
    name: str
    names: list[str]
    columns: dict[str, Floats]
    """SI values by field, in the order of `names`; NaN where a cell is empty. A CQI is in bit/s/Hz."""
    notes: Notes


def read_facts(source: Source, layout: Layout, reading: Reading | None = None) -> Facts:
    """Read a table whose `layout` starts with the field that names each row."""
    reading, noun = reading or Reading(), layout[0].name
    with blamed_on(source.name):
        table = open_table(source, layout, reading)
        # One choice of name column serves the log and its tables, which need not spell it alike.
        headers = ["", *map(str.casefold, table.header)]
        chosen = {
            key: name for key, name in reading.columns.items() if key != noun or name.casefold() in headers
        }
        found = table.columns(chosen, required=(noun,))
        fields = [field for field in layout[1:] if field.name in found]
        if not fields:
            wanted = ", ".join(field.name for field in layout[1:])
            raise InputError(
                f"none of {some_names(table.header)} is a {noun} column; it needs one of {wanted}"
            )
        columns = {field.name: found[field.name] for field in (layout[0], *fields)}
        rows, (names, *cells) = _read_rows(table, columns, noun)
        texts = {columns[f.name].header: pa.array(c, pa.string()) for f, c in zip(fields, cells, strict=True)}
        texts = with_decimal_points(texts, np.array(rows), table, reading.decimal)
        values = np.array(
            [column_values(f, columns[f.name], texts[columns[f.name].header], rows) for f in fields]
        )
        if "cqi" in columns:
            place = list(columns).index("cqi") - 1
            values[place] = from_cqi(table, values[place], rows, reading)
        if noun == "device" and _are_samples(names, values, fields):
            values = _medians(table, names, values)
            kept = list({name: index for index, name in enumerate(names)}.values())
        else:
            kept = _first_of_each_name(table, names, values, rows)
    table.notes.read.append(f"{source.name}: {counted(len(kept), noun)} ({mapping_text(columns)})")
    table.notes.warnings += lookalike_warnings(table, found)
    by_field = {field.name: column[kept] for field, column in zip(fields, values, strict=True)}
    return Facts(source.name, [names[index] for index in kept], by_field, table.notes)


def _read_rows(table: Table, columns: dict[str, Column], noun: str) -> tuple[list[int], list[list[str]]]:
    rows: list[int] = []
    records: list[list[str]] = []
    nameless: list[int] = []
    for numbers, cells in table.chunks(columns):
        for number, record in zip(numbers.tolist(), zip(*cells, strict=True), strict=True):
            if "\n" in record[0].strip():
                raise InputError(
                    f"row {number}: {quoted(record[0])} spans lines; is a quotation mark not closed?"
                )
            if clean(record[0]):
                rows.append(number)
                records.append([clean(cell) for cell in record])
            else:
                nameless.append(number)
        if len(rows) + len(nameless) > MAX_TABLE_ROWS:
            raise InputError(
                f"it is past the limit of {MAX_TABLE_ROWS:,} rows in a table of devices or tasks"
            )
    if not rows:
        raise InputError(
            f"there is no {noun} below the header" + f" in row {table.header_row}" * bool(table.header_row)
        )
    if nameless:
        table.notes.left_out.append(f"{table.name}: no {noun} is named in {some_rows(nameless)}")
    return rows, [list(column) for column in zip(*records, strict=True)]


def _are_samples(names: list[str], values: Floats, fields: list[Field]) -> bool:
    """Whether a device's rows are repeated measurements: they are many, or differ only in the channel."""
    _, first, device = np.unique(np.array(names, dtype=object), return_index=True, return_inverse=True)
    differs = ~np.isclose(values, values[:, first[device]], 0, 0, equal_nan=True).all(axis=1)
    varying = {
        field.name for field, has_changed in zip(fields, np.ravel(differs), strict=True) if has_changed
    }
    return bool(varying) and (varying <= _CHANNEL or len(names) >= _MANY_SAMPLES * len(first))


def _medians(table: Table, names: list[str], values: Floats) -> Floats:
    import pandas as pd

    by_device = pd.DataFrame(values.T).groupby(np.array(names, dtype=object))
    sizes = by_device.size()
    table.notes.assumed.append(
        f"{table.name}: each device has the median of its samples "
        f"({len(names):,} rows; at least {sizes.min():,} for a device)"
    )
    return by_device.transform("median").to_numpy().T


def _first_of_each_name(table: Table, names: list[str], values: Floats, rows: list[int]) -> list[int]:
    first: dict[str, int] = {}
    repeats = []
    for index, name in enumerate(names):
        if (earlier := first.setdefault(name, index)) != index:
            if not np.array_equal(values[:, earlier], values[:, index], equal_nan=True):
                raise InputError(
                    f"rows {rows[earlier]} and {rows[index]} give different values for {quoted(name)}"
                )
            repeats.append(rows[index])
    if repeats:
        table.notes.left_out.append(f"{table.name}: exact repeats in {some_rows(repeats)}")
    return list(first.values())

"""A table's CQI, SNR or efficiency column as bit/s/Hz."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from mecdash.files.notes import Kind, some_rows
from mecdash.files.tables.columns import CHANNELS, Column
from mecdash.files.tables.numbers import with_decimal_points
from mecdash.files.tables.table import Reading, Table
from mecdash.files.tables.values import column_values
from mecdash.model.arrays import Floats, Ints
from mecdash.model.channels import cqi_efficiency
from mecdash.model.errors import Advice, InputError, quoted
from mecdash.model.physics import spectral_efficiency


def row_efficiency(
    table: Table, columns: Mapping[str, Column], cells: Mapping[str, pa.Array], rows: Ints, reading: Reading
) -> Floats | None:
    """Each row's efficiency or NaN, from the first channel column that has any value. None if none has."""
    present = [field for field in CHANNELS if field.name in columns]
    for place, field in enumerate(present):
        column = columns[field.name]
        try:
            texts = with_decimal_points({column.header: cells[field.name]}, rows, table, reading.decimal)
            values = column_values(field, column, texts[column.header], rows)
        except InputError as error:
            # A file of samples would be useless without its only channel column.
            if isinstance(error.message, Advice) or (table.layout is CHANNELS and len(present) == 1):
                raise
            advice = Advice(f"{error}; put it right, or ignore the column", f"--column {field.name}=")
            raise InputError(advice) from None
        if np.isnan(values).all():
            table.notes.left_out.append(f"{table.name}: column {quoted(column.header)}, which is empty")
            continue
        table.notes.left_out += [
            f"{table.name}: column {quoted(columns[other.name].header)}, "
            f"because {quoted(column.header)} gives the channel"
            for other in present[place + 1 :]
        ]
        if field.name == "snr_db":
            table.notes.assumed.append(f"{table.name}: spectral efficiency is log2(1 + SNR)")
            with np.errstate(invalid="ignore"):
                return spectral_efficiency(values)
        return from_cqi(table, values, rows, reading) if field.name == "cqi" else values
    return None


def from_cqi(table: Table, cqi: Floats, rows: Sequence[int] | Ints, reading: Reading) -> Floats:
    number = reading.cqi_table or 1
    line = f"{table.name}: CQI is read by table {number} of 3GPP TS 38.214"
    other = Advice(f"{line}, up to 64QAM; for 256QAM, choose table 2", "--cqi-table 2")
    table.notes.assumed.append(line if reading.cqi_table else other)
    if (cqi == 0).any():
        place = some_rows(np.asarray(rows)[cqi == 0])
        text = f"{table.name}: CQI 0, which means out of range, counts as CQI 1 in {place}."
        table.notes.warn(Kind.CHANNELS, text)
    return cqi_efficiency(cqi, number)

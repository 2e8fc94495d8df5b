"""A column of quantities as numbers in SI units, each checked against its field's range."""

import contextlib
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.source import blamed_on
from mecdash.files.tables.columns import Column, Field
from mecdash.files.tables.table import NO_VALUE
from mecdash.model.arrays import Floats, Ints
from mecdash.model.channels import BEST_CQI
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import range_fault
from mecdash.model.scenario import MAY_BE_ZERO
from mecdash.model.units import Unit, parse_quantity

_NUMBER_AND_UNIT = re.compile(r"([+-]?[0-9.]+(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
_LARGEST_SNR_DB = 200
# Android writes the largest 32-bit integer where it has no reading.
_NO_READING = (str(2**31 - 1), f"{2**31 - 1}.0")


def column_values(field: Field, column: Column, cells: pa.Array, rows: Sequence[int] | Ints) -> Floats:
    """The cells as SI numbers, NaN where empty. Their decimal mark must already be a point."""
    with blamed_on(f"column {quoted(column.header)}"):
        factor = field.factor(column.unit_name)
        if column.unit_name == "MJ" and column.header.isupper():
            raise InputError("in capitals this could mean mJ or MJ; write 'energy (mJ)' or 'energy (MJ)'")
    blanks = pa.array([*NO_VALUE, *_NO_READING * (field.name in ("snr_db", "cqi"))])
    encoded = pc.if_else(pc.is_in(pc.utf8_lower(cells), blanks), None, cells).dictionary_encode()
    texts, codes = encoded.dictionary, encoded.indices.fill_null(-1).to_numpy()
    if field.name in ("snr_db", "spectral_efficiency") and factor == 1 and len(texts):
        # A log may have millions of different values, too many to parse one by one.
        with contextlib.suppress(pa.ArrowInvalid):
            plain = pc.cast(texts, pa.float64()).to_numpy()
            if not (_fault(field, plain.min()) or _fault(field, plain.max())):
                return np.append(plain, np.nan)[codes]
    values = np.full(len(texts) + 1, np.nan)
    for code, text in enumerate(texts.to_pylist()):
        try:
            values[code] = _value(field, column, text)
        except InputError as error:
            row = rows[int((codes == code).argmax())]
            raise InputError(f"row {row}, column {quoted(column.header)}: {error}") from None
    return values[codes]


def _value(field: Field, column: Column, cell: str) -> float:
    if field.name == "cqi" and not re.fullmatch(r"0?(1[0-5]|[0-9])(\.0*)?", cell):
        raise InputError(f"a CQI is a whole number from 0 to {BEST_CQI}, not {quoted(cell)}")
    parts = _NUMBER_AND_UNIT.fullmatch(cell)
    if parts and not parts[2].startswith(","):
        unit_name = parts[2] or column.unit_name
        if not unit_name and re.fullmatch(r"(file|object)?.?size", column.header.lower()):
            raise InputError(
                f"{quoted(cell)} could be bits or bytes; name the column 'size (bytes)' or 'size (bits)'"
            )
        value = float(Decimal(repr(parse_quantity(parts[1], Unit.NONE))) * field.factor(unit_name))
    else:
        value = parse_quantity(cell, field.unit)
    if fault := _fault(field, value):
        raise InputError(fault)
    return value


def _fault(field: Field, value: float) -> str | None:
    if field.name != "snr_db":
        return range_fault(value, zero_allowed=field.name in (*MAY_BE_ZERO, "cqi"))
    return None if abs(value) <= _LARGEST_SNR_DB else f"must lie within ±{_LARGEST_SNR_DB} dB, not {value:g}"

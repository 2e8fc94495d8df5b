"""Numbers as spreadsheets write them: decimal commas, grouped thousands and typographic signs."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.tables.table import Table
from mecdash.model.arrays import Bools, Ints
from mecdash.model.errors import Advice, InputError, quoted

_START = r"^[+-]?[1-9]\d{0,2}"
_UNIT = r"(\s*[^\d.,eE\s].*)?$"


def matches(cells: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def with_decimal_points(
    columns: Mapping[str, pa.Array], rows: Ints, table: Table, decimal: str | None
) -> dict[str, pa.Array]:
    """The columns, keyed by header, with a point as the decimal mark and no thousands marks.

    An ambiguous cell, such as 1,234, takes the decimal mark of the table's other cells, or is refused.
    """
    columns = {header: _without_spacing(cells) for header, cells in columns.items()}
    grouping = "[.,]" if table.separator == ";" or decimal == "," else r",|\.\d{3}\."
    if not any(matches(cells, grouping).any() for cells in columns.values()):
        return columns
    shows = {
        header: {mark: _shows_decimal(cells, mark) for mark in ".,"} for header, cells in columns.items()
    }
    shown = [mark for mark in ".," if any(marks[mark].any() for marks in shows.values())]
    mark = decimal or (shown[0] if len(shown) == 1 else None)
    for header, cells in columns.items():
        unclear_points, unclear_commas = (_is_unclear(cells, either) for either in ".,")
        # A workbook's own numbers arrive with a point, whatever its text cells use.
        unclear_points &= table.separator is not None and (
            "," in shown or table.separator == ";" or mark == ","
        )
        is_unclear = unclear_points | unclear_commas
        own_mark = mark
        if own_mark is None and table.separator == ";" and not shown and not unclear_points.any():
            own_mark = ","
        if is_unclear.any():
            first = int(is_unclear.argmax())
            place = f"row {rows[first]}, column {quoted(header)}: {quoted(cells[first].as_py())}"
            if own_mark is None:
                raise InputError(
                    Advice(
                        f"{place} could hold a decimal mark or a thousands mark; "
                        "write it without one, or choose the decimal mark",
                        "--decimal",
                    )
                )
            if not decimal and (own_mark == "," or unclear_commas.any()):
                table.notes.assumed.append(
                    f"{table.name}: {place} and its like have {quoted(own_mark)} as the decimal mark"
                )
        with_comma = shows[header][","] | (is_unclear & (own_mark == ","))
        with_point = shows[header]["."] | (is_unclear & (own_mark == "."))
        from_comma = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
        from_point = pc.if_else(with_point, pc.replace_substring(cells, ",", ""), cells)
        columns[header] = pc.if_else(with_comma, from_comma, from_point)
    return columns


def _without_spacing(cells: pa.Array) -> pa.Array:
    if not matches(cells, r"[^\w.,+-]").any():
        return cells
    cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), r"^'?[−–]", "-")
    cells = pc.utf8_ltrim(cells, "'")
    grouped = matches(cells, _START + r"([ '’]\d{3})+([.,]\d+)?" + _UNIT)
    return pc.if_else(grouped, pc.replace_substring_regex(cells, "[ '’]", ""), cells)


def _is_unclear(cells: pa.Array, mark: str) -> Bools:
    return np.array(matches(cells, rf"{_START}[{mark}]\d{{3}}{_UNIT}"))


def _shows_decimal(cells: pa.Array, mark: str) -> Bools:
    """Where a cell can only be read with `mark` as its decimal mark."""
    other = "," if mark == "." else "."
    alone = matches(cells, rf"^[+-]?\d*[{mark}]\d+([^\d.,].*)?$") & ~_is_unclear(cells, mark)
    return alone | (
        matches(cells, rf"{_START}([{other}]\d{{3}})+([{mark}]\d+)?{_UNIT}") & ~_is_unclear(cells, other)
    )

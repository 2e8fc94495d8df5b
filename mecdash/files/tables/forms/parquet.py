"""Parquet files. A small one can unpack hugely, so every size is checked before its values are made."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.notes import Notes
from mecdash.files.source import Source, check_bytes
from mecdash.files.tables.columns import Layout
from mecdash.files.tables.table import ROW_LIMIT, Batch, Table
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_LOG_ROWS

START = b"PAR1"

_BATCH_CELLS = 40_000
_LONGEST_FIXED_BYTES = 64


def open_parquet(source: Source, layout: Layout) -> Table:
    with _as_input_error():
        file = _opened(source.data)
        facts = file.metadata
        # A row group's `column()` is avoided: on damaged metadata it aborts the process.
        groups = [facts.row_group(number) for number in range(facts.num_row_groups)]
        if max(facts.num_rows, sum(group.num_rows for group in groups)) > MAX_LOG_ROWS:
            raise InputError(ROW_LIMIT)
        check_bytes("it", sum(max(group.total_byte_size, 0) for group in groups))
        types = {
            leaf.path: leaf.physical_type
            for leaf in map(file.schema.column, range(facts.num_columns))
            if not leaf.max_repetition_level and (leaf.length or 0) <= _LONGEST_FIXED_BYTES
        }
    if not (header := list(types)[:MAX_COLUMNS]):
        raise InputError("the Parquet file has no column of single values")

    def parts(names: list[str], number: int) -> Iterator[pa.RecordBatch]:
        """One row group in batches. Text is read dictionary-encoded, so that repeats take no memory."""
        size, done = _BATCH_CELLS // len(names), 0
        texts = [name for name in names if types[name] == "BYTE_ARRAY"]
        try:
            for part in _opened(source.data, texts, facts).iter_batches(
                size, [number], names, use_threads=False
            ):
                done += len(part)
                yield part
        except (OSError, pa.ArrowNotImplementedError):
            # Delta-encoded text cannot be read so. Use batches that fit in memory at the longest text.
            size = min(
                size,
                MAX_FILE_BYTES // max(groups[number].total_byte_size, len(source.data) // len(groups), 1),
            )
            for part in file.iter_batches(size, [number], names, use_threads=False):
                if len(part) > done:
                    yield part[done:]
                done = max(done - len(part), 0)

    def batches(indices: Sequence[int], notes: Notes) -> Iterator[Batch]:
        names, first, unpacked = [header[index] for index in indices], 1, 0
        cells: list[list[str]] = [[] for _ in names]
        with _as_input_error():
            for part in (part for number in range(len(groups)) for part in parts(names, number)):
                columns = [_leaf(part, name) for name in names]
                lengths = sum(map(_lengths, columns))
                if (too_long := np.flatnonzero(lengths > MAX_LINE_BYTES)).size:
                    row = first + len(cells[0]) + too_long[0]
                    raise InputError(f"row {row} is past the limit of {MAX_LINE_BYTES:,} bytes")
                check_bytes("it", unpacked := unpacked + int(np.sum(lengths)))
                for gathered, column in zip(cells, columns, strict=True):
                    gathered += _cells(column)
                if len(cells[0]) * len(names) >= _BATCH_CELLS / 2:
                    yield np.arange(first, first := first + len(cells[0])), [*cells]
                    cells = [[] for _ in names]
        if cells[0]:
            yield np.arange(first, first + len(cells[0])), [*cells]

    notes = Notes([f"{source.name} is Parquet"])
    return Table(source.name, layout, header, batches, is_machine_log=True, notes=notes, is_utc=True)


def _opened(data: bytes, dictionaries: Sequence[str] = (), metadata: Any = None) -> Any:
    import pyarrow.parquet as pq

    return pq.ParquetFile(
        pa.BufferReader(data),
        metadata=metadata,
        read_dictionary=dictionaries,
        coerce_int96_timestamp_unit="us",
        thrift_container_size_limit=200_000,
    )


def _leaf(batch: pa.RecordBatch, path: str) -> pa.Array:
    table = pa.Table.from_batches([batch])
    while path not in table.column_names and any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    return table.column(table.column_names.index(path)).chunk(0)


def _lengths(column: pa.Array) -> np.ndarray:
    """Bytes in each row."""
    values = column.dictionary if pa.types.is_dictionary(column.type) else column
    if not any(word in str(values.type) for word in ("string", "binary")):
        return np.full(len(column), 4)
    lengths = pc.binary_length(values.cast(pa.large_binary()))
    return (lengths if values is column else lengths.take(column.indices)).fill_null(0).to_numpy()


def _cells(column: pa.Array) -> list[str]:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if pa.types.is_timestamp(column.type):
        # The values are in UTC, whatever the zone.
        column = column.view(pa.timestamp(column.type.unit))
    elif pa.types.is_duration(column.type):
        return [
            "" if each is None else f"{each} {column.type.unit}"
            for each in column.view(pa.int64()).to_pylist()
        ]
    elif pa.types.is_floating(column.type):
        return [_float_text(each) for each in column.cast(pa.float64()).to_pylist()]
    try:
        return column.cast(pa.string()).fill_null("").to_numpy(zero_copy_only=False).tolist()
    except pa.ArrowInvalid:
        return [each.hex() if each else "" for each in column.to_pylist()]


def _float_text(value: float | None) -> str:
    if value is None or np.isnan(value):
        return ""
    return str(int(value)) if value.is_integer() and abs(value) < 1e19 else repr(value)


@contextlib.contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, MemoryError):
        raise InputError("the Parquet file is damaged, cut short or encrypted; write it again") from None

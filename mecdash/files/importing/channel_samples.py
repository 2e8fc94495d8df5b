"""Measured channels, such as a phone's drive test, from which simulated devices draw theirs."""

import numpy as np
import pyarrow as pa

from mecdash.files.notes import Notes, counted, some_names, some_rows
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.channels import row_efficiency
from mecdash.files.tables.columns import CHANNELS, mapping_text
from mecdash.files.tables.forms import open_table
from mecdash.files.tables.table import Reading, clean
from mecdash.model.arrays import Floats
from mecdash.model.channels import efficiency_warnings
from mecdash.model.errors import Advice, InputError


def read_channel_samples(source: Source, reading: Reading | None = None) -> tuple[Floats, Notes]:
    """Bit/s/Hz for each row that has a value, of any table with a CQI, SNR or efficiency column."""
    reading = reading or Reading()
    with blamed_on(source.name):
        table = open_table(source, CHANNELS, reading)
        if not (columns := table.columns(reading.columns, required=())):
            text = f"no column for CQI, SNR or efficiency among {some_names(table.header)}; choose one"
            raise InputError(Advice(text, "--column cqi=NAME"))
        batches = list(table.chunks(columns))
        rows = np.concatenate([np.empty(0, int), *(numbers for numbers, _ in batches)])
        cells = {
            name: pa.array([clean(cell) for _, batch in batches for cell in batch[place]], pa.string())
            for place, name in enumerate(columns)
        }
        if (efficiency := row_efficiency(table, columns, cells, rows, reading)) is None:
            raise InputError("no row has a CQI, an SNR or an efficiency")
    samples, lacking = efficiency[~np.isnan(efficiency)], rows[np.isnan(efficiency)]
    table.notes.read.append(f"{source.name}: {counted(len(samples), 'sample')} ({mapping_text(columns)})")
    if len(lacking):
        table.notes.left_out.append(f"{source.name}: no channel is given in {some_rows(lacking)}")
    table.notes.warnings += efficiency_warnings(samples, f"samples in {source.name}")
    return samples, table.notes

"""A long sheet changes reader part-way, which must not show."""

import datetime

import pytest

from mecdash.files.workbook import Workbook
from tests.tables import as_workbook

ROWS = 2100
DAY = datetime.datetime(2025, 1, 13)
CELLS = {
    "Zoë & <b>": "Zoë & <b>",
    "007": "007",
    7: "7",
    0.1: "0.1",
    1_736_812_798_123: "1736812798123",
    DAY: "2025-01-13 00:00:00",
    DAY + datetime.timedelta(hours=10, milliseconds=250): "2025-01-13 10:00:00.250000",
    datetime.time(10, 0, 1): "10:00:01",
    datetime.timedelta(hours=25): "90000.0 s",
}


def filled(data):
    """Each row's cells by column, by row number."""
    rows = enumerate(Workbook(data).rows("Sheet1"), start=1)
    return {number: {at: cell for at, cell in enumerate(row) if cell} for number, row in rows if any(row)}


@pytest.mark.parametrize("margin", [0, 2])
def test_cells_read_alike_from_the_first_row_to_the_last(margin):
    rows = [[None] * margin + [number, *CELLS] if number > margin else [] for number in range(1, ROWS + 1)]
    assert filled(as_workbook(rows)) == {
        number: dict(enumerate([str(number), *CELLS.values()], start=margin))
        for number in range(margin + 1, ROWS + 1)
    }


@pytest.mark.parametrize("last", [["#DIV/0!"], ["=1+1"], [None] * 16_383 + ["far"]], ids=lambda row: row[-1])
def test_an_unusual_cell_far_down_is_not_lost(last):
    assert filled(as_workbook([["a"]] * ROWS + [last]))[ROWS + 1] == {len(last) - 1: last[-1]}

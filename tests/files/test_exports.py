"""A user's names stay text in what is exported, and come back unchanged."""

import csv
import io
import zipfile

import openpyxl
import pytest

from mecdash.files.exports import csv_bytes, xlsx_bytes
from tests.tables import HOSTILE_NAMES, imported

NAMES = [*HOSTILE_NAMES, "+1", "-1+1", 'a,"b"', "Zoë"]


def test_no_csv_cell_or_header_starts_a_formula():
    names = [*NAMES, " =1", "\t=1"]
    data = csv_bytes([{"=name": name, "number": -1.5} for name in names])
    header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert header == ["'=name", "number"]
    assert not [name for name, _ in rows if name.strip()[0] in "=+-@"]
    assert [(name.removeprefix("'"), number) for name, number in rows] == [(name, "-1.5") for name in names]


def test_a_workbook_holds_names_as_text_and_numbers_as_numbers():
    data = xlsx_bytes({"Plan": [{"name": name, "number": 2.5} for name in [*NAMES, "#N/A", "bell\a"]]})
    _, *rows = openpyxl.load_workbook(io.BytesIO(data))["Plan"].iter_rows()
    assert [name.value for name, _ in rows] == [*NAMES, "#N/A", "bell\ufffd"]
    assert {(name.data_type, number.data_type) for name, number in rows} == {("s", "n")}
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("write", [csv_bytes, lambda rows: xlsx_bytes({"Log": rows})], ids=["csv", "xlsx"])
def test_exported_names_import_unchanged(write):
    log = write([{"slot": 0, "device": name, "task": name} for name in NAMES])
    scenario = imported(log, None, None).scenario
    assert set(scenario.device_names) == set(scenario.task_names) == set(NAMES)

"""A long sheet changes reader part-way, which must not show."""

import datetime
import io
import zipfile

import pytest

from mecdash.files.tables.forms.workbook import Workbook
from tests.tables import as_workbook

ROWS = 2300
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


def inline(xml):
    return f't="inlineStr"><is>{xml}</is>'


def number(value, style=0):
    return f's="{style}"><v>{value}</v>'


TEXTS = {
    "<t>tile_x000D_</t>": "tile\r",
    "<t>a_x000d__x000A_b</t>": "a\r\nb",
    "<t>_x005F_x000D_</t>": "_x000D_",
    "<t>x005F_ _x12_ _xZZZZ_</t>": "x005F_ _x12_ _xZZZZ_",
    "<t>caf_x00E9_</t>": "café",
    "<t>_x4E2D__xD83D__xDE00_</t>": "中😀",
    "<t>&lt;&#233;&#13;&#10;b</t>": "<é\r\nb",
    "<t>a\r\nb</t>": "a\nb",
    "<t><![CDATA[<b>]]></t>": "<b>",
    '<t xml:space="preserve"> a </t>': " a ",
    "<t> a b </t>": " a b ",
    "<r><t>ri</t></r><r><rPr><b/></rPr><t>ch</t></r>": "rich",
    "<r><t>two </t></r><r><t> runs</t></r>": "two  runs",
    '<t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh>': "東京",
    "<t/>": "",
}
DATE, TIME, DURATION = 1, 2, 3
OTHERS = [
    ('t="str"><f>A1</f><v>tile_x000D_</v>', "tile\r"),
    ('t="str"><f>A1</f><v>_x005F_x000D_</v>', "_x000D_"),
    ('t="b"><v>1</v>', "True"),
    ('t="e"><v>#N/A</v>', "#N/A"),
    ('t="d"><v>2025-01-13T10:00:00Z</v>', "2025-01-13 10:00:00"),
    ('t="d"><v>2025-01-13</v>', "2025-01-13 00:00:00"),
    ("><f>1+1</f><v>2</v>", "2"),
    (number("1E-27"), "1e-27"),
    (number("-0"), "0"),
    (number("3.10260123456789E+14"), "310260123456789"),
    (number("1736812798123456789"), "1736812798123456789"),
    (number("89014103211118510720"), "89014103211118510720"),
    (number(45670.4166695602, DATE), "2025-01-13 10:00:00.250000"),
    (number(45670.9999999999, DATE), "2025-01-14 00:00:00"),
    (number(0.5, DATE), "12:00:00"),
    (number(0, TIME), "00:00:00"),
    (number(1.25, TIME), "1900-01-01 06:00:00"),
    (number(-0.5, DURATION), "-43200.0 s"),
    (number(1.0000028935185, DURATION), "86400.25 s"),
]
KINDS = [
    *((inline(xml), "<t>a</t>", text) for xml, text in TEXTS.items()),
    *(('t="s"><v>0</v>', xml, text) for xml, text in TEXTS.items()),
    *((cell, "<t>a</t>", text) for cell, text in OTHERS),
]


def with_cell_in_every_row(cell, shared):
    """A workbook as other programs write it, since openpyxl writes only some kinds of cell."""
    template = zipfile.ZipFile(io.BytesIO(as_workbook([[DAY, datetime.time(1), datetime.timedelta(2)]])))
    parts = {name: template.read(name).decode() for name in template.namelist()}
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    rows = "".join(f'<row r="{n}"><c r="A{n}" {cell}</c></row>'.replace(" >", ">") for n in range(1, 7))
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet {space}><sheetData>{rows}</sheetData></worksheet>"
    parts["xl/sharedStrings.xml"] = f"<sst {space}><si>{shared}</si></sst>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        "</Types>", f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    )
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return packed.getvalue()


@pytest.mark.parametrize(("cell", "shared", "text"), KINDS, ids=range(len(KINDS)))
def test_both_readers_give_every_kind_of_cell_the_same_text(cell, shared, text, monkeypatch):
    monkeypatch.setattr("mecdash.files.tables.forms.workbook._STREAMED_ROWS", 2)
    rows = Workbook(with_cell_in_every_row(cell, shared)).rows("Sheet1")
    assert {"".join(row).strip() for row in rows} == {text.strip()}

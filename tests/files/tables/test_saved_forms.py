"""Files as people save them give the clean scenario, or a message with the file, the place and the cause."""

import codecs
import csv
import datetime
import gzip

import pytest

from mecdash import InputError
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from tests.tables import CLEAN, DEVICE_ROWS, LOG_ROWS, TASK_ROWS, as_text, as_workbook, imported, source

START = datetime.datetime(2025, 1, 13, 23, 59, 58)
EPOCH_S = int(START.replace(tzinfo=datetime.UTC).timestamp())


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def german(cell):
    return cell if isinstance(cell, str) else f"{cell:,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "clean": as_text,
    "UTF-8 with a mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "Excel's Unicode text": lambda rows: as_text(rows, delimiter="\t", lineterminator="\r\n").encode(
        "utf-16"
    ),
    "UTF-16, big-endian": lambda rows: codecs.BOM_UTF16_BE + as_text(rows).encode("utf-16-be"),
    "UTF-16 without a mark": lambda rows: as_text(rows).encode("utf-16-le"),
    "UTF-32": lambda rows: as_text(rows).encode("utf-32"),
    "Windows-1252": lambda rows: as_text(rows).encode("cp1252"),
    "decomposed accents": lambda rows: as_text(rows).replace("é", "e\u0301"),
    "CR line ends": lambda rows: as_text(rows, lineterminator="\r"),
    "doubled CR": lambda rows: as_text(rows, lineterminator="\r\r\n"),
    "no last line end": lambda rows: as_text(rows).rstrip(),
    "tabs": lambda rows: as_text(rows, delimiter="\t"),
    "bars": lambda rows: as_text(rows, delimiter="|"),
    "semicolons, decimal commas": lambda rows: as_text(rows, delimiter=";").replace(".", ","),
    "thousands points": lambda rows: as_text(each_cell(rows, german), delimiter=";"),
    "thousands commas": lambda rows: each_cell(rows, lambda c: c if isinstance(c, str) else f"{c:,}"),
    "a sep= line": lambda rows: "sep=;\n" + as_text(rows, delimiter=";"),
    "every cell quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "capital headers": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "headers in words": lambda rows: [[cell.replace("_", " ").title() for cell in rows[0]], *rows[1:]],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "rows reversed": lambda rows: [rows[0], *rows[:0:-1]],
    "stray spaces": lambda rows: each_cell(rows, lambda cell: f" {cell}\xa0 "),
    "empty rows": lambda rows: [[], *rows[:2], [], [""] * len(rows[0]), ["  "], *rows[2:], []],
    "a title": lambda rows: [["Export of May, by device and task"], [], *rows],
    "comments": lambda rows: [*rows[:2], ["# checked"], *rows[2:]],
    "two files joined": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "trailing separators": lambda rows: [[*row, ""] for row in rows],
    "an index column": lambda rows: [[number or "", *row] for number, row in enumerate(rows)],
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
    "xlsx": as_workbook,
    "xlsx with text numbers": lambda rows: as_workbook(each_cell(rows, str)),
    "xlsx off the corner": lambda rows: as_workbook([["Title"], [], *([None, *row] for row in rows)]),
    "xlsx with a cover sheet": lambda rows: as_workbook([["Read me"], ["Saved in May"]], rows),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_clean_scenario(form):
    files = [FORMS[form](rows) for rows in (LOG_ROWS, DEVICE_ROWS, TASK_ROWS)]
    assert imported(*files).scenario == CLEAN
    assert [kinds_of(source("file", file)) for file in files] == [["log"], ["devices"], ["tasks"]]


def test_one_workbook_holds_all_three_tables():
    book = as_workbook(TASK_ROWS, LOG_ROWS, DEVICE_ROWS)
    found = imported(book, book, book)
    assert found.scenario == CLEAN
    assert found.notes.left_out == []
    assert kinds_of(source("book.xlsx", book)) == ["log", "devices", "tasks"]


@pytest.mark.parametrize(
    ("devices", "tasks"),
    [
        (
            "Client,Cache (MB),Energy [mJ],CPU in GHz,Efficiency (bit/s/Hz)\n"
            "André,0.25,1.5,2.4,1.5\nZoë,1.5,2,1.8,4",
            "URL,input_kB,α,cycles/bit\ncafé,100,2.5,12.5\nmap 2,50,4,10",
        ),
        (
            "user;cache;energy;cpu;efficiency\nAndré;2 Mbit;1,5 mJ;2,4GHz;1,5\nZoë;1,5 MB;2000 µJ;1800 MHz;4",
            "item,bytes,output (Mbit),work\ncafé,100000,2,12.5\nmap 2,50000,200 kB,10",
        ),
    ],
)
def test_units_in_headers_and_cells(devices, tasks):
    assert imported(devices=devices, tasks=tasks).scenario == CLEAN


@pytest.mark.parametrize(
    "header", ["Time slot,User,Item", "frame,client_id,URL", "SLOT,Viewer,Tile", "tick,remoteHost,objectId"]
)
def test_everyday_column_names(header):
    assert imported([header.split(","), *LOG_ROWS[1:]]).scenario == CLEAN


def moment(second):
    return START + datetime.timedelta(seconds=second)


TIMES = {
    "ISO": lambda second: moment(second).isoformat(),
    "ISO with Z": lambda second: moment(second + 0.25).isoformat() + "Z",
    "ISO in several zones": lambda second: moment(second + 3600 * second).isoformat() + f"+0{second}:00",
    "epoch seconds": lambda second: EPOCH_S + second,
    "epoch with a fraction": lambda second: EPOCH_S + second + 0.999,
    "epoch milliseconds": lambda second: (EPOCH_S + second) * 10**3 + 999,
    "epoch microseconds": lambda second: (EPOCH_S + second) * 10**6,
    "epoch nanoseconds": lambda second: (EPOCH_S + second) * 10**9 + 999_999_999,
    "units in cells": lambda second: f"{1000 * second} ms",
    "a web server's": lambda second: moment(second).strftime("[%d/%b/%Y:%H:%M:%S -0400]"),
    "day first": lambda second: moment(second).strftime("%d/%m/%Y %H:%M:%S"),
    "month first": lambda second: moment(second).strftime("%m/%d/%Y %I:%M:%S %p"),
    "dots": lambda second: moment(second).strftime("%d.%m.%Y %H:%M:%S"),
    "clock only": lambda second: f"10:00:0{second}",
}


def timed(form, header="timestamp"):
    return [[header, "user", "url"], *([form(slot), *rest] for slot, *rest in LOG_ROWS[1:])]


@pytest.mark.parametrize("form", TIMES)
def test_a_time_form_gives_the_clean_scenario(form):
    assert imported(timed(TIMES[form]), slot_s=1).scenario == CLEAN


def test_other_ways_to_give_times():
    split = [["Date", "Time", "user", "url"]]
    split += [[*str(moment(slot)).split(), *rest] for slot, *rest in LOG_ROWS[1:]]
    assert imported(split, slot_s=1).scenario == CLEAN
    assert imported(as_workbook(timed(moment)), slot_s=1).scenario == CLEAN
    assert imported(timed(lambda slot: 20 * slot, "time (ms)"), slot_s=0.02).scenario == CLEAN
    # In floating point 0.3 / 0.1 is just below 3.
    assert imported(timed(lambda slot: f"0.{slot}"), slot_s=0.1).scenario == CLEAN


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Телефон"),
        ("cp932", "スマートフォン端末"),
        ("gb18030", "手机用户视频"),
        ("cp950", "手機用戶視頻"),
        ("cp949", "휴대폰 동영상"),
    ],
)
def test_another_script_is_detected_and_the_guess_is_reported(encoding, name):
    found = imported(as_text([LOG_ROWS[0], [0, name, "t"]]).encode(encoding), None, None)
    assert found.scenario.device_names == (name,)
    assert any(encoding in line and "--encoding" in line for line in found.notes.warnings)


def test_a_choice_settles_what_is_ambiguous():
    polish = imported(
        "slot,device,task\n0,Łódź,t".encode("cp1250"), None, None, None, Reading(encoding="cp1250")
    )
    assert polish.scenario.device_names == ("Łódź",)
    for mark, bits in ((".", 1500), (",", 1.5)):
        found = imported(devices='device,cache\nZoë,"1,500"', tasks=None, reading=Reading(decimal=mark))
        assert found.scenario.cache_bits[1] == bits
    log = "time,device,task\n01/02/2025 10:00,d,t\n02/02/2025 10:00,d,t"
    for day_first, days in ((True, 2), (False, 32)):
        assert imported(log, None, None, 86_400, Reading(day_first=day_first)).log.requests.slots == days
    chosen = Reading({"slot": "n", "device": "imsi", "task": "what"})
    assert imported([["n", "imsi", "what"], *LOG_ROWS[1:]], reading=chosen).scenario == CLEAN


LOG_HEAD, TIME_HEAD = "slot,device,task\n0,d,t\n", "time,device,task\n"


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("log", "", "is empty"),
        ("log", "slot,device,task\n", "no request .* below the header in row 1"),
        ("log", "0,d,t\n1,d,u\n", "there is no header row.*choose its number"),
        ("log", "device,task\nd,t\n", "no column for slot or time"),
        ("log", "slot,device,Device,task\n0,a,b,t\n", "row 1: two columns"),
        ("log", LOG_HEAD + "1.5,d,t\n", "row 3, column 'slot': '1.5' is not a whole slot"),
        ("log", LOG_HEAD + "1,d,t,u\n", "row 3 has 4 cells"),
        ("log", LOG_HEAD + '1,"d,t\nand more\n', "row 3: a quotation mark is never closed"),
        ("log", LOG_HEAD + "1,d\0,t\n", "line 3 holds a zero byte"),
        ("log", TIME_HEAD + "01/02/2025 10:00,d,t\n02/02/2025 10:00,d,t\n", "row 3.* day or the month first"),
        ("log", TIME_HEAD + "2025-02-30 10:00,d,t\n", "row 2.* no date that can be read"),
        ("log", TIME_HEAD + "2025-01-01T10:00Z,d,t\n2025-01-01T10:01,d,t\n", "row 3.* time zone"),
        ("log", TIME_HEAD + "23:59:59,d,t\n00:00:01,d,t\n", "row 3.* another day"),
        ("log", TIME_HEAD + "45668.418668,d,t\n", "row 2.* spreadsheet's day number"),
        ("log", TIME_HEAD + "soon,d,t\n", "row 2, column 'time': 'soon' is not a number"),
        ("log", "[[1, 2]]", "this is JSON"),
        ("log", '[{"slot": 1, "device": 1, "task": 1}, {"slot', "object 2 is not valid JSON"),
        ("log", b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        ("log", as_workbook(LOG_ROWS)[:900], "damaged or cut short"),
        ("log", gzip.compress(LOG_HEAD.encode())[:-6], "damaged or cut short"),
        ("devices", 'device,cache\nZoë,"1,500"\n', "row 2, column 'cache'.* decimal mark or a thousands"),
        ("devices", "device,cache\nZoë,3 mb\n", "row 2, column 'cache'.* could mean Mb or MB"),
        ("devices", "device,cache (GHz)\nZoë,3\n", "column 'cache \\(GHz\\)'.* not a unit"),
        ("devices", "DEVICE,ENERGY (MJ)\nZoë,3\n", "mJ or MJ"),
        ("devices", "device,cpu\nZoë,-1\n", "row 2, column 'cpu': must be more than zero"),
        ("devices", "device,cpu\nZoë,#DIV/0!\n", "row 2, column 'cpu'.* not a number"),
        ("devices", "device,cpu\nZoë,1\nZoë,2\n", "rows 2 and 3 give different values"),
        ("devices", "device,cpu\nother,1\n", "none of its devices .* is in the log"),
        ("devices", as_workbook([["device", "cpu"], ["Zoë", "=2*3"]]), "row 2, column 'cpu': '=2\\*3'"),
        ("tasks", "task,size\ncafé,100\n", "row 2, column 'size'.* bits or bytes"),
        ("tasks", "task,colour\ncafé,red\n", "needs one of input_bits"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "bytes",
)
def test_a_fault_is_named_with_its_file_and_place(kind, content, message):
    with pytest.raises(InputError, match=f"^{kind}.csv: .*{message}"):
        imported(**{kind: content}, slot_s=1)


def test_without_a_slot_length_the_suggested_one_is_taken_and_named():
    found = imported(timed(TIMES["ISO"]))
    assert (
        found.scenario == CLEAN and "no slot length was given, so a slot lasts 1 s" in found.notes.warnings[0]
    )

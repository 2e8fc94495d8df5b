"""What is left out of a log and said about it, how files share a clock, and what a scenario remembers."""

import datetime
import json
import lzma
import pickle

import pytest

import mecdash
from mecdash.files.logs.matching import match_log
from mecdash.files.logs.request_log import read_log
from mecdash.files.notes import Kind
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from mecdash.model.errors import InputError, kind_of
from tests.tables import as_workbook, imported, source


def log_of(*texts, **reading):
    files = [source(f"{number}.log", text) for number, text in enumerate(texts, start=1)]
    return read_log(files, 1, Reading(**reading))


def squid(*answers):
    return "".join(
        f"174100740{second}.1 4 10.0.0.{second} {answer} - HIER_DIRECT/203.0.113.5 -\n"
        for second, answer in enumerate(answers)
    )


def warning(log, kind):
    [found] = [each for each in pickle.loads(pickle.dumps(log.notes.warnings)) if kind_of(each) == kind]
    return found


def test_rows_that_are_no_downloads_are_counted_by_cause_and_can_be_kept():
    text = squid(
        "TCP_MISS/200 9 GET http://a/x?",
        "TCP_MISS/206 5 GET http://a/y",
        "TCP_TUNNEL/200 9 CONNECT a:443",
        "TCP_MISS_ABORTED/200 1 GET http://a/z",
        "NONE/000 0 GET http://a/z",
        "TCP_IMS_HIT/304 0 GET http://a/z",
        "TCP_MISS/404 0 POST http://a/z",
    )
    log = log_of(text)
    assert log.task_names == ("http://a/x?", "http://a/y")
    assert [line.split(" (")[0] + line.split(")")[1] for line in log.notes.left_out[1:]] == [
        "1.log: 1 failed request: row 7",
        "1.log: 1 tunnel: row 3",
        "1.log: 2 aborted requests: rows 4, 5",
        "1.log: 1 answer: row 6",
    ]
    assert "strip_query_terms" in warning(log, Kind.QUERIES) and "1 range request" in warning(
        log, Kind.RANGES
    )
    assert len(log_of(text, non_downloads="keep").requests) == 6


@pytest.mark.parametrize("status", ["304", "304.0", "3.04E+02", "304,00", "304 Not Modified"])
def test_a_status_counts_however_it_was_saved(status):
    assert log_of(f"slot;user;item;status\n0;d;a;200\n1;d;b;{status}\n").task_names == ("a",)


def test_a_file_without_downloads_is_refused_alone_and_left_out_beside_others():
    probes, uploads = squid("A/200 0 HEAD /"), squid("A/200 5 POST /infer")
    with pytest.raises(InputError, match="--non-downloads keep"):
        log_of(probes)
    assert log_of(probes, squid("A/200 5 GET /a")).task_names == ("/a",)
    assert warning(log_of(uploads), Kind.ALL_UPLOADS)


def test_a_haproxy_log_can_still_be_read_by_numbers_and_drops_a_broken_transfer():
    line = '10.0.0.1:4100{0} [17/Apr/2025:09:30:0{0}.100] f b/s 0/0/1/4/5 200 9 - - {1} 2/2 0/0 "GET /{0}"\n'
    text = line.format(1, "----") + line.format(2, "CD--") + line.format(3, "--NI")
    assert log_of(text).task_names == ("/1", "/3") and warning(log_of(text), Kind.NAMES)
    by_number = log_of(text, columns={"device": "1", "time": "2", "task": "13"})
    assert (by_number.device_names, len(by_number.requests)) == (("10.0.0.1",), 3)


def test_a_table_of_request_lines_stays_a_table():
    log = log_of('user time request status\njo 2025-04-17T09:30:00 "GET /a HTTP/1.1" 200\n')
    assert (log.device_names, log.task_names) == (("jo",), ("/a",))


def test_a_har_file_is_one_device_whatever_its_bodies_hold():
    entries = [
        {
            "startedDateTime": f"2025-04-17T09:30:0{n}.1+02:00",
            "time": n,
            "request": {"method": "GET", "url": f"https://a.example/{n}", "bodySize": 7},
            "response": {
                "status": 200,
                "bodySize": -1,
                "content": {"size": 10 + n, "text": '"]' * 3 * 10**6 * n},
            },
            "serverIPAddress": "10.0.0.5",
        }
        for n in range(2)
    ]
    entries.append(entries[0] | {"startedDateTime": "2025-04-17T09:30:05+02:00", "_fromCache": "disk"})
    har = json.dumps({"log": {"pages": [{"id": "p"}], "entries": entries}}, indent=2)
    log = log_of(har)
    assert (log.device_names, log.size_bits.tolist(), log.requests.slots) == (("all",), [80, 88], 2)
    assert kinds_of(source("a.har", har)) == ["log"]


def test_a_host_counts_where_a_log_has_several_and_tasks_still_match():
    def on(*hosts):
        return "time,ip,http_host,path\n" + "".join(f"{n},d,{host},/a\n" for n, host in enumerate(hosts))

    assert log_of(on("x.org", "X.org:443")).task_names == ("/a",)
    assert log_of(on("x.org"), on("y.org"), join="in-turn").task_names == ("x.org/a", "y.org/a")
    assert log_of(on("x.org", "y.org"), columns={"task": "path"}).task_names == ("/a",)
    both = imported(on("x.org", "y.org"), None, "task,input\n/a,5\n", 1)
    assert both.scenario.input_bits.tolist() == [5, 5]
    assert len(match_log(imported(on("x.org"), None, None, 1).scenario, both.log)[0]) == 2
    assert match_log(both.scenario, log_of("time,ip,url\n0,d,http://y.org/a\n"))[0].task.tolist() == [1]


ROWS = "".join(f"2025-04-17 09:30:{second:02},d,t\n" for second in range(12))


@pytest.mark.parametrize(
    ("stray", "said"),
    [
        ("Total,12,12\n", "1 stray line"),
        ("2025-04-17 09:30:11,Total,12\n", "totals in row 14"),
        ("ERROR 28: disk 91 % full,retry,later\n", "1 stray line"),
        ("2025-04-17 09:30:11 ERROR disk slow,a,b\n", "1 stray line"),
        ("12 rows,in,0.3 s\n", "1 stray line"),
        ("failed,once,twice,thrice\n", "too many cells in row 14"),
    ],
)
def test_a_few_stray_lines_are_left_out_and_many_are_refused(stray, said):
    log = log_of("time,user,item\n" + ROWS + stray)
    assert (len(log.requests), log.device_names) == (12, ("d",)) and said in log.notes.left_out[0]
    if "totals" not in said:
        with pytest.raises(InputError, match="row 14"):
            log_of("time,user,item\n" + ROWS + stray * 6)


def timed(*times):
    return "time,user,item\n" + "".join(f"{time},d,t\n" for time in times)


@pytest.mark.parametrize(
    ("times", "gap_s"),
    [
        (("26.10.2025 02:59:59 MESZ", "26.10.2025 02:00:01 MEZ"), 2),
        (("2025-03-09 01:59:59 AM PST", "2025-03-09 03:00:00 AM PDT"), 1),
        (("Thu Apr 17 23:59:59 CEST 2025", "Fri Apr 18 00:00:01 CEST 2025"), 2),
        (("2025-04-17 09:00:00 +0200 CEST", "2025-04-17 07:00:05 +0000 UTC"), 5),
        (("2019.12.16_23.59.59", "2019.12.17_00.00.04"), 5),
        (("2019-12-16_13-40-04", "2019-12-16_13-41-04"), 60),
        (("2025-04-17 09:00:00 IST", "2025-04-17 09:00:07 IST"), 7),
    ],
)
def test_zone_names_and_rare_spellings(times, gap_s):
    assert log_of(timed(*times)).requests.slots == gap_s + 1


def test_a_spreadsheets_date_beside_its_time():
    days, clocks = (
        [datetime.datetime(2025, 3, day) for day in (3, 4)],
        [datetime.time(23, 59, 59), datetime.time()],
    )
    for cells in (
        clocks,
        [f"1899-12-30 {clock}" for clock in clocks],
        [f"{clock:%H.%M.%S}" for clock in clocks],
    ):
        rows = [["Date", "Time", "User", "Item"], *zip(days, cells, "dd", "tt", strict=True)]
        assert log_of(as_workbook(rows)).requests.slots == 2


def test_files_share_one_date_order_and_one_zone():
    assert log_of(timed("02/12/2025 23:59:59"), timed("02/13/2025 00:00:00")).requests.slots == 2
    assert log_of(timed("13/02/2025 00:00:00"), timed("12/02/2025 23:59:59")).requests.slots == 2
    zoned = log_of(timed("2025-04-17T09:00:00+02:00"), timed("2025-04-17T09:00:01"))
    assert zoned.requests.slots == 2 and "UTC+02:00" in warning(zoned, Kind.ZONE)
    for first, second, fault in (
        ("02/03/2025 10:00", "02/04/2025 10:00", "2.log: row 2.*--dates"),
        ("2025-02-03 10:00", "02/04/2025 10:00", "2.log: row 2.*--dates"),
        ("13/02/2025 10:00", "02/14/2025 10:00", "1.log has the day first and 2.log the month"),
        ("2025-03-09 01:00 CST", "2025-03-09 03:00 CDT", "zones 'CDT', 'CST'"),
    ):
        with pytest.raises(InputError, match=fault):
            log_of(timed(first), timed(second))
    with pytest.raises(InputError, match=r"row 3.*no single meaning"):
        log_of(timed("2025-03-30 00:59 GMT", "2025-03-30 02:00 BST"))


def test_a_damaged_packing_is_named():
    for name, data in (("xz", lzma.compress(ROWS.encode())[:-9]), ("zstd", b"\x28\xb5\x2f\xfd\x04\x58\x99")):
        with pytest.raises(InputError, match=f"the {name} file is damaged or cut short"):
            source("log", data)


def test_a_scenario_remembers_how_its_log_was_read(run):
    log = "when,imsi,what,status\n" + "".join(
        f"{n / 2},p{n % 2},t{n % 3},{200 + n % 5 * 50}\n" for n in range(20)
    )
    flags = "--slot 500ms --column time=when --column device=imsi --column task=what --failed drop"
    run(f"import log --devices d -o s.json {flags} --column device=Eid", log=log, d="Eid,cqi\np0,1\np1,15\n")
    scenario = mecdash.load("s.json")
    assert scenario.spectral_efficiency.tolist() == [0.1523, 5.5547]
    assert scenario.fingerprint == scenario.replace(reading=None).fingerprint
    routes = run("solve s.json -o p.json")["routes"]
    found = run("replay s.json p.json log")
    assert found == run(f"replay s.json p.json log {flags}") == mecdash.replay(scenario, routes, "log")
    assert (found["requests"], run("replay s.json p.json log --failed keep")["requests"]) == (8, 12)
    assert run("replay s.json p.json other", other="slot,device,task\n0,p0,t0\n")["requests"] == 1
    assert "no column 'typo'" in run(
        f"import log --devices d -o s.json {flags} --column task=typo --column device=Eid"
    )

"""Logs as servers and public data sets have them."""

import gzip
import json
import os
import random
import re
import shlex

import pytest

import mecdash
from mecdash.cli import main
from mecdash.files.code_pages import guess, readings
from mecdash.files.importing.importer import build_scenario
from mecdash.files.logs.request_log import read_log
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from tests.log_forms import COMMON, FORMS, MACHINE_LOGS, REQUESTS, TABLES, lines
from tests.reference import SHARED, shared_json, shared_path
from tests.tables import imported, source

ROUNDS = int(os.environ.get("MECDASH_FUZZ_ROUNDS", 15))


def log_from(content, **reading):
    return read_log(source("log", content), 1.0, Reading(**reading))


def triples(log):
    columns = log.requests.slot, log.requests.device, log.requests.task
    return sorted((s - 1, log.device_names[k], log.task_names[f]) for s, k, f in zip(*columns, strict=True))


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_requests(form, is_packed):
    content = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    content = gzip.compress(content) if is_packed else content
    assert triples(log := log_from(content)) == REQUESTS
    assert kinds_of(source("log.json" if "json" in form else "log", content)) == ["log"]
    assert build_scenario(log).scenario.output_bits.tolist() == (
        [8e3, 24e3] if form in MACHINE_LOGS else [1.5e6] * 2
    )


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        (folder, name)
        for folder in ("logs", "logs/more")
        for name in (json.loads((SHARED / folder / "expected.json").read_text()) if SHARED.is_dir() else [""])
    ],
)
def test_the_reference_logs(folder, name, tmp_path, capsys, monkeypatch):
    expected = shared_json(f"{folder}/expected.json")[name]
    monkeypatch.chdir(shared_path(f"{folder}/{name}").parent)
    main(["import", name, *shlex.split(expected["flags"]), "-o", str(tmp_path / "s.json"), "--json"])
    out, err = capsys.readouterr()
    if "requests" in expected:
        assert all(json.loads(out)[key] == expected[key] for key in ("requests", "devices", "tasks", "slots"))
    else:
        assert expected["must"].removeprefix("says ") in (err or json.loads(out)["warnings"][0]).replace(
            name, ""
        )


@pytest.mark.parametrize(
    ("header", "row", "device"),
    [
        ("time,user,ip,url", "{s},one,{ip},{url}", ("one",)),
        ("time,host,clientip,url", "{s},n{ip},{ip},{url}", ("n10.0.0.1", "n10.0.0.2")),
        ("time,date,user,url", "{n},{t:%Y-%m-%d},u,{url}", ("u",)),
        ("time,day,user,url", "{n}00000,Mon,u,{url}", ("u",)),
        ("time,created_at,date,user,url", "{n}00000,2020-01-01,{t:%Y-%m-%d},u,{url}", ("u",)),
    ],
)
def test_a_name_that_wins_rightly_keeps_winning(header, row, device):
    log = log_from(lines(row, header + "\n"))
    assert log.device_names == device and log.requests.slots in (4, 300_001)


def test_the_choice_between_rivals_is_stated_and_a_tie_is_asked():
    assert "'remote_addr', and not 'host' (the server)" in log_from(TABLES["servers"]).notes.assumed[0]
    with pytest.raises(mecdash.InputError, match=r"'a\.ip' and 'b\.ip', both mean device"):
        log_from('{"ts": 1, "a": {"ip": "x"}, "b": {"ip": "y"}, "url": "/"}')


def test_every_line_is_accounted_for():
    refused = COMMON.replace("200", "404")
    odd = 'h - - [15/Mar/2025:00:00:00 +0000] "-" 408 -\nnoise\n\n# remark\n' + "[" * 9 + "\n"
    notes = log_from(lines(COMMON) + odd + lines(refused) + lines(COMMON)).notes
    said = " ".join(line for line in (*notes.read[1:], *notes.left_out))
    numbers = [int(n) for rows in re.findall(r"rows? (\d[\d, ]*)", said) for n in re.findall(r"\d+", rows)]
    assert sorted(numbers) == list(range(5, 18))


def test_deep_json_and_half_a_character_spoil_only_their_own_line():
    odd = '{"a":' * 80_000 + '\n{"time": "2025-03-15T00:00:01Z", "client": "\\ud800", "url": "/a"}\n'
    log = log_from(MACHINE_LOGS["json lines"] + odd)
    assert len(log.requests) == 5 and "do not fit JSON Lines in row 5" in log.notes.left_out[0]


def test_a_tables_sizes_and_failures_are_offered_and_a_servers_are_used():
    table = (
        "time,user,url,status,bytes\n0,u,a,200,500\n1,u,a,206,20\n2,u,b,304,0\n3,u,c,404,99\n4,u,b,200,-\n"
    )
    plain = build_scenario(log_from(table))
    assert plain.scenario.input_bits.tolist() == [750e3] * 3
    assert {"--failed drop", "--sizes output or --sizes input"} <= {
        getattr(w, "flag", "") for w in plain.notes.warnings
    }
    for sizes, input_bits in (("output", 2000), ("input", 4000)):
        scenario = build_scenario(log_from(table, sizes=sizes, failed="drop")).scenario
        assert scenario.input_bits.tolist() == [input_bits, 750e3] and sizes in scenario.assumed["sizes"]
    failing = lines(COMMON) + lines(COMMON.replace("{ip}", "x{ip}").replace("200", "503"))
    assert [len(log_from(failing, failed=choice).requests) for choice in (None, "keep")] == [4, 8]


def test_rotated_files_are_one_log_in_any_order(run):
    first, second, *later = lines(COMMON).splitlines(keepends=True)
    old = gzip.compress((first + second).encode())
    found = run(
        "import new old empty copy --slot 1s -o s.json",
        new="".join(later),
        old=old,
        empty="",
        copy=first + second,
    )
    assert mecdash.load("s.json") == build_scenario(log_from(lines(COMMON))).scenario
    assert "copy, because it is a copy of old" in found["left_out"]
    run("solve s.json -o p.json")
    replayed = mecdash.replay(mecdash.load("s.json"), run("solve s.json")["routes"], ["new", "old"], slot_s=1)
    assert run("replay s.json p.json new old --slot 1s") == replayed and replayed["requests"] == 4


def test_a_log_past_the_limits_is_cut_to_its_busiest_as_the_message_says(run):
    rare = "".join(f"{n},d{n},t{n}\n" for n in range(3000))
    log = "slot,device,task\n" + rare + "".join(f"{n},busy,t{n % 2}\n" for n in range(1000))
    flags = re.search(r"--keep-devices \d+ --keep-tasks \d+", run("import log -o s.json", log=log))[0]
    assert run(f"import log -o s.json {flags}")["devices"] == 2000
    found = run("import log -o s.json --keep-devices 1 --keep-tasks 1")
    assert (found["requests"], found["slots"]) == (500, 3000) and "87.5 % of the requests" in found[
        "left_out"
    ][0]
    run("solve s.json -o p.json")
    assert "Only 500 of the log's 4,000 requests" in run("replay s.json p.json log")["warnings"][0]


def test_a_trace_without_clients_or_times_is_one_device_in_order(run):
    trace = "time,obj_id\n" + "".join(f"{n // 10},{n % 3}\n" for n in range(30))
    assert "--column device=" in run("import t -o s.json --slot 1s", t=trace)
    warning = run("import t -o s.json --slot 1s --column device=")["warnings"][0]
    assert "share their timestamp" in warning and "horter" not in warning
    found = run("import t -o s.json --column device= --column time=")
    assert [found[key] for key in ("devices", "tasks", "requests", "slots")] == [1, 3, 30, 30]


@pytest.mark.parametrize(
    ("gap_s", "flag", "advice"),
    [
        (0.5, "", "so a slot lasts 500 ms"),
        (0.1, "--slot 1s", "try 100 ms"),
        (3600, "--slot 1s", "slots of 1 h"),
    ],
)
def test_a_slot_length_is_suggested_from_the_log(run, gap_s, flag, advice):
    log = "time,user,item\n" + "".join(f"{n * gap_s:.1f},u{k},i\n" for n in range(50) for k in range(3))
    assert advice in str(run(f"import log -o s.json {flag}", log=log))


def test_a_drive_test_gives_each_device_its_median():
    found = imported(devices="device,snr\nAndré,0\nAndré,30\nZoë,2147483647\nAndré,-9\nZoë,0\n")
    assert found.scenario.spectral_efficiency.tolist() == [1, 1]
    assert "median of its samples (5 rows; at least 2 for a device)" in " ".join(found.notes.assumed)


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Žluťoučký kůň, Dvořák", "cp1250"),
        ("Dvořák, Jiří", "cp1250"),
        ("Łukasz, Michał, Wąs", "cp1250"),
        ("José, Søren, Martín", "cp1252"),
        ("João, Müller, £5", "cp1252"),
    ],
)
def test_central_and_western_code_pages_are_told_apart(names, page):
    assert guess(data := f"user\n{names}\n".encode(page)) == page
    assert names.split(", ")[0] in readings(data)[page]


def test_a_saved_scenario_keeps_what_was_assumed(run):
    run("import log --slot 1s --cpu 1GHz -o s.json", log=lines(COMMON))
    mecdash.save(scenario := mecdash.load("s.json").replace(mu=0), "again.json")
    assumed = mecdash.load("again.json").assumed
    assert "a default" in assumed["cache"] and "as given" in assumed["cpu"] and "input" not in assumed
    assert scenario == scenario.replace(assumed=None)


@pytest.mark.parametrize("form", FORMS)
def test_a_mangled_log_ends_in_a_result_or_an_input_error(form):
    rng, whole = random.Random(form), FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    scraps = [
        b"",
        *(bytes([byte]) for byte in b'"\\\n\r\t ,:#-.[{}\0\xff9e'),
        b"::",
        b"\xc2\xb2",
        b"9" * 30,
        b"#Fields:\n",
    ]
    for _ in range(ROUNDS):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 4)):
            place, other = rng.randrange(len(data) + 1), rng.randrange(len(whole))
            scrap = rng.choice([*scraps, whole[other : other + 30]])
            data[place : place + rng.choice([len(scrap)] if "parquet" in form else [0, 1, 5, 40])] = scrap
        try:
            kinds_of(source("log", bytes(data)))
            assert build_scenario(log_from(bytes(data))).scenario.popularity.sum() > 0
        except mecdash.InputError as error:
            assert "log" in str(error) or "task" in str(error), bytes(data)


def test_signed_urls_ranges_and_another_slot_length_are_warned_of(run):
    signed = "".join(
        lines(
            COMMON.replace("{url}", f"{{url}}?k={k}{{n}}").replace("200", "206").replace("{ip}", f"{k}{{ip}}")
        )
        for k in "12"
    )
    warnings = " ".join(run("import log --slot 1s -o s.json", log=signed)["warnings"])
    assert "differ only after a '?'" in warnings and "status 206" in warnings
    assert run("import log --slot 1s -o s.json --column task=path")["tasks"] == 2
    run("solve s.json -o p.json")
    found = run("replay s.json p.json log --slot 2s --column task=path")
    assert "a slot lasts 1 s, but in the log 2 s" in found["warnings"][0]

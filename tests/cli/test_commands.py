"""Every command as a user runs it: its keys, its table, its files and its messages."""

import csv
import html
import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import mecdash
from mecdash.cli import main
from tests.oracles import brute_force_hz, enumerated_hz, slot_cost_hz
from tests.reference import shared_path
from tests.tables import CLEAN, DEVICE_ROWS, LOG_ROWS, TASK_ROWS, as_text, as_workbook

TIGHT = CLEAN.replace(cache_bits=5e5)
ROUTES = [[4, 2], [3, 4]]
SYMMETRIC = "symmetric --cache 75Mbit --cpu 110GHz --energy 0 --alpha 2 --devices 4 --tasks 10 --input 15Mbit"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a line in a folder of small files. Gives the JSON or the text, or with `fails` the message."""
    monkeypatch.chdir(tmp_path)
    for name, rows in (("log", LOG_ROWS), ("devices", DEVICE_ROWS), ("tasks", TASK_ROWS)):
        Path(f"{name}.csv").write_text(as_text(rows), encoding="utf-8")
    mecdash.save(TIGHT, "s.json")
    Path("p.json").write_text(json.dumps({"routes": ROUTES}))

    def command(line, *paths, fails=False):
        status = main([*line.split(), *map(str, paths)])
        out, err = capsys.readouterr()
        assert status == (2 if fails else 0), err
        if fails:
            assert not out and len(err.splitlines()) == 1
            return err
        return json.loads(out, parse_constant=pytest.fail) if "--json" in line else out

    return command


def test_import(run):
    found = run("import log.csv --devices devices.csv --tasks tasks.csv -o new.json --json")
    assert mecdash.load("new.json") == CLEAN
    assert (found["requests"], found["slots"], len(found["read"]), found["left_out"]) == (5, 4, 3, [])
    assert "cache 8 Mbit for every device (as given)" in run("import log.csv --cache 1MB -o new.json")
    assert mecdash.load("new.json").cache_bits.tolist() == [8e6, 8e6]


def test_solve_writes_a_policy_that_evaluate_confirms(run):
    found = run("solve s.json --solver exact -o best.json --table best.xlsx --json")
    assert found.keys() >= {"solver", "lower_bound_hz", "gap", "mec_hz", "unicast_hz", "routes", "seconds"}
    assert (found["status"], found["bandwidth_hz"]) == ("optimal", pytest.approx(brute_force_hz(TIGHT)))
    checked = run("evaluate s.json best.json --json")
    assert (checked["feasible"], checked["violations"]) == (True, [])
    assert all(checked[key] == found[key] for key in ("bandwidth_hz", "unicast_hz", "mec_hz"))
    on_devices = sum(route < 4 for row in found["routes"] for route in row)
    assert openpyxl.load_workbook("best.xlsx")["Policy"].max_row == 1 + on_devices
    assert run("solve s.json --solver greedy --json")["gap"] is None


def test_the_table_of_an_edge_only_policy_keeps_its_header(run):
    run("solve s.json --solver mec --table none.csv")
    assert Path("none.csv").read_text(encoding="utf-8-sig").startswith("device,task,route")


def test_evaluate_names_what_a_policy_breaks_and_stays_strict_json(run):
    mecdash.save(TIGHT.replace(cpu_hz=1e6, cache_bits=0), "slow.json")
    found = run("evaluate slow.json p.json --json")
    assert (found["feasible"], found["bandwidth_hz"]) == (False, None)
    assert "'André' needs 400 kbit of cache" in run("evaluate slow.json p.json")


def test_symmetric(run):
    found = run(f"{SYMMETRIC} --json")
    assert (found["ratio"], found["split"]) == (pytest.approx(0.75), pytest.approx([2.5, 0, 0, 7.5]))
    assert (found["whole_task_ratio"], found["whole_task_split"]) == (pytest.approx(0.8), [2, 0, 0, 8])
    assert found["multicast_ratio"] == pytest.approx(10 * (1 - 0.9**4) / 4)
    assert found.keys() >= {"region", "mec_hz"}


def test_replay(run):
    hz = [slot_cost_hz(TIGHT, ROUTES, asked) for asked in ({0: 0, 1: 0}, {1: 1}, {}, {0: 1, 1: 0})]
    found = run("replay s.json p.json log.csv --carrier 50MHz -o slots.csv --json")
    assert [found[key] for key in ("mean_hz", "peak_hz", "planned_hz", "slots")] == pytest.approx(
        [sum(hz) / 4, max(hz), enumerated_hz(TIGHT, ROUTES), 4]
    )
    assert found["carriers"] == [{"carrier_hz": 50e6, "share_above": 0.25}]
    assert Path("slots.csv").read_text().split()[-1].startswith("3,")
    low, high = run("replay s.json p.json --slots 5000 --json")["mean_interval_hz"]
    assert low < found["planned_hz"] < high


def test_size_writes_a_scenario_that_meets_the_target(run):
    found = run("size s.json --for cache --target 0 --solver exact -o sized.json --json")
    assert (found["reachable"], found["bandwidth_hz"], len(found["ten_percent_more"])) == (True, 0, 3)
    sized = mecdash.load("sized.json")
    assert brute_force_hz(sized) == 0 < brute_force_hz(sized.replace(cache_bits=0.99 * found["value"]))
    assert "No energy meets" in run("size s.json --for energy --target 1kHz --solver exact")


def test_sweep_resumes_its_own_file(run):
    line = "sweep s.json --vary cache=0:2Mbit:3 --jobs 1 -o rows.csv --json --solver mec"
    assert run(line)["solved"] == 3
    assert run(f"{line} greedy") == {"output": "rows.csv", "rows": 6, "resumed": 3, "solved": 3, "failed": 0}
    assert [row["solver"] for row in csv.DictReader(Path("rows.csv").read_text().splitlines())] == [
        "mec",
        "greedy",
    ] * 3


def test_the_reports_python_gives_its_figures_again(run, capsys):
    found = run("report s.json log.csv --solver greedy-full -o r.html --json")
    code = html.unescape(re.findall("<pre>(.*?)</pre>", Path("r.html").read_text(encoding="utf-8"), re.S)[-1])
    exec(code, names := {})
    assert names["plan"].bandwidth_hz == found["bandwidth_hz"]
    capsys.readouterr()
    Path("p.json").write_text(json.dumps(found))
    assert names["traffic"] == run("replay s.json p.json log.csv --json")
    assert re.findall("import .*", code) == ["import mecdash"]


def test_example_never_overwrites_a_filled_template(run):
    run("example -o files")
    Path("files/template-tasks.csv").write_text("mine")
    assert run("example -o files --json")["written"] == []
    assert Path("files/template-tasks.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve s.json", "of edge-only"),
        (SYMMETRIC, "0.7500 (0.8000 in whole tasks)"),
        ("replay s.json p.json", "95 % interval"),
        ("holdout s.json log.csv --solver greedy-full --blend 25% -o hedged.json", "25 % blend"),
        ("size s.json --for cpu --target 20MHz --factor --solver exact", "10 % more"),
        ("sweep s.json --vary cpu=1x:2x:2 alpha=1:2:2 --solver mec --jobs 1 -o rows.csv", "Wrote 4 rows"),
    ],
)
def test_without_json_the_output_is_short_and_for_a_person(run, line, words):
    text = run(line)
    assert words in text and len(text.splitlines()) < 20


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("slove s.json", "invalid choice"),
        ("solve missing.json", "cannot read missing.json"),
        ("solve .", "cannot read ."),
        ("solve log.csv", "log.csv: this is not a scenario file"),
        ("solve s.json --solver best", "auto"),
        ("solve s.json --time-limit 0", "more than zero"),
        ("solve s.json -o s.json", "also uses that file"),
        ("solve s.json -o nowhere/p.json", "does not exist"),
        ("evaluate p.json s.json", "this is a plan file"),
        (SYMMETRIC.replace("75Mbit", "75GHz"), "--cache"),
        (SYMMETRIC.replace("--devices 4", "--devices 2001"), "2,000"),
        ("import log.csv --column who=x -o new.json", "FIELD=NAME"),
        ("import log.csv --column device=x -o new.json", "there is no column 'x'"),
        ("import log.csv --tasks devices.csv -o new.json", "devices.csv: no column for task"),
        ("replay s.json p.json --slots 99999999", "limit of 10,000,000"),
        ("holdout s.json log.csv --fit 0", "both parts need requests"),
        ("holdout s.json log.csv --blend 2", "between 0 and 1"),
        ("size s.json --for cpu --target 3MB", "not a unit that fits"),
        ("sweep s.json --vary cache=0:1:2 -o log.csv", "does not hold this sweep"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_changes_no_file(run, line, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert words in run(line, fails=True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_name_cannot_steer_the_terminal(run):
    mecdash.save(TIGHT.replace(device_names=["\x1b[2J", "b"], energy_j=0), "odd.json")
    text = run("replay odd.json p.json")
    assert "[2J uses" in text and "\x1b" not in text


def test_importing_mecdash_and_its_commands_loads_nothing_heavy():
    code = (
        "import sys, mecdash.cli.dispatch as d; d.parser_for(''); "
        "print({'streamlit', 'cvxpy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


VR_VALUES = (
    "--input 0.75Mbit --alpha 2 --cycles-per-bit 10 --cache 3Mbit --energy 2mJ --cpu 2.4GHz "
    "--deadline 20ms --mu 1e-28"
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("log", "table", "slots"),
    [("vr/video04", "devices", 120), ("vr/video19", "devices", 120), ("web/requests", "tasks", 4549)],
)
def test_a_real_log_goes_from_import_to_report(run, log, table, slots, monkeypatch):
    # checks/test_compare.py finds and examines the clairvoyant bound of each of these logs.
    monkeypatch.setattr("mecdash.checks.compare.MOST_BOUNDED_REQUESTS", 0)
    path = shared_path(f"data/{log}.csv")
    run(f"import {VR_VALUES} -o real.json --{table}", path.with_name(f"{table}.csv"), path)
    plan = run("solve real.json -o plan.json --iterations 3 --json")
    assert plan["bandwidth_hz"] < run("solve real.json --solver greedy-full --json")["bandwidth_hz"]
    if log == "vr/video04":
        assert plan["mec_hz"] == pytest.approx(2176.05e6, abs=0.005e6)
        assert plan["bandwidth_hz"] < 0.42 * plan["mec_hz"]
    traffic = run("replay --json real.json plan.json", path)
    assert (traffic["slots"], traffic["devices_over_energy"], traffic["left_out"]) == (slots, 0, [])
    run("report -o report.html --time-limit 0.3 real.json", path)
    report = Path("report.html").read_text(encoding="utf-8")
    assert f"Over {slots:,} logged slots" in report and "survive tomorrow" in report


def test_import_finds_the_tables_in_the_logs_own_workbook(run):
    Path("book.xlsx").write_bytes(as_workbook(TASK_ROWS, LOG_ROWS, DEVICE_ROWS))
    run("import book.xlsx -o new.json")
    assert mecdash.load("new.json") == CLEAN


def test_a_report_marks_the_values_that_an_import_may_have_assumed(run):
    assert "Are the units right?" in run("import log.csv --cache 4 -o new.json")
    run("report new.json -o report.html")
    text = html.unescape(re.sub(r"<[^>]+>", "", Path("report.html").read_text().split("<h2>The data")[1]))
    assert "CPU speed2.4 GHz (equal to the import's default)" in text
    assert "Cache4 bitCPU" in text and "Are the units right?" in text
    assert "a device asks62.5 %" in text


@pytest.mark.parametrize(
    ("text", "cause"), [(None, "holds no .toml file"), ("title = 3", "bad.toml: it needs a title")]
)
def test_publish_refuses_a_faulty_lesson_before_it_writes(tmp_path, capsys, text, cause):
    if text:
        (tmp_path / "bad.toml").write_text(text)
    assert main(["publish", "-o", str(tmp_path / "site"), "--lessons", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "site").exists()

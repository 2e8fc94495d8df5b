"""Methods from outside: a plain function, and an installed package."""

import csv
import json
import threading
from pathlib import Path

import numpy as np
import pytest

import mecdash
from mecdash.cli import main
from tests.jobs.samples import wait_until
from tests.oracles import brute_force_hz, enumerated_hz
from tests.outside import tiny_methods

ROOM = mecdash.Setting(95e6, 1e11, 300, alpha=3, devices=2, tasks=4, size_spread=0).unequal_scenario()
FIRST_HZ, OPTIMUM_HZ = enumerated_hz(ROOM, [[1, 4, 4, 4]] * 2), brute_force_hz(ROOM)


@pytest.fixture
def command(outside_site, monkeypatch, tmp_path, capfd):
    monkeypatch.syspath_prepend(outside_site)
    monkeypatch.chdir(tmp_path)
    mecdash.save(ROOM, "room.json")

    def run(line, status=0):
        assert main(line.split()) == status
        printed = capfd.readouterr()
        assert "Traceback" not in printed.err
        return printed

    return run


def swept():
    rows = csv.DictReader(Path("rows.csv").read_text().splitlines())
    return {(row["solver"], float(row["devices"])): row for row in rows}


def test_a_function_is_scored_by_the_evaluator_and_set_beside_autos_bound():
    kept = []

    def mine(run):
        kept.extend([run.offer(np.ones((2, 4))), run.offer([[1, 4, 4, 4]] * 2), run.seed])

    result = mecdash.solve(ROOM, mine, seed=3)
    assert kept == [False, True, 3]
    assert (result.solver, result.bound_solver, result.status) == ("mine", "auto", "feasible")
    assert result.bandwidth_hz == pytest.approx(FIRST_HZ)
    assert 0.99 * OPTIMUM_HZ < result.lower_bound_hz <= OPTIMUM_HZ


def test_a_method_can_neither_score_itself_nor_prove_anything():
    result = mecdash.solve(ROOM, tiny_methods.boast)
    edge_hz = enumerated_hz(ROOM, np.full((2, 4), 4))
    assert [result.bandwidth_hz, result.mec_hz, result.claimed_bound_hz] == pytest.approx([edge_hz] * 3)
    assert result.status == "feasible" and result.lower_bound_hz <= OPTIMUM_HZ
    assert "which is wrong" in result.warnings[0]


def test_a_function_that_misbehaves_gets_a_message():
    threads = threading.enumerate()
    with pytest.raises(
        mecdash.InputError, match=r"fail failed: ZeroDivisionError.*tiny_methods.py, line"
    ) as caught:
        mecdash.solve(ROOM, tiny_methods.fail)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.raises(mecdash.InputError, match="routes must be 2 rows"):
        mecdash.solve(ROOM, lambda run: run.offer([1, 2]))
    with pytest.raises(mecdash.InputError, match="hang did not stop at its time limit"):
        mecdash.solve(ROOM, tiny_methods.hang, 0.1)
    late = mecdash.solve(ROOM, tiny_methods.offer_and_hang, 0.1)
    assert (late.bandwidth_hz, late.stop_reason) == (pytest.approx(FIRST_HZ), "time limit")
    assert "was ended" in late.warnings[0]
    assert "offered no feasible plan" in mecdash.solve(ROOM, lambda run: None).warnings[0]
    wait_until(lambda: set(threading.enumerate()) <= set(threads))


def test_an_installed_method_is_on_the_command_line(command):
    found = json.loads(command("solve room.json --solver first --json").out)
    assert (found["solver"], found["bandwidth_hz"]) == ("first", pytest.approx(FIRST_HZ))
    assert json.loads(command("solve room.json --solver tuned --json").out)["routes"][0] == [1, 1, 4, 4]
    assert "proved by auto" in command("solve room.json --solver tuned --option count=1").out
    assert "from 0 to 9" in command("solve room.json --solver tuned --option count=10", 2).err
    assert "its own claim" in command("solve room.json --solver boast").err
    assert "mec: feasible" in command("solve room.json --solver mec").out
    assert "first" in command("solve room.json --solver nope", 2).err


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fail", "ZeroDivisionError"),
        ("hang", "did not stop"),
        ("crash", "crashed"),
        ("broken", "tiny_missing"),
    ],
)
def test_an_installed_method_that_misbehaves_gets_one_line_and_harms_no_other(command, name, words):
    (line,) = command(f"solve room.json --solver {name} --time-limit 0.2", 2).err.splitlines()
    assert f"solver {name}" in line and words in line
    command("solve room.json --solver first")


@pytest.mark.slow
@pytest.mark.parametrize("where", ["pool", "dask"])
def test_an_installed_method_is_in_a_sweep(command, where, tmp_path, request):
    flags = "--jobs 2"
    if where == "dask":
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
        cluster = pytest.importorskip("distributed").LocalCluster(n_workers=1, **options)
        request.addfinalizer(cluster.close)
        flags = f"--scheduler {cluster.scheduler_address}"
    line = f"sweep room.json --vary devices=1:2:2 --solver first tuned crash -o rows.csv --json {flags}"
    assert json.loads(command(line).out)["failed"] == 2
    rows = swept()
    assert float(rows["first", 2]["bandwidth_hz"]) == pytest.approx(FIRST_HZ)
    assert float(rows["first", 2]["lower_bound_hz"]) == pytest.approx(OPTIMUM_HZ, rel=0.01)
    assert [rows["tuned", 1][key] for key in ("status", "note")] == ["skipped", "it needs two devices"]
    assert rows["crash", 1]["status"] == "failed"
    assert json.loads(command(line).out)["solved"] == 2

import json
import os

import numpy as np
import pytest

import mecdash
from mecdash import InputError
from mecdash.files.saved.plan_file import parse_plan, plan_bytes, plan_rows
from mecdash.files.saved.scenario_file import parse_scenario, scenario_bytes
from tests.oracles import random_scenario
from tests.tables import CLEAN, source

TEXT = scenario_bytes(CLEAN).decode()


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_scenario_loads_to_the_last_bit(seed, tmp_path):
    scenario = random_scenario(np.random.default_rng(seed), 3, 5)
    mecdash.save(scenario, tmp_path / "s.json")
    assert mecdash.load(tmp_path / "s.json") == scenario


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_scenario_saved_by_a_windows_editor_opens(encoding):
    assert parse_scenario(source("s.json", TEXT.replace("\n", "\r\n").encode(encoding))) == CLEAN


def test_quantities_may_carry_units():
    assert parse_scenario(source("s.json", TEXT.replace("2400000000.0", '"2.4 GHz"'))) == CLEAN


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "newer than this mecdash"),
        ('"format": 1,', '"format": 1,,', "not valid JSON at line 2"),
        ('"format": 1', '"mu": 1', "'mu' appears twice"),
        ('"deadline_s"', '"deadline_ms"', "deadline_s is missing .*'deadline_ms'"),
        ("2400000000.0", "null", "device 1 .*cpu_hz must be a number"),
        ("2400000000.0", "-1", "'André': cpu_hz must be more than zero"),
        ("[0.5, 0.25]", "[0.5]", "popularity, row 2 needs a list of 2"),
        ("[0.5, 0.25]", "[0.5, true]", "row 2, column 2 is true"),
        ("[0.5, 0.25]", "[0.9, 0.9]", "'Zoë' sums to 1.8"),
        ("Zoë", "André", "two devices are named"),
        ("0.02", "[" * 5000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_in_a_scenario_is_named(old, new, message):
    with pytest.raises(InputError, match=f"^s.json: .*{message}"):
        parse_scenario(source("s.json", TEXT.replace(old, new)))


def test_a_policy_is_any_object_with_routes_of_the_right_shape():
    result = mecdash.solve(CLEAN, "greedy-full")
    assert parse_plan(source("p.json", plan_bytes(CLEAN, result)), CLEAN).tolist() == result.routes.tolist()
    for content, message in (
        (json.dumps({"routes": [[1, 2]]}), "needs 2 rows"),
        (json.dumps({"routes": [[1, 2], [3, 5]]}), "row 2, column 2 is 5"),
        (TEXT, "this is a scenario file"),
    ):
        with pytest.raises(InputError, match=message):
            parse_plan(source("p.json", content), CLEAN)
    with pytest.raises(InputError, match="this is a plan file"):
        parse_scenario(source("p.json", plan_bytes(CLEAN, result)))


def test_a_saved_policy_follows_its_names_and_is_refused_for_other_ones():
    named = {
        "routes": [[1, 2], [3, 4]],
        "device_names": ["Zoe\u0308", "André"],
        "task_names": ["map 2", "café"],
    }
    assert parse_plan(source("p.json", json.dumps(named)), CLEAN).tolist() == [[4, 3], [2, 1]]
    saved = source("p.json", plan_bytes(CLEAN, mecdash.solve(CLEAN, "greedy")))
    with pytest.raises(InputError, match=r"p\.json: .*other devices, and has no plan for 'Yann'"):
        parse_plan(saved, CLEAN.replace(device_names=["Yann", "Zoë"]))
    for names in (None, "ab", ["café"], [[], {}]):
        with pytest.raises(InputError, match="task_names must be a list of 2 texts"):
            parse_plan(source("p.json", json.dumps(named | {"task_names": names})), CLEAN)


def test_the_policy_table_says_what_each_device_caches_and_computes():
    rows = plan_rows(CLEAN, np.array([[1, 4], [2, 3]]))
    assert [(row["device"], row["task"], row["caches"], row["computes"]) for row in rows] == [
        ("André", "café", "output", "no"),
        ("Zoë", "café", "input", "yes"),
        ("Zoë", "map 2", "nothing", "yes"),
    ]


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "s.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        mecdash.save(CLEAN, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]

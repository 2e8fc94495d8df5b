"""Popularities against a plain count, and the notes through which nothing is dropped silently."""

from collections import Counter

import numpy as np
import pytest

import mecdash
from mecdash.files.importing.examples import EXAMPLES, templates
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.saved.scenario_file import parse_scenario
from mecdash.files.tables.kinds import kinds_of
from tests.reference import shared_path
from tests.tables import CLEAN, DEVICE_ROWS, LOG_ROWS, imported, log_of


def said(lines, *parts):
    return any(all(part in line for part in parts) for line in lines)


def test_popularity_counts_each_devices_earliest_request_in_a_slot():
    rng = np.random.default_rng(0)
    # Enough rows to span several of the reader's chunks.
    times_ms = (rng.permutation(400_000)[:25_000] + 7_000).tolist()
    rows = [[ms, f"d{rng.integers(12)}", f"t{rng.integers(30)}"] for ms in times_ms]
    first = {}
    for ms, device, task in sorted(rows):
        first.setdefault((ms // 250, device), task)
    counts = Counter((device, task) for (_, device), task in first.items())
    slots = max(times_ms) // 250 - min(times_ms) // 250 + 1

    found = imported([["time (ms)", "device", "task"], *rows], None, None, slot_s=0.25)
    expected = [[counts[f"d{k}", f"t{f}"] / slots for f in range(30)] for k in range(12)]
    assert found.scenario.popularity.tolist() == expected
    assert found.to_json()["repeat_requests"] == len(rows) - len(first)
    assert said(found.notes.warnings, "repeats", "Shorter slots")


def test_all_that_is_left_out_is_reported_with_its_rows():
    log = [["May"], *([*row, "status"] for row in LOG_ROWS), [3, "Zoë", "map 2", ""], [4, "", "café", ""]]
    devices = [*DEVICE_ROWS, DEVICE_ROWS[1], ["Total", 14e6, "", "", ""]]
    found = imported(log, devices, values={"cache": 1.0})
    assert found.scenario == CLEAN
    for parts in (
        ("log.csv", "above the header in row 1"),
        ("log.csv", "unused column", "'status'"),
        ("log.csv", "1 repeat request", "row 8"),
        ("log.csv", "without a device", "row 9"),
        ("devices.csv", "repeats in row 4"),
        ("devices.csv", "without a request", "'Total'"),
        ("the given cache",),
    ):
        assert said(found.notes.left_out, *parts), parts


@pytest.mark.parametrize("gap", ["", "n/a", "NaN"])
def test_a_gap_is_filled_and_reported(gap):
    found = imported(devices=f"device,cache,snr\nzoë,5,0\nAndré,{gap},20", tasks=None, values={"cache": 7.0})
    assert found.scenario.cache_bits.tolist() == [7, 5]
    assert found.scenario.spectral_efficiency == pytest.approx(np.log2([101, 2]))
    assert said(found.notes.assumed, "cache 7 bit", "'André'", "as given")
    assert said(found.notes.assumed, "cpu 2.4 GHz", "a default")
    assert said(found.notes.assumed, "letter case", "'Zoë'")


def test_only_a_log_that_says_little_about_tomorrow_is_warned_of():
    def warnings(slots, task_of):
        return log_of([slot, "d", task_of(slot)] for slot in slots).notes.warnings

    assert said(warnings(range(10), lambda slot: "t"), "too short", "10 requests")
    assert said(warnings(range(200), lambda slot: slot // 10), "too short", "100 % of the requests")
    assert said(warnings([*range(200), 10**12], lambda slot: "t"), "One gap")
    assert warnings(range(200), lambda slot: slot % 5) == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_labelled_synthetic_and_load_without_a_warning(name):
    files = {kinds_of(file)[0]: file for file in EXAMPLES[name].files()}
    assert all(file.name.startswith("synthetic-") for file in files.values())
    if "scenario" in files:
        assert parse_scenario(files["scenario"]).devices == 4
        return
    tables = (files[kind].data if kind in files else None for kind in ("log", "devices", "tasks"))
    notes = imported(*tables, slot_s=EXAMPLES[name].slot_s).notes
    assert notes.warnings == notes.left_out == []


def test_the_templates_import_alike_as_csv_and_as_a_workbook():
    *tables, book = (file.data for file in templates())
    assert imported(*tables).scenario == imported(book, book, book).scenario


@pytest.mark.parametrize("video", ["video04", "video19"])
def test_a_real_log_gives_the_reference_scenario(video):
    log, devices = (shared_path(f"data/vr/{name}.csv").read_bytes() for name in (video, "devices"))
    found, expected = (
        imported(log, devices, None).scenario,
        mecdash.load(shared_path(f"cases/large/vr-{video}.json")),
    )
    for solver in ("mec", "greedy-cache"):
        hz = mecdash.solve(found, solver).bandwidth_hz
        assert hz == pytest.approx(mecdash.solve(expected, solver).bandwidth_hz, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"cache": 4}, "the largest has 4 bit"),
        ({"cpu": 2.4}, "the fastest CPU has 2.4 Hz"),
        ({"energy": 500}, "500 J a slot"),
        ({"cache": 0, "energy": 0}, None),
        ({}, None),
    ],
)
def test_a_value_that_seems_to_lack_its_unit_gets_a_warning(values, warning):
    warnings = unit_warnings(imported(devices=None, values=values).scenario)
    assert [warning in line for line in warnings] == [True] * bool(warning)


def test_an_unused_column_that_looks_useful_gets_a_warning():
    devices = [["UE", "cache", "network", "avg_sinr", "maxCpu"], ["Zoë", "1MB", "a", 3, 1e9]]
    log = [[*LOG_ROWS[0], "bytes"], *([*row, 5000] for row in LOG_ROWS[1:])]
    warnings = imported(log, devices, None).notes.warnings
    for parts in (("'avg_sinr'", "snr_db"), ("'maxCpu'", "cpu_hz"), ("'bytes'", "--sizes")):
        assert said(warnings, *parts)
    assert not said(warnings, "network")
    assert not said(imported(log).notes.warnings, "bytes")


def test_names_that_may_mark_a_missing_value_are_kept_with_a_warning():
    log = log_of([(0, "NA", "a"), (0, "b", "#N/A"), (1, "b", "-")])
    assert (log.device_names, log.task_names) == (("NA", "b"), ("#N/A", "-", "a"))
    assert said(log.notes.warnings, "'NA'", "1 device") and said(log.notes.warnings, "'#N/A', '-'", "2 tasks")


@pytest.mark.parametrize(
    ("log", "advice"),
    [
        ('10.0.0.1 - - [04/Mar/2025:10:00:00 +0000] "GET /a HTTP/1.1" 404 5000\n', "--failed keep"),
        ("time,device,task\n59:01.5,a,b\n", "row 2.*format the column as yyyy"),
    ],
)
def test_a_log_that_cannot_be_read_says_what_to_do(log, advice):
    with pytest.raises(mecdash.InputError, match=advice):
        imported(log, None, None, slot_s=1)

import collections
import dataclasses
import functools
import html
import json
import random

import pytest

import mecdash
from mecdash.cli import main
from mecdash.files.importing.examples import EXAMPLES
from mecdash.files.source import Source
from mecdash.model.setting import PARAMETERS
from mecdash.ui import visitor_store
from tests.tables import as_text

HEAD = ["slot", "device", "task"]
# One slot each, so that no policies are trained.
LOGS = {
    "monday.csv": [HEAD, [0, "a", "x"], [0, "b", "y"]],
    "tuesday.csv": [HEAD, [5, "a", "x"], [5, "b", "x"]],
    "elsewhere.csv": [HEAD, [0, "c", "x"], [0, "d", "y"]],
}
TABLES = {
    "slow.csv": {"cache": {"a": 0.0, "b": 8e5}, "efficiency": {"a": 1.0, "b": 3.0}},
    "frugal.csv": {"energy": {"a": 1e-3, "b": 9e-3}},
}
UNREADABLE = {
    "junk.csv": [["hello", "world"], [1, 2]],
    "ambiguous.csv": [["slot", "user", "user", "task"], [0, "p", "a", "x"], [0, "q", "b", "y"]],
    "crowd.csv": [HEAD, *([0, f"d{n}", "x"] for n in range(2001))],
}
BOXES = {name: PARAMETERS[name].label for name in ("cache", "energy", "efficiency")}
COLUMNS = {"cache": "cache_bits", "energy": "energy_j", "efficiency": "spectral_efficiency"}
VALUES = {"cache": (0.0, 9e5, 2e6), "energy": (0.0, 5e-3), "efficiency": (0.5, 4.0, 7.0)}
LONG_LOG = [HEAD, *([slot, name, f"t{slot * k % 3}"] for slot in range(10) for k, name in enumerate("ab", 1))]


def devices_of(log):
    return [row[1] for row in LOGS[log][1:]]


def table_rows(columns):
    names = next(iter(columns.values()))
    return [["device", *columns], *([name, *(each[name] for each in columns.values())] for name in names)]


def test_a_random_walk_loses_nothing_and_shows_the_command_lines_figure(new_tab, tmp_path, capsys):
    """The model is a list of (log, table, changes), in which the last change to a cell is what it holds."""

    @functools.cache
    def command_line(log, table, changes):
        columns = {name: dict.fromkeys(devices_of(log), "") for name in BOXES}
        for name, values in TABLES.get(table, {}).items():
            columns[name] = dict(values)
        for name, device, value in changes:
            columns[name] |= dict.fromkeys([device] if device else devices_of(log), value)
        for name, rows in (("log.csv", LOGS[log]), ("devices.csv", table_rows(columns))):
            (tmp_path / name).write_text(as_text(rows))
        paths = [str(tmp_path / name) for name in ("log.csv", "devices.csv", "s.json")]
        assert not main(["import", paths[0], "--devices", paths[1], "-o", paths[2]])
        capsys.readouterr()
        assert not main(["solve", paths[2], "--json"])
        return mecdash.load(paths[2]), json.loads(capsys.readouterr().out)["bandwidth_hz"]

    rng, tabs = random.Random(21), [new_tab(), new_tab()]
    steps, place, is_offered, done = [None], 0, False, collections.Counter()
    for _ in range(80):
        tab, now = tabs[number := rng.randrange(2)], steps[place]
        # A tab may still show an older state, in which the visitor types or drops.
        if now is None or not tab.widget("text_input", "Cache"):
            tab.run()
        actions = ["log", "table", "junk", "type", "type", "edit", "undo", "undo", "redo", "reload", "click"]
        action, new = rng.choice(actions if now else ["log", "log", "redo", "reload"]), None
        log, table, changes = now or (None, None, ())
        # Half of the changes are to the column that was last changed, where they can collide.
        name = changes[-1][0] if changes and rng.random() < 0.5 else rng.choice(list(BOXES))
        value = rng.choice(VALUES[name])
        if action == "log":
            dropped = rng.choice([*LOGS, "monday.csv", "tuesday.csv"])
            tab.drop({dropped: LOGS[dropped]})
            is_related = now and devices_of(dropped) == devices_of(log)
            new, is_offered = (dropped, table, changes) if is_related else (dropped, None, ()), False
        elif action == "table" and not is_offered:
            dropped = rng.choice(list(TABLES))
            tab.drop({dropped: table_rows(TABLES[dropped])})
            if not (is_offered := log == "elsewhere.csv"):
                new = log, dropped, tuple(each for each in changes if each[0] not in TABLES[dropped])
        elif action == "junk":
            dropped = rng.choice(list(UNREADABLE))
            assert f"Not in use yet: {dropped}" in tab.drop({dropped: UNREADABLE[dropped]}).text
            is_offered = True
        elif action == "type":
            if (
                tab.widget("text_input", BOXES[name]).value != str(value)
                and (name, None, value) not in changes
            ):
                tab.type(BOXES[name], str(value))
                new = log, table, (*(each for each in changes if each[0] != name), (name, None, value))
        elif action == "edit":
            cell = name, rng.choice(devices_of(log))
            if (*cell, value) not in changes:
                edits = {(COLUMNS[name], cell[1]): value}
                tab.work.change("edit", lambda space, edits=edits: space.editing(edits))
                new = log, table, (*(each for each in changes if each[:2] != cell), (*cell, value))
        elif action == "undo":
            tab.run().click("Undo")
            place, is_offered = place - (not is_offered), False
        elif action == "redo" and place + 1 < len(steps):
            tab.run().click("Redo")
            place, is_offered = place + 1, False
        elif action == "reload":
            tab = tabs[number] = new_tab()
        if new:
            steps, place = [*steps[: place + 1], new], place + 1
        done[action] += 1
        scenario, expected_hz = command_line(*steps[place]) if steps[place] else (None, None)
        assert tab.run().figure_hz() == expected_hz, (action, steps[place])
        assert ("Not in use yet" in tab.text) == is_offered
        if steps[place]:
            assert loaded(tab) == scenario
            typed = {name: str(value) for name, device, value in steps[place][2] if not device}
            assert all(tab.widget("text_input", BOXES[name]).value == typed.get(name, "") for name in BOXES)
    assert set(done) == set(actions) and command_line.cache_info().currsize > 15


def loaded(tab):
    return tab.work.loaded.scenario.unpacked()


def with_table(new_tab, log=LOGS["monday.csv"]):
    return new_tab().drop({"log.csv": log, "slow.csv": table_rows(TABLES["slow.csv"])})


def test_following_the_advice_for_wrong_files_leaves_a_way_back(new_tab):
    tab = with_table(new_tab).type("Energy per slot", "3 mJ")
    first = loaded(tab)
    tab.drop({"ambiguous.csv": UNREADABLE["ambiguous.csv"]})
    box = tab.widget("selectbox", "Column for device")
    assert box.options[2:4] == ["user (column 2)", "user (column 3)"]
    assert loaded(tab.set("selectbox", "Column for device", 2)).device_names == ("p", "q")
    assert loaded(tab.click("Undo")) == first
    tab.drop({"crowd.csv": UNREADABLE["crowd.csv"]})
    assert "Keep the busiest" in new_tab().widget("button", "Keep").label and loaded(tab) == first


def test_joining_and_bringing_back_keep_the_present_table_and_values(new_tab):
    tab = new_tab().drop({"monday.csv": LOGS["monday.csv"]})
    tab.drop(
        {
            "times.csv": [
                ["time", "device", "task"],
                ["2025-01-06T10:00:00", "a", "x"],
                ["2025-01-06T10:00:00", "b", "x"],
            ]
        }
    )
    tab.type("Energy per slot", "3 mJ")
    before = loaded(tab)
    assert "only one of them has times" in tab.click("Read both").text and loaded(tab) == before
    tab.click("Discard").click("Bring back").drop({"tuesday.csv": LOGS["tuesday.csv"]})
    tab.drop({"slow.csv": table_rows(TABLES["slow.csv"])})
    for button, popularity in (("Bring back", [[1, 0], [0, 1]]), ("Read both", [[1 / 3, 0], [1 / 6, 1 / 6]])):
        scenario = loaded(tab.click(button))
        assert scenario.popularity.tolist() == popularity
        assert (scenario.cache_bits.tolist(), scenario.energy_j.tolist()) == ([0, 8e5], [3e-3, 3e-3])
        tab.click("Undo")


@pytest.mark.parametrize("factor", [False, True])
def test_applying_what_to_buy_meets_its_target(new_tab, factor):
    gappy = [["device", "cache"], ["a", 1e5], ["b", ""]]
    tab = new_tab().drop({"log.csv": LOGS["monday.csv"], "gappy.csv": gappy}).type("Cache", "500 kbit")
    assert loaded(tab).cache_bits.tolist() == [5e5, 5e5]
    tab.work.change("edit", lambda space: space.editing({("cache_bits", "a"): 2.5e5}))
    tab.open("What do I need to buy?").type("Target bandwidth", "0").set("checkbox", "Scale", factor).click(
        "Find"
    )
    assert tab.figure_hz() > 0 and tab.widget("text_input", "Cache").label.endswith("✎")
    # Only an output in each cache needs no bandwidth: 1.5 Mbit.
    assert tab.click("Apply").figure_hz() == 0
    assert loaded(tab).cache_bits.tolist() == pytest.approx([1.5e6, 3e6 if factor else 1.5e6], rel=0.005)


def test_pin_sweep_and_holdout_outlive_a_reload_and_reach_the_report(new_tab, tmp_path, monkeypatch):
    tab = with_table(new_tab, LONG_LOG).set("slider", "Learn from", 70)
    tab.open("A or B?").click("Pin this").type("Cache", "2 Mbit").open("Does it survive tomorrow?").set(
        "slider", "Blend", 20
    )
    tab.open("Many at once").set("number_input", "Points", 2).click("Run sweep").open("What can I download?")
    tab = new_tab()
    assert {"A or B?", "Many at once", "Does it survive tomorrow?"} <= tab.report_headings()
    assert "fit=0.7" in tab.app.code[0].value
    (log := tmp_path / "log.csv").write_text(as_text(LONG_LOG))
    compared = mecdash.compare(loaded(tab), log, fit=0.7)
    assert tab.figure_hz("mean") == min(each["mean_hz"] for each in compared["policies"].values())
    assert "A or B?" not in tab.open("A or B?").click("Unpin").report_headings()
    assert "A or B?" in tab.click("Undo").report_headings()
    assert tab.open("Does it survive tomorrow?").widget("slider", "Blend").value == 20
    tab.click("Start over")
    assert tab.work.size_bytes == visitor_store.Work("").size_bytes
    assert tab.drop({"log.csv": LONG_LOG}).widget("slider", "Learn from").value == 50


def test_a_restart_is_told_from_starting_over(new_tab, monkeypatch):
    with_table(new_tab).click("Start over")
    assert "are gone" not in new_tab("-files").text
    monkeypatch.setattr(visitor_store, "_STORE", visitor_store.Store())
    assert "are gone" not in new_tab().text
    assert "are gone" in (tab := new_tab("-files")).text
    assert "are gone" not in tab.drop({"log.csv": LOGS["monday.csv"]}).click("Undo").text


def test_the_vr_example_says_what_it_assumes_beside_its_headline_and_in_its_report(new_tab, monkeypatch):
    log = Source("log.csv", as_text(LOGS["monday.csv"]).encode())
    monkeypatch.setitem(EXAMPLES, "vr", dataclasses.replace(EXAMPLES["vr"], files=lambda: [log]))
    tab = new_tab().click("VR room")
    for shown in (tab.text, tab.downloads["report.html"]().decode().partition("<h2>The plan")[0]):
        assert "assume a scene that does not change" in shown
    tab.drop({"log.csv": LONG_LOG}).work.change(
        "example", lambda space: space.replace(example=EXAMPLES["vr"])
    )
    tab.type("Content lifetime", "2")
    for shown in (tab.text, tab.downloads["report.html"]().decode().partition("<h2>What should")[0]):
        assert "renewed every 2 slots" in shown and "assume a scene" not in shown


def test_will_it_fit_has_one_answer_on_the_page_in_its_report_its_script_and_the_commands(
    new_tab, tmp_path, monkeypatch, capsys
):
    def printed(line):
        assert not main(line.split())
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    rows = [HEAD, *([slot, f"d{k}", f"t{(slot // 4 + k) % 5}"] for slot in range(40) for k in range(8))]
    tab = new_tab().drop({"log.csv": rows}).type("Channel", "6")
    assert "needs the length of a slot" in tab.type("Content lifetime", "1 s").text
    tab.type("Content lifetime", "3")
    (tmp_path / "log.csv").write_text(as_text(rows))
    mecdash.save(loaded(tab), "scenario.json")
    usual, narrow = (
        mecdash.capacity("scenario.json", "log.csv", lifetime=3, carrier=each) for each in (None, "5g-40")
    )
    assert usual["verdict"] != narrow["verdict"]
    assert usual["verdict"] in tab.downloads["report.html"]().decode()

    tab.open("Will it fit?").set("selectbox", "Carrier", "5g-40")
    lines = printed("capacity scenario.json log.csv --lifetime 3 --carrier 5g-40").splitlines()
    assert lines[0] == narrow["verdict"] and all(line in tab.text for line in lines[:2])
    compared = mecdash.compare(loaded(tab), "log.csv", lifetime=3)
    assert tab.figure_hz("mean") == min(each["mean_hz"] for each in compared["policies"].values())
    printed("report scenario.json log.csv --lifetime 3 --cell-carrier 5g-40 --carrier 7MHz -o r.html")
    written = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "7 MHz</span> carrier" in written
    for report in (written, tab.downloads["report.html"]().decode()):
        assert narrow["verdict"] in report
        exec(html.unescape(report.rpartition("<pre>")[2].partition("</pre>")[0]), {})
        assert capsys.readouterr().out.splitlines()[-2:] == [compared["verdict"], narrow["verdict"]]


def test_a_refused_drop_of_unrelated_logs_leaves_the_work_in_use(new_tab):
    before_hz = (tab := with_table(new_tab)).figure_hz()
    logs = {
        f"{site}.csv": [HEAD, *([n, f"{site}{n % 4}", f"/{site}/{n % 5}"] for n in range(40))]
        for site in "pq"
    }
    assert "Not in use yet" in tab.drop(logs).text and tab.figure_hz() == before_hz
    assert loaded(tab.click("They are one log")).devices == 8


def test_a_bare_number_takes_the_unit_that_its_box_shows(new_tab):
    tab = new_tab().drop({"log.csv": LOGS["monday.csv"]})
    for label, typed, meant in [
        ("Cache", "4", "4Mbit"),
        ("Cache", "900 kbit", "900 kbit"),
        ("Cache", "800", "800kbit"),
        ("Cache", "2x", "2x"),
        ("Cache", "2000000", "2000000"),
        ("Deadline", "30", "30ms"),
    ]:
        assert tab.type(label, typed).widget("text_input", label).value == meant
    tab.open("What do I need to buy?")
    for typed, meant in [("1500", "1500MHz"), ("4e7", "4e7"), ("-1", "4e7")]:
        assert tab.type("Target bandwidth", typed).widget("text_input", "Target bandwidth").value == meant
    assert "must be zero or more. Nothing was changed" in tab.text

import csv
import json
from pathlib import Path

import pytest

import mecdash
from mecdash.cli import main
from mecdash.model.channels import CQI_TABLES
from tests.reference import shared_json, shared_path
from tests.traffic.audit import faults, late_rows

BASELINES = ("unicast", "edge-only", "lru", "lru-compute")
LOGGED = ("room-log", "room-log-renewed", "game-log", "game-log-renewed")
DRAWN = ("tour", "tour-fading", "game", "game-renewed", "game-no-multicast", "stadium", "stadium-narrow")
# Outputs of 10 Mbit/s, on 2 bit/s/Hz.
SMALL = "cache=0&energy=0&alpha=2&input=0.1Mbit&tasks=40&devices=4"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = (
        f"{100 + slot},d{k},t{1 + (slot // 5 + k) % 9},{4 + 3 * k}\n" for slot in range(60) for k in (1, 2, 3)
    )
    Path("log.csv").write_text("slot,device,task,cqi\n" + "".join(rows))

    def command(line, *paths, status=0):
        assert main([*line.split(), *map(str, paths)]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in line else printed.out

    return command


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def shared_case(name):
    case = shared_json("cell/expected.json")[name]
    return case, [shared_path(f"cell/{case[key]}") for key in ("scenario", "log") if key in case]


@pytest.mark.slow
@pytest.mark.parametrize("name", LOGGED)
def test_the_logged_cases_match_an_independent_simulator_and_the_audit(name, run):
    case, paths = shared_case(name)
    flags, scenario = case["flags"].split(), mecdash.load(paths[0])
    found = run(f"capacity {case['flags']} --time-limit 0.2 --trace traces --json", *paths)
    on_time = {policy: figures["on_time"] for policy, figures in found["policies"].items()}
    assert [on_time[each] for each in BASELINES] == pytest.approx(
        [case["on_time"][each] for each in BASELINES]
    )
    assert on_time["carrier-aware"] >= max(*on_time.values(), case["on_time"]["reference"]) - 0.005

    cqi = {(row["slot"], row["device"]): int(row["cqi"]) for row in rows_of(paths[1])}
    first, lifetime = case["first_scored_slot"], int(flags[-1]) if "--lifetime" in flags else 0
    for policy in on_time:
        written = rows_of(Path(f"traces/{policy}.csv"))
        rows = [
            (
                int(row["slot"]),
                scenario.device_names.index(row["device"]),
                scenario.task_names.index(row["task"]),
                int(row["route"]),
                CQI_TABLES[1][cqi[row["slot"], row["device"]] - 1],
            )
            for row in written
        ]
        period = lifetime and (lambda slot: (slot + first) // lifetime)
        assert not faults(scenario, [(row[0] - first, *row[1:4]) for row in rows], period)
        multicast = policy != "unicast" and "--no-multicast" not in flags
        expected = late_rows(scenario, rows, found["usable_hz"], int(flags[3]), multicast)
        assert [row["late"] == "1" for row in written] == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", DRAWN)
def test_the_drawn_cases_match_an_independent_simulator(name, run):
    case, paths = shared_case(name)
    found = run(
        f"capacity {case['flags']} --devices 2 --policy {' '.join(BASELINES)} carrier-aware --json", *paths
    )
    capacity = {policy: figures["capacity"] for policy, figures in found["policies"].items()}
    for policy in BASELINES:
        assert capacity[policy] == pytest.approx(case["capacity"][policy], abs=1, rel=0.1)
    assert capacity["carrier-aware"] >= max(case["capacity"].values())


def test_an_address_a_preset_with_changes_and_the_call_give_the_answer_of_arithmetic(run):
    found = run(f"capacity {SMALL}&carrier=31MHz --no-multicast --policy edge-only lru --json")
    assert (found["usable_hz"], found["devices"], found["recommended"]) == (31e6, 4, "edge-only")
    assert found["policies"]["lru"] == {"on_time": 1, "satisfied": 1, "capacity": 12, "at_least": False}
    assert found["verdict"] == "12 devices fit, even without caching or computing."
    address = f"http://localhost:8501/?{SMALL}&multicast=0&x=alpha"
    assert mecdash.capacity(address, carrier=31e6, policies=["lru", "edge-only"]) == found
    assert mecdash.load("tour&devices=3&cache=1MB").cache_bits.tolist() == [8e6] * 3
    mecdash.save(mecdash.load(SMALL), "tour")
    assert mecdash.load("tour").devices == 4


def test_following_each_piece_of_advice_makes_the_crowd_fit(run):
    line = "capacity game&devices=14&layers=1{} --policy edge-only carrier-aware --json"
    found = run(line.format(""))
    assert not found["fits"] and "; without caching or computing, " in found["verdict"]
    helping = {name: each["value"] for name, each in found["remedies"].items() if each["value"]}
    assert {"coverage", "carrier"} <= helping.keys()
    for name, value in helping.items():
        assert run(line.format(f"&{name}={value}"))["fits"]


def test_the_words_say_what_is_assumed_and_when_any_number_fits(run):
    text = run(f"capacity {SMALL}&efficiency=40 --slot 1s --lifetime 3s --policy edge-only")
    for words in (
        "Any number of devices fit",
        "one cell with 58.6 MHz",
        "no retransmissions",
        "ask in step",
        "renewed every 3 slots",
        "the carrier idles",
        "no radio reaches",
    ):
        assert words in text


def test_a_value_that_is_probably_not_what_was_meant_is_questioned(run):
    Path("rsrp.csv").write_text("time,SINR\n1,-95\n2,-\n3,-88\n")
    for flags, words in (
        (" --carrier 100MHz", "has only 58.6 MHz for data; for that, choose the carrier 5g-100"),
        ("&cache=3.5", "No cache can hold any task"),
        (" --channels rsrp.csv", "Is it dBm"),
        (" --channels rsrp.csv", "no channel is given in row 3"),
    ):
        assert words in run(f"capacity {SMALL}{flags} --policy unicast")
    carriers = run(f"compare {SMALL} log.csv --carrier 5g-20 --json")["policies"]["lru"]["carriers"]
    assert carriers[0]["carrier_hz"] == pytest.approx(106 * 12 * 14_000 * 0.86)


def test_a_log_and_a_drive_test_bring_their_own_channels(run):
    # CQI 7, 10 and 13 need 6.77, 3.66 and 2.21 MHz.
    line = f"capacity {SMALL} log.csv --carrier 6MHz --layers 1 --policy unicast --trace out --json"
    found = run(line)
    assert found["devices"] == 3 and found["policies"]["unicast"]["on_time"] == pytest.approx(2 / 3)
    assert Path("out/unicast.csv").read_text("utf-8-sig").split()[:2] == [
        "slot,device,task,route,late",
        "130,d1,t8,4,1",
    ]
    assert run(line + " --cqi-table 2 --carrier 7.6MHz")["policies"]["unicast"]["at_least"]
    Path("drive.csv").write_text("Timestamp,SNR,CQI\n1,30,7\n2,-,-\n3,30,7\n")
    found = run(f"capacity {SMALL} --channels drive.csv --carrier 21MHz --layers 1 --policy unicast --json")
    assert found["policies"]["unicast"]["capacity"] == 3


def test_compare_renews_content_for_every_policy_and_the_bound(run):
    still, playing = (
        run(f"compare {SMALL}&cache=1Mbit log.csv --solver greedy-full --json {flags}")
        for flags in ("", "--slot 0.5s --lifetime 0.5s")
    )
    edge_hz = sum(10e6 / CQI_TABLES[1][cqi - 1] for cqi in (7, 10, 13))
    assert still["policies"]["lru"]["mean_hz"] < edge_hz / 4
    assert [each["mean_hz"] for each in playing["policies"].values()] == pytest.approx([edge_hz] * 5)
    assert playing["bound_hz"] == pytest.approx(edge_hz)


def test_a_scenario_that_was_imported_knows_the_length_of_its_slot(run):
    Path("timed.csv").write_text("time,device,task\n" + "".join(f"{n / 2},d1,t1\n" for n in range(40)))
    run("import timed.csv --slot 500ms -o room.json")
    text = run("capacity room.json --lifetime 2s --policy unicast")
    assert "renewed every 4 slots" in text and "under half of a slot of 500 ms" in text


def test_a_users_function_is_tried_beside_the_usual_policies(run):
    def idle(simulation):
        pass

    found = mecdash.capacity(SMALL, "log.csv", carrier="6MHz", policies=["edge-only", idle])
    assert found["policies"]["idle"] == found["policies"]["edge-only"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("tour --carrier 5g-50", "choose from 5g-20, 5g-40, 5g-100, 5g-400"),
        ("tour --carrier 0MHz", "above zero"),
        ("tour --layers 0", "layers must be more than zero"),
        ("tour --lifetime 1ms", "less than a slot"),
        ("paper --lifetime 1s", "needs the length of a slot"),
        ("tour --fading loud", "fading: 'loud' is not a number"),
        ("tour --on-time 0", "above 0"),
        ("tour --policy best", "no policy 'best'; choose from unicast"),
        ("tour --trace out", "only for a log"),
        ("tour log.csv --devices 9", "a log has its own devices"),
        ("tasks=5000&devices=2 --devices 1001", "past the limit of 1,000"),
        ("tuor", "no file or preset 'tuor'; the presets are"),
        ("tour.json", "tour.json"),
        ("devices=8&cahce=1", "'cahce' is unknown"),
        ("channels=moon", "not one of paper, cell"),
    ],
)
def test_bad_input_gets_one_message_with_its_cause(run, line, cause):
    message = run(f"capacity {line}", status=2)
    assert cause in message and message.count("\n") == 1

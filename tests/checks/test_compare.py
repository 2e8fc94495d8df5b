import csv
import json
from pathlib import Path

import pytest

import mecdash
from mecdash.cli import main
from mecdash.model.slots import draw_requests, with_repeats
from tests.outside import tiny_methods
from tests.reference import shared_json, shared_path
from tests.tables import as_text
from tests.traffic.audit import faults, total_hz

ROOM = mecdash.Setting(2.5e6, 2.4e9, 2e-3, 2, 3, 10, 0.75e6, mu=1e-28).unequal_scenario()
# The target on the real logs is 0.95. Where adaptive misses it, the limit only keeps it from falling back.
ADAPTIVE_AT_MOST = {"video04": 0.98, "video19": 0.95, "web": 0.96, "drawn-fig3": 1.02, "drawn-mixed": 1.02}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mecdash.save(ROOM, "room.json")
    for name, chance, slots in (("sticky", 0.7, 400), ("short", 0.7, 12), ("one", 0, 1)):
        drawn = with_repeats(draw_requests(ROOM, slots), chance)
        rows = zip(drawn.slot + 1000, drawn.device, drawn.task, strict=True)
        lines = [["slot", "device", "task"], *([n, f"d{k + 1}", f"t{f + 1}"] for n, k, f in rows)]
        Path(f"{name}.csv").write_text(as_text(lines))

    def command(line, *paths, status=0):
        assert main([*line.split(), *map(str, paths)]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in line else printed.out

    return command


def audited_mean_hz(scenario, found, path):
    trace = [
        (
            int(row["slot"]) - found["first_scored_slot"],
            scenario.device_names.index(row["device"]),
            scenario.task_names.index(row["task"]),
            int(row["route"]),
        )
        for row in csv.DictReader(path.read_text().splitlines())
    ]
    assert not faults(scenario, trace)
    return total_hz(scenario, trace) / found["scored_slots"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ADAPTIVE_AT_MOST)
def test_the_reference_logs(name, run):
    expected = shared_json("traffic/expected.json")[name]
    paths = [shared_path(f"traffic/{expected[key]}") for key in ("scenario", "log")]
    found = run("compare --json --trace traces", *paths)
    means_hz = {policy: figures["mean_hz"] for policy, figures in found["policies"].items()}
    for policy in ("edge-only", "lru", "lru-compute"):
        assert means_hz[policy] == pytest.approx(expected["mean_hz"][policy], rel=1e-9)
    assert all(found[key] == expected[key] for key in ("first_scored_slot", "scored_slots"))
    assert 0.99 * (expected["bound_hz"] or 1) <= found["bound_hz"] <= min(means_hz.values())
    assert means_hz["adaptive"] <= ADAPTIVE_AT_MOST[name] * min(means_hz["plan"], means_hz["lru-compute"])
    for policy, mean_hz in means_hz.items():
        assert audited_mean_hz(mecdash.load(paths[0]), found, Path(f"traces/{policy}.csv")) == pytest.approx(
            mean_hz
        )


def test_the_command_and_the_call_agree_and_ignore_the_scenarios_popularity(run):
    found = run("compare room.json sticky.csv --fit 25% --carrier 1GHz --trace a --json")
    blind = ROOM.replace(popularity=ROOM.popularity[:, ::-1])
    assert mecdash.compare(blind, "sticky.csv", fit=0.25, carriers_hz=[1e9], trace="b") == found
    assert (found["first_scored_slot"], found["scored_slots"]) == (1100, 300)
    for name, figures in found["policies"].items():
        assert Path(f"a/{name}.csv").read_bytes() == Path(f"b/{name}.csv").read_bytes()
        assert audited_mean_hz(ROOM, found, Path(f"a/{name}.csv")) == pytest.approx(figures["mean_hz"])
    assert "plan" not in [found["recommended"], *found["tied_with"]]


def test_the_words_for_a_clear_log_a_short_one_and_one_too_short(run):
    text = run("compare room.json sticky.csv --carrier 1GHz")
    for words in (
        "that it had not seen",
        "1,000 MHz carrier holds every slot",
        "6 of the 9",
        "200 to learn from, and the next 200",
        "cannot use repeats",
    ):
        assert words in text
    assert run("compare room.json short.csv").startswith("A tie")
    assert "too short to split" in run("compare room.json one.csv", status=2)
    run("report room.json one.csv -o short.html")
    assert "too short to split" in Path("short.html").read_text(encoding="utf-8")


def test_ones_own_policy_is_scored_and_a_broken_one_harms_no_other(run, outside_site, monkeypatch):
    own = mecdash.compare(ROOM, "sticky.csv", policies=[tiny_methods.always_compute])["policies"]
    monkeypatch.syspath_prepend(outside_site)
    found = run("compare room.json sticky.csv --json")
    assert found["policies"]["compute"] == own["always_compute"]
    assert own["always_compute"]["mean_hz"] < own["edge-only"]["mean_hz"]
    assert ["lacks the output" in found["warnings"][0], "crashed" in found["warnings"][1]] == [True, True]


@pytest.mark.slow
@pytest.mark.parametrize(("resource", "aim"), [("cache", "mean"), ("energy", "p95"), ("cache", "peak")])
def test_a_measured_size_meets_the_target_and_a_tenth_less_does_not(run, resource, aim):
    def measured_hz(scenario):
        return mecdash.compare(scenario, "sticky.csv", solver="mec")["policies"]["lru-compute"][f"{aim}_hz"]

    column = {"cache": "cache_bits", "energy": "energy_j"}[resource]
    target_hz = 1.001 * measured_hz(ROOM.replace(**{column: 4 * getattr(ROOM, column)}))
    line = f"size room.json sticky.csv --for {resource} --target {target_hz} --policy lru-compute --aim {aim}"
    found, sized = run(f"{line} -o sized.json --json"), mecdash.load("sized.json")
    assert found["bandwidth_hz"] == measured_hz(sized) <= target_hz
    assert measured_hz(sized.replace(**{column: 0.9 * found["value"]})) > target_hz
    assert not found["proved"] and "not proved" in found["verdict"]
    assert "need a request log" in run(line.replace("sticky.csv", ""), status=2)


@pytest.mark.parametrize("stray_slot", [0, 5000])
def test_a_stray_row_far_from_the_others_gives_no_recommendation(run, stray_slot):
    Path("stray.csv").write_text(Path("sticky.csv").read_text() + f"{stray_slot},d1,t1\n")
    found = run("compare room.json stray.csv --solver mec --json")
    assert found["verdict"].startswith("No recommendation")
    assert any("hold only 1 of the 1,201 requests" in line for line in found["warnings"])


def test_a_lead_that_comes_from_one_slot_is_a_tie_and_not_a_saving(run):
    sizes = [1e9] + [1e3] * 9
    mecdash.save(ROOM.replace(input_bits=sizes, output_bits=sizes, cache_bits=1e9, energy_j=0), "big.json")
    rows = [[slot, "d1", "t1" if slot in (49, 50) else f"t{2 + slot % 9}"] for slot in range(100)]
    Path("rare.csv").write_text(as_text([["slot", "device", "task"], *rows]))
    text = run("compare big.json rare.csv")
    assert "edge-only" in text.partition(".")[0] and "no saving against edge-only" in text
    assert "That saves" not in text


def test_a_policy_that_overwrites_what_it_is_given_changes_no_other_score(run):
    def vandal(simulation):
        simulation.plan()[:], simulation.past.task[:] = 4, 0

    def reader(simulation):
        seen.append((simulation.plan().tolist(), simulation.past.task.tolist()))

    seen = []
    for policies in ([reader], [vandal, reader]):
        mecdash.compare(ROOM, "short.csv", policies=policies)
    assert seen[0] == seen[1]

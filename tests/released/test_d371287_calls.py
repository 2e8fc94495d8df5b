"""What d371287 added. `d371287.json` was recorded from that commit, and Ctrl-C cut its `sweep.csv` short."""

import csv
import inspect
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mecdash
from tests.released.test_released_calls import assert_holds, main, printed

FILES = Path(__file__).with_name("d371287")
RECORDED = json.loads(FILES.with_suffix(".json").read_text(encoding="utf-8"))
OWN = runpy.run_path(str(FILES / "own_package.py"))
# A learning policy, a bound and the advice that rests on them may improve.
MAY_IMPROVE = {"adaptive", "bound_hz", "lower_bound_hz", "gap", "recommended", "tied_with"}


@pytest.fixture(autouse=True)
def files(saved):
    shutil.copytree(FILES, saved, dirs_exist_ok=True)


def assert_keeps(now, then):
    for key, value in then.items():
        if key in MAY_IMPROVE:
            assert isinstance(now[key], type(value)), key
            assert not isinstance(value, dict) or now[key].keys() >= value.keys()
        elif isinstance(value, dict):
            assert_keeps(now[key], value)
        else:
            assert_holds(now, {key: value})


@pytest.mark.parametrize("line", RECORDED["commands"])
def test_a_command_gives_the_same_json(line, capsys):
    assert_keeps(printed(line, capsys), RECORDED["commands"][line])
    if "--trace" in line:
        traced = csv.DictReader(Path("routes/lru.csv").read_text(encoding="utf-8-sig").splitlines())
        assert_holds(list(traced), list(csv.DictReader(RECORDED["trace"])))


@pytest.mark.parametrize("command", RECORDED["flags"])
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out)) >= set(RECORDED["flags"][command])


def test_the_half_done_sweep_is_resumed(capsys):
    [(line, whole)] = RECORDED["sweeps"].items()
    half_done = Path("sweep.csv").read_text().splitlines()
    assert_holds(printed(line, capsys), {"rows": 12, "resumed": 6, "solved": 6, "failed": 0})
    now = Path("sweep.csv").read_text().splitlines()
    assert now[:7] == half_done
    for row, then in zip(csv.DictReader(now), csv.DictReader(whole), strict=True):
        assert row["sweep_id"] == then["sweep_id"]
        for column in ("deadline", "efficiency_factor", "bandwidth_hz", "mec_hz", "n2"):
            assert float(row[column]) == pytest.approx(float(then[column]))


@pytest.mark.parametrize("name", RECORDED["calls"])
def test_a_call_keeps_its_arguments_their_order_and_their_defaults(name):
    now = dict(inspect.signature(getattr(mecdash, name)).parameters)
    order = list(now)
    for position, (argument, kind, default) in enumerate(RECORDED["calls"][name]):
        kept = now.pop(argument)
        assert kind == "KEYWORD_ONLY" or (order[position], kept.kind.name) == (argument, kind)
        assert default in (
            "required",
            "<function>" if inspect.isfunction(kept.default) else repr(kept.default),
        )
    assert all(new.default is not new.empty or new.kind is new.VAR_KEYWORD for new in now.values())


def test_compare_gives_the_commands_figures_and_takes_a_policy():
    seen = {}

    def look(simulation):
        assert isinstance(simulation, mecdash.Simulation)
        past, plan = simulation.past, simulation.plan()
        assert len(past.slot) == len(past.device) == len(past.task) > 0
        assert mecdash.evaluate(simulation.scenario, plan).feasible
        for _ in simulation.slots():
            seen[simulation.slot] = simulation.seed, simulation.energy_left_j(0)

    scenario, policies = mecdash.load("scenario.json"), [OWN["keep_last_input"], look]
    reading = {"columns": {}, "encoding": None, "decimal": None, "day_first": None, "sheet": None}
    found = mecdash.compare(
        scenario, "log.csv", slot_s=1, solver="greedy-full", policies=policies, failed=None, **reading
    )
    assert_keeps(found, next(iter(RECORDED["commands"].values())))
    assert_holds(found["policies"]["keep_last_input"], RECORDED["own"]["policy"])
    assert found["policies"]["look"]["route_shares"] == [0, 0, 0, 1]
    assert seen[0] == (0, pytest.approx(0.002)) and seen[11] == (0, pytest.approx(0.024))


def test_a_method_gets_a_run_and_its_options():
    scenario, seen = mecdash.load("scenario.json"), []

    def look(run):
        assert isinstance(run, mecdash.Run) and 0 < run.seconds_left <= 30 and not run.should_stop()
        seen.extend([run.seed, run.routes.tolist(), run.offer(run.start), run.offer([[1] * 4] * 3)])
        seen.append(run.bandwidth_hz)

    start = mecdash.solve(scenario, "greedy")
    mecdash.solve(scenario, look, time_limit=30, seed=4, start=start)
    assert seen == [4, [[4] * 4] * 3, True, False, start.bandwidth_hz]
    result = mecdash.solve(scenario, OWN["METHOD"], count=1)
    assert_keeps(result.to_json(), RECORDED["own"]["method"])
    assert result.history[0]["objective_hz"] == result.bandwidth_hz
    with pytest.raises(mecdash.InputError, match="count"):
        mecdash.solve(scenario, OWN["METHOD"], count=5)
    with pytest.raises(mecdash.InputError, match="it needs two devices"):
        mecdash.solve(mecdash.Setting(1e6, 1e9, 1, 2, 1, 2).symmetric_scenario(), OWN["METHOD"])
    assert mecdash.Option("rounds", "Passes", 3, 1, 100, True).checked(None) == 3


def test_an_installed_package_is_found_by_its_entry_points(saved):
    def command(line):
        path = os.pathsep.join([str(saved), str(Path(mecdash.__file__).parents[1])])
        words = [sys.executable, "-m", "mecdash", *line.split(), "--json"]
        return json.loads(subprocess.check_output(words, env=os.environ | {"PYTHONPATH": path}))

    solved = command("solve scenario.json --solver own --option count=1")
    assert_holds(solved["bandwidth_hz"], RECORDED["own"]["method"]["bandwidth_hz"])
    compared = command("compare scenario.json log.csv --slot 1s --solver greedy-full")
    assert_holds(compared["policies"]["own"], RECORDED["own"]["policy"])

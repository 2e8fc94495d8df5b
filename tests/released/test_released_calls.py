import csv
import inspect
import json
import re
from pathlib import Path

import pytest

import mecdash
from mecdash.cli import main

RECORDED = json.loads(Path(__file__).with_name("9830318.json").read_text(encoding="utf-8"))
# Sentences may be reworded, and times and counts of solves may change.
ANY_VALUE = {"seconds", "solves", "verdict", "read", "assumed", "left_out", "warnings", "written"}
SOLVERS = "auto exact knapsack sampled-milp submodular cccp cccp-admm mec greedy-cache greedy greedy-full"


def assert_holds(now, then):
    """Everything in `then` is in `now`, which may have more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            if key in ANY_VALUE:
                assert type(now[key]) is type(value), key
            else:
                assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (
            pytest.approx(then, rel=1e-6, abs=1e-6 * (then < 1e-6)) if type(then) is float else then
        )


def printed(line, capsys):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("line", RECORDED["commands"])
def test_a_command_gives_the_same_json(line, saved, capsys):
    assert_holds(printed(line, capsys), RECORDED["commands"][line])
    assert all(Path(name).exists() for name in re.findall(r"(?:-o|--table) (\S+)", line))


@pytest.mark.parametrize("command", RECORDED["flags"])
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", capsys.readouterr().out)) >= set(
        RECORDED["flags"][command]
    )


@pytest.mark.parametrize("line", RECORDED["sweeps"])
def test_a_sweep_gives_the_same_rows_and_keeps_the_finished_ones(line, saved, capsys):
    def rows(lines):
        return [
            {key: float(cell) if re.fullmatch(r"[\d.e+-]+", cell) else cell for key, cell in row.items()}
            for row in csv.DictReader(lines)
        ]

    half_done = Path("sweep.csv").read_text().splitlines()
    printed(line, capsys)
    whole = Path("sweep.csv").read_text().splitlines()
    assert whole[0] == RECORDED["sweeps"][line][0]
    assert_holds(rows(whole), rows(RECORDED["sweeps"][line]))
    assert "--overwrite" in line or whole[: len(half_done)] == half_done


@pytest.mark.parametrize("name", RECORDED["calls"])
def test_a_call_keeps_its_arguments_their_order_and_their_defaults(name):
    now = dict(inspect.signature(getattr(mecdash, name)).parameters)
    order = list(now)
    for position, (argument, kind, default) in enumerate(RECORDED["calls"][name]):
        kept = now.pop(argument)
        assert kind == "KEYWORD_ONLY" or (order[position], kept.kind.name) == (argument, kind)
        assert default in ("required", repr(kept.default))
    assert all(new.default is not new.empty or new.kind is new.VAR_KEYWORD for new in now.values())


def test_the_python_calls_give_the_commands_figures(saved):
    def recorded(start):
        return next(found for line, found in RECORDED["commands"].items() if line.startswith(start))

    scenario, policy = mecdash.load("scenario.json"), json.loads(Path("policy.json").read_bytes())
    result = mecdash.solve(scenario, "exact", 60, 1, policy["routes"], on_progress=id, cancelled=bool)
    setting = mecdash.Setting(225e6, 110e9, 1700, 3, 4, 50)
    reading = {"columns": {}, "encoding": None, "decimal": None, "day_first": None, "sheet": None}
    traffic = mecdash.replay(scenario, result.routes, "log.csv", slot_s=1, **reading)
    assert_holds(result.to_json(), recorded("solve scenario.json --solver exact"))
    assert_holds(mecdash.evaluate(scenario, result.routes).to_json(), recorded("evaluate"))
    assert_holds(mecdash.symmetric(setting), recorded("symmetric"))
    assert_holds(traffic, recorded("replay") | {"carriers": traffic["carriers"]})
    assert_holds(
        mecdash.replay(scenario, result.routes, slots=500, seed=3),
        recorded("replay scenario.json policy.json --slots"),
    )
    for value in (scenario, setting, result):
        assert all(hasattr(value, name) for name in RECORDED["members"][type(value).__name__])
    halved = mecdash.adjusted(scenario, setting.with_values({"cache": 2e6 / 3, "devices": 3, "tasks": 2}))
    assert (halved.cache_bits.tolist(), halved.tasks) == (pytest.approx([1e6, 6e5, 4e5], rel=1e-5), 2)
    assert issubclass(mecdash.InputError, ValueError)


@pytest.mark.parametrize("solver", SOLVERS.split())
def test_a_solver_keeps_its_name_and_options(solver):
    cccp = {"samples": 50, "rho": 0.1, "rho_growth": 2, "delta": 0.01}
    options = {"sampled-milp": {"samples": 50}, "cccp": cccp, "cccp-admm": cccp | {"gamma": 2}}
    scenario = mecdash.Setting(20e6, 1e11, 900, 0.9, 1, 5).unequal_scenario()
    result = mecdash.solve(scenario, solver=solver, **options.get(solver, {}))
    assert result.solver == solver and mecdash.evaluate(scenario, result.routes).feasible


def test_a_saved_scenario_opens_whole(saved):
    mecdash.save(mecdash.load("scenario.json"), "again.json")
    then, now = (json.loads(Path(name).read_bytes()) for name in ("scenario.json", "again.json"))
    assert {key: now[key] for key in then} == then

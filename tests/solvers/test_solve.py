"""What `solve` and `Run` promise for every method."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.core import event

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.errors import InputError
from mecdash.solvers import auto
from mecdash.solvers.run import Run
from tests.oracles import enumerated_hz, random_scenario

SMALL = fresh_scenarios.mixed(0, 3, 4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "best"}, "no solver 'best'; choose from auto"),
        *(({"time_limit": limit}, "time limit") for limit in (0, -1, float("nan"), "2s")),
        *(({"seed": seed}, "seed") for seed in (-1, 1.5, 2**63)),
        ({"samples": 10}, "auto has no option 'samples'"),
        ({"solver": "mec", "iterations": 1}, "mec has no option 'iterations'"),
        ({"timelimit": 1}, "did you mean time_limit"),
        ({"solver": "cccp", "sample": 1}, "did you mean samples"),
        ({"solver": 3}, "a name, a function or"),
        ({"start": [[1, 2]]}, "3 rows"),
        ({"start": np.zeros((3, 4))}, "not 1, 2, 3 or 4"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        mecdash.solve(SMALL, **arguments)


def test_stop_reasons():
    assert mecdash.solve(SMALL, time_limit=float("inf")).stop_reason == "finished"
    assert mecdash.solve(SMALL, time_limit=1e-9).stop_reason == "time limit"
    assert mecdash.solve(SMALL, cancelled=lambda: True).stop_reason == "cancelled"


def test_progress_shows_feasible_policies_that_only_improve(monkeypatch):
    monkeypatch.setattr("mecdash.solvers.run._PROGRESS_INTERVAL_S", 0)
    scenario, seen = fresh_scenarios.mixed(0, 6, 20), []
    final = mecdash.solve(scenario, iterations=4, on_progress=seen.append)
    costs, bounds = [r.bandwidth_hz for r in seen], [r.lower_bound_hz or 0 for r in seen]
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert costs[0] > costs[-1] == final.bandwidth_hz
    assert bounds[0] < bounds[-1] == final.lower_bound_hz
    for result in seen:
        assert result.stop_reason == "running"
        assert mecdash.evaluate(scenario, result.routes).feasible


def test_a_run_keeps_only_feasible_improvements():
    run, edge_only = Run(SMALL, "test"), np.full((3, 4), 4)
    assert run.offer(edge_only)
    assert not run.offer(edge_only)
    assert not run.offer(np.ones((3, 4), dtype=int))
    assert run.finish().bandwidth_hz == pytest.approx(enumerated_hz(SMALL, edge_only))


@pytest.mark.parametrize(
    ("share", "gap", "status"),
    [
        (0.9, 0.1, "feasible"),
        (1 - 1e-5, 1e-5, "feasible"),
        (1 + 1e-10, 0, "optimal"),
    ],
)
def test_only_a_sound_and_tight_bound_makes_a_result_optimal(share, gap, status):
    run = Run(SMALL, "test")
    run.offer(np.full((3, 4), 4))
    run.prove(share * run.bandwidth_hz)
    run.prove(0.0)
    result = run.finish()
    assert (result.gap, result.status) == (pytest.approx(gap), status)


@pytest.mark.parametrize("excess", [1e-7, 0.01])
def test_an_invalid_bound_is_told_to_the_user_and_fails_any_test_that_meets_it(excess):
    def finish():
        run = Run(SMALL, "test")
        run.offer(np.full((3, 4), 4))
        run.prove((1 + excess) * run.bandwidth_hz)
        return run.finish()

    with pytest.raises(RuntimeWarning, match="mecdash fault"):
        finish()
    with pytest.warns(RuntimeWarning):
        result = finish()
    assert (result.gap, result.status) == (None, "feasible")
    assert "nothing is proved" in result.to_json()["warnings"][0]


def test_a_result_is_strict_json():
    result = mecdash.solve(SMALL)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["routes"] == result.routes.tolist()


def test_numba_loads_late_and_a_second_process_does_not_compile():
    mecdash.solve(SMALL)
    program = (
        "import sys, mecdash; assert 'numba' not in sys.modules;"
        "from mecdash.solvers import auto; auto.warm_up(); assert 'numba' in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_symmetric_scenario_needs_no_numba():
    program = (
        "import sys, mecdash; from mecdash.model.setting import Setting;"
        "result = mecdash.solve(Setting(2e8, 1e11, 1e3, 3, 4, 50).symmetric_scenario());"
        "assert result.status == 'optimal' and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_nothing_compiles_after_the_warm_up():
    auto.warm_up()
    rng = np.random.default_rng(0)
    with event.install_recorder("numba:compile") as compiled:
        for devices, tasks in itertools.product((1, 2, 15), (1, 2, 15)):
            scenario = random_scenario(rng, devices, tasks)
            mecdash.solve(scenario, iterations=5, start=np.ones((tasks, devices), dtype=int).T)
            mecdash.solve(scenario.replace(energy_j=0), iterations=5)
    assert not compiled.buffer


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME names the user's cache only on Linux")
@pytest.mark.parametrize("user_cache_is_writable", [True, False])
def test_kernels_run_from_a_read_only_folder(tmp_path, user_cache_is_writable):
    # A file in a folder's place stops root too, which permissions would not.
    for blocked in ["__pycache__"] + ["cache"] * (not user_cache_is_writable):
        (tmp_path / blocked).touch()
    (tmp_path / "program.py").write_text(
        "from mecdash.solvers.compiled import announcing_compilation, kernel\n"
        "@kernel\n"
        "def doubled(x): return 2 * x\n"
        "with announcing_compilation(): assert doubled(4) == 8\n"
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}
    environment["PYTHONPATH"] = str(Path(mecdash.__file__).parents[1])
    command = [sys.executable, tmp_path / "program.py"]
    first, second = (subprocess.run(command, env=environment, capture_output=True, check=True) for _ in "12")
    assert b"compiling" in first.stderr
    assert (b"later runs reuse" in first.stderr) == user_cache_is_writable
    assert (b"compiling" not in second.stderr) == user_cache_is_writable


def test_news_held_back_by_the_progress_interval_is_reported_later(monkeypatch):
    seen = []
    run = Run(SMALL, "test", on_progress=seen.append)
    monkeypatch.setattr("mecdash.solvers.run._PROGRESS_INTERVAL_S", 1e6)
    run.offer(np.full((3, 4), 4))
    run.prove(5.0)
    monkeypatch.setattr("mecdash.solvers.run._PROGRESS_INTERVAL_S", 0)
    run.should_stop()
    run.should_stop()
    assert [result.lower_bound_hz for result in seen] == [None, 5.0]


@pytest.mark.parametrize(
    ("too_slow", "baseline"), [(["_GREEDY"], "greedy-cache"), (["_GREEDY", "_CACHING"], "mec")]
)
@pytest.mark.parametrize("devices", [1, 3])
def test_a_start_that_would_overrun_the_limit_gives_way_to_a_cheaper(
    monkeypatch, too_slow, baseline, devices
):
    for step in too_slow:
        monkeypatch.setattr(f"mecdash.solvers.starts.{step}_S_PER_PAIR", 100.0)
    scenario = fresh_scenarios.mixed(0, devices, 20)
    result = mecdash.solve(scenario, time_limit=60)
    assert (result.stop_reason, result.lower_bound_hz) == ("time limit", 0)
    assert result.bandwidth_hz == mecdash.solve(scenario, baseline).bandwidth_hz

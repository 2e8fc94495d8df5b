"""What `solve` and `Run` promise for every method."""

import json
import subprocess
import sys

import numpy as np
import pytest

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.errors import InputError
from mecdash.solvers.run import Run
from tests.oracles import enumerated_hz

SMALL = fresh_scenarios.mixed(0, 3, 4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "best"}, "no solver 'best'; choose from auto"),
        *(({"time_limit": limit}, "time limit") for limit in (0, -1, float("nan"), "2s")),
        *(({"seed": seed}, "seed") for seed in (-1, 1.5, 2**63)),
        ({"samples": 10}, r"no option samples \(its options: iterations\)"),
        ({"solver": "mec", "iterations": 1}, "its options: none"),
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
        (1 + 1e-9, 0, "optimal"),
        (1.01, None, "feasible"),
    ],
)
def test_only_a_sound_and_tight_bound_makes_a_result_optimal(share, gap, status):
    run = Run(SMALL, "test")
    run.offer(np.full((3, 4), 4))
    run.prove(share * run.bandwidth_hz)
    run.prove(0.0)
    result = run.finish()
    assert (result.gap, result.status) == (pytest.approx(gap), status)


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

"""The search without kernels against brute force, and the first `mecdash solve` on a machine."""

import itertools
import json
import os
import subprocess
import sys
import types

import numpy as np
import pytest

import mecdash
from benchmarks import fresh_scenarios
from benchmarks.waiting import compilers_for, end_compilers_for
from mecdash.solvers.compiled import NotCompiled
from mecdash.solvers.interim import handover, search
from mecdash.solvers.interim.search import NOTE, search_without_kernels
from mecdash.solvers.run import Run
from tests.near_ties import near_tie
from tests.oracles import brute_force_hz, random_scenario
from tests.reference import shared_case

SMALL = fresh_scenarios.mixed(0, 3, 8)


def searched(scenario, polls):
    count = itertools.count()
    search_without_kernels(run := Run(scenario, "auto", cancelled=lambda: next(count) >= polls))
    return run.finish()


@pytest.mark.filterwarnings("error")
def test_the_bound_and_the_answer_enclose_the_optimum():
    rng, shares = np.random.default_rng(0), []
    for scenario in [
        *(random_scenario(rng, *rng.integers(1, 4, 2)) for _ in range(80)),
        *map(near_tie, range(20)),
    ]:
        best_hz, result = brute_force_hz(scenario), searched(scenario, polls=16)
        assert result.lower_bound_hz <= best_hz * (1 + 1e-12)
        assert best_hz <= result.bandwidth_hz * (1 + 1e-12)
        if best_hz:
            shares.append((result.lower_bound_hz / best_hz, result.bandwidth_hz / best_hz))
    assert np.median(shares, axis=0) == pytest.approx((1, 1), abs=0.3)


@pytest.mark.parametrize("name", ["fig3-200ghz", "fig3-400ghz", "mixed-4b"])
def test_a_few_sweeps_come_within_two_per_cent(name):
    scenario, expected = shared_case(name)
    assert searched(scenario, polls=60).bandwidth_hz <= 1.02 * expected["best_hz"]


def test_it_imports_no_numba_ends_by_itself_and_marks_every_result():
    program = (
        "import sys; from mecdash import Run, Setting; from mecdash.solvers.interim import search;"
        "seen = []; scenario = Setting(6e7, 2e11, 2000, 3, 2, 5).unequal_scenario();"
        "search.search_without_kernels(run := Run(scenario, 'auto', on_progress=seen.append));"
        "assert seen and all(search.NOTE in result.warnings for result in [*seen, run.finish()]);"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_auto_takes_over_when_the_compiler_ends_and_is_awaited_without_a_limit(monkeypatch):
    polls = itertools.count()
    compiler = types.SimpleNamespace(has_ended=lambda: next(polls) > 30)
    missing = iter([NotCompiled(None), None])
    monkeypatch.setattr(handover, "_missing_kernel", lambda: next(missing))
    monkeypatch.setattr(handover, "_compiler_for", lambda _: compiler)
    monkeypatch.setattr(search, "_PATIENCE", 1)
    monkeypatch.setattr(handover, "_POLL_S", 0)
    unlimited = handover.solve_without_waiting(SMALL, "auto", None, 0, None, iterations=2)
    assert next(polls) == 0
    assert unlimited.bandwidth_hz == mecdash.solve(SMALL, iterations=2).bandwidth_hz
    result = handover.solve_without_waiting(SMALL, "auto", 600, 0, None, iterations=8)
    assert next(polls) > 30 and not result.warnings
    assert result.gap < searched(SMALL, polls=30).gap


@pytest.mark.parametrize("cache", ["none", "unwritable", "full", "fills up"])
def test_with_no_use_of_the_cache_only_an_ample_limit_waits_for_compiling(monkeypatch, tmp_path, cache):
    folder = {"none": None, "unwritable": "/dev/null/cache"}.get(cache, str(tmp_path))
    monkeypatch.setattr(handover, "_missing_kernel", lambda: NotCompiled(folder))
    monkeypatch.setattr(search, "_PATIENCE", 1)
    if cache == "full":
        monkeypatch.setattr("shutil.disk_usage", lambda _: types.SimpleNamespace(free=0))
    if cache == "fills up":
        monkeypatch.setattr(handover, "Compiler", lambda _: types.SimpleNamespace(has_ended=lambda: True))
    hurried = handover.solve_without_waiting(SMALL, "auto", 60, 0, None)
    assert hurried.warnings == (handover.NO_CACHE_NOTE,) and not list(tmp_path.iterdir())
    patient = handover.solve_without_waiting(SMALL, "auto", 600, 0, None, iterations=8)
    assert not patient.warnings and patient.gap < hurried.gap


@pytest.mark.slow
def test_first_solves_answer_at_once_and_leave_one_compiler_that_holds_no_pipe(tmp_path):
    mecdash.save(SMALL, tmp_path / "small.json")
    command = [
        sys.executable,
        "-m",
        "mecdash",
        "solve",
        tmp_path / "small.json",
        "--time-limit",
        "0.2",
        "--json",
    ]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    try:
        for _ in range(2):
            done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
            answer = json.loads(done.stdout)
            assert answer["warnings"] == [NOTE] and NOTE in done.stderr
            assert mecdash.evaluate(SMALL, answer["routes"]).bandwidth_hz == answer["bandwidth_hz"]
            assert len(compilers_for(tmp_path)) == 1
    finally:
        end_compilers_for(tmp_path)

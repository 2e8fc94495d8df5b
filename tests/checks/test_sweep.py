import csv
import dataclasses
import os
import signal

import numpy as np
import pytest

from mecdash import InputError, solve
from mecdash.checks.sweep.axis import Axis
from mecdash.checks.sweep.checkpoint import finished_rows, sweep_to_file
from mecdash.checks.sweep.grid import Sweep
from mecdash.checks.venue import Venue, open_venue
from mecdash.jobs.batch import in_process, on_processes
from mecdash.jobs.cluster import on_dask
from mecdash.model.setting import PARAMETERS
from tests.tables import CLEAN


def sweep_of(scenario, *axes, solvers=("auto",)):
    return Sweep(Venue(scenario), list(map(Axis.parse, axes)), {name: name for name in solvers})


SWEEP = sweep_of(CLEAN, "cache=0:3Mbit:4", "cpu=0.5x:2x:3:log", solvers=["greedy-full", "greedy-cache"])


def untimed(rows, sweep=SWEEP):
    return [row | {"seconds": None} for row in sweep.in_order(list(rows))]


@dataclasses.dataclass
class KilledMidway:
    """Wraps an executor so that the first worker to take the middle job is killed in it."""

    executor: object
    marker: object

    def __call__(self, function, jobs):
        return self.executor(_DiesOnce(function, jobs[len(jobs) // 2], self.marker), jobs)


@dataclasses.dataclass
class _DiesOnce:
    function: object
    fatal_job: object
    marker: object

    def __call__(self, job):
        if job == self.fatal_job and not self.marker.exists():
            self.marker.touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return self.function(job)


@pytest.fixture(scope="module")
def pool_rows():
    return untimed(SWEEP.run(on_processes(2)))


def test_each_row_is_a_plain_solve_of_its_point(pool_rows):
    assert [(row["cache"], row["cpu_factor"], row["solver"]) for row in pool_rows] == [
        (cache, cpu, solver)
        for cache in (0, 1e6, 2e6, 3e6)
        for cpu in (0.5, 1, 2)
        for solver in SWEEP.solvers
    ]
    for row in pool_rows:
        scenario = CLEAN.replace(cache_bits=row["cache"], cpu_hz=row["cpu_factor"] * CLEAN.cpu_hz)
        assert row["bandwidth_hz"] == solve(scenario, row["solver"]).bandwidth_hz


def test_the_pool_survives_a_killed_worker(pool_rows, tmp_path):
    assert untimed(SWEEP.run(KilledMidway(on_processes(2), tmp_path / "killed"))) == pool_rows
    assert (tmp_path / "killed").exists()


def test_a_job_that_kills_every_worker_ends_in_a_message():
    with pytest.raises(InputError, match="keep dying"):
        list(on_processes(2)(os._exit, [1]))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_pools_rows_also_when_a_worker_is_killed(pool_rows, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        executor = on_dask(cluster.scheduler_address, pytest.fail)
        assert untimed(SWEEP.run(executor)) == pool_rows
        assert untimed(SWEEP.run(KilledMidway(executor, tmp_path / "killed"))) == pool_rows

        def hoard(simulation):
            for requests in simulation.slots():
                for device, task in requests:
                    simulation.serve(device, 1 if simulation.allows(device, 1) else 4)
                    if simulation.fits(device, task, "output"):
                        simulation.keep(device, task, "output")

        venue, policies = open_venue("mode=unequal&devices=2&tastes=1"), {"lru": "lru", "hoard": hoard}
        drawn = Sweep(venue, [Axis.parse("zipf=1")], {"greedy": "greedy"}, policies, draws=2)
        assert untimed(drawn.run(executor), drawn) == untimed(drawn.run(in_process), drawn)
    assert (tmp_path / "killed").exists()


@pytest.mark.parametrize("torn", [b"", b"2000000.0,0.5,greedy-fu", b"\0\0\0"])
def test_an_interrupted_sweep_resumes_and_keeps_every_finished_row(torn, pool_rows, tmp_path):
    path, solved = tmp_path / "rows.csv", []

    def interrupt_at_the_tenth(rows):
        solved.append(None)
        if len(solved) == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep_to_file(SWEEP, in_process, path, {}, interrupt_at_the_tenth)
    before = path.read_bytes()
    path.write_bytes(before + torn)
    rows = sweep_to_file(SWEEP, in_process, path, finished_rows(SWEEP, path), interrupt_at_the_tenth)
    assert len(solved) == 24
    assert untimed(rows) == untimed(finished_rows(SWEEP, path).values()) == pool_rows
    old, new = (list(csv.DictReader(data.decode().splitlines())) for data in (before, path.read_bytes()))
    assert [row["seconds"] for row in old] == [row["seconds"] for row in new[:10]]


def test_the_file_of_another_sweep_is_not_resumed(tmp_path):
    sweep_to_file(SWEEP, in_process, path := tmp_path / "rows.csv", {}, len)
    for change in ({"seed": 1}, {"venue": Venue(CLEAN.replace(mu=2e-28))}, {"axes": SWEEP.axes[:1]}):
        with pytest.raises(InputError, match="--overwrite"):
            finished_rows(dataclasses.replace(SWEEP, **change), path)


def test_a_solver_that_fits_only_some_points_skips_the_others():
    sweep = sweep_of(CLEAN.replace(output_bits=1e5), "alpha=0.5:2:2", solvers=["submodular"])
    assert [row["status"] == "skipped" for row in sweep.run(in_process)] == [False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cache", "must look like"),
        ("colour=1:2:3", "cannot be varied"),
        ("cache=1x:2Mbit:3", "both ends"),
        ("cache=0:1:3:log", "more than zero"),
        ("cache=0:1:2.5", "whole number"),
        ("cache=0:1:1e12", "limit of 100,000 solves"),
        ("tasks=1:3:3", "between 1 and the scenario's 2"),
        ("cpu=0x:1x:3", "more than zero"),
    ],
)
def test_a_mistake_shows_before_the_first_solve(text, message):
    with pytest.raises(InputError, match=message):
        sweep_of(CLEAN, text)


def test_varying_sizes_and_counts():
    def varied(scenario, name, value, factor=False):
        return PARAMETERS[name].varied(scenario, value, factor=factor)

    assert varied(CLEAN, "alpha", 3).output_bits.tolist() == [2.4e6, 1.2e6]
    assert varied(CLEAN, "input", 1e6).output_bits.tolist() == [2.5e6, 4e6]
    busiest = varied(varied(CLEAN, "devices", 1), "tasks", 0.5, factor=True)
    assert (busiest.device_names, busiest.task_names) == (("Zoë",), ("café",))
    assert np.array_equal([busiest.cpu_hz, busiest.input_bits], [[1.8e9], [8e5]])

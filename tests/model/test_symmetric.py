import itertools
import json

import numpy as np
import pytest
from scipy.optimize import linprog

from mecdash import Setting, evaluate
from mecdash.model.symmetric import Region, closed_form, symmetric
from tests.oracles import brute_force_hz
from tests.reference import shared_json


def random_setting(rng, most_devices=50, most_tasks=40):
    tasks, alpha, cpu_hz = rng.integers(1, most_tasks + 1), rng.uniform(0.5, 4), 10 ** rng.uniform(9.6, 11)
    return Setting(
        cache_bits=rng.uniform(0, 1) ** 2 * tasks * alpha * 15e6,
        cpu_hz=cpu_hz,
        energy_j=rng.uniform(0, 1.2) * 1.5e-19 * cpu_hz**2,
        alpha=alpha,
        devices=rng.integers(1, most_devices + 1),
        tasks=tasks,
    )


@pytest.mark.parametrize(("name", "clock"), [("symmetric", "fixed"), ("clock", "scaled")])
def test_matches_reference_settings(name, clock):
    renamed = {
        "cache": "cache_bits",
        "cpu": "cpu_hz",
        "energy": "energy_j",
        "cycles": "cycles_per_bit",
        "deadline": "deadline_s",
    }
    for case in shared_json(f"cases/{name}.json"):
        given = {renamed.get(key, key): value for key, value in case["given"].items()}
        found = symmetric(Setting(**given, clock=clock))
        assert {key: found[key] for key in case["expected"]} == pytest.approx(
            case["expected"], rel=1e-9, abs=1e-11
        )


def test_equals_the_linear_program_in_every_region():
    rng, regions = np.random.default_rng(0), set()
    for _ in range(300):
        s = random_setting(rng)
        spare_s = 0.02 - 15e7 / s.cpu_hz
        lp = linprog(
            [0, 0, 0.02 / (s.alpha * spare_s), 1],
            A_ub=[[s.alpha, 1, 0, 0], [0, 1, 1, 0]],
            b_ub=[s.cache_bits / 15e6 / s.tasks, s.energy_j / (1.5e-19 * s.cpu_hz**2)],
            A_eq=[[1, 1, 1, 1]],
            b_eq=[1],
            bounds=[(0, 1), (0, spare_s >= 0), (0, spare_s > 0), (0, 1)],
        )
        assert closed_form(s).ratio == pytest.approx(lp.fun, abs=1e-9)
        regions.add(int(closed_form(s).region))
    assert regions == {region for region in Region if not region.key.endswith("clock")}


@pytest.mark.parametrize("seed", range(60))
def test_whole_task_split_is_feasible_and_equals_brute_force(seed):
    setting = random_setting(np.random.default_rng(seed), most_devices=2, most_tasks=5)
    found, scenario = symmetric(setting), setting.symmetric_scenario()
    result = evaluate(scenario, [np.repeat([1, 2, 3, 4], found["whole_task_split"])] * setting.devices)
    assert result.feasible
    assert result.mec_hz == pytest.approx(found["mec_hz"])
    assert result.bandwidth_hz == pytest.approx(found["whole_task_ratio"] * found["mec_hz"])
    assert result.bandwidth_hz == pytest.approx(brute_force_hz(scenario))
    assert result.bandwidth_hz == pytest.approx(found["multicast_ratio"] * result.unicast_hz)


@pytest.mark.filterwarnings("error")
def test_edges_give_no_negative_count_and_no_nan():
    edges = (
        [0, 15e6, 1e15],
        [1, 7.5e9, 1e12],
        [0, 1e-9, 1e12],
        [1e-3, 1, 2],
        [1, 2000],
        [1, 50],
        [15e6],
        [0, 10],
    )
    for *values, clock, mu in itertools.product(*edges, ["fixed", "scaled"], [0, 1e-27]):
        found = symmetric(Setting(*values, clock=clock, mu=mu))
        json.dumps(found, allow_nan=False)
        for split in (found["split"], found["whole_task_split"]):
            assert min(split) >= 0
            assert sum(split) == pytest.approx(values[5])
        assert 0 <= found["ratio"] <= found["whole_task_ratio"] + 1e-9 <= 1 + 2e-9
        assert 0 < found["multicast_ratio"] <= 1


def test_varying_parameters_equals_one_setting_at_a_time():
    setting = random_setting(np.random.default_rng(1))
    caches, counts = np.geomspace(1e6, 1e9, 5), np.array([1, 7, 90])
    grid = closed_form(setting, {"cache": caches[:, None], "tasks": counts})
    for (row, column), ratio in np.ndenumerate(grid.ratio):
        assert (
            ratio == closed_form(setting.with_values({"cache": caches[row], "tasks": counts[column]})).ratio
        )


def test_an_output_as_large_as_its_input_counts_as_small():
    assert symmetric(Setting(15e6, 50e9, 200, alpha=1, devices=2, tasks=4))["region"] == "small-output"


def test_whole_tasks_fill_a_cache_that_is_short_only_by_rounding():
    setting = Setting(90e6 * (1 - 1e-10), 50e9, 0, alpha=3, devices=2, tasks=4)
    assert symmetric(setting)["whole_task_split"] == [2, 0, 0, 2]

import itertools

import numpy as np
import pytest

import mecdash
from mecdash.explore.lessons.levels import LEVELS, planner_level
from mecdash.model.plan import ROUTES, overruns


def every_feasible_plan(scenario):
    rows = np.array(list(itertools.product(ROUTES, repeat=scenario.tasks)))
    fits = np.array([~overruns(scenario, np.tile(row, (scenario.devices, 1))).any(axis=0) for row in rows])
    options = [rows[fits[:, device]] for device in range(scenario.devices)]
    return np.array(list(itertools.product(*options)))


@pytest.mark.parametrize(("name", "greedy_loses"), [("cache", False), ("energy", False), ("multicast", True)])
def test_the_optimum_is_the_one_best_plan_and_greedy_loses_only_the_last_level(name, greedy_loses):
    scenario, level = LEVELS[name], planner_level(LEVELS[name])
    plans = every_feasible_plan(scenario)
    cases = np.ravel_multi_index(tuple(plans.transpose(1, 0, 2) - 1), (4, 4, 4))
    totals_hz = np.array(level["costs_hz"])[np.arange(scenario.tasks), cases].sum(axis=1)
    best, greedy = (mecdash.evaluate(scenario, level[plan]) for plan in ("best", "greedy"))
    assert plans[totals_hz < 1.001 * best.bandwidth_hz].tolist() == [level["best"]]
    assert greedy.feasible
    if greedy_loses:
        assert greedy.unicast_hz < best.unicast_hz and greedy.bandwidth_hz > 1.1 * best.bandwidth_hz
        assert mecdash.solve(scenario, "greedy-full").bandwidth_hz > 1.1 * best.bandwidth_hz
    else:
        assert level["greedy"] == level["best"]

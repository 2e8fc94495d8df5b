import json

import numpy as np
import pytest

from mecdash import InputError, Scenario, evaluate
from mecdash.checks.check import Inputs
from mecdash.checks.holdout import Hedge, run
from mecdash.solvers.planner import Planner
from tests.oracles import random_scenario
from tests.reference import shared_path
from tests.tables import CLEAN, checked, imported, log_of

# Each device has room for one output. Sending one takes 1 Hz.
ONE_PLACE = Scenario(
    deadline_s=1,
    mu=1,
    input_bits=2,
    output_bits=1,
    cycles_per_bit=1,
    cache_bits=1,
    energy_j=0,
    cpu_hz=1,
    spectral_efficiency=1,
    popularity=np.zeros((3, 2)),
)


def test_a_plan_sees_only_the_first_part_and_blending_corrects_a_fluke():
    # At first d1 happens to prefer t2, in 3 slots of 5. Later it asks for t1 like everyone else.
    asked = [[n, f"d{k}", "t2" if k == 1 and n < 3 else "t1"] for n in range(10) for k in (1, 2, 3)]
    study = checked("holdout", ONE_PLACE, log_of(asked), blend=0.5, energy_margin=0, solver="exact")
    plain, hedged = study.plain.to_json(), study.hedged.to_json()
    assert study.plain.routes[0].tolist() == [4, 1]
    assert (plain["planned_hz"], plain["unseen_hz"]) == pytest.approx((0.4, 1))
    assert hedged["unseen_hz"] == 0
    assert "too short" in study.warnings[0]


def test_the_hedge_blends_with_the_pooled_popularity_and_holds_energy_back():
    hedged = Hedge(blend=0.5, energy_margin=0.2).applied(CLEAN)
    assert hedged.popularity.tolist() == [[0.3125, 0.25], [0.4375, 0.25]]
    assert hedged.energy_j == pytest.approx([0.0012, 0.0016])


def test_overruns_count_against_the_real_budget():
    # Computing once takes 1 J, and requests double from one half to the next.
    scenario = ONE_PLACE.replace(deadline_s=10, input_bits=1, output_bits=9, cache_bits=0, energy_j=0.6)
    log = log_of([n, "d1", "t1"] for n in (0, 2, 4, 5, 6, 7))
    study = checked("holdout", scenario, log, blend=0, energy_margin=0.25, solver="exact")
    assert [trial.to_json()["devices_over_energy"] for trial in (study.plain, study.hedged)] == [1, 0]
    study = checked("holdout", scenario.replace(energy_j=1), log, blend=0, energy_margin=0.25, solver="exact")
    assert study.hedged.unseen.energy_used_j[0] == 1
    assert not study.hedged.unseen.over_energy.any()


def test_the_hedged_policy_is_feasible_and_scored_on_the_scenario_itself():
    # Computing takes 1 J. d1 asks in every slot and has 0.8 J, but blended it seems to ask in only 0.75.
    scenario = ONE_PLACE.replace(deadline_s=10, input_bits=1, output_bits=9, cache_bits=1, energy_j=0.8)
    scenario = scenario.replace(popularity=[[1, 0], [0.5, 0], [0, 0]])
    log = log_of([[n, "d1", "t1"] for n in range(4)] + [[n, "d2", "t1"] for n in (0, 2)])
    study = run(Inputs(scenario, log, planner=Planner("exact"), wants_file=True), 0.5, 0.5, 0)
    saved = json.loads(study.hedged_plan)
    found = evaluate(scenario, saved["routes"])
    assert found.feasible and saved["routes"][0][0] == study.hedged.routes[0, 0] == 4
    assert saved["bandwidth_hz"] == saved["mec_hz"] == found.bandwidth_hz == pytest.approx(0.9)
    assert (saved["status"], saved["lower_bound_hz"]) == ("feasible", None)


def test_the_margin_holds_under_the_blend_and_without_it():
    rng, hedge, planner = np.random.default_rng(0), Hedge(0.8, 0.2), Planner("greedy-full")
    for scenario in (random_scenario(rng, 4, 6) for _ in range(60)):
        routes, blended = hedge.plan(scenario, planner).routes, hedge.applied(scenario)
        assert evaluate(blended, routes).feasible
        assert evaluate(scenario.replace(energy_j=0.8 * scenario.energy_j), routes).feasible
    assert planner.solves > 60


def test_a_log_of_one_slot_cannot_be_split():
    with pytest.raises(InputError, match="both parts need requests"):
        checked("holdout", CLEAN, log_of([[0, "Zoë", "café"]]), solver="greedy")


@pytest.mark.slow
def test_on_a_real_log_the_plan_does_worse_unseen_and_blending_wins_some_back():
    found = imported(
        *(shared_path(f"data/vr/{name}.csv").read_bytes() for name in ("video04", "devices")), None
    )
    study = checked("holdout", found.scenario, found.log, energy_margin=0).to_json()
    assert study["plain"]["planned_ratio"] == pytest.approx(0.370, abs=0.01)
    assert study["plain"]["unseen_ratio"] == pytest.approx(0.515, abs=0.03)
    assert study["hedged"]["unseen_ratio"] == pytest.approx(0.442, abs=0.03)

import dataclasses
import itertools
import math

import numpy as np
import pytest

import mecdash
from mecdash.model.cell import CARRIERS, Cell
from mecdash.model.channels import CQI_TABLES, cqi_efficiency, measured_efficiency, with_gain
from mecdash.model.slots import Requests, draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.traffic.bound import clairvoyant_bound_hz
from mecdash.traffic.cell.admission import late_requests
from mecdash.traffic.cell.capacity import USUAL_POLICIES, Question, find_capacities
from mecdash.traffic.cell.crowds import Effort
from mecdash.traffic.cell.trials import Trials
from mecdash.traffic.policies import serve, simulate_policy
from mecdash.traffic.simulator import Trace, Training
from tests.oracles import random_scenario
from tests.traffic.audit import best_lawful_hz, faults, late_rows
from tests.traffic.one_device import DEVICE, asking
from tests.traffic.test_policies import ROOM, rows

QUICK = Effort(600, 60)


def alike(devices, efficiency=1, **changes):
    """Like `DEVICE`: an output takes 4 Hz, and an input 2 Hz and 1 J."""
    popularity = changes.pop("popularity", [0.25] * 4)
    return DEVICE.replace(
        **{"cache_bits": 0, "energy_j": 0} | changes,
        popularity=[popularity] * devices,
        device_names=None,
        cpu_hz=2,
        spectral_efficiency=efficiency,
    )


def late(tasks, efficiency, usable_hz, first_slot=0, routes=None, **cell):
    count = len(tasks)
    requests = Requests(1, np.zeros(count, int), np.arange(count), np.array(tasks), first_slot=first_slot)
    trace = Trace(alike(count, efficiency), requests, np.int8(routes or [4] * count))
    return np.flatnonzero(late_requests(trace, Cell(usable_hz, **{"layers": 1} | cell))).tolist()


def question(scenario, cell, effort=QUICK, **more):
    return Question(Training(scenario, draw_requests(scenario, 0), Planner(), cell), effort=effort, **more)


def test_the_named_carriers_have_the_room_that_their_tables_give():
    assert [round(each.usable_hz / 1e6, 1) for each in CARRIERS.values()] == [15.3, 22.8, 58.6, 216.1]


def test_channels_follow_the_cqi_tables_the_measured_shares_and_the_snr():
    assert cqi_efficiency([0, 1, 7, 15]).tolist() == [0.1523, 0.1523, 1.4766, 5.5547]
    drawn = measured_efficiency(2000, 5)
    assert np.mean(drawn == CQI_TABLES[1][13]) == pytest.approx(0.201, abs=0.002)
    assert (measured_efficiency(9, 5) == drawn[:9]).all()
    assert with_gain(np.array([1.0]), 10) == pytest.approx(math.log2(11))


def test_the_cheapest_downloads_are_admitted_and_a_late_one_blocks_no_other():
    # The downloads cost 4, 8, 2 and 5 Hz. The last adds only 1 Hz to task 0's multicast.
    assert late([0, 1, 2, 0], [1, 0.5, 2, 0.8], 7) == [1]
    assert late([0, 1, 2, 0], [1, 0.5, 2, 0.8], 7, multicast=0) == [1, 3]
    assert late([0, 1, 2, 0], [1, 0.5, 2, 0.8], 6.9) == [1, 3]


def test_layers_serve_unicasts_and_an_input_shares_nothing_with_an_output():
    assert late([0, 0, 0], 1, 3, layers=4) == []
    assert late([0, 0, 0], 1, 3.9, layers=2) == [1, 2]
    assert late([0, 0, 0, 0], 1, 5.9, routes=[4, 3, 1, 2]) == [0]


def test_ties_go_round_with_the_logs_own_slot_number_and_efficiency_is_capped():
    assert [late([0, 1, 2], 1, 8, first_slot=slot) for slot in (0, 1, 2, 301)] == [[2], [0], [1], [0]]
    assert [late([0], 500, hz) for hz in (4 / 7.4063, 4 / 7.41)] == [[], [0]]
    assert late([0], 1e-6, 4 / 0.1523) == []


def drawn_case(seed):
    rng = np.random.default_rng(seed)
    scenario = ROOM if seed % 2 else random_scenario(rng, 5, 7)
    requests = with_repeats(draw_requests(scenario, 120, seed), 0.5 * (seed % 3 == 0), seed)
    order = np.lexsort((rng.random(len(requests)), requests.slot))
    efficiency = cqi_efficiency(rng.integers(3, 16, len(requests))) if seed % 4 else None
    requests = Requests(
        120, requests.slot, requests.device[order], requests.task[order], efficiency, 7 * seed
    )
    alone_hz = scenario.output_rate_bps[requests.task] / requests.efficiency_in(scenario).clip(0.2, 7)
    cell = Cell(alone_hz.sum() / 120 * rng.uniform(0.1, 0.6), 1 + seed % 3, int(seed % 5 > 0), seed % 4 * 3)
    return Training.of(scenario, requests.between(0, 60), Planner(), cell), requests.between(60, 120)


@pytest.mark.parametrize("seed", range(24))
def test_the_audit_accepts_every_trace_and_finds_the_same_requests_late(seed):
    training, scored = drawn_case(seed)
    scenario, cell = training.scenario, training.cell
    period = cell.lifetime and (lambda slot: (slot + scored.first_slot) // cell.lifetime)
    bound_hz = clairvoyant_bound_hz(scenario, scored, cell.lifetime)
    for name in (*USUAL_POLICIES[1:], "adaptive"):
        trace = simulate_policy(name, training, scored)
        assert not faults(scenario, rows(scored, trace.routes), period)
        assert bound_hz <= trace.load().mean_hz
        numbered = dataclasses.replace(scored, slot=scored.slot + scored.first_slot)
        listed = rows(numbered, trace.routes, scored.efficiency_in(scenario))
        expected = late_rows(scenario, listed, cell.usable_hz, cell.layers, cell.multicast)
        assert late_requests(trace, cell).tolist() == expected


@pytest.mark.parametrize("seed", [1, 3, 5, 7])
def test_other_later_slots_change_no_earlier_decision_of_carrier_aware(seed):
    training, scored = drawn_case(seed)
    kept, is_later = (scored.slot < 25).sum(), scored.slot >= 25
    efficiency = np.where(is_later, 0.3, scored.efficiency_in(training.scenario))
    other = dataclasses.replace(scored, task=np.where(is_later, 0, scored.task), efficiency=efficiency)
    first, second = (serve("carrier-aware", training, each).routes for each in (scored, other.between(0, 50)))
    assert (first[:kept] == second[:kept]).all() and {3, 4} <= set(first[:kept])


def test_with_renewal_the_bound_is_below_the_best_lawful_trace_and_near_it():
    shares = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        scenario, (slot, device) = random_scenario(rng, 2, 3), np.divmod(np.arange(8), 2)
        requests = Requests(4, slot, device, rng.integers(2, size=8), first_slot=seed)
        best_hz = best_lawful_hz(scenario, rows(requests), lambda slot, seed=seed: (slot + seed) // 3) / 4
        shares.append(clairvoyant_bound_hz(scenario, requests, 3) / best_hz)
    assert max(shares) <= 1 and np.median(shares) > 0.8


def renewed(policy, letters, lifetime, plan=None, **changes):
    training = Training(DEVICE.replace(**changes), asking("ab"), Planner(), Cell(math.inf, lifetime=lifetime))
    training.known_plan = plan and np.int8([plan])
    return "".join(
        map(str, serve(policy, training, dataclasses.replace(asking(letters), first_slot=2)).routes)
    )


def test_renewal_empties_the_caches_at_the_start_and_at_multiples_of_the_lifetime_idle_or_not():
    assert renewed("lru", "aaaaa..a", 0) == "111111"
    assert renewed("lru", "aaaaa..a", 4) == "414114"
    assert renewed("plan", "aabbbb", 6, [1, 2, 4, 4], energy_j=1) == "413232"


def test_a_policy_that_tracks_its_own_cache_works_when_content_is_renewed():
    def unaware(simulation):
        simulation.keep(0, 0, "output"), simulation.keep(0, 1, "input")
        for ((_, task),) in simulation.slots():
            simulation.serve(0, 1 + task)

    assert renewed(unaware, "aabbab", 6, energy_j=1) == "413243"
    with pytest.raises(mecdash.InputError, match="lacks the output"):
        renewed(lambda run: [run.serve(0, 1) for _ in run.slots()], "a", 6)


def test_a_users_policy_sees_the_carrier_and_only_the_channels_so_far():
    def looking(simulation):
        seen.append((simulation.usable_hz, simulation.layers, simulation.multicast, simulation.lifetime))
        seen.append(simulation.efficiency(0))
        seen.extend(simulation.efficiency(0) for _ in simulation.slots())

    seen, scored = [], dataclasses.replace(asking("ab"), efficiency=np.array([3.0, 5.0]))
    serve(looking, Training(DEVICE, asking("a"), Planner(), Cell(8e6, 4, 0, 9)), scored)
    assert seen == [(8e6, 4, False, 9), 1, 3, 5]


def routes_by_slot(scenario, slots, usable_hz):
    task = np.array(slots)
    requests = Requests(len(task), *np.divmod(np.arange(task.size), task.shape[1]), task.ravel())
    training = Training(scenario, draw_requests(scenario, 0), Planner(), Cell(usable_hz, layers=1))
    return [
        "".join(map(str, row))
        for row in serve("carrier-aware", training, requests).routes.reshape(task.shape)
    ]


def test_carrier_aware_computes_only_in_a_slot_that_overflows_and_only_as_much_as_it_must():
    # Alone, device 0's output takes 5 Hz and the others' 4 Hz. Their inputs take half of that.
    scenario = alike(3, [0.8, 1, 1], energy_j=1)
    assert routes_by_slot(scenario, [[0, 0, 0], [0, 1, 1], [0, 1, 2]], 11) == ["444", "444", "344"]


def test_carrier_aware_spends_nothing_where_it_cannot_help_or_on_a_device_that_is_lost():
    assert routes_by_slot(alike(2, [0.16, 1], energy_j=1), [[0, 1]], 6) == ["44"]
    # Device 0 is late in the first 19 slots, before it has earned a computation.
    scenario = alike(3, [0.8, 1, 1], energy_j=0.05)
    assert set(routes_by_slot(scenario, [[0, 1, 2]] * 30, 11)) == {"444"}
    assert "344" in routes_by_slot(scenario, [[0, 0, 0]] * 20 + [[0, 1, 2]], 11)


def test_carrier_aware_caches_inputs_only_with_the_energy_to_use_them():
    slots = [[0], [1], [2], [3]]
    assert routes_by_slot(alike(1, cache_bits=4, energy_j=1), slots, 1) == ["2"] * 4
    assert routes_by_slot(alike(1, cache_bits=4, popularity=[0.1, 0.6, 0.2, 0.1]), slots, 1) == list("4144")


@pytest.mark.parametrize(("usable_hz", "layers"), [(3.9, 1), (29, 1), (29, 2), (64, 4)])
def test_unicast_serves_as_many_as_the_room_divided_by_one_download(usable_hz, layers):
    found, _ = find_capacities(
        question(alike(3), Cell(usable_hz, layers), policies=["unicast"]), with_remedies=False
    )
    assert found.policies["unicast"].capacity == int(usable_hz * layers / 4)


@pytest.mark.parametrize("devices", [3, 5, 7])
def test_identical_devices_are_late_as_often_as_the_exact_distribution_of_a_slot_says(devices):
    # Two multicasts fit. Ties go round, so a request is late unless its task is among the first two.
    late_share = np.mean(
        [
            np.isin(tasks, list(dict.fromkeys(tasks))[:2], invert=True).mean()
            for tasks in itertools.product(range(4), repeat=devices)
        ]
    )
    asked = question(alike(2), Cell(8.0, layers=1))
    shares = Trials("edge-only", asked.training, asked.crowds(QUICK)).shares(devices)
    assert 1 - shares.on_time == pytest.approx(late_share, abs=0.004)


def test_fading_makes_a_lone_device_late_as_often_as_the_normal_distribution_says():
    # 2 bit/s/Hz is an SNR of 3, and the download fits down to an SNR of 1.
    asked = question(alike(1, 2), Cell(4.0, layers=1, fading_db=4))
    expected = 0.5 * math.erfc(10 * math.log10(3) / 4 / math.sqrt(2))
    assert 1 - Trials("edge-only", asked.training, asked.crowds(QUICK)).shares(1).on_time == pytest.approx(
        expected, abs=0.005
    )


def test_where_every_tasks_multicast_fits_at_once_any_number_of_devices_does():
    found, _ = find_capacities(question(alike(3), Cell(16.0, layers=1), policies=["edge-only", "unicast"]))
    assert found.any_number_fits and found.policies["edge-only"].at_least and not found.remedies
    assert (found.recommended, found.policies["unicast"][2:4]) == ("edge-only", (4, False))


def test_the_remedies_for_four_unicasts_in_the_room_of_three_are_those_of_arithmetic():
    found, _ = find_capacities(question(alike(4), Cell(12.0, 1, multicast=0), policies=["lru"]))
    # With n outputs cached all four miss in (1 − n/4)⁴ of the slots, and then one is late: n must be 3.
    # An efficiency of 4/3 takes 1.8 dB more, and 16 Hz is rounded up to 18.
    assert {each.resource: each.value for each in found.remedies} == pytest.approx(
        {"cache": 12, "energy": None, "coverage": 2, "carrier": 18}
    )

import dataclasses
import itertools

import numpy as np
import pytest

import mecdash
from mecdash.model.slots import Requests, draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.traffic import adaptive
from mecdash.traffic.adaptive.holdings import every_holding
from mecdash.traffic.adaptive.values import DEPTH
from mecdash.traffic.bound import clairvoyant_bound_hz
from mecdash.traffic.load import Load
from mecdash.traffic.policies import BUILT_IN, serve
from mecdash.traffic.ranking import lead_interval_hz
from mecdash.traffic.repetition import repeat_shares
from mecdash.traffic.simulator import Training, simulate
from tests.near_ties import near_tie
from tests.oracles import enumerated_hz, random_scenario
from tests.traffic.audit import best_lawful_hz, faults, total_hz

# A cache of four inputs on equal tasks, which is where adaptive looks ahead.
ROOM = mecdash.Setting(3e6, 2.4e9, 2e-3, 2, 5, 12, 0.75e6, mu=1e-28, size_spread=0).unequal_scenario()
DESIGNS = [adaptive.USUAL, adaptive.PATIENT, adaptive.FROZEN]


def halves(scenario, slots, chance, seed=0):
    requests = with_repeats(draw_requests(scenario, slots, seed), chance, seed)
    return Training.of(scenario, requests.between(0, slots // 2), Planner()), requests.between(
        slots // 2, slots
    )


def rows(requests, *more):
    return list(
        zip(*(part.tolist() for part in (requests.slot, requests.device, requests.task, *more)), strict=True)
    )


def every_load(known, unseen):
    designs = (simulate(lambda run, s=each: adaptive.run(run, s), known, unseen).load() for each in DESIGNS)
    return [*(serve(name, known, unseen) for name in BUILT_IN), *designs]


@pytest.mark.parametrize("seed", range(40))
def test_the_audit_accepts_every_trace_and_scores_it_alike(seed):
    rng = np.random.default_rng(seed)
    scenario = ROOM if seed < 2 else near_tie(seed) if seed % 3 == 0 else random_scenario(rng, 4, 9)
    known, unseen = halves(scenario, 80, 0.6 * (seed < 2 or rng.random()), seed)
    if not (len(known.requests) and len(unseen)):
        known, unseen = halves(scenario := ROOM, 80, 0, seed)
    bound_hz = clairvoyant_bound_hz(scenario, unseen)
    for load in every_load(known, unseen):
        assert not faults(scenario, trace := rows(unseen, load.routes))
        assert bound_hz <= load.mean_hz == pytest.approx(total_hz(scenario, trace) / unseen.slots, rel=1e-12)


def test_the_audit_rejects_tampered_traces():
    known, unseen = halves(ROOM, 80, 0.5)
    trace = rows(unseen, serve("lru-compute", known, unseen).routes)
    assert faults(ROOM, [(*row[:3], 1) for row in trace]) == {"cache"}
    assert faults(ROOM, [(*row[:3], 3 if row[3] == 4 else row[3]) for row in trace]) == {"energy"}
    assert faults(ROOM.replace(cpu_hz=1e8), trace) == {"deadline"}
    assert faults(ROOM.replace(cache_bits=2.9e6), trace) == {"cache"}


@pytest.mark.parametrize("chance", [0, 0.6])
def test_another_tail_changes_no_earlier_decision(chance):
    known, unseen = halves(ROOM, 160, chance)
    kept = (unseen.slot < 30).sum()
    other = dataclasses.replace(unseen, task=np.r_[unseen.task[:kept], (unseen.task[kept:] + 5) % ROOM.tasks])
    for name in BUILT_IN:
        first, second = (serve(name, known, tail).routes for tail in (unseen, other.between(0, 70)))
        assert (first[:kept] == second[:kept]).all()


def test_the_bound_is_below_the_best_lawful_trace_and_near_it():
    shares = []
    for seed in range(150):
        rng = np.random.default_rng(seed)
        scenario = near_tie(seed) if seed % 3 == 0 else random_scenario(rng, 2, 3)
        slot, device = np.nonzero(rng.random((4, min(scenario.devices, 2))) < 0.85)
        requests = Requests(4, slot, device, rng.integers(3, size=len(slot)))
        best_hz, bound_hz = (
            best_lawful_hz(scenario, rows(requests)) / 4,
            clairvoyant_bound_hz(scenario, requests),
        )
        assert bound_hz <= best_hz
        shares += [bound_hz / best_hz] if best_hz else []
    assert np.median(shares) > 0.8


def test_with_ample_energy_the_plan_converges_to_the_exact_expectation():
    scenario = ROOM.replace(energy_j=1.0, popularity=ROOM.popularity * (np.arange(12) < 7))
    scenario = mecdash.adjusted(scenario, mecdash.Setting(1.5e6, 2.4e9, 1.0, 2, 3, 7))
    known = Training.of(scenario, draw_requests(scenario, 2_000, 1), Planner())
    load = serve("plan", known, draw_requests(scenario, 60_000, 2))
    assert load.mean_hz == pytest.approx(enumerated_hz(scenario, known.plan()), rel=0.01)
    assert load.route_shares[1] and load.route_shares[2]


@pytest.mark.slow
@pytest.mark.parametrize(("chance", "winner"), [(0, "plan"), (0.8, "lru-compute")])
def test_adaptive_holds_its_own_in_both_worlds(chance, winner):
    known, unseen = halves(ROOM, 1200, chance)
    means_hz = {name: serve(name, known, unseen).mean_hz for name in BUILT_IN}
    assert min(["plan", "lru-compute"], key=means_hz.get) == winner
    assert means_hz["adaptive"] <= 1.02 * means_hz[winner]


def test_energy_is_saved_up_for_a_rare_task_that_carries_the_cost():
    """It takes the energy of 50 small computations and saves as much as 1,400."""
    scenario = mecdash.Scenario(
        deadline_s=0.02,
        mu=1e-28,
        input_bits=[1e4, 5e5],
        output_bits=[2e4, 1.5e7],
        cycles_per_bit=[10, 10],
        cache_bits=[0],
        energy_j=[5e-5],
        cpu_hz=[2.4e9],
        spectral_efficiency=[1],
        popularity=[[0.995, 0.005]],
    )
    known, unseen = halves(scenario, 20_000, 0)
    saving, greedy = (
        serve(name, known, unseen).routes[unseen.task == 1] == 3 for name in ("adaptive", "lru-compute")
    )
    assert saving.mean() > 0.8 and greedy.mean() < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("cache_bits", "energy_j"), [(2.25e6, 2e-3), (3e6, 6e-3)])
def test_learnt_values_serve_a_small_cache_lawfully_and_better_than_worth_per_bit(cache_bits, energy_j):
    known, unseen = halves(scenario := ROOM.replace(cache_bits=cache_bits, energy_j=energy_j), 1200, 0.6)
    learnt = simulate(adaptive.designs(known)[0], known, unseen).load()
    assert not faults(scenario, rows(unseen, learnt.routes))
    assert (
        learnt.mean_hz
        < 0.99 * simulate(lambda run: adaptive.run(run, adaptive.USUAL), known, unseen).load().mean_hz
    )


def test_a_small_caches_successors_are_the_fullest_parts_of_what_it_has_at_hand():
    sizes, room = (5, 2), 9
    holdings = every_holding(room, *sizes)

    def items(state, stack):
        held = zip(stack, holdings.held[state].tolist(), strict=False)
        return frozenset((task, item) for task, has in held for item in (0, 1) if has >> item & 1)

    for state, task, computes in itertools.product(range(0, len(holdings.held), 7), range(DEPTH + 1), (0, 1)):
        stack = [task, *(other for other in range(DEPTH) if other != task)][:DEPTH]
        at_hand = {each for each in items(state, range(DEPTH)) if each[0] in stack} | {
            (task, 0),
            (task, computes),
        }
        parts = (part for size in range(5) for part in itertools.combinations(at_hand, size))
        fitting = [frozenset(part) for part in parts if sum(sizes[item] for _, item in part) <= room]
        found = {items(each, stack) for each in holdings.successors[state, task, computes] if each >= 0}
        assert found == {part for part in fitting if not any(part < other for other in fitting)}


@pytest.mark.parametrize(
    ("cheat", "cause"),
    [
        (lambda run, k, f: run.serve(k, 1), "lacks the output"),
        (lambda run, k, f: run.serve(k, 2), "lacks the input"),
        (lambda run, k, f: run.serve(k, 3), "lacks the energy"),
        (lambda run, k, f: run.serve(k, 0), "routes are 1, 2, 3 and 4"),
        (lambda run, k, f: run.keep(k, f, "output"), "not just received"),
        (lambda run, k, f: (run.serve(k, 4), run.serve(k, 4)), "no open request"),
        (lambda run, k, f: (run.serve(k, 4), run.keep(k, f, "input")), "not just received"),
        (lambda run, k, f: (run.serve(k, 4), run.keep(k, (f + 1) % 12, "output")), "not just received"),
        (lambda run, k, f: (run.serve(k, 4), run.keep(k, f, "output")), "no room"),
    ],
)
def test_the_simulator_refuses_what_no_device_can_do(cheat, cause):
    def policy(run):
        for requests in run.slots():
            cheat(run, *requests[0])

    with pytest.raises(mecdash.InputError, match=f"policy policy failed.*{cause}"):
        serve(policy, *halves(ROOM, 80, 0))


def test_the_repeats_of_drawn_traffic_are_those_that_were_put_in():
    fresh = float((ROOM.popularity[0] ** 2).sum())
    for chance in (0, 0.5):
        shares, independent = repeat_shares(with_repeats(draw_requests(ROOM, 8000), chance), 2)
        expected = [chance**lag + (1 - chance**lag) * fresh for lag in (1, 2)]
        assert [*shares, independent] == pytest.approx([*expected, fresh], abs=0.01)


def test_the_interval_seldom_finds_a_lead_in_correlated_noise_and_finds_a_real_one():
    def leads(gain, seed):
        noise = np.convolve(np.random.default_rng(seed).normal(size=102), np.ones(3), "valid")
        return (
            lead_interval_hz(*(Load(100, np.arange(100), 50 + hz) for hz in (noise, np.full(100, gain))), 0)[
                0
            ]
            > 0
        )

    assert np.mean([leads(0.0, seed) for seed in range(300)]) < 0.06
    assert np.mean([leads(1.5, seed) for seed in range(50)]) > 0.9

"""auto's bound on crowds against enumeration, and its use of several cores."""

import itertools
import threading

import numpy as np
import pytest

import mecdash
from benchmarks import fresh_scenarios
from mecdash.model.evaluator import mec_hz
from mecdash.solvers.auto import multicasts, slicing, subproblems, unequal
from mecdash.solvers.auto.mixed_speeds import Detail, MixedMulticasts, highest_multipliers, tighten
from mecdash.solvers.auto.problem import build_problem
from tests.near_ties import near_tie
from tests.oracles import brute_force_hz, random_scenario
from tests.reference import shared_case

DETAILS = {
    "narrowest grid": Detail(2, 1, 0, walks=1, most_branched_members=0),
    "narrowest tree": Detail(2, 1, 0),
    "coarse grid": Detail(4, 5, 0, walks=2, most_branched_members=0),
    "fine grid": Detail(24, 144, 0, walks=2, most_branched_members=0),
    "whole tree": Detail(8, 48, 5000),
}


def costs(chances, channel, rate):
    """E[max c · max R] for each row of `chances`, by listing who asks."""
    asks = np.array(list(itertools.product((False, True), repeat=len(channel))))
    slot_costs = (asks * channel).max(axis=1) * (asks * rate).max(axis=1)
    return np.where(asks, chances[:, None], 1 - chances[:, None]).prod(axis=2) @ slot_costs


def draw_members(rng, size):
    """Chances, channels (worst first) and rates, often tied or nearly so."""

    def column(low, high, *ties):
        tied = rng.choice(ties, size)
        nearly = tied * (1 - rng.random(size) * 10 ** rng.uniform(-15, -5))
        return [tied, nearly, *np.exp(rng.uniform(np.log(low), np.log(high), (2, size)))][rng.integers(4)]

    return column(0.01, 0.9, 0.1, 0.5, 1.0), -np.sort(-column(0.01, 1, 0.5, 1.0)), column(1, 4, 1.0, 1.2, 2.0)


def one_crowd(*facts):
    return MixedMulticasts(np.array([0, len(facts[0])]), np.arange(len(facts[0])), np.array(facts))


def bound_and_receiver_set(crowd, multipliers, detail):
    joined, least = np.zeros(len(multipliers)), np.array([-multipliers.sum()])
    tighten(crowd, 0, 1, detail, 0.0, multipliers, joined, least)
    return least[0], joined


@pytest.mark.slow
def test_a_crowds_bound_is_below_its_best_set():
    rng, fine_losses = np.random.default_rng(0), []
    for trial in range(2000):
        size = int(rng.integers(1, 7))
        chance, channel, rate = facts = draw_members(rng, size)
        crowd, sets = one_crowd(*facts), np.array(list(itertools.product((0, 1), repeat=size)))
        cost = costs(chance * sets, channel, rate)
        added = np.array([np.diff(cost.reshape((2,) * size), axis=k).ravel() for k in range(size)])
        assert np.all(added.max(axis=1) <= highest_multipliers(crowd) + 1e-12)
        # A multiplier that equals what its member adds to some receiver set makes a tie.
        multipliers = rng.choice(added, axis=1) * (rng.uniform(-0.2, 2, size).clip(min=0) if trial % 2 else 1)
        least, found = (cost - sets @ multipliers).min(), {}
        for name, detail in DETAILS.items():
            found[name] = bound_and_receiver_set(crowd, multipliers, detail)
            assert found[name][0] <= least + 1e-14, (trial, name)
        bound, joined = found["whole tree"]
        assert bound == pytest.approx(least, abs=1e-11)
        assert costs(chance * joined[None], channel, rate) - multipliers @ joined == pytest.approx(
            least, abs=1e-11
        )
        fine_losses.append((least - found["fine grid"][0]) / cost[-1])
    assert np.mean(fine_losses) < 0.002


def test_a_large_crowd_of_a_few_kinds_is_bounded_closely():
    """Equal members need only be counted, so hundreds can be enumerated."""
    rng, fine_losses = np.random.default_rng(1), []
    for _ in range(100):
        chance, channel, rate = draw_members(rng, 3)
        chance, sizes = chance / 10, rng.integers(5, 30, 3) * rng.permutation([1, 1, 6])
        counts = np.indices(sizes + 1).reshape(3, -1).T
        cost = costs(1 - (1 - chance) ** counts, channel, rate)
        weight = chance * channel * rate * rng.lognormal(0, 0.5, 3)
        multiplier = weight * cost[-1] / (weight @ sizes) * rng.uniform(0.9, 1.3)
        least = (cost - counts @ multiplier).min()
        crowd = one_crowd(*(np.repeat(fact, sizes) for fact in (chance, channel, rate)))
        bounds = {
            name: bound_and_receiver_set(crowd, np.repeat(multiplier, sizes), DETAILS[name])[0]
            for name in DETAILS
        }
        assert max(bounds.values()) <= least + 1e-13
        fine_losses.append((least - bounds["fine grid"]) / cost[-1])
    assert np.mean(fine_losses) < 0.005


def scenarios_with_crowds(first_seed):
    for seed in itertools.count(first_seed):
        rng = np.random.default_rng(seed)
        shape = [(4, 2), (5, 1), (6, 1), (3, 3)][seed // 2 % 4]
        scenario = near_tie(seed, shape) if seed % 2 else random_scenario(rng, *shape)
        if seed % 5:
            # Faster CPUs can use route 3 more often. Energy grows with their square, so its ties remain.
            faster = rng.choice([2, 4, 8], scenario.devices)
            scenario = scenario.replace(
                cpu_hz=scenario.cpu_hz * faster, energy_j=scenario.energy_j * faster**2
            )
        if (scenario.can_download_input.sum(axis=0) > 1).any() and mec_hz(scenario) > 0:
            _, is_crowd = multicasts.list_multicasts(build_problem(scenario, mec_hz(scenario)))
            if is_crowd.any():
                yield scenario


@pytest.mark.slow
@pytest.mark.parametrize(("number", "name"), list(enumerate(DETAILS)))
def test_bound_is_below_brute_force_with_every_multicast_a_crowd(number, name, monkeypatch):
    solve, pieces = subproblems.MulticastSubproblems.solve, 1 if "narrowest" in name else 16

    def solve_in_detail(side, multipliers, _pieces, _detail, slack):
        solve(side, multipliers, pieces, DETAILS[name], slack)

    def tighten_always(crowds, first, last, detail, slack, multipliers, joined, least):
        before = least.copy()
        least[first:last] -= 10
        tighten(crowds, first, last, detail, slack, multipliers, joined, least)
        np.maximum(least, before, out=least)

    monkeypatch.setattr(multicasts, "_MOST_TABLED_MEMBERS", 0)
    monkeypatch.setattr(subproblems.MulticastSubproblems, "solve", solve_in_detail)
    monkeypatch.setattr(subproblems, "tighten", tighten_always)
    ratios = []
    for scenario in itertools.islice(scenarios_with_crowds(100_000 * number), 420):
        bound_hz = max(row["lower_bound_hz"] for row in mecdash.solve(scenario, iterations=3).history)
        best_hz = brute_force_hz(scenario)
        assert bound_hz <= best_hz * (1 + 1e-11)
        ratios.append(bound_hz / best_hz if best_hz else 1)
    assert np.median(ratios) > 0.99


def test_the_reference_crowd_on_one_task_is_proved_optimal():
    scenario, expected = shared_case("crowds/one-task-14")
    result = mecdash.solve(scenario, iterations=20)
    assert result.status == "optimal"
    assert result.bandwidth_hz == pytest.approx(expected["best_hz"], rel=1e-9)


@pytest.mark.parametrize("has_own_speeds", [False, True])
def test_a_fresh_crowd_on_one_task_is_proved_optimal(has_own_speeds):
    one_task = fresh_scenarios.one_task(0, 14, has_own_speeds=has_own_speeds)
    assert mecdash.solve(one_task, iterations=20).status == "optimal"


@pytest.mark.slow
def test_the_reference_crowd_of_charged_phones_is_within_its_target():
    assert mecdash.solve(shared_case("crowds/charged-200x20")[0], iterations=6).gap <= 0.03


def solve_on_threads(monkeypatch, threads, **arguments):
    monkeypatch.setattr(unequal, "usable_threads", lambda: threads)
    monkeypatch.setattr(slicing, "_LEAST_SHARED_WORK", 20)
    return mecdash.solve(fresh_scenarios.phones(0, 60, 10), seed=3, **arguments)


def test_the_result_is_the_same_on_any_number_of_cores(monkeypatch):
    workers = set()
    monkeypatch.setattr(
        subproblems, "tighten", lambda *given: (workers.add(threading.get_ident()), tighten(*given))
    )
    alone, *shared = (solve_on_threads(monkeypatch, threads, iterations=6) for threads in (1, 2, 5))
    assert len(workers) > 1
    for result in shared:
        assert np.array_equal(result.routes, alone.routes)
        for key in ("bandwidth_hz", "lower_bound_hz"):
            assert [row[key] for row in result.history] == [row[key] for row in alone.history]


@pytest.mark.parametrize("polls", [5, 50, 300, 900])
def test_only_the_callers_thread_is_polled_and_a_cancelled_solve_leaves_no_other(polls, monkeypatch):
    callers = []

    def cancelled():
        callers.append(threading.current_thread())
        return len(callers) > polls

    result = solve_on_threads(monkeypatch, 3, time_limit=600, cancelled=cancelled)
    assert result.stop_reason == "cancelled"
    assert set(callers) == {threading.current_thread()}
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("mecdash-auto")]


def test_an_error_on_another_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr("mecdash.solvers.auto.local_search.LocalSearch.kick", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve_on_threads(monkeypatch, 2, iterations=6)

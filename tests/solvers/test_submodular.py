import itertools

import numpy as np
import pytest

from mecdash import InputError, Setting, evaluate, solve
from mecdash.solvers.submodular.pricing import caching_marginals
from mecdash.solvers.submodular.schrijver import minimise_submodular
from tests.oracles import brute_force_hz, random_scenario
from tests.reference import shared_case


def cut(rng, size):
    whole = rng.random() < 0.5
    arcs = (rng.integers(0, 3, (size, size)) if whole else rng.random((size, size))) * (
        rng.random((size, size)) < 0.5
    )
    bias = rng.integers(-3, 4, size) if whole else rng.normal(size=size)
    return lambda inside: arcs[np.ix_(inside, ~inside)].sum() + bias @ inside


def coverage(rng, size):
    covers, worth = rng.random((size, 15)) < 0.3, rng.integers(1, 4, 15)
    reward = rng.uniform(0.1, 0.9) * (covers @ worth) + rng.integers(-1, 2, size)
    return lambda inside: worth @ covers[inside].any(axis=0) - reward @ inside


def concave(rng, size):
    load, reward = rng.random(size), rng.random(size) / np.sqrt(size) * 1.5
    return lambda inside: np.sqrt(load @ inside) - reward @ inside


def marginals_of(function, size):
    def marginals(order):
        return np.diff([function(np.isin(np.arange(size), order[:count])) for count in range(size + 1)])

    return marginals


def assert_minimises(function, marginals, order):
    least = min(function(np.array(inside)) for inside in itertools.product((False, True), repeat=len(order)))
    found = minimise_submodular(marginals, order)
    assert function(found.members) == pytest.approx(least, abs=1e-9)
    assert found.lower_bound == pytest.approx(least, abs=1e-9)
    assert minimise_submodular(marginals, order, should_stop=lambda: True).lower_bound <= least + 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("family", [cut, coverage, concave])
def test_schrijver_equals_brute_force(family):
    rng = np.random.default_rng(0)
    for size in [*range(1, 11)] * 3:
        function = family(rng, size)
        assert_minimises(function, marginals_of(function, size), rng.permutation(size))


def test_schrijver_equals_brute_force_on_a_priced_task():
    rng = np.random.default_rng(1)
    for size in [*range(1, 11)] * 3:
        scenario = random_scenario(rng, size, 2)
        chance, channel = scenario.popularity[:, 0], scenario.hz_per_bps
        rents = chance * channel * rng.uniform(0, 0.8, size)
        asks = np.array(list(itertools.product((False, True), repeat=size)))
        likelihood = np.where(asks, chance, 1 - chance).prod(axis=1)

        def cost(cached, asks=asks, likelihood=likelihood, channel=channel, rents=rents):
            saved = (asks * channel).max(axis=1) - (asks * ~cached * channel).max(axis=1)
            return rents @ cached - likelihood @ saved

        marginals = caching_marginals(scenario, 0, np.arange(size), 1.0, rents)
        assert_minimises(cost, marginals, rng.permutation(size))


def test_bound_and_policy_bracket_the_optimum():
    rng = np.random.default_rng(2)
    excess = []
    for _ in range(60):
        scenario = random_scenario(rng, 3, 4)
        scenario = scenario.replace(output_bits=scenario.input_bits * rng.choice([0.3, 0.7, 1.0], 4))
        optimum_hz, result = brute_force_hz(scenario), solve(scenario, "submodular")
        assert evaluate(scenario, result.routes).feasible
        assert set(np.unique(result.routes)) <= {1, 4}
        assert result.lower_bound_hz <= optimum_hz * (1 + 1e-12)
        excess.append((result.bandwidth_hz - optimum_hz) / (result.mec_hz or 1))
    assert np.mean(excess) < 0.01


def test_the_bound_is_the_optimum_where_equal_outputs_just_fill_the_caches():
    """The relaxation is then tight, so a bound that is a little too high shows."""
    scenario = Setting(30e6, 50e9, 0, alpha=1, devices=2, tasks=5, size_spread=0).unequal_scenario()
    best_hz = brute_force_hz(scenario)
    assert best_hz * (1 - 1e-4) <= solve(scenario, "submodular").lower_bound_hz <= best_hz


def test_is_close_to_exact_on_many_tasks():
    scenario = Setting(150e6, 1e11, 100, alpha=0.8, devices=4, tasks=50).unequal_scenario()
    optimum_hz, result = solve(scenario, "exact").bandwidth_hz, solve(scenario, "submodular")
    assert 0.98 * optimum_hz < result.lower_bound_hz <= optimum_hz
    assert result.bandwidth_hz < 1.01 * optimum_hz
    assert result.start_hz == pytest.approx(result.mec_hz)


@pytest.mark.slow
def test_is_within_one_percent_on_the_reference_case():
    scenario, expected = shared_case("small-output")
    result = solve(scenario, "submodular")
    assert result.lower_bound_hz <= expected["best_hz"]
    assert result.bandwidth_hz <= 1.01 * expected["best_hz"]


@pytest.mark.parametrize(("alpha", "devices", "reason"), [(2, 4, "α ≤ 1"), (0.5, 40, "at most 16 devices")])
def test_refuses_what_it_cannot_solve(alpha, devices, reason):
    with pytest.raises(InputError, match=reason):
        solve(Setting(150e6, 1e11, 100, alpha, devices, tasks=50).unequal_scenario(), "submodular")

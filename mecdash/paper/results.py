"""Property 1, Lemmas 1 and 3, and Theorems 1 and 2, each against a computation that does not assume it."""

import itertools

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.evaluator import bandwidth_hz
from mecdash.model.physics import compute_joules
from mecdash.model.plan import EDGE_COMPUTED, OUTPUT_CACHED, violations
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting
from mecdash.model.symmetric import closed_form
from mecdash.model.units import format_percent
from mecdash.paper.claim import Claim, verdict
from mecdash.paper.printed import printed_ratio, printed_shares
from mecdash.solvers.solve import solve

_SCENARIOS = 20
_SETTINGS = 300
_EQUAL = 1e-9
_PROVED_EQUAL = 2e-6


def check_results() -> list[Claim]:
    rng = np.random.default_rng(0)
    scenarios = [_small_outputs(rng) for _ in range(_SCENARIOS)]
    settings = [random_setting(rng) for _ in range(_SETTINGS)]
    return [
        check_property_1(scenarios),
        check_lemma_1(scenarios),
        *check_lemma_3_and_theorem_1(settings),
        check_theorem_2(settings[: 2 * _SCENARIOS]),
    ]


def random_setting(rng: np.random.Generator) -> Setting:
    """A symmetric setting within the paper's assumptions: βc ≤ 1, βe ≤ 1 and I·w/f₁ ≤ τ."""
    alpha, tasks, cpu_hz = rng.uniform(0.5, 4), int(rng.integers(2, 100)), 7.5e9 / rng.uniform(0.05, 1)
    return Setting(
        cache_bits=rng.random() * tasks * alpha * 15e6,
        cpu_hz=cpu_hz,
        energy_j=rng.random() * float(compute_joules(1e-27, 15e6, 10, cpu_hz)),
        alpha=alpha,
        devices=int(rng.integers(1, 30)),
        tasks=tasks,
    )


def _small_outputs(rng: np.random.Generator) -> Scenario:
    input_bits = rng.uniform(10e6, 15e6, 3)
    return Scenario(
        deadline_s=0.02,
        mu=1e-27,
        input_bits=input_bits,
        output_bits=input_bits * rng.uniform(0.3, 1, 3),
        cycles_per_bit=10,
        cache_bits=rng.uniform(0.2, 0.5, 3) * input_bits.sum(),
        energy_j=1700,
        cpu_hz=rng.uniform(20e9, 110e9, 3),
        spectral_efficiency=rng.uniform(1, 10, 3),
        popularity=rng.dirichlet(np.ones(3), 3),
    )


def check_property_1(scenarios: list[Scenario]) -> Claim:
    gains = []
    for scenario in scenarios:
        computing, idle = solve(scenario, "exact"), solve(scenario.replace(energy_j=0), "exact")
        gains.append((idle.bandwidth_hz - computing.bandwidth_hz) / idle.mec_hz)
    return Claim(
        "Property 1",
        "When α ≤ 1, the optimum needs no local computing.",
        f"In {len(scenarios)} random scenarios solved exactly, forbidding routes 2 and 3 cost at most "
        f"{format_percent(max(gains), 4)} of the edge-only bandwidth.",
        verdict(max(gains) <= _PROVED_EQUAL),
    )


def check_lemma_1(scenarios: list[Scenario]) -> Claim:
    submodular, matroids = (sum(column) for column in zip(*map(_structure, scenarios), strict=True))
    count = len(scenarios)
    return Claim(
        "Lemma 1",
        "When α ≤ 1, the cost is monotone and submodular in what is cached, and the cache limits are "
        "matroids, so Schrijver's algorithm finds the optimum.",
        f"The cost is monotone and submodular in {submodular} of {count} scenarios, over all their plans. "
        f"With unequal sizes the limits are matroids in {matroids} of {count}. Putting a price on each cache "
        "gives a bound and a plan instead of the optimum.",
        verdict(submodular == matroids == count, submodular == count),
    )


def _structure(scenario: Scenario) -> tuple[bool, bool]:
    """Whether the cost is monotone and submodular, and whether the feasible sets form a matroid."""
    pairs = scenario.popularity.size
    sets = np.arange(2**pairs)
    holds = (sets[:, None] >> np.arange(pairs)) % 2 == 1
    plans = (
        np.where(holds, OUTPUT_CACHED, EDGE_COMPUTED).astype(np.int8).reshape(-1, *scenario.popularity.shape)
    )
    cost = np.array([bandwidth_hz(scenario, routes) for routes in plans])
    saving = cost[:, None] - cost[sets[:, None] | 2 ** np.arange(pairs)]
    noise = _EQUAL * cost[0]
    submodular = (saving >= -noise).all() and all(
        (saving[sets | 2**j, i] >= saving[:, i] - noise).all()
        for i, j in itertools.permutations(range(pairs), 2)
    )
    feasible = {index for index, routes in enumerate(plans) if not violations(scenario, routes)}
    matroid = all(
        any(small | 2**i in feasible for i in range(pairs) if (large & ~small) >> i & 1)
        for small, large in itertools.product(feasible, repeat=2)
        if small.bit_count() < large.bit_count()
    )
    return bool(submodular), matroid


def check_lemma_3_and_theorem_1(settings: list[Setting]) -> list[Claim]:
    right = np.zeros(4, dtype=int)
    lowest = 1.0
    for setting in settings:
        form = closed_form(setting)
        costs = np.array([0, 0, min(float(form.rate_ratio), 2.0), 1])
        limits = np.array([[setting.alpha, 1, 0, 0], [0, 1, 1, 0]])
        budgets = np.array([setting.alpha * form.cache_share, form.energy_share])
        least = _problem_10(costs, limits, budgets)
        ratio = float(printed_ratio(setting.alpha, form))
        lowest = min(lowest, ratio)
        right += [
            *(
                shares.min() >= -_EQUAL
                and (limits @ shares <= budgets + _EQUAL).all()
                and abs(costs @ shares - least) <= _EQUAL
                for shares in (printed_shares(setting.alpha, form), form.shares)
            ),
            *(abs(value - least) <= _EQUAL for value in (ratio, float(form.ratio))),
        ]
    count = len(settings)
    return [
        Claim(
            "Lemma 3",
            "With identical devices and tasks, the best split caches inputs first, then outputs, and spends "
            "spare energy on route 3.",
            f"As printed it solves the linear program in {right[0]} of {count} random settings; elsewhere it "
            f"places more than F tasks. With n1 + n2 + n3 ≤ F it does in {right[1]}.",
            verdict(right[0] == count, right[1] == count),
        ),
        Claim(
            "Theorem 1",
            "Four formulas, (43) to (46), give B*/B_MEC.",
            f"They equal the linear program in {right[2]} of {count} settings, and reach {lowest:.2f} "
            f"elsewhere. With n1 + n2 + n3 ≤ F they equal it in {right[3]}.".replace("-", "−"),
            verdict(right[2] == count, right[3] == count),
        ),
    ]


def _problem_10(costs: Floats, limits: Floats, budgets: Floats) -> float:
    from scipy.optimize import linprog

    return float(linprog(costs, limits, budgets, np.ones((1, 4)), [1]).fun)


def check_theorem_2(settings: list[Setting]) -> Claim:
    errors = []
    for setting in settings:
        result = solve(setting.symmetric_scenario(), "exact")
        if result.unicast_hz > 0:
            errors.append(abs(result.bandwidth_hz / result.unicast_hz - closed_form(setting).multicast_ratio))
    return Claim(
        "Theorem 2",
        "Multicast needs F·(1 − (1 − 1/F)^K)/K of unicast's bandwidth, whatever the cache and CPU.",
        f"The evaluator differs from the formula by at most {max(errors):.0e} on the exact optima of "
        f"{len(errors)} random settings that send anything.",
        verdict(max(errors) <= _EQUAL),
    )

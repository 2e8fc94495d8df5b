"""Every method by name, with what it can do."""

from collections.abc import Callable
from typing import Any

from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario
from mecdash.solvers.auto.symmetric import is_symmetric
from mecdash.solvers.entry_points import entry_points
from mecdash.solvers.exact.identical import subset_count
from mecdash.solvers.method import Entry, Kind
from mecdash.solvers.options import OPTIONS


def _one_device(scenario: Scenario) -> str | None:
    return None if scenario.devices == 1 else f"it takes one device, and this scenario has {scenario.devices}"


def _few_subsets(scenario: Scenario) -> str | None:
    if subset_count(scenario) <= 250_000:
        return None
    return "it lists every subset of each task's requesters, and this scenario has more than 250,000"


def _small_outputs(scenario: Scenario) -> str | None:
    alpha = (scenario.output_bits / scenario.input_bits).max()
    if alpha > 1:
        return f"it needs α ≤ 1 for every task, and here α reaches {alpha:.3g}"
    # Schrijver's algorithm slows steeply with the size of its ground set.
    requesters = (scenario.popularity > 0).sum(axis=0).max()
    if requesters > 16:
        return f"it takes tasks that at most 16 devices ask for, and here {requesters:,} ask for one"
    return _pairs_at_most(20_000)(scenario)


def _pairs_at_most(limit: int) -> Callable[[Scenario], str | None]:
    def misfit(scenario: Scenario) -> str | None:
        pairs = scenario.popularity.size
        return (
            None
            if pairs <= limit
            else f"it takes {limit:,} (device, task) pairs, and this scenario has {pairs:,}"
        )

    return misfit


def _built_in(name: str, target: str, summary: str, kind: Kind, options: str = "", **abilities: Any) -> Entry:
    takes = [OPTIONS[option] for option in options.split()]
    return Entry(name, f"mecdash.solvers.{target}", summary, kind, takes, **abilities)


_CCCP = "samples rho rho_growth delta"

DEFAULT = _built_in(
    "auto",
    "auto:search",
    "A near-optimal plan at any size",
    "anytime",
    "iterations",
    proves_bound=True,
    has_closed_form=is_symmetric,
    series=1,
)
FAIR_BASELINE = _built_in(
    "greedy-full",
    "baselines:greedy_full",
    "greedy, also spending spare energy on route 3",
    "baseline",
    series=2,
)
# The paper's methods share a colour, which comes round every seventh series.
BUILT_IN = {
    entry.name: entry
    for entry in (
        DEFAULT,
        _built_in(
            "exact",
            "exact.proof:solve_exact",
            "The proved optimum for a few devices",
            "external",
            misfit=_few_subsets,
            proves_bound=True,
            series=5,
        ),
        _built_in(
            "knapsack",
            "knapsack:solve_knapsack",
            "Problem 2: the optimum for one device",
            "iterative",
            misfit=_one_device,
            proves_bound=True,
            series=28,
        ),
        _built_in(
            "sampled-milp",
            "sampled_milp:solve_sampled",
            "Problem 3: a MILP on N sampled slots",
            "external",
            "samples",
            misfit=_pairs_at_most(100_000),
            series=14,
        ),
        _built_in(
            "submodular",
            "submodular.pricing:solve_submodular",
            "Problem 4: Schrijver's algorithm, for α ≤ 1",
            "external",
            misfit=_small_outputs,
            proves_bound=True,
            series=21,
        ),
        _built_in(
            "cccp",
            "cccp.conic:solve_cccp",
            "Problems 5–7: CCCP with a general convex solver",
            "external",
            _CCCP,
            misfit=_pairs_at_most(20_000),
            series=7,
        ),
        _built_in(
            "cccp-admm",
            "cccp.admm:solve_cccp_admm",
            "Algorithm 1: CCCP with closed-form ADMM steps",
            "iterative",
            f"{_CCCP} gamma",
            series=0,
        ),
        _built_in(
            "mec",
            "baselines:mec",
            "The server computes and sends everything",
            "baseline",
            label="edge-only",
            series=6,
        ),
        _built_in(
            "greedy-cache", "baselines:greedy_cache", "Cache the most popular outputs", "baseline", series=4
        ),
        _built_in(
            "greedy", "baselines:greedy", "The paper's greedy caching and computing", "baseline", series=3
        ),
        FAIR_BASELINE,
    )
}
BASELINES = tuple(name for name, entry in BUILT_IN.items() if entry.kind == "baseline")


def methods() -> dict[str, Entry]:
    """The built-in methods, then those of installed packages. No package can take a built-in's name."""
    return BUILT_IN | {
        name: Entry(name, target, f"From the package {package}", is_outside=True)
        for name, (target, package) in entry_points("mecdash.solvers").items()
        if name not in BUILT_IN
    }


def method_named(name: str) -> Entry:
    if entry := BUILT_IN.get(name) or methods().get(name):
        return entry
    raise InputError(f"there is no solver {quoted(name)}; choose from {', '.join(methods())}")

"""Every method by name, with what it can do. A method's module is imported only when it runs."""

import dataclasses
import importlib
from collections.abc import Callable

from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario
from mecdash.solvers.exact.twins import subset_count
from mecdash.solvers.options import OPTIONS
from mecdash.solvers.run import Run

__all__ = ["BASELINES", "METHODS", "OPTIONS", "Method", "method_for"]


def _fits_all(scenario: Scenario) -> str | None:
    return None


@dataclasses.dataclass(frozen=True)
class Method:
    name: str
    entry: str
    """`module:function` under mecdash.solvers. The function takes a Run, then its options by keyword."""
    summary: str
    proves_bound: bool = False
    misfit: Callable[[Scenario], str | None] = _fits_all
    """Why the method cannot take a scenario, or None."""
    options: tuple[str, ...] = ()

    def load(self) -> Callable[..., None]:
        """Import the method and call its module's `warm_up`, if any, so that neither counts as solving."""
        path, function = self.entry.split(":")
        module = importlib.import_module(f"mecdash.solvers.{path}")
        if hasattr(module, "warm_up"):
            module.warm_up()
        entry: Callable[[Run], None] = getattr(module, function)
        return entry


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


_CCCP_OPTIONS = ("samples", "rho", "rho_growth", "delta")

METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            "auto:search",
            "A near-optimal policy at any size",
            True,
            options=("iterations",),
        ),
        Method(
            "exact", "exact.proof:solve_exact", "The proved optimum for a few devices", True, _few_subsets
        ),
        Method(
            "knapsack", "knapsack:solve_knapsack", "Problem 2: the optimum for one device", True, _one_device
        ),
        Method(
            "sampled-milp",
            "sampled_milp:solve_sampled",
            "Problem 3: a MILP on N sampled slots",
            False,
            _pairs_at_most(100_000),
            ("samples",),
        ),
        Method(
            "submodular",
            "submodular.pricing:solve_submodular",
            "Problem 4: Schrijver's algorithm, for α ≤ 1",
            True,
            _small_outputs,
        ),
        Method(
            "cccp",
            "cccp.conic:solve_cccp",
            "Problems 5–7: CCCP with a general convex solver",
            False,
            _pairs_at_most(20_000),
            _CCCP_OPTIONS,
        ),
        Method(
            "cccp-admm",
            "cccp.admm:solve_cccp_admm",
            "Algorithm 1: CCCP with closed-form ADMM steps",
            options=(*_CCCP_OPTIONS, "gamma"),
        ),
        Method("mec", "baselines:mec", "Edge-only: the server computes and sends everything"),
        Method("greedy-cache", "baselines:greedy_cache", "Cache the most popular outputs"),
        Method("greedy", "baselines:greedy", "The paper's greedy caching and computing"),
        Method("greedy-full", "baselines:greedy_full", "The same, also spending spare energy on route 3"),
    )
}
BASELINES = ("mec", "greedy-cache", "greedy", "greedy-full")


def method_for(name: str, scenario: Scenario) -> Method:
    """The method called `name`, or an InputError if there is none or it does not fit."""
    if name not in METHODS:
        raise InputError(f"there is no solver {quoted(name)}; choose from {', '.join(METHODS)}")
    if reason := METHODS[name].misfit(scenario):
        raise InputError(f"solver {name} does not fit: {reason}. Use auto, which takes any scenario.")
    return METHODS[name]

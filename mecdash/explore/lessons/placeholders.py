"""The computed numbers that a lesson's text may name."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mecdash.explore.protocol.messages import PolicyCurves
from mecdash.explore.solving.policy_curves import SHOWN, saved_at
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.view.state import View
from mecdash.explore.view.theory import closed_form_row
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import Unit, format_hz, format_percent, format_quantity


class Fact(NamedTuple):
    read: Callable[[Any], float]
    """From a closed-form row, or for the solver's facts from an Summary."""
    format: Callable[[float], str]


def _count(value: float) -> str:
    return f"{round(value, 1):g}"


def _entry(name: str, index: int | None = None) -> Callable[[Any], float]:
    return lambda row: float(row[name] if index is None else row[name][index])


def _solver_count(index: int) -> Callable[[Summary], float]:
    return lambda answer: answer.counts[index]


THEORY_FACTS = {
    "saved": Fact(_entry("saved"), format_percent),
    "bandwidth": Fact(_entry("bandwidth_hz"), format_hz),
    "edge_only": Fact(_entry("mec_hz"), format_hz),
    "unicast": Fact(_entry("unicast_hz"), format_hz),
    "multicast_saved": Fact(_entry("multicast_saved"), format_percent),
    "compute_time": Fact(_entry("compute_s"), lambda seconds: format_quantity(seconds, Unit.SECONDS)),
    "computable": Fact(_entry("energy_share"), format_percent),
    **{f"n{index + 1}": Fact(_entry("counts", index), _count) for index in range(4)},
    **{
        name.replace("-", "_"): Fact(_entry(name), parameter.format) for name, parameter in PARAMETERS.items()
    },
}
PLAN_FACTS: dict[str, Callable[[Summary], float]] = {
    "saved": lambda answer: answer.saved(answer.bandwidth_hz),
    "bandwidth": lambda answer: answer.bandwidth_hz,
    "edge_only": lambda answer: answer.mec_hz,
    "unicast": lambda answer: answer.unicast_hz,
    "multicast_saved": lambda answer: 1 - answer.bandwidth_hz / answer.unicast_hz if answer.unicast_hz else 0,
    **{f"n{index + 1}": _solver_count(index) for index in range(4)},
}
"""The solver's counterparts of the theory's facts."""
SOLVER_FACTS = {
    **{f"solver_{name}": Fact(read, THEORY_FACTS[name].format) for name, read in PLAN_FACTS.items()},
    "greedy_saved": Fact(lambda answer: answer.saved(answer.fair_baseline_hz), format_percent),
}
TRAFFIC_FACTS = {f"{name.replace('-', '_')}_saved": Fact(_entry(name), format_percent) for name in SHOWN}
FACTS = THEORY_FACTS | SOLVER_FACTS | TRAFFIC_FACTS


def fact_values(view: View, answer: Summary | None, curves: PolicyCurves | None = None) -> dict[str, float]:
    """Every fact's value at `view`; the solver's and the simulator's are missing until they have answered."""
    row = {**closed_form_row(view.setting), **view.values()}
    values = {name: fact.read(row) for name, fact in THEORY_FACTS.items()}
    if saved := curves and saved_at(curves, view.setting.repeat_chance):
        values |= {name: fact.read(saved) for name, fact in TRAFFIC_FACTS.items()}
    return values | ({name: fact.read(answer) for name, fact in SOLVER_FACTS.items()} if answer else {})


def deciding_fact(name: str, view: View) -> str:
    """What settles a prediction of `name`. With unequal devices that is the plan, and not the theory."""
    return f"solver_{name}" if name in PLAN_FACTS and view.mode != "identical" else name

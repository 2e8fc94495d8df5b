"""The computed numbers that a lesson's text may name."""

from collections.abc import Callable

from mecdash.explore.protocol.messages import CellRun, PolicyCurves, Totals
from mecdash.explore.solving.cell_runs import CHART_POLICIES
from mecdash.explore.solving.chart_data import totals
from mecdash.explore.solving.policy_curves import SHOWN, saved_at
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.view.state import View
from mecdash.explore.view.theory import closed_form_row
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import Unit, format_hz, format_percent, format_quantity

Format = Callable[[float], str]

# Each table maps a placeholder's name to how its value is written.
_OF_THEORY_AND_PLAN: dict[str, Format] = {
    **dict.fromkeys(("saved", "multicast_saved"), format_percent),
    **dict.fromkeys(("bandwidth", "edge_only", "unicast"), format_hz),
    **dict.fromkeys(("n1", "n2", "n3", "n4"), lambda count: f"{round(count, 1):g}"),
}
THEORY_FACTS: dict[str, Format] = {
    **_OF_THEORY_AND_PLAN,
    "compute_time": lambda seconds: format_quantity(seconds, Unit.SECONDS),
    "computable": format_percent,
    "coded_saved": format_percent,
    **dict.fromkeys(("route2_cpu", "route3_cpu"), PARAMETERS["cpu"].format),
    **{name.replace("-", "_"): parameter.format for name, parameter in PARAMETERS.items()},
}
SOLVER_FACTS = {f"solver_{name}": write for name, write in _OF_THEORY_AND_PLAN.items()}
SOLVER_FACTS["greedy_saved"] = format_percent
TRAFFIC_FACTS = {f"{name.replace('-', '_')}_saved": format_percent for name in SHOWN}
_SLOT_FACTS: dict[str, Format] = {
    **dict.fromkeys(("mean_need", "peak_need"), format_hz),
    **dict.fromkeys(("overflow", "satisfied"), format_percent),
}
_NEEDS = ("unicast_need", "multicast_need", "cache_need", "compute_need")
FACTS = (
    THEORY_FACTS | SOLVER_FACTS | TRAFFIC_FACTS | _SLOT_FACTS | dict.fromkeys((*_NEEDS, "carrier"), format_hz)
)
SOURCE_CHARTS = {
    **dict.fromkeys(TRAFFIC_FACTS, ("policies",)),
    **dict.fromkeys(_SLOT_FACTS, ("slots", "aware-slots")),
    **dict.fromkeys(_NEEDS, ("needs",)),
}
"""A simulated value is known only in a step that shows one of its charts."""


def _values_of(row: Totals, multicast_saved: float) -> dict[str, float]:
    values = row["saved"], multicast_saved, row["bandwidth_hz"], row["mec_hz"], row["unicast_hz"]
    return dict(zip(_OF_THEORY_AND_PLAN, (*values, *row["counts"]), strict=True))


def fact_values(
    view: View, answer: Summary | None, curves: PolicyCurves | None = None, run: CellRun | None = None
) -> dict[str, float]:
    """Every fact's value at `view`; the solver's and the simulator's are missing until they have answered."""
    row = closed_form_row(view.setting)
    values = view.values() | _values_of(row, row["multicast_saved"])
    values |= {"compute_time": row["compute_s"], "computable": row["energy_share"]}
    values |= {"route2_cpu": row["route2_cpu_hz"], "route3_cpu": row["route3_cpu_hz"]}
    values["coded_saved"] = 1 - row["coded_ratio"]
    values["carrier"] = view.cell.usable_hz
    if run:
        values |= _cell_values(run)
    if curves:
        saved = saved_at(curves, view.setting.repeat_chance)
        values |= {f"{name}_saved": share for name, share in saved.items()}
    if answer:
        multicast_saved = 1 - answer.bandwidth_hz / answer.unicast_hz if answer.unicast_hz else 0
        plan = _values_of(totals(answer), multicast_saved)
        values |= {f"solver_{name}": value for name, value in plan.items()}
        values["greedy_saved"] = answer.saved(answer.fair_baseline_hz)
    return {name.replace("-", "_"): float(value) for name, value in values.items()}


def _cell_values(run: CellRun) -> dict[str, float]:
    runs, values = run["policies"], dict[str, float]()
    for policy in (*CHART_POLICIES["slots"], *CHART_POLICIES["aware-slots"]):
        if each := runs.get(policy):
            found = each["mean"], each["peak"], each["overflow"], each["satisfied"]
            values |= zip(_SLOT_FACTS, found, strict=True)
    needs = zip(_NEEDS, CHART_POLICIES["needs"], strict=True)
    return values | {name: runs[policy]["mean"] for name, policy in needs if policy in runs}


def deciding_fact(name: str, view: View) -> str:
    """What settles a prediction of `name`. With unequal devices that is the plan, and not the theory."""
    return f"solver_{name}" if name in _OF_THEORY_AND_PLAN and view.mode != "identical" else name

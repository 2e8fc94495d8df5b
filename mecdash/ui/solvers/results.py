"""The table and charts of the Solvers page."""

from collections.abc import Iterator

import streamlit as st

from mecdash.charts import comparison, plan_figures
from mecdash.charts.blocks import Chart
from mecdash.charts.wording import solver_label
from mecdash.model.arrays import Routes
from mecdash.model.plan import route_split
from mecdash.model.scenario import Scenario
from mecdash.model.units import format_hz, format_percent
from mecdash.solvers.result import Result, gap, remarks
from mecdash.ui.address import segment_in_address
from mecdash.ui.blocks import show_side_by_side, show_table
from mecdash.ui.page import show_warning

_HISTORIES = {
    "objective": ("progress", ("bandwidth_hz", "lower_bound_hz", "objective_hz")),
    "residuals": ("ADMM residuals", ("primal_residual", "dual_residual")),
    "fractional": ("how fractional", ("fractional",)),
}


def show_results(scenario: Scenario, results: list[Result]) -> None:
    bound_hz = comparison.best_bound_hz(results)
    rows = [_row(result, bound_hz) for result in results]
    with st.container(key="methods-table"):
        show_table([tuple(rows[0]), *(tuple(row.values()) for row in rows)])
    for remark in (remark for result in results for remark in remarks(result)):
        show_warning(remark)
    prover = max(results, key=lambda result: result.lower_bound_hz or 0).bound_solver
    bound = (
        f"the lower bound of {format_hz(bound_hz, 4)} that {prover} proved"
        if bound_hz is not None
        else "a lower bound; add auto or exact to get one"
    )
    st.caption(
        f"The gap is 1 − bound ÷ bandwidth, with {bound}. "
        "Start is the cost of the point that a method began from. "
        "n₁…n₄ are the tasks per device on each route. Times are taken while other solves may be running."
    )
    routes = {solver_label(result.solver): result.routes for result in results}
    split = plan_figures.split_figure({name: (scenario, chosen) for name, chosen in routes.items()})
    bandwidth = comparison.bandwidth_figure(results).update_layout(height=split.layout.height)
    splits = "; ".join(f"{name} {_split_text(chosen)}" for name, chosen in routes.items())
    bars = Chart("bandwidth", bandwidth, comparison.bandwidth_summary(results))
    _show_in_pairs([bars, Chart("split", split, f"n₁ / n₂ / n₃ / n₄: {splits}.")])
    details = {"Routes": _route_maps, "Cache and energy": _budgets, "Convergence": _histories}
    chosen = segment_in_address("detail", "Each method in detail", details, "Routes")
    charts = [chart for result in results for chart in details[chosen](scenario, result)]
    if not charts:
        st.info("The chosen methods answer in one step, so they have no convergence to show.")
    _show_in_pairs(charts)


def _row(result: Result, bound_hz: float | None) -> dict[str, str]:
    ending = {"finished": "", "time limit": ", at the time limit", "cancelled": ", cancelled"}[
        result.stop_reason
    ]
    label = solver_label(result.solver)
    return {
        "Method": label if label == result.solver else f"{label} ({result.solver})",
        "Bandwidth": format_hz(result.bandwidth_hz, 4),
        "Gap": "–" if bound_hz is None else format_percent(gap(result.bandwidth_hz, bound_hz), 2),
        "Start": "–" if result.start_hz is None else format_hz(result.start_hz, 4),
        "Time": f"{result.seconds:.3f} s",
        "n₁ / n₂ / n₃ / n₄": _split_text(result.routes),
        "Status": result.status + ending,
    }


def _split_text(routes: Routes) -> str:
    return " / ".join(f"{round(count, 1):g}" for count in route_split(routes))


def _route_maps(scenario: Scenario, result: Result) -> Iterator[Chart]:
    title = f"{solver_label(result.solver)}: route of each device and task"
    figure = plan_figures.route_map_figure(scenario, result.routes, title)
    yield Chart(f"routes-{result.solver}", figure, plan_figures.route_map_summary(scenario, result.routes))


def _budgets(scenario: Scenario, result: Result) -> Iterator[Chart]:
    title = f"{solver_label(result.solver)}: cache and energy used"
    figure = plan_figures.budget_figure(scenario, result.routes, title)
    yield Chart(f"budgets-{result.solver}", figure, plan_figures.budget_summary(scenario, result.routes))


def _histories(_: Scenario, result: Result) -> Iterator[Chart]:
    for key, (title, columns) in _HISTORIES.items():
        if figure := comparison.history_figure(result, columns, f"{result.solver}: {title}"):
            yield Chart(f"{key}-{result.solver}", figure, comparison.history_summary(result, columns))


def _show_in_pairs(charts: list[Chart]) -> None:
    for start in range(0, len(charts), 2):
        show_side_by_side(charts[start : start + 2])

"""A solver's answer and its scenario, as blocks."""

from collections.abc import Sequence

import numpy as np

from mecdash.charts import comparison, plan_figures
from mecdash.charts.blocks import Blocks, Chart, Pair, TextTable
from mecdash.charts.wording import answer_text, solver_label
from mecdash.files.notes import Notes
from mecdash.model.arrays import Routes
from mecdash.model.plan import ROUTES
from mecdash.model.scenario import Scenario
from mecdash.model.setting import VARIABLES
from mecdash.model.units import format_hz, format_percent
from mecdash.solvers.result import Result

_MOST_DEVICES_LISTED = 30
_MOST_TASKS_LISTED = 4
_MOST_LEVEL_LABELS = 12
_BASELINES = (
    "Edge-only computes everything at the server. The greedy rules fill each device in a fixed order: "
    "greedy-cache only caches outputs, greedy also inputs, and greedy-full also downloads inputs."
)


def headline(result: Result) -> tuple[str, str]:
    """The answer, and what it is compared with."""
    if not result.mec_hz:
        return answer_text(result), "No device ever asks for anything."
    ratio = result.bandwidth_hz / result.mec_hz
    return answer_text(result), (
        f"That saves {format_percent(1 - ratio)} of the {format_hz(result.mec_hz)} that edge-only "
        "multicast needs. "
        f"Without multicast this plan would need {format_hz(result.unicast_hz)}."
    )


def plan_blocks(scenario: Scenario, result: Result, baselines: Sequence[Result]) -> Blocks:
    results = [result, *(other for other in baselines if other.solver != result.solver)]
    routes, splits = result.routes, {solver_label(each.solver): (scenario, each.routes) for each in results}
    route_map = plan_figures.route_map_figure(scenario, routes)
    if scenario.tasks > _MOST_LEVEL_LABELS:
        route_map.update_xaxes(tickangle=-60)
    bars = f"{comparison.bandwidth_summary(results)} {_BASELINES}"
    split = f"{solver_label(result.solver)}. {plan_figures.split_summary(scenario, routes)}"
    split_bars, bandwidth_bars = plan_figures.split_figure(splits), comparison.bandwidth_figure(results)
    bandwidth_bars.update_layout(height=split_bars.layout.height)
    budgets = plan_figures.budget_figure(scenario, routes)
    return [
        Pair(Chart("baselines", bandwidth_bars, bars), Chart("split", split_bars, split)),
        Chart("routes", route_map, plan_figures.route_map_summary(scenario, routes)),
        Chart("budgets", budgets, plan_figures.budget_summary(scenario, routes)),
    ]


ROUTES_TITLE = "What each device caches and computes"


def routes_blocks(scenario: Scenario, routes: Routes) -> Blocks:
    table = _plan_table(scenario, routes)
    note = "The most requested tasks come first. For every other task the server sends the output."
    if len(table) <= scenario.devices:
        note += f" These are the first {len(table) - 1} of {scenario.devices:,} devices."
    return [note, table]


def _plan_table(scenario: Scenario, routes: Routes) -> TextTable:
    """A row for each of the first devices, with the tasks on routes 1 to 3 that it asks for most."""

    def tasks_text(device: int, route: int) -> str:
        tasks = np.flatnonzero(routes[device] == route)
        listed = tasks[np.argsort(-scenario.popularity[device, tasks], kind="stable")[:_MOST_TASKS_LISTED]]
        more = f" and {len(tasks) - len(listed):,} more" if len(tasks) > len(listed) else ""
        return ", ".join(scenario.task_names[task] for task in listed) + more or "–"

    return [
        ("Device", "Caches the output of", "Caches the input of, and computes", "Downloads and computes"),
        *(
            (name, *(tasks_text(device, route) for route in ROUTES[:3]))
            for device, name in enumerate(scenario.device_names[:_MOST_DEVICES_LISTED])
        ),
    ]


def default_parameters(scenario: Scenario) -> list[str]:
    """The parameters that still have the import's default value, unless the file says that it was given."""
    return [
        name
        for name, each in VARIABLES.items()
        if each.assumed is not None
        and np.allclose(each.values(scenario), each.assumed, 1e-9, 0)
        and (scenario.assumed is None or name in scenario.assumed)
    ]


def data_blocks(scenario: Scenario, notes: Notes) -> Blocks:
    defaults, busy = default_parameters(scenario), scenario.popularity.sum(axis=1).mean()
    values: TextTable = [
        ("Parameter", "Value"),
        *(
            (each.label, each.range_text(scenario) + " (equal to the import's default)" * (name in defaults))
            for name, each in VARIABLES.items()
        ),
        ("Slots in which a device asks", f"{100 * busy:.3g} %, on average"),
    ]
    return [values, *notes_tables(notes)]


def notes_tables(notes: Notes) -> list[TextTable]:
    return [[(heading,), *((line,) for line in lines)] for heading, lines in notes.sections()]

"""Each finding as words, tables and charts. The page and the report show the same sections."""

import dataclasses
from collections.abc import Sequence

import plotly.graph_objects as go

from mecdash.charts import comparison, policy
from mecdash.charts import replay as replay_charts
from mecdash.charts.sweep import sweep_figures
from mecdash.charts.wording import answer_text, solver_label
from mecdash.files.exports import csv_bytes
from mecdash.files.notes import Notes
from mecdash.model.scenario import Scenario
from mecdash.model.units import format_hz, format_percent
from mecdash.solvers import Result
from mecdash.studies import summaries
from mecdash.studies.holdout import Holdout
from mecdash.studies.margins import Margin
from mecdash.studies.replay import Replay
from mecdash.studies.sizing import Sizing
from mecdash.studies.sweep import Row, Sweep

_MOST_LEVEL_LABELS = 12
_BASELINES = (
    "Edge-only computes everything at the server. The greedy rules fill each device in a fixed order: "
    "greedy-cache only caches outputs, greedy also inputs, and greedy-full also downloads inputs."
)


@dataclasses.dataclass(frozen=True)
class Chart:
    name: str
    figure: go.Figure
    summary: str
    csv: bytes | None = None


@dataclasses.dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[str | summaries.TextTable | Chart]
    """Paragraphs, tables and charts. All text is plain, and may hold a user's names."""


def headline(result: Result) -> tuple[str, str]:
    """The answer, and what it is compared with."""
    if not result.mec_hz:
        return answer_text(result), "No device ever asks for anything."
    ratio = result.bandwidth_hz / result.mec_hz
    edge_only = (
        f"{result.mec_hz / 1e6:.2f} MHz" if 1e6 <= result.mec_hz < 1e10 else format_hz(result.mec_hz, 4)
    )
    return answer_text(result), (
        f"That is {ratio:.3f} of the {edge_only} that edge-only multicast needs, a saving of "
        f"{format_percent(1 - ratio)}. Without multicast this plan would need {format_hz(result.unicast_hz)}."
    )


def plan_section(scenario: Scenario, result: Result, baselines: Sequence[Result]) -> Section:
    results = [result, *(other for other in baselines if other.solver != result.solver)]
    routes, splits = result.routes, {solver_label(each.solver): each.routes for each in results}
    route_map = policy.route_map_figure(scenario, routes)
    if scenario.tasks > _MOST_LEVEL_LABELS:
        route_map.update_xaxes(tickangle=-60)
    return Section(
        "The plan",
        [
            Chart(
                "baselines",
                comparison.bandwidth_figure(results),
                f"{comparison.bandwidth_summary(results)} {_BASELINES}",
            ),
            Chart(
                "split",
                policy.split_figure(splits),
                f"{solver_label(result.solver)}. {policy.split_summary(scenario, routes)}",
            ),
            Chart("routes", route_map, policy.route_map_summary(scenario, routes)),
            Chart("budgets", policy.budget_figure(scenario, routes), policy.budget_summary(scenario, routes)),
        ],
    )


def policy_section(scenario: Scenario, result: Result) -> Section:
    table = summaries.policy_table(scenario, result.routes)
    note = "The most requested tasks come first. For every other task the server sends the output."
    if len(table) <= scenario.devices:
        note += f" These are the first {len(table) - 1} of {scenario.devices:,} devices."
    return Section("What each device caches and computes", [note, table])


def replay_section(replay: Replay, carriers_hz: Sequence[float]) -> Section:
    carrier_hz = replay.telling_carrier_hz(carriers_hz)
    lead = (
        "These requests are drawn from the model, in which devices ask independently."
        if replay.drawn
        else "The plan assumes that devices ask independently. "
        "Real ones do not, so a log's mean can differ from it."
    )
    course = f"Mean {format_hz(replay.mean_hz)}, peak {format_hz(replay.peak_hz)}."
    narrow = (
        f"{format_percent(replay.share_above(carrier_hz))} "
        f"of the slots need more than {format_hz(carrier_hz)}."
    )
    over = f"Over their budget: {replay.over_energy.sum()} of {replay.scenario.devices} devices."
    return Section(
        "Does the plan survive real traffic?",
        [
            lead,
            summaries.replay_table(replay, carriers_hz),
            Chart("replay", replay_charts.timeline_figure(replay, carrier_hz), course),
            Chart("carrier", replay_charts.exceedance_figure(replay, carrier_hz), narrow),
            Chart("energy", replay_charts.energy_figure(replay), over),
        ],
    )


def holdout_section(study: Holdout) -> Section:
    plain, hedged = study.plain.to_json(), study.hedged.to_json()
    summary = (
        f"The plain plan promised {plain['planned_ratio']:.3f} "
        f"of edge-only and needed {plain['unseen_ratio']:.3f}. "
        f"The hedged one promised {hedged['planned_ratio']:.3f} and needed {hedged['unseen_ratio']:.3f}."
    )
    remarks = [f"{format_percent(study.new_request_share)} of the unseen requests are new to their device."]
    if hedged["devices_over_energy"]:
        remarks.append("If devices must keep to their energy budget, raise the margin.")
    chart = Chart("holdout", replay_charts.holdout_figure(study), summary)
    return Section(
        "Does it survive tomorrow?",
        [summaries.holdout_table(study), chart, " ".join([*remarks, *study.warnings])],
    )


def sizing_section(sizing: Sizing) -> Section:
    return Section("What do I need to buy?", [sizing.verdict()])


def margins_section(margins: Sequence[Margin]) -> Section:
    note = (
        "A cache holds whole tasks, so a little more may save nothing. "
        "A faster CPU spends more energy, so it can cost bandwidth."
    )
    return Section("What would 10 % more save?", [summaries.margins_table(margins), note])


def comparison_section(a: tuple[Scenario, Result], b: tuple[Scenario, Result]) -> Section:
    summary = f"A: {answer_text(a[1])}. B: {answer_text(b[1])}."
    chart = Chart("a-or-b", policy.split_figure({"A": a[1].routes, "B": b[1].routes}), summary)
    return Section("A or B?", [summaries.comparison_table(a, b), chart])


def sweep_section(sweep: Sweep, rows: Sequence[Row]) -> Section:
    costs_hz = [row["bandwidth_hz"] for row in rows if row["bandwidth_hz"] is not None]
    summary = f"{len(costs_hz):,} of {len(sweep.points):,} points are solved"
    summary += f", from {format_hz(min(costs_hz))} to {format_hz(max(costs_hz))}." if costs_hz else "."
    figures, csv = sweep_figures(sweep, rows), csv_bytes(sweep.in_order(rows))
    return Section(
        "Sweep", [Chart(f"sweep-{n}", figure, summary, csv) for n, figure in enumerate(figures, start=1)]
    )


def data_section(scenario: Scenario, notes: Notes) -> Section:
    tables: list[summaries.TextTable] = [
        [(heading,), *((line,) for line in lines)] for heading, lines in notes.sections()
    ]
    return Section("The data", [summaries.scenario_table(scenario), *tables])

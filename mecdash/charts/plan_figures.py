"""Charts of a plan: its split, its device × task map, and the budgets that it uses."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.axes import with_names
from mecdash.model.arrays import Floats, Ints, Routes
from mecdash.model.plan import ROUTES, cache_used_bits, energy_used_j, request_shares, route_split
from mecdash.model.scenario import Scenario
from mecdash.model.units import format_percent

MOST_DEVICES_SHOWN = 100
MOST_TASKS_SHOWN = 200
_MOST_NUMBERED_TASKS = 60


def split_figure(plans: Mapping[str, tuple[Scenario, Routes]]) -> go.Figure:
    """Each named plan's n1..n4, and the requests that they carry, as stacked bars."""
    figure = theme.new_figure(
        "Route split, by tasks (n₁…n₄) and by requests", "Share (%)", height=130 + 46 * len(plans)
    )
    rows: dict[str, tuple[Floats, list[str]]] = {}
    for name, (scenario, routes) in plans.items():
        counts, shares = route_split(routes), request_shares(scenario, routes)
        rows[f"{name}, tasks"] = counts / scenario.tasks, [f"{round(count, 1):g}" for count in counts]
        rows[f"{name}, requests"] = shares, [format_percent(share, 0) for share in shares]
    for at, route in enumerate(ROUTES):
        figure.add_bar(
            name=theme.route_label(route),
            x=[100 * shares[at] for shares, _ in rows.values()],
            y=[theme.as_text(name) for name in rows],
            orientation="h",
            marker={"color": theme.ROUTE_COLOURS[route], "pattern": _pattern(route)},
            text=[texts[at] if shares[at] else "" for shares, texts in rows.values()],
            textposition="inside",
            textangle=0,
            insidetextanchor="middle",
            textfont={"color": theme.ROUTE_INK[route]},
        )
    return figure.update_layout(
        barmode="stack",
        yaxis={"autorange": "reversed", "type": "category"},
        uniformtext={"minsize": 10, "mode": "hide"},
    )


def split_summary(scenario: Scenario, routes: Routes) -> str:
    counts = zip(ROUTES, route_split(routes), strict=True)
    shares = (format_percent(share, 0) for share in request_shares(scenario, routes))
    return (
        "Tasks per device: "
        + "; ".join(f"{round(n, 1):g} on route {theme.route_label(route)}" for route, n in counts)
        + ". Tasks that a device never asks for are counted too. "
        + f"Of the requests, routes 1 to 4 serve {', '.join(shares)}."
    )


def route_map_figure(
    scenario: Scenario, routes: Routes, title: str = "Route of each device and task"
) -> go.Figure:
    """The busiest tasks come first. A cell is blank where the device never asks for the task."""
    devices = _shown_devices(scenario)
    tasks = np.argsort(-scenario.popularity.sum(axis=0), kind="stable")[:MOST_TASKS_SHOWN]
    cells = np.ix_(devices, tasks)
    x_title = "Task, busiest first"
    if len(tasks) < scenario.tasks:
        x_title = f"The {len(tasks)} busiest of {scenario.tasks:,} tasks"
    height = int(np.clip(140 + 16 * len(devices), 220, 620))
    figure = theme.new_figure(title, x_title, _device_title(scenario), height)
    numbered = len(tasks) <= _MOST_NUMBERED_TASKS and len(devices) <= 30
    figure.add_heatmap(
        name="Route",
        x=[theme.as_text(scenario.task_names[f]) for f in tasks],
        y=[theme.as_text(scenario.device_names[k]) for k in devices],
        z=np.where(scenario.popularity[cells] > 0, routes[cells], np.nan),
        zmin=0.5,
        zmax=4.5,
        colorscale=[
            [(route - 1 + edge) / 4, theme.ROUTE_COLOURS[route]] for route in ROUTES for edge in (0, 1)
        ],
        showscale=False,
        xgap=int(numbered),
        ygap=int(numbered),
        texttemplate="%{z}" if numbered else None,
        hovertemplate="%{y}, %{x}: route %{z}<extra></extra>",
        hoverongaps=False,
    )
    for route in ROUTES:
        marker = {"color": theme.ROUTE_COLOURS[route], "symbol": "square", "size": 12}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=theme.route_label(route))
    figure.update_xaxes(showgrid=False).update_yaxes(showgrid=False, autorange="reversed")
    return with_names(with_names(figure, "x"), "y").update_layout(legend={"itemclick": False})


def route_map_summary(scenario: Scenario, routes: Routes) -> str:
    asked = routes[scenario.popularity > 0]
    counts = ", ".join(f"{np.count_nonzero(asked == route):,} on route {route}" for route in ROUTES)
    return f"Of the {asked.size:,} (device, task) pairs that are ever requested: {counts}."


def budget_figure(scenario: Scenario, routes: Routes, title: str = "Cache and energy used") -> go.Figure:
    devices = _shown_devices(scenario)
    figure = theme.new_figure(title, _device_title(scenario), "Share of the budget (%)", height=260)
    names = [theme.as_text(scenario.device_names[k]) for k in devices]
    cache, energy = _budget_shares(scenario, routes)
    figure.add_bar(name="Cache", x=names, y=100 * cache[devices], marker={"color": theme.ACCENT})
    figure.add_bar(
        name="Energy", x=names, y=100 * energy[devices], marker={"color": theme.MUTED, "pattern": _pattern(2)}
    )
    return with_names(figure, "x").update_yaxes(range=[0, 105])


def budget_summary(scenario: Scenario, routes: Routes) -> str:
    cache, energy = (100 * shares.mean() for shares in _budget_shares(scenario, routes))
    return f"On average a device uses {cache:.0f} % of its cache and {energy:.0f} % of its energy."


def _budget_shares(scenario: Scenario, routes: Routes) -> Floats:
    """The share of its cache (row 0) and energy budget (row 1) that each device uses."""
    used = np.array([cache_used_bits(scenario, routes), energy_used_j(scenario, routes)])
    budgets = np.array([scenario.cache_bits, scenario.energy_j])
    return np.divide(used, budgets, out=np.zeros_like(used), where=budgets > 0)


def _shown_devices(scenario: Scenario) -> Ints:
    return np.arange(min(scenario.devices, MOST_DEVICES_SHOWN))


def _device_title(scenario: Scenario) -> str:
    if scenario.devices <= MOST_DEVICES_SHOWN:
        return "Device"
    return f"The first {MOST_DEVICES_SHOWN} of {scenario.devices:,} devices"


def _pattern(route: int) -> dict[str, object]:
    faint_white = {"fillmode": "overlay", "fgcolor": "#ffffff", "fgopacity": 0.3, "solidity": 0.15}
    return {"shape": theme.ROUTE_PATTERNS[route], **faint_white}

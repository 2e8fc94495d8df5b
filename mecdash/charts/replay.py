"""Charts of a plan under traffic."""

import numpy as np
import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.axes import in_readable_unit, with_names
from mecdash.charts.plan_figures import MOST_DEVICES_SHOWN
from mecdash.model.units import format_hz
from mecdash.traffic.replay import Replay


def timeline_figure(replay: Replay, carrier_hz: float) -> go.Figure:
    """Each slot's bandwidth. A long replay shows the peak and the mean of equal stretches instead."""
    stretch, (starts, means_hz, peaks_hz) = replay.stretch, replay.by_stretch()
    series = {"Slot": peaks_hz}
    if stretch > 1:
        series = {f"Peak of {stretch:,} slots": peaks_hz, f"Mean of {stretch:,} slots": means_hz}
    figure = theme.new_figure("Bandwidth slot by slot", "Slot", "Bandwidth", height=260)
    for (name, hz), colour in zip(series.items(), (theme.ACCENT, "#2aa7b8"), strict=False):
        figure.add_scatter(name=name, x=starts, y=hz, mode="lines", line={"color": colour, "width": 1.3})
    for name, level_hz, colour, dash in (
        ("Planned mean", replay.planned.bandwidth_hz, theme.MUTED, "dash"),
        ("Carrier", carrier_hz, theme.HIGHLIGHT, "dot"),
    ):
        line = {"color": colour, "dash": dash, "width": 2}
        figure.add_scatter(name=name, x=[0, replay.slots - 1], y=[level_hz] * 2, mode="lines", line=line)
    return in_readable_unit(figure, "y").update_yaxes(rangemode="tozero")


def exceedance_figure(replay: Replay, carrier_hz: float) -> go.Figure:
    # Sample at the quantiles too: equal steps alone miss the detail when the peak is far above the rest.
    quantiles_hz = np.quantile(replay.busy_hz, np.linspace(0, 1, 51)) if replay.requests else np.zeros(1)
    widths_hz = np.union1d(np.linspace(0, max(replay.peak_hz, carrier_hz), 101), quantiles_hz)
    figure = theme.new_figure(
        "How often a carrier is too narrow", "Carrier width", "Slots above it (%)", height=240
    )
    shares = [100 * replay.share_above(hz) for hz in widths_hz]
    figure.add_scatter(name="Any width", x=widths_hz, y=shares, mode="lines", line={"color": theme.ACCENT})
    figure.add_scatter(
        name=format_hz(carrier_hz),
        x=[carrier_hz],
        y=[100 * replay.share_above(carrier_hz)],
        mode="markers",
        marker={"color": theme.HIGHLIGHT, "size": 10, "symbol": "diamond"},
    )
    return in_readable_unit(figure, "x").update_yaxes(rangemode="tozero")


def energy_figure(replay: Replay) -> go.Figure:
    """The devices that come nearest to their budget, or exceed it by most, come first."""
    budget_j, used_j = replay.scenario.energy_j, replay.energy_used_j
    percent = 100 * np.divide(used_j, budget_j, out=np.zeros_like(used_j), where=budget_j > 0)
    shown = np.argsort(-percent, kind="stable")[:MOST_DEVICES_SHOWN]
    x_title = "Device" if len(shown) == len(percent) else f"The {len(shown)} most loaded devices"
    figure = theme.new_figure("Energy against the budget", x_title, "Share of the budget (%)", height=260)
    for name, over, colour, shape in (
        ("Over", True, theme.HIGHLIGHT, "/"),
        ("Within", False, theme.ACCENT, ""),
    ):
        if len(devices := shown[replay.over_energy[shown] == over]):
            names = [theme.as_text(replay.scenario.device_names[k]) for k in devices]
            marker = {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}}
            figure.add_bar(name=name, x=names, y=percent[devices], marker=marker)
    line = {"color": theme.MUTED, "dash": "dash", "width": 2}
    figure.add_shape(
        type="line", x0=0, x1=1, xref="paper", y0=100, y1=100, line=line, name="Budget", showlegend=True
    )
    return with_names(figure, "x").update_layout(barmode="overlay", showlegend=True)

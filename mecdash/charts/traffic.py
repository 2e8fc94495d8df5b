"""Charts of several policies on one log."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.axes import in_readable_unit
from mecdash.charts.comparison import bars_with_bound
from mecdash.traffic.load import Load
from mecdash.traffic.policies import BUILT_IN, IN_A_CELL


def policy_colour(name: str) -> str:
    entry = BUILT_IN.get(name) or IN_A_CELL.get(name)
    series = entry.series if entry else None
    return str(theme.series_style(5 if series is None else series)["line"]["color"])


def policies_figure(loads: Mapping[str, Load], bound_hz: float | None) -> go.Figure:
    bars = [(name, load.mean_hz, policy_colour(name)) for name, load in loads.items()]
    figure = bars_with_bound("Each policy on unseen traffic", bars, bound_hz, "Clairvoyant bound")
    return figure.update_layout(height=250)


def repeats_figure(shares: Sequence[float], independent: float) -> go.Figure:
    figure = theme.new_figure(
        "How the log repeats itself", "Requests back, on one device", "Same task (%)", height=250
    )
    lags = list(range(1, len(shares) + 1))
    percents = [100 * share for share in shares]
    figure.add_scatter(name="This log", x=lags, y=percents, mode="lines+markers", **theme.series_style(0))
    line = {"color": theme.MUTED, "dash": "dash", "width": 2}
    figure.add_scatter(
        name="If independent", x=[0.5, len(lags) + 0.5], y=[100 * independent] * 2, mode="lines", line=line
    )
    return figure.update_yaxes(rangemode="tozero", hoverformat=".1f").update_xaxes(dtick=1)


def over_time_figure(loads: Mapping[str, Load], first_slot: int) -> go.Figure:
    stretch = next(iter(loads.values())).stretch
    title = "Bandwidth over time" + (f", as means of {stretch:,} slots" if stretch > 1 else "")
    figure = theme.new_figure(title, "Slots since the log began", "Bandwidth", height=240)
    for (name, load), dash in zip(loads.items(), ("dot", "dash", "solid")[-len(loads) :], strict=True):
        starts, means_hz, _ = load.by_stretch()
        line = {"color": policy_colour(name), "width": 1.8, "dash": dash}
        figure.add_scatter(
            name=theme.as_text(name), x=starts + first_slot, y=means_hz, mode="lines", line=line
        )
    return in_readable_unit(figure, "y").update_yaxes(rangemode="tozero").update_layout(showlegend=True)

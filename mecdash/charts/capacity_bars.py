"""The devices that fit a carrier under each policy, as bars."""

from mecdash.charts import theme
from mecdash.charts.blocks import Chart
from mecdash.charts.capacity import PLAIN_NAMES, count_text
from mecdash.traffic.cell.capacity import Capacities


def capacity_chart(found: Capacities) -> Chart:
    names, counts = list(found.policies), [each.capacity for each in found.policies.values()]
    labels = [PLAIN_NAMES.get(name, name) for name in names]
    texts = list(map(count_text, found.policies.values()))
    figure = theme.new_figure("Devices that fit", "Devices", height=120 + 26 * len(names))
    figure.add_bar(
        name="Devices that fit",
        x=counts,
        y=list(map(theme.as_text, labels)),
        orientation="h",
        marker={"color": [theme.ACCENT if name == found.recommended else theme.MUTED for name in names]},
        text=texts,
        textposition="inside",
        insidetextanchor="end",
        textangle=0,
        showlegend=False,
    )
    ends = {"x0": found.devices, "x1": found.devices, "y0": 0, "y1": 1, "yref": "paper"}
    line = {"color": theme.HIGHLIGHT, "dash": "dot", "width": 2}
    figure.add_shape(type="line", **ends, line=line, name=f"Your {found.devices:,}", showlegend=True)
    most = max(*counts, found.devices)
    figure.update_xaxes(range=[0, 1.05 * most], dtick=1 if most < 8 else None)
    figure.update_yaxes(autorange="reversed", type="category").update_layout(showlegend=True)
    summary = "; ".join(
        f"{label} ({name}): {text}" for label, name, text in zip(labels, names, texts, strict=True)
    )
    return Chart("capacity", figure, f"{summary}.")

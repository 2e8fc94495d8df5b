// The share of satisfied devices as the crowd grows, against the share that a crowd needs.

import { csv, percent } from "../format.js";
import { Plot } from "../plot.js";

const ROOM = 1.5;

/** @param {LiveView} app */
export function satisfiedCurve(app) {
  let rows = [];
  const plot = new Plot("satisfied", { data: () => csv([["policy", "devices", "satisfied"], ...rows]) });
  return {
    node: plot.node,
    /** @param {FitAnswer} answer */
    render({ policies, devices, recommended, satisfied: needed }) {
      if (app.isMoving) return;
      rows = policies.flatMap(({ name, crowds, satisfied }) =>
        crowds.map((at, i) => [name, at, satisfied[i]])
      );
      const best = policies.find(({ name }) => name === recommended);
      const end = Math.min(ROOM * Math.max(devices, best.capacity), Math.max(best.crowds.at(-1), 2));
      const traces = policies.map(({ name, label, colour, crowds, satisfied }) => ({
        name: label,
        x: crowds,
        y: satisfied.map((share) => 100 * share),
        mode: name === recommended ? "lines+markers" : "lines",
        line: { color: colour, width: name === recommended ? 3 : 1.5 },
        hovertemplate: "%{y:.0f} % of %{x}",
      }));
      const line = { color: plot.colours.ink, dash: "dash", width: 1 };
      const label = { showarrow: false, xanchor: "right", yanchor: "bottom" };
      plot.describe(
        "Satisfied devices as the crowd grows",
        `At best ${percent(best.satisfied[best.crowds.indexOf(devices)])} of ${devices} are satisfied. ` +
          "Colours are as above.",
      );
      plot.draw(traces, {
        showlegend: false,
        xaxis: { title: { text: "Devices in the crowd" }, range: [0, 1.02 * end], uirevision: end },
        yaxis: { title: { text: "Satisfied (%)" }, range: [0, 106] },
        shapes: [
          { type: "line", xref: "paper", x0: 0, x1: 1, y0: 100 * needed, y1: 100 * needed, line },
          { type: "line", yref: "paper", x0: devices, x1: devices, y0: 0, y1: 1, line },
        ],
        annotations: [
          { ...label, text: `${100 * needed} % needed`, xref: "paper", x: 1, y: 100 * needed },
          { ...label, text: "Your crowd", x: devices, y: 0, xanchor: devices < end / 2 ? "left" : "right" },
        ],
      });
    },
  };
}

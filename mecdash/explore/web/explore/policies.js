// What each policy saves as requests repeat, with a cursor at the slider.

import { changeDetector, el } from "../dom.js";
import { csv, percent } from "../format.js";
import { Plot } from "../plot.js";
import { settingCaption } from "./caption.js";
import { moveMark } from "./scale.js";

const DASHES = ["solid", "dash", "dot"];

/** @param {LiveView} app */
export function policyCurves(app) {
  const { store } = app;
  const plot = new Plot("policies", {
    caption: () => settingCaption(store),
    onreshaped: app.redrawAll,
    data() {
      const { stops = [], curves = [] } = store.policyCurves ?? {};
      const rows = curves.flatMap(({ name, saved }) =>
        saved.map((share, i) => [name, stops[i], 100 * share])
      );
      return csv([["policy", "repeat_chance", "saved_percent"], ...rows]);
    },
  });
  const cursor = el("div.cursor", { "data-testid": "policies-cursor" });
  plot.frame.append(cursor);
  plot.onmoved = () => moveMark(cursor, plot.axes, store.values.repeat);
  const changed = changeDetector();
  return {
    node: plot.node,
    render() {
      const found = store.policyCurves;
      const { stops = [], curves = [] } = found ?? {};
      const index = stops.findIndex((stop) => stop >= store.values.repeat);
      const pending = app.offline
        ? "Simulated at publishing, for the lessons' settings only."
        : store.policiesFailure ?? "Simulating…";
      const words = index < 0 ? pending : `At a chance of ${stops[index]}: ` +
        curves.map(({ name, saved }) => `${name} saves ${percent(saved[index])}`).join(", ") + ".";
      plot.describe("Bandwidth saved on simulated traffic", words);
      if (changed(found, app.look)) {
        const traces = curves.map(({ name, colour, saved }, i) => ({
          name,
          x: stops,
          y: saved.map((share) => 100 * share),
          mode: "lines",
          line: { color: colour, width: 3, dash: DASHES[i] },
        }));
        plot.draw(traces, {
          xaxis: { title: { text: "Chance that a request repeats the last" }, range: [0, 0.95] },
          yaxis: {
            title: { text: "Saved against edge-only" },
            range: [0, 100],
            ticksuffix: " %",
            hoverformat: ".1f",
          },
          showlegend: true,
        });
      }
      plot.onmoved();
    },
  };
}

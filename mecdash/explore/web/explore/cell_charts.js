// One simulated crowd against its carrier: slot by slot under one policy, or in the mean under several.

import { changeDetector } from "../dom.js";
import { bandwidthUnit, csv, hertz, percent } from "../format.js";
import { Plot } from "../plot.js";
import { settingCaption } from "./caption.js";

const NEEDS = {
  unicast: "Unicast",
  "edge-only": "Multicast",
  lru: "… and<br>a cache",
  "lru-compute": "… and<br>computing",
};

/**
 * `rows`, `summary` and `figure` turn a run into the CSV, the sentence below, and the traces.
 * @param {LiveView} app
 */
function cellChart(app, name, { title, rows, summary, figure }) {
  const { store } = app;
  const plot = new Plot(name, {
    caption: () => settingCaption(store),
    onreshaped: app.redrawAll,
    data: () => csv(store.cellRun(name) ? rows(store.cellRun(name)) : []),
  });
  plot.node.classList.add("cell-chart");
  const changed = changeDetector();
  return {
    node: plot.node,
    render() {
      const run = store.cellRun(name);
      const pending = app.offline
        ? "Simulated at publishing, for the lessons' settings only."
        : store.cellFailure ?? "Simulating…";
      plot.describe(title, run ? summary(run) : pending);
      // The last picture stays, faded, until the next has come.
      plot.frame.style.opacity = run ? 1 : 0.25;
      if (!run || !changed(run, app.look)) return;
      const unit = bandwidthUnit(run.carrier_hz), carrier = run.carrier_hz / unit.size;
      const { traces, xaxis, top } = figure(run, (hz) => hz / unit.size);
      const line = { color: plot.colours.ink, width: 2 };
      const shapes = [{
        type: "line",
        xref: "paper",
        x0: 0,
        x1: 1,
        y0: carrier,
        y1: carrier,
        line,
        name: `Carrier, ${hertz(run.carrier_hz)} usable`,
        showlegend: true,
      }];
      const yaxis = {
        title: { text: `Needed (${unit.name})` },
        range: [0, 1.15 * Math.max(top, carrier)],
        hoverformat: ".3~r",
      };
      plot.draw(traces, { xaxis, yaxis, shapes, barmode: "overlay", showlegend: true });
    },
  };
}

/** Bars that fit the carrier, and bars that do not. */
function bars(theme, places, needsHz, carrierHz, scaled) {
  return ["Fits", "Overflows"].map((name, overflows) => {
    const shown = [...needsHz.keys()].filter((at) => needsHz[at] > carrierHz === Boolean(overflows));
    const [x, hz] = [places, needsHz].map((values) => shown.map((at) => values[at]));
    const marker = { color: overflows ? theme.highlight : theme.muted };
    return { type: "bar", name, x, y: hz.map(scaled), width: 0.8, marker };
  });
}

const slotChart = (name, policy, title) => (app) =>
  cellChart(app, name, {
    title,
    rows: ({ policies }) => [["slot", "need_hz"], ...policies[policy].need_hz.map((hz, at) => [at + 1, hz])],
    summary({ policies }) {
      const { mean, peak, overflow, satisfied } = policies[policy], { devices } = app.store.values;
      return `In the whole run, the mean is ${hertz(mean)} and the peak ${hertz(peak)}. ` +
        `${percent(overflow)} of the slots overflow, and ${
          Math.round(satisfied * devices)
        } of ${devices} devices are satisfied.`;
    },
    figure({ carrier_hz, policies }, scaled) {
      const { need_hz, mean, peak } = policies[policy];
      const meanLine = {
        name: "Mean",
        x: [0.5, need_hz.length + 0.5],
        y: [mean, mean].map(scaled),
        mode: "lines",
        line: { dash: "dash", width: 3, color: app.theme.accent },
      };
      return {
        traces: [...bars(app.theme, need_hz.map((_, at) => at + 1), need_hz, carrier_hz, scaled), meanLine],
        xaxis: { title: { text: "Slots around the busiest of the run" } },
        top: scaled(peak),
      };
    },
  });

export const planSlots = slotChart("slots", "plan", "Slot by slot, under the paper's plan");
export const awareSlots = slotChart("aware-slots", "carrier-aware", "Slot by slot, under carrier-aware");

/** @param {LiveView} app */
export function meanNeeds(app) {
  const means = ({ policies }) => Object.keys(NEEDS).map((name) => [name, policies[name].mean]);
  return cellChart(app, "needs", {
    title: "What the crowd needs in the mean",
    rows: (run) => [["policy", "mean_need_hz"], ...means(run)],
    summary: (run) =>
      `From left to right: ${means(run).map(([name, hz]) => `${name} needs ${hertz(hz)}`).join(", ")}.`,
    figure(run, scaled) {
      const needsHz = means(run).map(([, hz]) => hz);
      const ticktext = Object.values(NEEDS).map((label, at) => `<b>${hertz(needsHz[at])}</b><br>${label}`);
      return {
        traces: bars(app.theme, [...needsHz.keys()], needsHz, run.carrier_hz, scaled),
        xaxis: { tickvals: [...needsHz.keys()], ticktext, tickangle: 0 },
        top: scaled(Math.max(...needsHz)),
      };
    },
  });
}

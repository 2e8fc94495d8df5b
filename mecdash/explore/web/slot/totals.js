// One slot's spectrum beside its alternatives, and the running mean beside the exact expectation.

import { el, paintRoute, setText } from "../dom.js";
import { bandwidthUnit, counted, csv, hertz, percent } from "../format.js";
import { Plot } from "../plot.js";

/** @param {Theme} theme */
export function spectrum(theme) {
  const labels = {
    mec_unicast_hz: "Edge-only, unicast",
    mec_hz: "Edge-only",
    unicast_hz: "This policy, unicast",
    multicast_hz: "This policy",
  };
  const rows = Object.entries(labels).map(([column, label]) => {
    const [fill, value] = [el("div.fill"), el("b", { "data-testid": column })];
    const node = el("div.bar-row", el("span", label), el("div.track", fill), value);
    return { column, fill, value, node };
  });
  const note = el(
    "p.soft",
    "Edge-only sends every output. Unicast sends each download separately; the other two rows multicast. A block is one transmission.",
  );
  return {
    node: el(
      "section.card.spectrum",
      el("h2.title", "Spectrum in this slot"),
      rows.map(({ node }) => node),
      note,
    ),
    /** @param {SlotScript} script */
    show(script, slot, streams, isFilled) {
      const widestHz = Math.max(...rows.flatMap(({ column }) => script[column])) || 1;
      for (const { column, fill, value } of rows) {
        fill.style.width = `${isFilled ? 100 * script[column][slot] / widestHz : 0}%`;
        setText(value, isFilled ? hertz(script[column][slot]) : "…");
        value.dataset.value = isFilled ? script[column][slot] : "";
      }
      const block = ({ route, hz }) =>
        paintRoute(el("span", { style: `flex: ${hz / script.multicast_hz[slot]}` }), theme, route - 1);
      rows.at(-1).fill.replaceChildren(...streams.toSorted((a, b) => a.route - b.route).map(block));
    },
  };
}

/** @param {Theme} theme */
export function runningMean(theme) {
  let rows = [];
  const plot = new Plot("running-mean", {
    data: () => csv([["slot", "bandwidth_hz", "running_mean_hz"], ...rows]),
  });
  return {
    node: plot.node,
    /** @param {SlotScript} script */
    show({ multicast_hz, mean_hz, expected_hz, is_plan }, slots) {
      const expectation = is_plan ? "exact expectation" : "expectation of the solver's plan";
      rows = mean_hz.slice(0, slots).map((mean, slot) => [slot + 1, multicast_hz[slot], mean]);
      const unit = bandwidthUnit(Math.max(...multicast_hz));
      const column = (index, of = rows) => of.map((row) => row[index] / (index ? unit.size : 1));
      const end = [20, 100, 500, mean_hz.length].find((limit) => limit >= slots);
      // Beyond a few hundred, more dots only slow the drawing.
      const dots = rows.filter((_, slot) => slot % Math.ceil(end / 250) === 0);
      const traces = [
        {
          name: "Single slots",
          x: column(0, dots),
          y: column(1, dots),
          mode: "markers",
          marker: { color: theme.muted, size: 4, opacity: 0.6 },
        },
        {
          name: "Running mean",
          x: column(0),
          y: column(2),
          mode: slots > 1 ? "lines" : "markers",
          line: { color: theme.accent, width: 3 },
        },
        {
          name: `The ${expectation}`,
          x: [0, end],
          y: Array(2).fill(expected_hz / unit.size),
          mode: "lines",
          line: { color: theme.highlight, dash: "dash", width: 2 },
        },
      ];
      const mean = mean_hz[slots - 1];
      const away = slots && expected_hz
        ? ` The mean of ${counted(slots, "slot")} is ${hertz(mean)}, ${
          percent(Math.abs(mean / expected_hz - 1))
        } ${mean < expected_hz ? "below" : "above"} it.`
        : "";
      plot.describe(
        is_plan
          ? "The running mean settles on the expectation"
          : "The running mean, beside the solver's plan",
        `The ${expectation} is ${hertz(expected_hz)}.${away}`,
      );
      Object.assign(plot.node.dataset, { mean, expected: expected_hz, slots });
      const [low, high] = [Math.min(...multicast_hz), Math.max(...multicast_hz) || 1];
      const yaxis = {
        title: { text: `Bandwidth (${unit.name})` },
        hoverformat: ",.4~r",
        tickformat: ",~r",
        range: [0.95 * low / unit.size, 1.05 * high / unit.size],
      };
      plot.draw(traces, {
        xaxis: { title: { text: "Slot" }, range: [0, end], uirevision: end },
        yaxis,
        showlegend: true,
      });
    },
  };
}

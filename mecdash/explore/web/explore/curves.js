// The gain and the route split along the slider last touched.

import { changeDetector, el } from "../dom.js";
import { csv, percent } from "../format.js";
import { Plot } from "../plot.js";
import { settingCaption } from "./caption.js";
import { axisLayout, coordinate, markAt, moveMark, valueText } from "./scale.js";
import { routeLegend } from "./split.js";

const PERCENT_AXIS = { ticksuffix: " %", hoverformat: ".1f", zeroline: false, dtick: 50 };
const inPercent = (shares) => shares.map((share) => share == null ? null : 100 * share);

/**
 * A chart over the last-touched slider. `shows(solved)` says whether the solver's curve is drawn.
 * @param {LiveView} app
 * @param {(line: { stops: number[], rows: TheoryRow[] }, solved: SolverCurve, trace: Function) => any} build Gives its traces, y axis and words.
 */
function alongChart(app, name, build, { shows = (_) => true, onmoved = null }) {
  const { store } = app;
  const spec = () => store.scales[store.options.along];
  const position = () => markAt(spec(), store.values[spec().name]);
  const plot = new Plot(name, {
    data: () =>
      csv([
        ["series", spec().field, "percent"],
        ...plot.area.data.flatMap((trace) => trace.y.map((y, i) => [trace.name, trace.meta[i], y])),
      ]),
    caption: () => settingCaption(store),
    onreshaped: app.redrawAll,
    extras: () => [{
      type: "scatter",
      mode: "lines",
      x: [position(), position()],
      y: [0, 100],
      name: `Now: ${valueText(spec(), store.values[spec().name])}`,
      line: { color: "#858b9e", width: 1 },
    }],
  });
  const cursor = el("div.cursor", { "data-testid": `${name}-cursor` });
  plot.frame.append(cursor);

  function trace(stops, shares, options) {
    const drawn = (_, i) => stops[i] > 0;
    const meta = stops.filter(drawn);
    const text = meta.map((stop) => valueText(spec(), stop));
    const x = meta.map((stop) => coordinate(spec(), stop));
    return {
      type: "scatter",
      mode: "lines",
      x,
      y: inPercent(shares).filter(drawn),
      meta,
      text,
      hovertemplate: "%{text}: %{y}",
      ...options,
    };
  }

  const changed = changeDetector();
  plot.summary.classList.add("screen-reader-only");
  plot.onmoved = () => {
    moveMark(cursor, plot.axes, position());
    onmoved?.(position());
  };
  return {
    plot,
    node: plot.node,
    render() {
      const [{ name, stops }, solved] = [spec(), shows(store.solverCurve) ? store.solverCurve : null];
      const fixed = JSON.stringify({ ...store.values, [name]: 0 });
      if (changed(fixed, spec(), solved, store.options.layer, store.options.mode, app.look)) {
        const line = { stops, rows: stops.map((stop) => store.row({ [name]: stop })) };
        const { traces, layout, title, summary } = build(line, solved, trace);
        const label = spec().label.replace(/^[A-Z][a-z]/, (start) => start.toLowerCase());
        plot.describe(`${title} as ${label} ${spec().symbol} changes`, summary(spec()));
        plot.draw(traces, { ...layout, xaxis: axisLayout(spec(), plot.size.width - 5, plot.axes?.x) });
      }
      plot.onmoved();
    },
  };
}

/** A legend entry in HTML, because Plotly's own legend would take half of this low chart. */
function keyEntry(app, { name, line, fillcolor, marker }) {
  const stroke = { dash: "dashed", dot: "dotted" }[line.dash] ?? "solid";
  const dot = `width: 0.5em; height: 0.5em; border-radius: 50%; background: ${line.color}`;
  const style = marker ? dot : `border-top: ${fillcolor ? 8 : 2}px ${stroke} ${fillcolor ?? line.color}`;
  return el("li", el("i", { style }), app.write(el("span"), name));
}

/** @param {LiveView} app */
export function gainCurve(app) {
  const { store, theme } = app;
  const key = el("ul.legend.key"), keyChanged = changeDetector();
  const dots = [el("div.dot"), el("div.dot.solver")];
  const onmoved = (x) =>
    inPercent([store.row().saved, store.answer()?.saved])
      .forEach((saved, i) => moveMark(dots[i], chart.plot.axes, x, saved));
  const chart = alongChart(app, "gain", ({ stops, rows }, solved, trace) => {
    const saved = rows.map((row) => row.saved);
    const traces = [trace(stops, saved, { name: "Theory", line: { color: theme.accent, width: 2.5 } })];
    if (store.values.clock) {
      traces[0].name = "Theory, scaled clock";
      const fixed = stops.map((stop) => store.row({ [store.options.along]: stop, clock: 0 }).saved);
      const line = { color: theme.muted, width: 1.5, dash: "dot" };
      traces.push(trace(stops, fixed, { name: "Theory, fixed clock", line }));
    }
    // Along K and F, also show what multicast saves against unicast: K changes nothing else.
    if (store.scales[store.options.along].whole) {
      traces.push(trace(stops, rows.map((row) => row.multicast_saved), {
        name: "Multicast against unicast",
        line: { color: chart.plot.colours.ink, width: 2, dash: "dash" },
      }));
    }
    if (solved) {
      const mode = store.isIdentical ? "markers" : "lines+markers";
      const [line, marker] = [{ color: theme.highlight, width: 1.5 }, { size: 6, color: theme.highlight }];
      traces.push(trace(solved.stops, solved.saved, { name: "Solver's plan", mode, line, marker }));
    }
    if (solved && !store.isIdentical) {
      const band = { name: "Bound", fill: "tonexty", fillcolor: `${theme.highlight}44`, line: { width: 0 } };
      if (!solved.most_saved.includes(null)) traces.push(trace(solved.stops, solved.most_saved, band));
      const line = { color: theme.greedy_full, width: 1.5, dash: "dot" };
      traces.push(trace(solved.stops, solved.greedy_saved, { name: "greedy-full", line }));
    }
    if (keyChanged(traces.map(({ name, line }) => name + line.color).join(), app.look)) {
      key.replaceChildren(...traces.map((each) => keyEntry(app, each)));
    }
    const at = (spec, i) => `${percent(saved.at(i))} at ${valueText(spec, stops.at(i))}`;
    const best = saved.indexOf(Math.max(...saved));
    return {
      traces,
      layout: { yaxis: { ...PERCENT_AXIS, range: [-4, 104], title: { text: "Saved" } }, showlegend: false },
      title: "Bandwidth saved",
      summary: (spec) =>
        `The theory saves ${at(spec, 0)} and ${at(spec, -1)}; its most is ${at(spec, best)}.`,
    };
  }, { onmoved });
  chart.plot.frame.append(...dots);
  chart.plot.frame.before(key);
  return chart;
}

/** @param {LiveView} app */
export function splitAlong(app) {
  const { store, theme } = app;
  const shows = (solved) =>
    solved?.stops.length > 2 && !store.isIdentical && store.options.layer !== "theory";
  const chart = alongChart(app, "along", (line, solved, trace) => {
    const [stops, shares] = solved
      ? [solved.stops, solved.shares]
      : [line.stops, line.rows.map((row) => row.shares)];
    const area = ({ label, colour, pattern }, route) =>
      trace(stops, shares.map((split) => split[route]), {
        name: label,
        stackgroup: "routes",
        line: { width: 0, color: colour },
        fillcolor: colour,
        fillpattern: {
          shape: pattern,
          bgcolor: colour,
          fgcolor: "#fff",
          fgopacity: 0.3,
          solidity: 0.15,
          size: 7,
        },
      });
    const at = (spec, i) =>
      `At ${valueText(spec, stops.at(i))}, routes 1 to 4 take ${
        shares.at(i).map(percent).join(", ")
      } of the requests.`;
    return {
      traces: theme.routes.map(area),
      layout: { yaxis: { ...PERCENT_AXIS, range: [0, 100], title: { text: "Requests" } }, showlegend: false },
      title: solved ? "Routes of the solver's plan" : "The theory's routes",
      summary: (spec) => `${at(spec, 0)} ${at(spec, -1)}`,
    };
  }, { shows });
  chart.plot.frame.before(routeLegend(app));
  return chart;
}

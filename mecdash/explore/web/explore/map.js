// The region map. Its marker is a plain element, so that moving it redraws nothing.

import { changeDetector, el, select, setText } from "../dom.js";
import { csv, percent } from "../format.js";
import { Plot } from "../plot.js";
import { term } from "../terms.js";
import { exactBorders, labelSpots, solvedBorders } from "./borders.js";
import { captionWithPin } from "./caption.js";
import { closedFormRow } from "./formulas.js";
import { axisLayout, axisTitle, extent, markAt, moveMark, nearestStop, spaced, valueAt } from "./scale.js";

const [COLUMNS, ROWS] = [72, 54];
const SCALES = {
  light: [[0, "#f7f7fc"], [0.5, "#bcb6f3"], [1, "#6558dd"]],
  dark: [[0, "#191b28"], [0.5, "#3c3690"], [1, "#8d83f2"]],
};
const LAYERS = { solver: "Solver's plan", theory: "Theory", difference: "Plan − theory" };

const TITLES = {
  identical: "Bandwidth saved",
  solver: "The plan's saving (faint: theory)",
  theory: "Saved if all were identical",
  difference: "The plan's saving minus the theory's",
};

const inLines = (name, lineBreak) => name.replace(/^(Download|Nothing left) /, `$1${lineBreak}`);

/** The closed forms over two sliders, with their borders. */
export function theoryMap(values, across, up) {
  const trial = { ...values };
  const rowAt = (x, y) => {
    trial[across.name] = valueAt(across, x);
    trial[up.name] = valueAt(up, y);
    return closedFormRow(trial);
  };
  const spread = (scale, count) => spaced(extent(scale)[0], extent(scale)[1], count);
  const [x, y] = [spread(across, COLUMNS), spread(up, ROWS)];
  const rows = y.map((height) => x.map((place) => rowAt(place, height)));
  const z = rows.map((row) => row.map(({ saved }) => 100 * saved));
  const grid = { x, y, z, regions: rows.flat().map(({ region }) => region) };
  return { ...grid, borders: exactBorders(grid, (x, y) => rowAt(x, y).region) };
}

function borderTrace(name, lines, line) {
  const along = (axis) => lines.flatMap((points) => [...points.map((point) => point[axis]), null]);
  return {
    type: "scatter",
    mode: "lines",
    x: along(0),
    y: along(1),
    line,
    hoverinfo: "skip",
    name,
  };
}

/** @param {LiveView} app */
export function regionMap(app) {
  const { store, theme } = app;
  const spec = (axis) => store.scales[store.options[axis]];
  const place = (values) => ["x", "y"].map((axis) => markAt(spec(axis), values[store.options[axis]]));
  let shown = null, spots = [];
  const plot = new Plot("map", {
    config: { scrollZoom: true },
    onreshaped: app.redrawAll,
    data() {
      const [x, y] = ["x", "y"].map((axis) => shown[axis].map((at) => valueAt(spec(axis), at)));
      const region = (i, j) => store.controls.regions[shown.regions[j * x.length + i]];
      const cell = (i, j) => [x[i], y[j], shown.z[j][i], region(i, j), shown.source];
      return csv([
        [spec("x").field, spec("y").field, shown.column, "region", "source"],
        ...y.flatMap((_, j) => x.map((_, i) => cell(i, j))),
      ]);
    },
    caption: () => captionWithPin(store),
    extras() {
      const mark = (name, { values }, marker) => {
        const [x, y] = place(values);
        return { type: "scatter", mode: "markers", name, x: [x], y: [y], marker, cliponaxis: false };
      };
      const line = { color: "#000", width: 1 };
      const pin = store.pin && {
        ...mark("Pin A", store.pin, { size: 17, color: "#fff", line }),
        mode: "markers+text",
        text: ["A"],
        textfont: { color: "#000", size: 11 },
      };
      return [pin, mark("This setting", store, { size: 11, color: theme.highlight, line })].filter(Boolean);
    },
    annotations() {
      const label = {
        name: "label",
        showarrow: false,
        bgcolor: "#fff",
        font: { color: "#000", size: 11 },
        opacity: 0.88,
        borderpad: 1,
      };
      return spots.map(({ region, at: [x, y] }) => ({
        ...label,
        x,
        y,
        text: inLines(store.controls.regions[region], "<br>"),
      }));
    },
  });
  plot.summary.classList.add("screen-reader-only");
  const marker = el("div.marker", { "data-testid": "map-marker" });
  const pinMarker = el("div.marker.pin", "A");
  const labels = store.controls.regions.map((name) =>
    el("div.region", term(inLines(name, "\n"), store.controls.terms[name]))
  );
  plot.frame.append(...labels, pinMarker, marker);

  const names = Object.fromEntries(
    store.controls.choices.x.map((name) => [name, axisTitle(store.controls.parameters[name])]),
  );
  const choose = (axis, other) => (name) =>
    app.edit({ [axis]: name, ...name === store.options[other] && { [other]: store.options[axis] } });
  const pickers = {
    y: select("Map's vertical axis", names, choose("y", "x")),
    x: select("Map's horizontal axis", names, choose("x", "y")),
    layer: select("What the map shows", LAYERS, (layer) => app.edit({ layer })),
  };
  const bar = el(
    "div.row.map-tools.chrome",
    el("span", "Map"),
    pickers.y,
    el("span.soft", "against"),
    pickers.x,
    pickers.layer,
  );

  plot.onmoved = () => {
    moveMark(marker, plot.axes, ...place(store.values));
    moveMark(pinMarker, plot.axes, ...store.pin ? place(store.pin.values) : []);
  };
  // The wheel alone scrolls the page. A pinch on a touchpad counts as Ctrl.
  const keepFromPlotly = (event) => event.ctrlKey || event.metaKey || event.stopPropagation();
  plot.frame.addEventListener("wheel", keepFromPlotly, { capture: true, passive: true });
  if (!app.isHandout) followPointer(app, plot, spec);

  /** Each name stays whole inside the plot. */
  function placeLabels() {
    labels.forEach((label, region) => label.hidden = !spots.some((spot) => spot.region === region));
    const sizes = labels.map((label) => [label.offsetWidth, label.offsetHeight]);
    for (const { region, at } of spots) {
      const corner = [plot.axes.x, plot.axes.y].map((axis, i) => {
        const [size, centre] = [sizes[region][i], axis.l2p(at[i])];
        if (centre < -1 || centre > axis._length + 1) labels[region].hidden = true;
        return axis._offset + Math.min(Math.max(centre - size / 2, 2), axis._length - size - 2);
      });
      labels[region].style.translate = `${corner[0]}px ${corner[1]}px`;
    }
  }

  /** @param {SolverMap} solved */
  function draw(frame, solved, layer) {
    const { ink, paper, dark } = plot.colours;
    const difference = layer === "difference";
    shown = solved ? { ...solved, z: difference ? solved.difference : solved.z } : frame;
    shown.column = difference ? "solver_minus_theory_points" : "saved_percent";
    shown.source = solved ? store.options.solver : "theory";
    const most = difference ? 5 * Math.ceil(Math.max(5, ...shown.z.flat().map(Math.abs)) / 5) : 100;
    const suffix = difference ? " pts" : " %";
    const colorbar = { thickness: 9, outlinewidth: 0, ticksuffix: suffix, xpad: 6, ypad: 0 };
    const heat = {
      type: "heatmap",
      x: shown.x,
      y: shown.y,
      z: shown.z,
      zsmooth: "fast",
      zmin: difference ? -most : 0,
      zmax: most,
      colorscale: difference
        ? [[0, theme.highlight], [0.5, paper], [1, theme.accent]]
        : SCALES[dark ? "dark" : "light"],
      colorbar,
      printed: {
        colorbar: { ...colorbar, title: { text: difference ? LAYERS.difference : "Saved", side: "right" } },
        colorscale: difference ? [[0, theme.highlight], [0.5, "#fff"], [1, theme.accent]] : SCALES.light,
      },
      hovertemplate: `%{z:.0f}${suffix}<extra></extra>`,
    };
    const borders = solved
      ? [
        { ...borderTrace("Theory's regions", frame.borders, { color: ink, width: 1 }), opacity: 0.35 },
        borderTrace("Plan's regions", solvedBorders(solved), { color: ink, width: 2 }),
      ]
      : [borderTrace("Theory's regions", frame.borders, { color: ink, width: 1.3 })];
    spots = labelSpots(shown);
    const xaxis = { ...axisLayout(spec("x"), plot.size.width - 10, plot.axes?.x), showgrid: false };
    const yaxis = { ...axisLayout(spec("y"), 1.6 * plot.size.height, plot.axes?.y), showgrid: false };
    plot.draw([heat, ...borders], { xaxis, yaxis, dragmode: false, showlegend: false });
    if (plot.axes) placeLabels();
  }

  const changed = changeDetector();
  return {
    node: plot.node,
    tools: bar,
    /** @param {TheoryRow} row */
    render(row) {
      const unequal = !store.isIdentical;
      for (const [name, picker] of Object.entries(pickers)) picker.value = store.options[name];
      pickers.layer.hidden = !unequal;
      const solved = unequal && store.options.layer !== "theory" ? store.solverMap : null;
      const layer = solved ? store.options.layer : "theory";
      // While the chosen layer is not ready the theory is drawn, and the picker says so.
      for (const option of pickers.layer.options) {
        const standIn = `Theory (${store.isSolving ? "solving…" : "no plan"})`;
        setText(option, option.selected && option.value !== layer ? standIn : LAYERS[option.value]);
      }
      const grid = solved &&
        `Solved on a ${solved.x.length} × ${solved.y.length} grid${
          app.offline ? ", at publishing" : ""
        }. Bold lines: the plan's regions. Faint: the theory's.`;
      const showsCpu = [spec("x").name, spec("y").name].includes("cpu");
      const hint = showsCpu && !store.values.clock ? " A faster CPU uses more energy." : "";
      const here = `${unequal ? "Theory for identical devices. " : ""}${
        app.isHandout ? "The dot" : "Drag the dot"
      }: your setting, ${percent(row.saved)} saved.${hint}`;
      plot.describe(TITLES[unequal ? layer : "identical"], grid || here);
      // The saving against edge-only depends neither on K nor on repeats.
      const fixed = { ...store.values, [spec("x").name]: 0, [spec("y").name]: 0, devices: 0, repeat: 0 };
      if (changed(JSON.stringify(fixed), spec("x"), spec("y"), solved, layer, app.look)) {
        draw(theoryMap(store.values, spec("x"), spec("y")), solved, layer);
      }
      plot.onmoved();
    },
  };
}

/** @param {LiveView} app */
function followPointer(app, plot, spec) {
  const positions = (event) => {
    const box = plot.frame.getBoundingClientRect();
    const offsets = { x: event.clientX - box.left, y: event.clientY - box.top };
    return ["x", "y"].map((name) => ({
      scale: spec(name),
      axis: plot.axes[name],
      at: offsets[name] - plot.axes[name]._offset,
    }));
  };
  const moveTo = (event) => {
    const stop = ({ scale, axis, at }) => [scale.name, scale.stops[nearestStop(scale, axis.p2l(at))]];
    app.move(Object.fromEntries(positions(event).map(stop)));
  };
  const isInPlot = (event) =>
    plot.axes && positions(event).every(({ axis, at }) => at >= 0 && at <= axis._length);
  let mayBeTap = false;
  plot.frame.addEventListener("pointerdown", (event) => {
    // A touch beside the dot may start a scroll, so it moves the dot only on pointerup, which no scroll sends.
    const isOnDot = event.target.matches(".marker");
    const waits = event.pointerType !== "mouse" && !isOnDot;
    mayBeTap = waits && event.isPrimary && !event.target.closest(".region");
    if (waits || event.button || !(isOnDot || isInPlot(event))) return;
    event.preventDefault();
    plot.frame.setPointerCapture(event.pointerId);
    if (!isOnDot) moveTo(event);
  }, true);
  plot.frame.addEventListener("pointerup", (event) => mayBeTap && isInPlot(event) && moveTo(event), true);
  plot.frame.addEventListener(
    "pointermove",
    (event) => plot.frame.hasPointerCapture(event.pointerId) && moveTo(event),
  );
}

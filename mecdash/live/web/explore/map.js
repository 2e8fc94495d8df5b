// The region map. Its marker is a plain element, so that moving it redraws nothing.

import { changeDetector, el, select } from "../dom.js";
import { csv, percent } from "../format.js";
import { Plot } from "../plot.js";
import { axisLayout, axisTitle, coordinate, nearestStop, pixel } from "./axis.js";
import { labelSpots, outlinePath, rasterFrame } from "./raster.js";

/** @import { Row, SolverMap } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */

const SCALES = {
  light: [[0, "#f7f7fc"], [0.5, "#bcb6f3"], [1, "#6558dd"]],
  dark: [[0, "#191b28"], [0.5, "#3c3690"], [1, "#8d83f2"]],
};
const LAYERS = { solver: "Solver", theory: "Theory", difference: "Solver − theory" };

/** @param {LiveView} app */
export function regionMap(app) {
  const { store, theme } = app;
  const spec = (axis) => store.controls.parameters[store.option(axis)];
  const place = (values) => ["x", "y"].map((axis) => coordinate(spec(axis), values[store.option(axis)]));
  let shown = null;
  const plot = new Plot("map", {
    config: { scrollZoom: true },
    data() {
      const [x, y] = ["x", "y"].map((axis) => shown[axis].map((at) => spec(axis).log ? 10 ** at : at));
      const cell = (
        i,
        j,
      ) => [x[i], y[j], shown.z[j][i], store.controls.regions[shown.regions[j * x.length + i]]];
      return csv([
        [spec("x").field, spec("y").field, shown.column, "region"],
        ...y.flatMap((_, j) => x.map((_, i) => cell(i, j))),
      ]);
    },
    extras() {
      const [x, y] = place(store.values);
      return [{
        type: "scatter",
        mode: "markers",
        x: [x],
        y: [y],
        marker: { size: 12, color: theme.highlight },
        showlegend: false,
      }];
    },
  });
  const marker = el("div.marker", { "data-testid": "map-marker" });
  const pinMarker = el("div.marker.pin", {}, "A");
  plot.frame.append(pinMarker, marker);

  const names = Object.fromEntries(
    store.controls.axes.map((name) => [name, axisTitle(store.controls.parameters[name])]),
  );
  const choose = (axis, other) => (name) =>
    app.edit({ [axis]: name, ...name === store.option(other) && { [other]: store.option(axis) } });
  const pickers = {
    y: select("Map's vertical axis", names, choose("y", "x")),
    x: select("Map's horizontal axis", names, choose("x", "y")),
    layer: select("What the map shows", LAYERS, (layer) => app.edit({ layer })),
  };
  const bar = el(
    "div.map-tools.chrome",
    { hidden: app.offline },
    pickers.y,
    el("span.soft", {}, "against"),
    pickers.x,
    pickers.layer,
  );
  plot.frame.before(bar);

  plot.onmoved = () => {
    const axes = plot.axes;
    if (!axes) return;
    for (const [node, values] of [[marker, store.values], [pinMarker, store.reply.pin?.values]]) {
      node.hidden = !values;
      if (values) {
        node.style.translate = `${pixel(axes.x, place(values)[0])}px ${pixel(axes.y, place(values)[1])}px`;
      }
    }
  };
  plot.onzoomed = app.redrawAll;
  if (!app.offline) followPointer(app, plot, spec);

  /** The closed-form raster for the sliders: the fine one, or a frame of the slider being moved. */
  function theory() {
    if (store.raster()) return { part: store.raster(), index: 0 };
    for (const name of store.controls.sliders) {
      const frames = store.raster(name);
      const index = frames?.stops.indexOf(store.values[name]) ?? -1;
      if (index >= 0) return { part: frames, index };
    }
    return {};
  }

  /** @param {SolverMap} solved */
  function draw(frame, solved, layer) {
    const { ink, paper, dark } = plot.colours;
    const difference = layer === "difference";
    shown = solved ? { ...solved, z: difference ? solved.difference : solved.z } : frame;
    shown.column = difference ? "solver_minus_theory_points" : "saved_percent";
    const most = difference ? Math.max(5, ...shown.z.flat().map(Math.abs)) : 100;
    const suffix = difference ? " pts" : " %";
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
      colorbar: { thickness: 9, outlinewidth: 0, ticksuffix: suffix, xpad: 6, ypad: 0 },
      hovertemplate: `%{z:.0f}${suffix}<extra></extra>`,
    };
    const outline = (of, line) => ({ type: "path", path: outlinePath(of), line });
    const shapes = [outline(shown, { color: ink, width: solved ? 2 : 1.3 })];
    if (solved) shapes.unshift({ ...outline(frame, { color: ink, width: 1 }), opacity: 0.35 });
    const annotations = labelSpots(shown).map(({ region, x, y, across, up }) => ({
      x,
      y,
      text: store.controls.regions[region].replace(/^(Download|Nothing left) /, "$1<br>"),
      xanchor: across < 0.22 ? "left" : across > 0.9 ? "right" : "center",
      yanchor: up < 0.05 ? "bottom" : up > 0.94 ? "top" : "middle",
      showarrow: false,
      bgcolor: paper,
      opacity: 0.88,
      borderpad: 2,
    }));
    const xaxis = { ...axisLayout(spec("x"), plot.size.width - 10, plot.axes?.x), showgrid: false };
    const yaxis = { ...axisLayout(spec("y"), 1.6 * plot.size.height, plot.axes?.y), showgrid: false };
    plot.draw([heat], {
      xaxis,
      yaxis,
      shapes: shapes.filter((shape) => shape.path),
      annotations,
      dragmode: false,
    });
  }

  const changed = changeDetector();
  return {
    node: plot.node,
    /** @param {Row} row */
    render(row) {
      const unequal = store.option("mode") !== "identical";
      for (const [name, picker] of Object.entries(pickers)) picker.value = store.option(name);
      pickers.layer.hidden = !unequal;
      const solved = unequal && store.option("layer") !== "theory" ? store.solverMap : null;
      const layer = solved ? store.option("layer") : "theory";
      const title = layer === "difference"
        ? "Solver's saving minus the theory's"
        : "Bandwidth saved against edge-only";
      const grid = solved &&
        `Solver on a ${solved.x.length} × ${solved.y.length} grid. Bold lines and names: its regions. Faint lines: the theory's.`;
      const here = `${unequal ? "Theory for identical devices. " : ""}Here: ${
        store.controls.regions[row.region]
      }, ${percent(row.saved)} saved.`;
      plot.describe(title, grid || `${here}${app.offline ? "" : " Click or drag to move."}`);
      const { part, index } = theory();
      if (part && changed(part, index, solved, layer, app.look)) {
        draw(rasterFrame(part, index), solved, layer);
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
      name,
      axis: plot.axes[name],
      at: offsets[name] - plot.axes[name]._offset,
    }));
  };
  const moveTo = (event) => {
    const stop = (
      { name, axis, at },
    ) => [spec(name).name, spec(name).stops[nearestStop(spec(name), axis.p2l(at))]];
    app.move(Object.fromEntries(positions(event).map(stop)));
  };
  plot.frame.addEventListener("pointerdown", (event) => {
    if (event.button || !plot.axes || positions(event).some(({ axis, at }) => at < 0 || at > axis._length)) {
      return;
    }
    event.preventDefault();
    plot.frame.setPointerCapture(event.pointerId);
    moveTo(event);
  }, true);
  plot.frame.addEventListener(
    "pointermove",
    (event) => plot.frame.hasPointerCapture(event.pointerId) && moveTo(event),
  );
}

// The solver's plan, device by device.

import { changeDetector } from "../dom.js";
import { csv } from "../format.js";
import { Plot } from "../plot.js";
import { settingCaption } from "./caption.js";
import { routeLegend } from "./split.js";

/** @param {LiveView} app */
export function routePicture(app) {
  const { store, theme } = app;
  const cells = () => store.lastAnswer.picture.map((row) => [...row].map((digit) => Number(digit) || null));
  const plot = new Plot("routes", {
    onreshaped: app.redrawAll,
    caption: () => `${settingCaption(store)} ${plot.summary.textContent}`,
    data: () =>
      csv([
        ["device", "task_rank", "route"],
        ...cells().flatMap((row, k) => row.map((route, f) => [k + 1, f + 1, route])),
      ]),
    extras: () =>
      theme.routes.map(({ label, colour }) => (
        {
          x: [null],
          y: [null],
          mode: "markers",
          name: label,
          marker: { color: colour, symbol: "square", size: 9 },
        }
      )),
  });
  plot.frame.before(routeLegend(app));
  const changed = changeDetector();
  return {
    node: plot.node,
    render() {
      plot.frame.classList.toggle("faded", app.isMoving || !store.answer());
      if (app.isMoving || !changed(String(store.lastAnswer.picture), app.look)) return;
      const z = cells();
      const { devices, tasks } = store.values;
      const part = z.length < devices || z[0].length < tasks
        ? `The first ${z.length} devices and ${z[0].length} busiest tasks. `
        : "";
      plot.describe(
        "The solver's plan: each device's route for each task",
        `${part}A blank is never requested.`,
      );
      const { width, height } = plot.size;
      const counting = { showgrid: false, zeroline: false, tickformat: "d" };
      plot.draw([{
        type: "heatmap",
        z,
        x0: 1,
        y0: 1,
        zmin: 0.5,
        zmax: 4.5,
        colorscale: theme.routes.flatMap(({ colour }, i) => [[i / 4, colour], [(i + 1) / 4, colour]]),
        showscale: false,
        xgap: 1,
        ygap: 1,
        texttemplate: width > 0.9 * z[0].length && height > 1.4 * z.length ? "%{z}" : "",
        hovertemplate: "Device %{y}, task %{x}: route %{z}<extra></extra>",
        hoverongaps: false,
      }], {
        xaxis: { ...counting, title: { text: "Task, busiest first" }, dtick: Math.ceil(z[0].length / 12) },
        yaxis: {
          ...counting,
          title: { text: "Device" },
          autorange: "reversed",
          dtick: Math.ceil(z.length / 6),
        },
      });
    },
  };
}

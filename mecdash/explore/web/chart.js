// Shows one figure that Python made.

import { changeDetector, el } from "./dom.js";
import { Plot } from "./plot.js";

/** A narrower cell has no room for its digit. */
const LEAST_CELL_EM = 0.7;

let turn = Promise.resolve();

/** Charts that arrive together are drawn one by one, so that the first shows before the last is ready. */
function nextTurn() {
  const own = turn;
  turn = own.then(() => new Promise((resolve) => setTimeout(resolve, 20)));
  return own;
}

/** Draws a hidden chart, because Plotly's first takes several times as long as a later one. */
async function warmUp(root) {
  const area = root.appendChild(el("div", { "aria-hidden": "true" }));
  area.style.cssText = "position: fixed; visibility: hidden";
  await Plotly.newPlot(area, [{ type: "bar", y: [1], text: ["1"] }, { y: [1, 2] }], {}, { staticPlot: true });
  Plotly.purge(area);
  area.remove();
}

export function create(root) {
  let plot, csv, caption;
  const changed = changeDetector();
  return {
    /** @param {ChartData | null} data */
    async update(data) {
      if (!data) return changed("warmed up") && warmUp(root);
      if (!plot) await nextTurn();
      const { figure, summary, name } = data;
      ({ csv, caption } = data);
      if (!plot) root.append((plot = new Plot(name, { data: () => csv, caption: () => caption })).node);
      const { data: traces, layout } = JSON.parse(figure);
      for (const trace of traces.filter(({ type }) => type === "heatmap")) {
        if (plot.size.width < LEAST_CELL_EM * trace.x.length) delete trace.texttemplate;
      }
      plot.describe(layout.title?.text ?? name, summary);
      plot.frame.style.height = `${layout.height ?? 320}px`;
      if (changed(figure, plot.colours.ink)) plot.draw(traces, layout);
    },
  };
}

// Shows one figure that Python made.

import { changeDetector } from "./dom.js";
import { Plot } from "./plot.js";

/** @import { ChartData } from "./messages.d.ts" */

export function create(root) {
  let plot, csv;
  const changed = changeDetector();
  return {
    /** @param {ChartData} data */
    update({ figure, summary, name, csv: data }) {
      csv = data;
      if (!plot) root.append((plot = new Plot(name, { data: () => csv })).node);
      const { data: traces, layout } = JSON.parse(figure);
      plot.describe(layout.title?.text ?? name, summary);
      plot.frame.style.height = `${layout.height ?? 320}px`;
      if (changed(figure, plot.colours.ink)) plot.draw(traces, layout);
    },
  };
}

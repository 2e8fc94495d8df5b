// The "⋯" menu with which every chart is saved.

import { el, menu, saveFile } from "./dom.js";

/** `figure()` gives a Plotly figure and `data()` CSV text; `more` maps further labels to actions. */
export function exportMenu(name, { figure, data, more = {} }) {
  const savePicture = (format) => {
    const shown = figure();
    const size = {
      width: 900,
      height: Math.max(520, shown.layout.height ?? 0),
      scale: format === "png" ? 2 : 1,
    };
    return Plotly.downloadImage(shown, { format, filename: name, ...size });
  };
  const actions = {
    "Save as SVG": () => savePicture("svg"),
    "Save as PNG": () => savePicture("png"),
    "Save as PDF…": async () =>
      (await import("./figure/print.js")).openPdfDialog(opener.closest(".md"), name, figure()),
    "Save data as CSV": () => saveFile(`${name}.csv`, data(), "text/csv"),
    ...more,
  };
  const opener = el("summary", { "aria-label": "Chart menu", title: "Save or zoom" }, "⋯");
  return menu(opener, actions);
}

// The "⋯" menu with which every chart is saved.

import { el, menu, saveFile } from "./dom.js";
import { heading, lines, whileDrawn } from "./pdf/picture.js";

const WIDTH_PX = 900;
const FONT_PX = 14;
// A picture cannot use the page's own font, and in a wider one its legend would be cut short.
const FONT = { family: "Arial, Helvetica, sans-serif" };

function savePicture(name, { data, layout, caption }, format) {
  const wrapped = (text) => lines(text, WIDTH_PX - 60, FONT_PX);
  const { title, headingPx } = heading(wrapped(layout.title.text), wrapped(caption), { size: FONT_PX });
  const size = { width: WIDTH_PX, height: Math.max(480, layout.height ?? 0) + headingPx };
  const margin = { l: 70, r: 30, t: 44 + headingPx, b: 60 };
  return whileDrawn(
    structuredClone({ data, layout: { ...layout, ...size, title, margin, font: FONT } }),
    (area) =>
      Plotly.downloadImage(area, { format, filename: name, ...size, scale: format === "png" ? 2 : 1 }),
  );
}

/**
 * `figure()` gives a Plotly figure, `caption()` what its pictures say under the title, and `data()` CSV text.
 * `more` maps further labels to actions.
 */
function exportMenu(name, { figure, caption, data, more = {} }) {
  const shown = () => ({ ...figure(), caption: caption() });
  const actions = {
    "Save as SVG": () => savePicture(name, shown(), "svg"),
    "Save as PNG": () => savePicture(name, shown(), "png"),
    "Save as PDF…": async () =>
      (await import("./pdf/print.js")).openPdfDialog(opener.closest(".md"), name, shown()),
    "Save data as CSV": () => saveFile(`${name}.csv`, data(), "text/csv"),
    ...more,
  };
  const opener = el("summary", { "aria-label": "Chart menu", title: "Save or zoom" }, "⋯");
  return menu(opener, actions);
}

/** A chart's card, headed by `title` and the menu. `saving` is as for `exportMenu`. */
export function chartCard(kind, name, title, saving, ...children) {
  const head = el("div.card-head", title, exportMenu(name, saving));
  return el(`section.card.${kind}`, { "data-testid": `chart-${name}` }, head, children);
}

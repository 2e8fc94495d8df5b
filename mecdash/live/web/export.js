// The "⋯" menu with which every chart is saved.

import { button, el, saveFile } from "./dom.js";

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
      (await import("./figure/print.js")).openPdfDialog(menu.closest(".md"), name, figure()),
    "Save data as CSV": () => saveFile(`${name}.csv`, data(), "text/csv"),
    ...more,
  };
  const opener = el("summary", { "aria-label": "Chart menu", title: "Save or zoom" }, "⋯");
  const close = () => {
    menu.open = false;
    opener.focus();
  };
  const items = Object.entries(actions).map(([label, act]) => button(label, () => (close(), act())));
  const menu = el(
    "details.menu.chrome",
    {
      onkeydown: (event) => event.key === "Escape" && close(),
      onfocusout: (event) =>
        menu.contains(event.relatedTarget) || menu.matches(":hover") || (menu.open = false),
    },
    opener,
    el("div", {}, items),
  );
  return menu;
}

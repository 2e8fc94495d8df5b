// The dialogs behind the tools.

import { el, openDialog, select } from "../dom.js";
import { axisTitle } from "./scale.js";

/** @param {LiveView} app */
function sliderNames({ store }, names = store.controls.lists.sliders) {
  return Object.fromEntries(
    names.map((name) => [name, axisTitle(store.controls.parameters[name])]),
  );
}

/** @param {LiveView} app */
export function openText(app, title, text) {
  const box = el("textarea", {
    readonly: true,
    "aria-label": title,
    rows: Math.max(4, text.split("\n").length),
  }, text);
  openDialog(app.root, title, box, "Copy", () => {
    box.select();
    // The clipboard API is missing on a room's plain-HTTP address.
    if (navigator.clipboard) navigator.clipboard.writeText(text).catch(() => {});
    else document.execCommand("copy");
  });
}

/** @param {LiveView} app */
export function openPresent(app) {
  const { store } = app;
  const isTicked = (list, name) =>
    list === "charts" ? store.projectedCharts.includes(name) : store.shows(list, name);
  const ticks = (list, legend, labels) => {
    const tick = ([value, label]) =>
      el("label", el("input", { type: "checkbox", value, checked: isTicked(list, value) }), ` ${label}`);
    return el("fieldset", el("legend", legend), Object.entries(labels).map(tick));
  };
  const sliders = ticks("sliders", "Sliders", sliderNames(app));
  const charts = ticks("charts", "Charts", store.controls.charts);
  const chosen = (group) => [...group.querySelectorAll(":checked")].map((box) => box.value);
  const note = el("p.soft", "Large type and nothing else. The link keeps these choices; Esc leaves.");
  openDialog(app.root, "Present", [el("div.row", sliders, charts), note], "Start", () => {
    // In their own order, the usual charts would read as no choice at all.
    const all = chosen(charts).reverse().join();
    app.open({ ...app.store.query, present: "1", sliders: chosen(sliders).join(), charts: all });
  });
}

/** @param {LiveView} app */
export function openHandout(app) {
  const { controls, options } = app.store;
  const choice = select("Slider in the handout", sliderNames(app, controls.choices.x), () => {});
  if (controls.choices.x.includes(options.along)) choice.value = options.along;
  const note =
    "One HTML file with the theory's charts and one working slider. It needs no server and no network.";
  const download = () => app.link.act({ type: "handout", name: choice.value });
  openDialog(app.root, "Handout", [el("p", note), el("label.field", "Slider", choice)], "Download", download);
}

/** @param {LiveView} app */
export function openPublish(app) {
  const note = el(
    "p",
    "One HTML file for a course page, with all sliders, the charts and the lessons. It opens from disk or any web host, " +
      "on the theory for these sliders and identical devices. It has the solver's plans for the presets and " +
      "lessons only, so to show a setting with unequal devices, make it a step of a lesson.",
  );
  openDialog(app.root, "Publish", note, "Download", () => app.link.act({ type: "publish" }));
}

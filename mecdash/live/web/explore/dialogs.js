// The dialogs behind the tools.

import { button, el, select } from "../dom.js";
import { axisTitle } from "./axis.js";

/** @import { LiveView } from "./main.js" */

const PROJECTED = ["headline", "map", "split", "gain"];

/** @param {LiveView} app */
function open(app, title, content, label, onConfirm) {
  const confirm = button(label, () => onConfirm() === false || dialog.close());
  confirm.classList.add("primary");
  const buttons = el("div.row", {}, confirm, button("Close", () => dialog.close()));
  const dialog = el(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    el("h2.title", {}, title),
    content,
    buttons,
  );
  app.root.append(dialog);
  dialog.showModal();
}

/** @param {LiveView} app */
function sliderNames({ store }, names = store.controls.sliders) {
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
  open(app, title, box, "Copy", () => {
    box.select();
    // The clipboard API is missing on a room's plain-HTTP address.
    if (navigator.clipboard) navigator.clipboard.writeText(text).catch(() => {});
    else document.execCommand("copy");
  });
}

/** @param {LiveView} app */
export function openPresent(app) {
  // All the charts do not fit a screen in large type.
  const showsAll = app.store.controls.usual_charts.every((name) => app.store.shows("charts", name));
  const isTicked = (list, name) =>
    list === "charts" && showsAll ? PROJECTED.includes(name) : app.store.shows(list, name);
  const ticks = (list, legend, labels) => {
    const tick = ([value, label]) =>
      el(
        "label",
        {},
        el("input", { type: "checkbox", value, checked: isTicked(list, value) }),
        ` ${label}`,
      );
    return el("fieldset", {}, el("legend", {}, legend), Object.entries(labels).map(tick));
  };
  const [sliders, charts] = [
    ticks("sliders", "Sliders", sliderNames(app)),
    ticks("charts", "Charts", app.store.controls.charts),
  ];
  const chosen = (group) => [...group.querySelectorAll(":checked")].map((box) => box.value).join(",");
  const note = el("p.soft", {}, "Large type and nothing else. The link keeps these choices; Esc leaves.");
  open(app, "Present", [el("div.row", {}, sliders, charts), note], "Start", () => {
    app.edit({ present: "1", sliders: chosen(sliders), charts: chosen(charts) });
  });
}

/** @param {LiveView} app */
export function openHandout(app) {
  const choice = select("Slider in the handout", sliderNames(app, app.store.controls.axes), () => {});
  if (app.store.controls.axes.includes(app.store.option("along"))) choice.value = app.store.option("along");
  const note = el(
    "p",
    {},
    "One HTML file with the theory's charts and one working slider. It needs no server and no network.",
  );
  open(
    app,
    "Handout",
    [note, el("label.field", {}, "Slider", choice)],
    "Download",
    () => app.act({ type: "handout", name: choice.value }),
  );
}

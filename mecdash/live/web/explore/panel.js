// The column of controls: preset, mode, sliders, "More" and the tools.

import { button, el, select, setText } from "../dom.js";
import { openHandout, openPresent, openText } from "./dialogs.js";
import { moreField, slider } from "./sliders.js";

/** @import { LiveView } from "./main.js" */

/** @param {LiveView} app */
export function panel(app) {
  const { store } = app;
  const { sliders, parameters, presets, modes, solvers } = store.controls;
  const controls = sliders.map((name) => slider(app, name));
  const rail = el("div.sliders", {}, controls.map(({ node }) => node));
  if (app.offline) {
    return {
      node: el("div.panel", {}, rail),
      render: () => controls.forEach(({ render }) => render()),
    };
  }

  const preset = select("Preset", { "": "Presets…", ...presets }, (name) => {
    if (name) app.act({ type: "preset", name });
    preset.value = "";
  });
  const switches = Object.entries(modes).map(([mode, label]) => {
    return [
      mode,
      button(label, () => app.act({ type: "mode", mode }), {
        "data-testid": `mode-${mode}`,
        title: store.controls.mode_meanings[mode],
      }),
    ];
  });
  const solver = select(
    "Solver",
    Object.fromEntries(solvers.map((name) => [name, name])),
    (name) => app.edit({ solver: name }),
  );
  const fields = Object.keys(parameters).filter((name) => !sliders.includes(name)).map((name) =>
    moreField(app, name)
  );
  const more = el("details.more.chrome", {}, el("summary", {}, "More: task, channel, popularity, solver"), [
    fields.map(({ node }) => node),
    el("label.field", {}, el("span", {}, el("b.symbol"), "Solver"), solver),
    el(
      "p.soft",
      {},
      "Skew, spread and draw shape the unequal setting only. Your own data fixes all of these.",
    ),
  ]);
  const pin = button("", () => app.act({ type: store.reply.pin ? "unpin" : "pin" }), {
    title: "Keep this setting as A, and compare it with what follows",
  });
  const tools = [
    pin,
    button("Link", () => openText(app, "Link to this view", app.url())),
    button("Python", () => app.act({ type: "code" })),
    button("Present", () => openPresent(app)),
    button("Handout", () => openHandout(app)),
  ];
  const setUp = [
    el("div.row.chrome", {}, preset, button("Reset", () => app.act({ type: "reset" }))),
    el(
      "div.row.switch.chrome",
      { role: "group", "aria-label": "Devices and tasks" },
      switches.map(([, node]) => node),
    ),
  ];
  return {
    node: el("div.panel", {}, setUp, rail, more, el("div.row.tools.chrome", {}, tools)),
    render() {
      for (const { render } of [...controls, ...fields]) render();
      for (const [mode, node] of switches) {
        node.setAttribute("aria-pressed", store.option("mode") === mode);
        node.hidden = mode === "data" && !store.controls.has_data;
      }
      setUp[0].hidden = setUp[1].hidden = Boolean(store.reply.lesson);
      solver.value = store.option("solver");
      setText(pin, store.reply.pin ? "Unpin" : "Pin A");
    },
  };
}

// The column of controls: preset, mode, sliders, "More" and the tools.

import { button, el, menu, select, setText } from "../dom.js";
import { openHandout, openPresent, openPublish, openText } from "./dialogs.js";
import { moreField, slider } from "./sliders.js";

const MIXED_CLASSES = 3;

/** The preset, the kind of devices and their mix. @param {LiveView} app */
function setUp(app) {
  const { store } = app;
  const { presets, modes, mode_meanings, parameters } = store.controls;
  const ownView = () =>
    Object.fromEntries(
      Object.entries({ ...store.controls.own, mode: "data" }).map(([name, value]) => [name, String(value)]),
    );
  /** Another setting's query, with the present choice of charts and axes. */
  const withSetting = (query) => ({ ...store.options, mode: "identical", ...query });
  const apply = ({ query, note, caveat }) => {
    app.open(withSetting(query));
    app.notify([`${note} ${caveat}`.trim()]);
  };
  // Not a select, in which an arrow key would already choose.
  const preset = menu(
    el("summary", "Presets"),
    Object.fromEntries(Object.values(presets).map((each) => [each.label, () => apply(each)])),
  );
  preset.classList.add("presets");
  const reset = button(
    "Reset",
    () => app.open({ ...store.options.mode === "data" && ownView(), pin: store.options.pin }),
  );
  const choose = (mode) =>
    mode === "data" && store.options.mode !== mode ? app.open(withSetting(ownView())) : app.edit({ mode });
  const modeButton = (mode) =>
    button(modes[mode], () => choose(mode), {
      "data-testid": `mode-${mode}`,
      "data-tip": mode_meanings[mode],
    });
  const switches = Object.keys(modes).map(modeButton);
  const mix = el("input", {
    type: "checkbox",
    onchange: () => app.edit({ classes: mix.checked ? MIXED_CLASSES : 1 }),
  });
  const mixLabel = el(
    "label.mix",
    { "data-tip": parameters.classes.meaning },
    mix,
    " Mix weak and strong devices",
  );
  const group = el("div.row.switch", { role: "group", "aria-label": "Devices and tasks" }, switches);
  const node = el("div.set-up.chrome", el("div.row", preset, reset), group, mixLabel);
  return {
    node,
    render() {
      node.hidden = Boolean(store.lesson) || app.isHandout;
      for (const [i, mode] of Object.keys(modes).entries()) {
        switches[i].setAttribute("aria-pressed", store.options.mode === mode);
        switches[i].hidden = mode === "data" && !store.controls.own;
      }
      mixLabel.hidden = store.options.mode !== "unequal" || app.offline;
      mix.checked = store.values.classes > 1;
    },
  };
}

/** @param {LiveView} app */
function tools(app) {
  const { store } = app;
  const togglePin = () => {
    if (!store.pin) app.link.act({ type: "pin" });
    app.open({ ...store.query, pin: store.pin ? "" : store.pinText });
  };
  const tool = (label, tip, act) => button(label, act, { "data-tip": tip });
  const pin = tool("", "Keep this setting as A, and compare it with what follows", togglePin);
  const node = el("div.tools.chrome", { hidden: app.isHandout }, [
    pin,
    tool("Link", "The address of this view", () => openText(app, "Link to this view", app.url())),
    tool("Present", "Large type, for a projector", () => openPresent(app)),
    !app.offline && [
      tool("Python", "Code that reproduces this view", () => app.link.act({ type: "code" })),
      tool("Handout", "One slider and its charts, as a file", () => openHandout(app)),
      tool("Publish", "All sliders and the lessons, as a page that needs no server", () => openPublish(app)),
    ],
  ]);
  return { node, render: () => setText(pin, store.pin ? "Unpin" : "Pin A") };
}

/** @param {LiveView} app */
export function panel(app) {
  const { store } = app;
  const { lists: { sliders }, choices, parameters } = store.controls;
  const controls = sliders.map((name) => slider(app, name));
  const typedOnly = Object.keys(parameters).filter((name) => !sliders.includes(name));
  const fields = typedOnly.map((name) => moreField(app, name));
  const solverNames = choices.solver.map((name) => [name, name]);
  const solver = select("Solver", solverNames, (name) => app.edit({ solver: name }));
  const note = "From the skew down, they shape the unequal setting only. Your own data fixes all of these.";
  const more = el("details.more.chrome", { hidden: app.isHandout }, [
    el("summary", "More: task, channel, popularity, solver"),
    fields.map(({ node }) => node),
    el("label.field", { hidden: app.offline }, el("span", el("b.symbol"), "Solver"), solver),
    el("p.soft", note),
    button("Tour", () => app.startTour()),
  ]);
  const [start, buttons] = [setUp(app), tools(app)];
  const rail = el("div.sliders", controls.map(({ node }) => node));
  return {
    node: el("div.panel", start.node, rail, el("div.extras", more, buttons.node)),
    render() {
      for (const { render } of [start, buttons, ...controls, ...fields]) render();
      solver.value = store.options.solver;
    },
  };
}

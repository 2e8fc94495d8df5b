// The column of controls: preset, mode, sliders, "More" and the tools.

import { button, el, menu, select, setText } from "../dom.js";
import { number } from "../format.js";
import { openHandout, openPresent, openPublish, openText } from "./dialogs.js";
import { field, slider } from "./sliders.js";

const MIXED_CLASSES = 3;
const OUTSIDE_MORE = ["clock"];

/** The preset, the tools and the kind of devices. @param {LiveView} app */
function setUp(app) {
  const { store } = app;
  const { presets, modes, mode_meanings } = store.controls;
  const ownView = () => ({
    ...presets.first.query,
    ...Object.fromEntries(Object.entries(store.controls.own).map(([name, value]) => [name, String(value)])),
    mode: "data",
  });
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
  preset.classList.add("named", "presets");
  const reset = button(
    "Reset",
    () => app.open({ ...store.options.mode === "data" ? ownView() : store.opening, pin: store.options.pin }),
  );
  const choose = (mode) =>
    mode === "data" && store.options.mode !== mode ? app.open(withSetting(ownView())) : app.edit({ mode });
  const modeButton = (mode) =>
    button(modes[mode], () => choose(mode), {
      "data-testid": `mode-${mode}`,
      "data-tip": mode_meanings[mode],
    });
  const switches = Object.keys(modes).map(modeButton);
  const toolMenu = tools(app);
  const group = el("div.row.switch", { role: "group", "aria-label": "Devices and tasks" }, switches);
  const node = el("div.set-up.chrome", el("div.row", preset, toolMenu.node, reset), group);
  return {
    node,
    render() {
      node.hidden = Boolean(store.lesson) || app.isHandout;
      for (const [i, mode] of Object.keys(modes).entries()) {
        switches[i].setAttribute("aria-pressed", store.options.mode === mode);
        switches[i].hidden = mode === "data" && !store.controls.own;
      }
      toolMenu.render();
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
  const node = menu(el("summary", "Tools"), {
    "Pin A": togglePin,
    Link: () => openText(app, "Link to this view", app.url()),
    Present: () => openPresent(app),
    ...!app.offline && {
      Python: () => app.link.act({ type: "code" }),
      Handout: () => openHandout(app),
      Publish: () => openPublish(app),
    },
  });
  node.classList.add("named");
  return { node, render: () => setText(node.querySelector("button"), store.pin ? "Unpin" : "Pin A") };
}

/** @param {LiveView["store"]} store */
function channelWarning({ values, options, controls }) {
  const isUnequal = options.mode === "unequal";
  if (options.mode === "data" || (isUnequal && values.channels)) return "";
  // On the paper's channels the first device is (K + 1)/2 times as efficient as the mean.
  const best = values.efficiency * (isUnequal ? (values.devices + 1) / 2 : 1);
  if (best <= controls.most_efficiency) return "";
  return `No radio reaches ${isUnequal ? "the best device's " : ""}${number(best)} bit/s/Hz: 5G ends at ${
    number(controls.most_efficiency)
  } on one layer.`;
}

/** What few visitors change. @param {LiveView} app */
function more(app, fields, mapTools) {
  const { store } = app;
  const { choices, parameters } = store.controls;
  const solverNames = choices.solver.map((name) => [name, name]);
  const solver = select("Solver", solverNames, (name) => app.edit({ solver: name }));
  const mix = el("input", {
    type: "checkbox",
    onchange: () => app.edit({ classes: mix.checked ? MIXED_CLASSES : 1 }),
  });
  const tip = { "data-tip": parameters.classes.meaning };
  const mixLabel = el("label.mix", tip, mix, " Mix weak and strong devices");
  const present = button("Present", () => openPresent(app));
  const node = el("details.more", el("summary", "More…"), [
    mixLabel,
    fields,
    el("label.field", { hidden: app.offline }, el("span", el("b.symbol"), "Solver"), solver),
    mapTools,
    present,
  ]);
  return {
    node,
    render() {
      solver.value = store.options.solver;
      mixLabel.hidden = !store.applies("classes") || app.offline;
      mix.checked = store.values.classes > 1;
      mapTools.hidden = !store.shows("charts", "map");
      present.hidden = !store.lesson;
    },
  };
}

/** @param {LiveView} app @param {HTMLElement} mapTools The choice of the map's axes and layer. */
export function panel(app, mapTools) {
  const { store } = app;
  const { lists: { sliders }, parameters } = store.controls;
  const controls = sliders.map((name) => slider(app, name));
  const others = Object.keys(parameters).filter((name) => !sliders.includes(name));
  const [outside, inside] = [true, false].map((isOutside) =>
    others.filter((name) => OUTSIDE_MORE.includes(name) === isOutside).map((name) => field(app, name))
  );
  const nodes = (views) => views.map(({ node }) => node);
  const [start, rest] = [setUp(app), more(app, nodes(inside), mapTools)];
  const warning = el("p.soft", { "data-testid": "channel-warning" });
  const tour = button("Tour", () => app.startTour(), { class: "start-tour" });
  const extras = el(
    "div.extras.chrome",
    { hidden: app.isHandout },
    nodes(outside),
    el("div.last", tour, rest.node),
    warning,
  );
  return {
    node: el("div.panel", start.node, el("div.sliders", nodes(controls)), extras),
    render() {
      for (const { render } of [start, rest, ...controls, ...outside, ...inside]) render();
      setText(warning, store.lesson ? "" : channelWarning(store));
      warning.hidden = !warning.textContent;
      tour.hidden = Boolean(store.lesson);
    },
  };
}

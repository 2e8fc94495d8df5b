// The column of controls: the venue, the carrier, Explore's sliders and the cell's other conditions.

import { button, el, select } from "../dom.js";
import { field, slider } from "../explore/sliders.js";
import { quantity } from "../format.js";
import { term } from "../terms.js";

const VENUES = { tour: "VR tour", game: "Cloud gaming", stadium: "Stadium" };

const each = (values, text) => values.map((value) => [String(value), text(value)]);

/** A list that also holds the view's own value, whatever that is. @param {LiveView} app */
function choice(app, name, label, meaning, options, text = (value) => value) {
  const { store } = app;
  const isNumber = name in store.values;
  const list = select(label, options, (value) => app.edit({ [name]: isNumber ? Number(value) : value }));
  const other = list.appendChild(el("option"));
  list.dataset.testid = `choice-${name}`;
  return {
    node: el("div.choice", term(label, meaning), list),
    render() {
      const value = String(isNumber ? store.values[name] : store.options[name]);
      other.hidden = options.some(([known]) => known === value);
      const [own, ownText] = other.hidden ? ["", ""] : [value, text(value)];
      if (other.value !== own) Object.assign(other, { value: own, textContent: ownText });
      if (list.value !== value) list.value = value;
    },
  };
}

/** @param {LiveView} app */
function venues(app) {
  const { store } = app;
  const { presets } = store.controls;
  const buttons = Object.entries(VENUES).map(([name, label]) =>
    button(label, () => app.open(presets[name].query, { isNewPlace: true }), {
      "data-testid": `venue-${name}`,
      "data-tip": presets[name].note,
    })
  );
  return {
    node: el("div.row.switch", { role: "group", "aria-label": "Venue" }, buttons),
    render: () =>
      Object.keys(VENUES).forEach((name, i) =>
        buttons[i].setAttribute("aria-pressed", presets[name].input_bits === store.values.input)
      ),
  };
}

/** @param {LiveView} app */
export function conditions(app) {
  const { store } = app;
  const venue = venues(app);
  if (app.offline) return { node: el("div.panel", el("div.set-up", venue.node)), render: venue.render };
  const renewal = (slots) => slots > 1 ? `Every ${slots} slots` : Number(slots) ? "Every slot" : "Never";
  const decibels = (db) => Number(db) ? `${db} dB` : "None";
  const channels = choice(app, "channels", "Channels", "How good each device's reception is", [
    ["1", "As real phones report"],
    ["0", "As in the paper"],
  ]);
  const main = [
    choice(
      app,
      "carrier",
      "Carrier",
      "The spectrum that the cell has. Only a part of it carries data to the devices",
      Object.entries(store.controls.carriers).map(([name, label]) => [name, label.replace(" carrier", "")]),
      (width) => `${Number(width) ? quantity(Number(width), "Hz") : width} usable`,
    ),
    choice(
      app,
      "lifetime",
      "New content",
      "The lifetime: how often all pictures change, which empties every cache",
      each([0, 600, 120, 30, 6, 1], renewal),
      renewal,
    ),
    channels,
    choice(
      app,
      "coverage",
      "Extra signal",
      "Better coverage: added to every device's signal-to-noise ratio",
      each([0, 3, 6, 10, 20], decibels),
      decibels,
    ),
  ];
  const more = [
    choice(app, "multicast", "Multicast", "One transmission serves all who ask for the same", [
      ["1", "On"],
      ["0", "Off"],
    ]),
    choice(app, "layers", "MIMO layers", "Parallel streams to one device", each([1, 2, 4], String)),
    choice(app, "fading", "Fading", "How much a signal varies", each([0, 2, 4, 8], decibels), decibels),
    ...["input", "deadline", "zipf"].map((name) => field(app, name)),
  ];
  // The crowd is what the page asks about, so it comes first.
  const sliders = [...new Set(["devices", ...store.controls.choices.x])].map((name) => slider(app, name));
  const nodes = (controls) => controls.map(({ node }) => node);
  return {
    node: el(
      "div.panel",
      el("div.set-up", venue.node, nodes(main)),
      el("div.sliders", nodes(sliders)),
      el("div.extras", el("details.more", el("summary", "More"), nodes(more))),
    ),
    render() {
      for (const { render } of [venue, ...main, ...sliders, ...more]) render();
      for (const { node } of sliders) node.hidden = false;
      channels.node.hidden = store.options.mode !== "unequal";
    },
  };
}

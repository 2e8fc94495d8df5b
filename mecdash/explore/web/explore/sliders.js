// The six sliders and the typed values under "More".

import { button, el, prefersStillness, select, setText } from "../dom.js";
import { number, quantity } from "../format.js";
import { term } from "../terms.js";
import { InputError, parseTyped } from "./address.js";
import { axisTitle, coordinate, nearestStop, valueText } from "./scale.js";

/** A slider's value in the units of everyday life, from the values and the slot's length if that is known. */
const FAMILIAR = {
  cache: ({ cache }) => cache < 8e9 ? `${number(cache / 8e6)} MB` : `${number(cache / 8e9)} GB`,
  energy: ({ energy }, slotS) => slotS && quantity(energy / slotS, "W"),
  alpha: ({ alpha, input }, slotS) => slotS && `${quantity(alpha * input / slotS, "bit")}/s`,
};

/** @param {ParameterSpec} spec */
const labelOf = ({ symbol, label, meaning }) =>
  el("span.label", el("b.symbol", { "data-tip": meaning }, symbol), term(label, meaning));

/** A choice for a parameter whose values have names. @param {LiveView} app */
function chosenValue(app, name) {
  const spec = app.store.controls.parameters[name];
  const input = select(spec.label, [...spec.names.entries()], (index) => app.edit({ [name]: Number(index) }));
  input.dataset.testid = `value-${name}`;
  return {
    input,
    label: labelOf({ ...spec, symbol: "" }),
    render: () => input.value = app.store.values[name],
  };
}

/** @param {LiveView} app */
function typedValue(app, name) {
  const spec = () => app.store.controls.parameters[name];
  const input = el("input.value", {
    type: "text",
    "aria-label": `${spec().label}, typed`,
    "data-testid": `value-${name}`,
    autocomplete: "off",
    spellcheck: "false",
    title: "Type a value with its unit, then press Enter",
    oninput: () => typing = true,
    onblur: () => commit(),
    onkeydown: (event) => {
      if (event.key === "Escape") typing = false;
      if (event.key === "Escape" || event.key === "Enter") commit();
    },
  });
  let typing = false;
  const render = () => {
    const text = valueText(spec(), app.store.values[name]);
    if (!typing && input.value !== text) input.value = text;
  };
  const commit = () => {
    const text = typing && input.value;
    typing = false;
    try {
      const shown = app.store.values[name] || app.store.firstValues[name];
      if (text !== false) app.edit({ [name]: parseTyped(app.store.controls, spec(), text, shown) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      app.notify([`${spec().label}: ${error.message}. The value was not changed.`]);
    }
    render();
  };
  return { input, label: labelOf(spec()), render };
}

/** @param {LiveView} app */
export function slider(app, name) {
  const { store } = app;
  const spec = () => store.scales[name];
  let held = false;
  const typed = typedValue(app, name);
  const release = () => {
    if (held) app.settle();
    held = false;
  };
  const range = el("input", {
    type: "range",
    min: 0,
    step: 1,
    "data-testid": `slider-${name}`,
    "aria-label": axisTitle(spec()),
    oninput: () => app.move({ [name]: spec().stops[range.value] }, name),
    onfocus: () => app.prepare(name),
    onpointerdown: () => {
      held = true;
      app.dismissNotices();
      if (store.options.play) app.edit({ play: "" });
      app.prepare(name);
    },
    onpointerup: release,
    onpointercancel: release,
    onblur: release,
  });
  const play = button("", () => app.togglePlay(name), {
    "aria-label": `Play ${spec().label}`,
    title: "Play",
    "data-testid": `play-${name}`,
    class: "play",
  });
  const onpointerenter = () => app.prepare(name);
  const familiar = el("span.familiar.soft", { "data-testid": `familiar-${name}` });
  const node = el("div.slider", { onpointerenter }, typed.label, familiar, typed.input, play, range);
  return {
    node,
    render() {
      const value = store.values[name];
      node.hidden = !store.shows("sliders", name);
      node.classList.toggle("touched", store.options.along === name);
      range.max = spec().stops.length - 1;
      if (!held) range.value = nearestStop(spec(), coordinate(spec(), value));
      range.setAttribute("aria-valuetext", valueText(spec(), value));
      range.style.setProperty("--filled", `${100 * range.value / (range.max > 0 ? range.max : 1)}%`);
      play.setAttribute("aria-pressed", app.playing === name);
      // Where there are few sliders, each has room for its button.
      const isCrowded = store.options.sliders === store.controls.first.sliders;
      play.hidden = isCrowded && ![store.options.along, store.options.play].includes(name);
      setText(familiar, FAMILIAR[name]?.(store.values, store.slotS) || "");
      typed.render();
    },
  };
}

/** @param {LiveView} app */
export function field(app, name) {
  const { store } = app;
  const { label, input, render } = (store.controls.parameters[name].names.length ? chosenValue : typedValue)(
    app,
    name,
  );
  const node = el("div.field", label, input);
  return {
    node,
    render() {
      node.hidden = !store.applies(name);
      input.disabled = store.options.mode === "data";
      render();
    },
  };
}

/**
 * Walks the playing slider back and forth over its stops.
 * @param {LiveView} app
 */
export function player(app) {
  let direction = 1;
  const step = () => {
    if (!app.isAlive()) return;
    const name = app.playing;
    if (name && !document.hidden) {
      const spec = app.store.scales[name];
      const index = nearestStop(spec, coordinate(spec, app.store.values[name]));
      if (!(index + direction in spec.stops)) direction = -direction;
      app.move({ [name]: spec.stops[index + direction] ?? spec.stops[index] }, name);
    }
    setTimeout(step, prefersStillness() ? 600 : 90);
  };
  step();
}

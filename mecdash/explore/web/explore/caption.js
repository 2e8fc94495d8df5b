// What a saved chart says about the setting that it shows.

import { valueText } from "./scale.js";

const DEVICES = {
  identical: "Identical devices",
  unequal: "Unequal devices",
  data: "Your data, in the mean",
};

/** The mode and the values of `view`, without those that it shares with `known`. @param {LiveView["store"]} store */
function described(store, view, known) {
  const [{ controls }, { values, options }] = [store, view];
  const isSameMode = options.mode === known?.options.mode;
  const isKnown = (name) => values[name] === known?.values[name] && store.applies(name, known);
  const pairs = Object.values(controls.parameters)
    .filter(({ name, traffic_only }) => !traffic_only && store.applies(name, view) && !isKnown(name))
    .map((spec) => `${spec.symbol} = ${valueText(spec, values[spec.name])}`.replaceAll(" ", "\u00a0"));
  const solver = options.solver !== (known?.options ?? controls.first).solver && `solver ${options.solver}`;
  return [!isSameMode && DEVICES[options.mode], ...pairs, solver].filter(Boolean).join(", ") || "the same";
}

/** @param {LiveView["store"]} store */
export const settingCaption = (store) => `${described(store, store)}.`;

/** For a chart that marks the pin too. @param {LiveView["store"]} store */
export const captionWithPin = (store) =>
  settingCaption(store) + (store.pin ? ` Pin A: ${described(store, store.pin, store)}.` : "");

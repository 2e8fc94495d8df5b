// The answer beside its rivals: the baselines, the bound and, for identical devices, coded multicast.

import { changeDetector, el } from "../dom.js";
import { chartCard } from "../export.js";
import { bandwidthUnit, csv, hertz } from "../format.js";
import { settingCaption } from "./caption.js";
import { barLayout, barTrace } from "./split.js";

const [PLAN, CODED] = ["solver's plan", "coded multicast"];
const CAVEAT = "The figure for coded multicast is an upper bound. It assumes equal channels, " +
  "and outputs cut into up to 2ᴷ pieces, which no real system does for many devices.";

const reading = (name, hz) => `${name === CODED ? "≤ " : ""}${hertz(hz)}`;

/**
 * Every method's bandwidth, and the name of the one that the page is about. Without a plan that is the theory.
 * @param {LiveView["store"]} store @param {SolverAnswer} plan
 */
function rivals(store, plan) {
  const row = store.row();
  const theory = (clock) => [
    `${store.controls.parameters.clock.names[clock]} clock`,
    store.row({ clock }).bandwidth_hz,
  ];
  const theories = store.values.clock ? [theory(0), theory(1)] : [theory(0)];
  /** @type {any[][]} */
  const bars = [...plan?.bars ?? (store.isIdentical ? [["edge-only", row.mec_hz], ...theories] : [])];
  if (store.isIdentical) bars.push([CODED, row.coded_ratio * row.mec_hz]);
  return { bars, own: plan ? PLAN : theories.at(-1)[0] };
}

/** Bars that would read alike become one, and `alike` names the others. The page's own leads its group. */
function withoutRepeats({ bars, own }) {
  return bars.flatMap(([name, hz]) => {
    const names = bars.filter(([other, its]) => reading(other, its) === reading(name, hz)).map((bar) =>
      bar[0]
    );
    const leads = name === (names.includes(own) ? own : names[0]);
    return leads ? [{ name, hz, isOwn: name === own, alike: names.filter((other) => other !== name) }] : [];
  });
}

/** @param {LiveView} app */
export function baselines(app) {
  const { store, theme } = app;
  const [heading, list, note] = [el("h2.title"), el("div.bars"), el("p.soft")];
  const current = () => rivals(store, store.answer());
  const saving = {
    caption: () => `${settingCaption(store)} ${note.textContent}`.trim(),
    data: () => csv([["method", "bandwidth_hz"], ...current().bars]),
    figure() {
      const shown = withoutRepeats(current());
      const unit = bandwidthUnit(Math.max(0, ...shown.map(({ hz }) => hz)));
      const color = shown.map(({ isOwn }) => isOwn ? theme.highlight : theme.muted);
      const bars = { ...barTrace(shown.map(({ name, hz }) => [name, hz / unit.size])), marker: { color } };
      return { data: [bars], layout: barLayout(heading.textContent, `Mean bandwidth (${unit.name})`) };
    },
  };
  const changed = changeDetector();
  return {
    node: chartCard("baselines", "baselines", heading, saving, list, note),
    render() {
      const plan = store.lastAnswer;
      const shown = withoutRepeats(rivals(store, plan));
      list.classList.toggle("stale", Boolean(plan) && !store.answer());
      if (!changed(JSON.stringify(shown))) return;
      app.write(heading, `The ${plan || !store.isIdentical ? PLAN : "theory"} against its rivals`);
      const most = Math.max(...shown.map(({ hz }) => hz)) || 1;
      list.replaceChildren(...shown.map(({ name, hz, isOwn }) => {
        const bar = el("span.bar", { "data-own": isOwn, style: `width: ${100 * hz / most}%` });
        return el("div.bar-row", app.write(el("span"), name), bar, el("span", reading(name, hz)));
      }));
      const repeats = shown.filter(({ alike }) => alike.length)
        .map(({ name, alike }) => `Same as ${name}: ${alike.join(", ")}.`);
      app.write(note, [...repeats, store.isIdentical ? CAVEAT : ""].join(" "));
    },
  };
}

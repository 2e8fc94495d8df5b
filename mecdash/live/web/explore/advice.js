// What limits the gain here, and the one change that would save most.

import { button, el } from "../dom.js";
import { fill, percent } from "../format.js";
import { valueText } from "./scale.js";

/** @import { Row } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */
/** @import { Store } from "./store.js" */

const FACTORS = [2, 4, 10, 100, 10_000];
// Less than this may be the noise of a short search.
const NOTABLE_GAIN = 0.005;
const TIMES = { 2: "twice", 0.5: "half" };
const NOUNS = { cache: "cache", energy: "energy", cpu: "CPU speed" };

/** What one can buy, at a factor, within the sliders' ranges. @param {Store} store */
function candidates({ values, scales }, factor) {
  const moves = [["cache", factor], ["energy", factor], ["cpu", factor], ["cpu", 1 / factor]];
  return moves.map((/** @type {[string, number]} */ [name, times]) => {
    const [least, most] = [scales[name].stops.find((stop) => stop > 0), scales[name].stops.at(-1)];
    const wanted = Number(((values[name] || least) * times).toPrecision(6));
    const value = Math.min(Math.max(wanted, least), most);
    return { name, value, times: values[name] && value === wanted ? times : null };
  }).filter(({ name, value }) => value !== values[name]);
}

/**
 * The changes that help at the least factor at which any does, best first; or those not yet `savedWith`.
 * @param {Store} store @param {(changes: object) => number} savedWith
 */
function search(store, savedWith) {
  const now = savedWith({});
  for (const factor of now === 1 ? [] : FACTORS) {
    const tried = candidates(store, factor).map((each) => ({
      ...each,
      saved: savedWith({ [each.name]: each.value }),
    }));
    if (now === undefined || tried.some(({ saved }) => saved === undefined)) return { tried, helpful: null };
    const helpful = tried.filter(({ saved }) => saved > now + Math.min(NOTABLE_GAIN, (1 - now) / 2));
    if (helpful.length) return { tried, helpful: helpful.sort((a, b) => b.saved - a.saved) };
  }
  return { tried: [], helpful: [] };
}

/** For unequal devices there is no formula, so the limit is whatever it helps to raise. */
function solvedLimit(helpful, cpu) {
  const causes = helpful.map(({ name, value }) =>
    name === "cache" ? "cache" : name === "cpu" && value > cpu ? "CPU speed" : "energy"
  );
  const named = [...new Set(causes)].join(" and ").replace(/ and (?=.* and )/, ", ");
  return named
    ? `${named[0].toUpperCase()}${named.slice(1)}. With more, the solver finds a better plan.`
    : "None of cache, energy and CPU speed alone.";
}

/** @param {LiveView} app */
export function advice(app) {
  const { store } = app;
  const [limit, change] = [
    el("span", { "data-testid": "limit" }),
    el("span", { "data-testid": "best-change" }),
  ];
  let best = null;
  const apply = button("Try it", () => app.edit({ [best.name]: best.value, along: best.name }));
  apply.classList.add("chrome");
  const node = el("section.advice", { "aria-label": "The limit and the best change" }, [
    el("p.card", {}, el("b", {}, "What limits the saving: "), limit),
    el("div.card.row", {}, el("p", {}, app.write(el("b"), "Best single change: "), change), apply),
  ]);

  function changeText({ name, value, times, saved }, from) {
    const amount = valueText(store.scales[name], value, 3);
    const how = TIMES[times] ?? (times > 1 ? `${times} times` : times && `1/${Math.round(1 / times)} of`);
    const what = how ? `${how} the ${NOUNS[name]} (${amount})` : `${NOUNS[name]} of ${amount}`;
    const why = name === "cpu" && value < store.values.cpu ? ", as a slower CPU uses less energy" : "";
    return `${what} would raise the saving ${from}to ${percent(saved)}${why}.`;
  }

  return {
    node,
    /** @param {Row} row */
    render(row) {
      const bySolver = !store.isIdentical && !app.offline && store.options.solver === "auto";
      const { tried, helpful } = search(
        store,
        (changes) => (bySolver ? store.answer(changes) : store.row(changes))?.saved,
      );
      const wanted = bySolver && !app.isMoving ? tried.map(({ name, value }) => [name, value]) : [];
      if (String(wanted) !== String(app.link.nearby.changes) && wanted.length) app.link.sync();
      app.link.nearby.changes = wanted;
      best = helpful?.[0];
      apply.disabled = !best;
      const scope = store.isIdentical || bySolver ? "" : "If all were identical: ";
      const isFree = (bySolver ? store.answer() : row)?.saved === 1;
      const cause = bySolver && !isFree
        ? helpful && solvedLimit(helpful, store.values.cpu)
        : isFree
        ? "Nothing. Every request is served from the cache."
        : fill(store.controls.cases[row.case].limit, { ...store.values, ...row });
      app.write(limit, scope + (cause ?? "Asking the solver…"));
      const none = isFree ? "none is needed." : "none of cache, energy and CPU speed helps alone.";
      app.write(
        change,
        scope +
          (best
            ? changeText(best, scope && `from ${percent(row.saved)} `)
            : helpful
            ? none
            : "asking the solver…"),
      );
    },
  };
}

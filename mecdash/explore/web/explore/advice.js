// What limits the gain here, and the one change that would save most.

import { button, el } from "../dom.js";
import { fill, percent } from "../format.js";
import { valueText } from "./scale.js";

const FACTORS = [2, 4, 10, 100];
// Less than this may be the noise of a short search.
const NOTABLE_GAIN = 0.005;
const TIMES = { 2: "twice", 0.5: "half" };
const NOUNS = { cache: "cache", energy: "energy", cpu: "CPU speed" };

/** Changes to try, in rounds of ever larger factors. They may pass a slider's end. @param {LiveView["store"]} store */
function rounds({ values, scales }) {
  const change = (name, wanted, times) => {
    const { least, most } = scales[name];
    const value = Number(Math.min(Math.max(wanted, least), most).toPrecision(6));
    return { name, value, times: values[name] && wanted >= least && wanted <= most ? times : null };
  };
  const scaled = (name, times) =>
    change(name, (values[name] || scales[name].stops.find((stop) => stop > 0)) * times, times);
  const steps = FACTORS.map((factor) => [
    ...Object.keys(NOUNS).map((name) => scaled(name, factor)),
    scaled("cpu", 1 / factor),
  ]);
  // A cache for every output helps however far the setting is from any gain.
  return [...steps, [change("cache", values.tasks * values.alpha * values.input, null)]];
}

/**
 * Tries round after round until a change helps (`best`), or `savedWith` lacks an answer (`isOpen`).
 * @param {LiveView["store"]} store @param {(changes: object) => number} savedWith
 */
function search(store, savedWith) {
  const now = savedWith({});
  for (const round of now === 1 ? [] : rounds(store)) {
    const tried = round.map((each) => ({ ...each, saved: savedWith({ [each.name]: each.value }) }));
    if (now === undefined || tried.some(({ saved }) => saved === undefined)) return { tried, isOpen: true };
    const [best] = tried.toSorted((a, b) => b.saved - a.saved);
    if (best.saved > now + Math.min(NOTABLE_GAIN, (1 - now) / 2)) return { tried, best };
  }
  return { tried: [] };
}

/** @param {LiveView} app */
export function advice(app) {
  const { store } = app;
  const [limit, change] = [
    el("span", { "data-testid": "limit" }),
    el("span", { "data-testid": "best-change" }),
  ];
  let best = null;
  const apply = button("Try it", () => app.edit({ [best.name]: best.value, along: best.name }), {
    class: "chrome",
  });
  const node = el("section.advice", { "aria-label": "The limit and the best change" }, [
    el("p.card", el("b", "What limits the saving? "), limit),
    el("div.card.row", el("p", app.write(el("b"), "Best single change: "), change), apply),
  ]);

  // Each text starts with the region's name, as on the map.
  const { regions, cases, plan_limits } = store.controls;
  const theoryLimit = (row) =>
    `${regions[row.region]}: ${fill(cases[row.case].limit, { ...store.values, ...row })}`;
  const planLimit = (plan) =>
    plan ? `${regions[plan.region]}: ${plan_limits[plan.region]}` : "Asking the solver…";

  function changeText({ name, value, times, saved }, from) {
    const amount = valueText(store.scales[name], value, 3);
    const how = TIMES[times] ?? (times > 1 ? `${times} times` : times && `1/${Math.round(1 / times)} of`);
    const what = how ? `${how} the ${NOUNS[name]} (${amount})` : `${NOUNS[name]} of ${amount}`;
    const why = name === "cpu" && value < store.values.cpu ? ", as a slower CPU uses less energy" : "";
    return `${what} would raise the saving ${from}to ${percent(saved)}${why}.`;
  }

  return {
    node,
    /** @param {TheoryRow} row */
    render(row) {
      const hasPlans = !store.isIdentical && !store.failure() && (!app.offline || Boolean(store.answer()));
      const bySolver = hasPlans && !app.offline && store.options.solver === "auto";
      const savedByPlan = (changes) => store.failure(changes) ? -Infinity : store.answer(changes)?.saved;
      const found = search(store, bySolver ? savedByPlan : (changes) => store.row(changes).saved);
      const wanted = bySolver && !app.isMoving ? found.tried.map(({ name, value }) => [name, value]) : [];
      if (String(wanted) !== String(app.link.nearby.changes) && wanted.length) app.link.sync();
      app.link.nearby.changes = wanted;
      best = found.best;
      apply.disabled = !best;
      const inTheory = store.isIdentical ? "" : "If all were identical, ";
      app.write(limit, hasPlans ? planLimit(store.answer()) : inTheory + theoryLimit(row));
      const scope = bySolver ? "" : inTheory;
      const isFree = (bySolver ? store.answer() : row)?.saved === 1;
      const none = found.isOpen ? "asking the solver…" : isFree ? "none is needed." : "none was found.";
      app.write(change, scope + (best ? changeText(best, scope && `from ${percent(row.saved)} `) : none));
    },
  };
}

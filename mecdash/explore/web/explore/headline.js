// The answer in one sentence, the three steps that lead to it, and the formula in force.

import { el, setText } from "../dom.js";
import { counted, fill, hertz, isClose, percent } from "../format.js";

const SPOKEN_AFTER_MS = 700;
const STEPS = [
  "Server sends each device its result: unicast",
  "It sends once to all who ask: multicast",
  "Devices also cache and compute",
];

function whyText(shares) {
  const [cached, downloaded] = [shares[0] + shares[1], shares[2]];
  const reasons = [
    cached && `the cache serves ${percent(cached)} of requests`,
    downloaded &&
    `${percent(downloaded)}${cached ? "" : " of requests"} download just the smaller input`,
  ].filter(Boolean);
  return reasons.join(", and ") || "nothing is cached or computed";
}

/** @param {Totals} totals */
function needText({ bandwidth_hz, mec_hz, shares }, devices) {
  const need = `${counted(devices, "device")} need${devices === 1 ? "s" : ""} ${hertz(bandwidth_hz)}`;
  const against = `against ${hertz(mec_hz)} if the edge server did all the work`;
  return `${need} of radio bandwidth, ${against}. Why: ${whyText(shares)}.`;
}

/** @param {LiveView} app */
function sentence(app, testId) {
  const [figure, words] = [el("strong"), el("span")];
  const node = el("p", { "data-testid": testId }, figure, words);
  return {
    node,
    show(leads, saved, text) {
      node.className = leads ? "lead" : "aside";
      setText(figure, saved);
      app.write(words, text);
    },
  };
}

/** @param {LiveView} app */
function story(app) {
  const steps = STEPS.map((text, i) => {
    const [bar, value, change] = [el("span.bar"), el("b"), el("span.change")];
    const label = app.write(el("span.step"), text);
    const reach = el("span.reach", bar, change);
    const node = el("li", { "data-testid": i === 1 && "multicast" }, label, reach, value);
    return { node, bar, value, change };
  });
  const title = el("h2.title.soft", "Radio bandwidth needed, step by step");
  const node = el("div.story", title, el("ol", steps.map((step) => step.node)));
  return {
    node,
    multicast: steps[1].node,
    /** @param {Totals} totals */
    show({ mec_unicast_hz, mec_hz, bandwidth_hz, saved }) {
      const needs = [mec_unicast_hz, mec_hz, bandwidth_hz];
      steps.forEach(({ bar, value }, i) => {
        bar.style.width = `${100 * needs[i] / (Math.max(...needs) || 1)}%`;
        setText(value, hertz(needs[i]));
      });
      app.write(steps[0].change, "edge-only, unicast");
      app.write(steps[1].change, "edge-only");
      const sign = isClose(bandwidth_hz, mec_hz) ? "" : saved < 0 ? "+" : "−";
      setText(steps[2].change, sign + percent(Math.abs(saved)));
      node.style.setProperty("--edge-only", steps[1].bar.style.width);
    },
  };
}

/** @param {LiveView["store"]} store */
function caveatText({ controls, values }) {
  const applies = ({ caveat, input_bits }) => caveat && isClose(input_bits, values.input);
  return Object.values(controls.presets).filter(applies).map(({ caveat }) => ` ${caveat}`).join("");
}

/** Why the solver has no plan for the sliders' values yet. @param {LiveView} app */
function pendingText({ store, offline }) {
  if (offline) return "The solver's plan was computed at publishing, for the presets and lessons only.";
  if (store.failure()) return `No plan from the solver: ${store.failure()}`;
  return (store.isConfirmed && store.reply.solver.waiting) || "Finding the solver's plan…";
}

/** @param {LiveView} app */
export function headline(app) {
  const { store } = app;
  const [theory, solver, steps] = [sentence(app, "ratio"), sentence(app, "solver"), story(app)];
  const proof = el("span.aside");
  const spoken = el("p.screen-reader-only", { role: "status" });
  let speak;
  solver.node.append(proof);
  const words = el("div.words", theory.node, solver.node);
  return {
    node: el("section.card.headline", { "aria-label": "The answer" }, words, steps.node, spoken),
    /** @param {TheoryRow} row */
    render(row) {
      const [answer, { devices }, { solver: method }] = [store.answer(), store.values, store.options];
      // The theory knows only identical devices, so for any others the solver's plan leads.
      const plan = store.isIdentical ? null : store.lastAnswer;
      const subject = `${method === "auto" ? "the" : `the ${method}`} solver's plan`;
      const when = app.offline ? ", computed at publishing," : "";
      const remarks = answer?.remarks ? ` ${answer.remarks}` : "";
      const soFar = (plan ?? answer)?.is_first_look ? " so far" : "";
      const caveat = caveatText(store);
      if (plan) {
        solver.show(true, `${percent(plan.saved)} saved${soFar}`, `: ${needText(plan, devices)}${caveat}`);
        theory.show(false, "", `If all were identical, the theory would save ${percent(row.saved)}.`);
      } else {
        const premise = store.isIdentical ? "" : " if all were identical";
        theory.show(true, `${percent(row.saved)} saved`, `${premise}: ${needText(row, devices)}${caveat}`);
        const needs = answer &&
          `${subject}${when} needs ${hertz(answer.bandwidth_hz)}${soFar}, ${answer.quality}`;
        const found = needs && `That is the theory's ideal. With whole tasks, as on real devices, ${needs}.`;
        solver.show(false, "", found ? found + remarks : `That is the theory. ${pendingText(app)}`);
      }
      const quality = answer && `That is ${subject}${when || ","} ${answer.quality}.${remarks}`;
      app.write(proof, plan ? quality ?? `That was before this move. ${pendingText(app)}` : "");
      solver.node.hidden = app.isHandout;
      Object.assign(solver.node.dataset, {
        state: answer ? "current" : store.failure() ? "failed" : "stale",
        value: answer?.bandwidth_hz ?? "",
      });
      solver.node.toggleAttribute("data-first-look", Boolean(soFar));
      theory.node.dataset.value = row.ratio;
      steps.multicast.dataset.value = row.multicast_ratio;
      steps.show(plan ?? row);
      steps.node.classList.toggle("stale", Boolean(plan) && !answer);
      clearTimeout(speak);
      const lead = plan ? answer : row;
      const said = lead && `${percent(lead.saved)} saved${plan ? soFar : ""}: ${needText(lead, devices)}`;
      if (said) speak = setTimeout(() => setText(spoken, said), SPOKEN_AFTER_MS);
    },
  };
}

/** @param {LiveView} app */
export function formula(app) {
  const { store } = app;
  const [region, equation, symbols] = [el("b"), el("span"), el("p.soft")];
  const line = el("p.equation", { "data-testid": "formula" }, region, equation);
  return {
    node: el("section.card.formula", { "aria-label": "The formula in force" }, line, symbols),
    /** @param {TheoryRow} row */
    render(row) {
      const words = store.controls.cases[row.case];
      const premise = store.isIdentical ? "" : ", if all were identical";
      app.write(region, `${store.controls.regions[row.region]}${premise}: `);
      app.write(equation, fill(words.formula, { ...store.values, ...row }));
      app.write(symbols, words.symbols);
    },
  };
}

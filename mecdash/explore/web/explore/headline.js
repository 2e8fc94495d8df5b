// The answer in one sentence, the three steps that lead to it, and the formula in force.

import { el, setText } from "../dom.js";
import { fitLine } from "../fit/line.js";
import { counted, fill, hertz, isClose, percent } from "../format.js";

const SPOKEN_AFTER_MS = 700;
const STEPS = ["Unicast", "Multicast: edge-only", "Cache and compute"];

function whyText(shares) {
  const [cached, downloaded] = [shares[0] + shares[1], shares[2]];
  const reasons = [
    cached && `caches serve ${percent(cached)} of requests`,
    downloaded && `${percent(downloaded)}${cached ? "" : " of requests"} download only the input`,
  ].filter(Boolean);
  return reasons.length ? `because ${reasons.join(" and ")}` : "as nothing is cached or computed";
}

/** @param {Totals} totals */
function needText({ bandwidth_hz, mec_hz, shares }) {
  return `${hertz(bandwidth_hz)} instead of ${hertz(mec_hz)}, ${whyText(shares)}.`;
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
  const list = el("ol", { "aria-label": "Radio bandwidth needed" }, steps.map((step) => step.node));
  const node = el("div.story", list);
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
      const sign = isClose(bandwidth_hz, mec_hz) ? "" : saved < 0 ? "+" : "−";
      setText(steps[2].change, sign + percent(Math.abs(saved)));
      node.style.setProperty("--edge-only", steps[1].bar.style.width);
    },
  };
}

/** Who asks for what. A preset's words hold while tasks keep its size. @param {LiveView["store"]} store */
function sceneText({ controls, values: { input, devices }, options }) {
  const preset = Object.values(controls.presets).find(({ input_bits }) => isClose(input_bits, input));
  if (options.mode === "data") return `Your ${counted(devices, "device")}. ${preset?.caveat ?? ""}`;
  const usual = `device{s}. A task is a result, such as a picture, computed from an input. ${
    preset?.caveat ?? ""
  }`;
  return `${devices} ${(preset?.scene || usual).replace("{s}", devices === 1 ? "" : "s")}`;
}

/** Why the solver has no plan for the sliders' values yet. @param {LiveView} app */
function pendingText({ store, offline }) {
  if (store.failure()) return `No plan from the solver: ${store.failure()}`;
  if (offline) return "The solver's plan was computed at publishing, for the presets and lessons only.";
  return (store.isConfirmed && store.reply.solver.waiting) || "Finding the solver's plan…";
}

/** @param {LiveView} app */
export function headline(app) {
  const { store } = app;
  const [theory, solver, steps] = [sentence(app, "ratio"), sentence(app, "solver"), story(app)];
  const [scene, proof] = [
    el("p.scene", { "data-testid": "scene" }),
    el("p.aside", { "data-testid": "proof" }),
  ];
  const asides = el("div.asides", proof);
  const spoken = el("p.screen-reader-only", { role: "status" });
  let speak, toSay;
  const fit = fitLine(app);
  const words = el("div.words", scene, fit.node);
  return {
    words,
    /** The theory against the solver, which the layout places. */
    asides,
    node: el("section.card.headline", { "aria-label": "The answer" }, words, steps.node, spoken),
    /** @param {TheoryRow} row */
    render(row) {
      const [answer, { solver: method }] = [store.answer(), store.options];
      // The theory knows only identical devices, so for any others the solver's plan leads.
      const plan = store.isIdentical ? null : store.lastAnswer;
      const subject = `${method === "auto" ? "the" : `the ${method}`} solver's plan`;
      const when = app.offline ? ", computed at publishing," : "";
      const remarks = answer?.remarks ? ` ${answer.remarks}` : "";
      const soFar = (plan ?? answer)?.is_first_look ? " so far" : "";
      fit.render();
      app.write(scene, sceneText(store));
      scene.hidden = Boolean(store.lesson);
      // A failure explains why the theory leads, so it stays beside it.
      const [first, second] = plan ? [solver.node, theory.node] : [theory.node, solver.node];
      const isExplaining = !plan && !store.isIdentical && (app.offline || store.failure());
      if (scene.nextSibling !== first) scene.after(first);
      if (isExplaining && first.nextSibling !== second) first.after(second);
      if (!isExplaining && second.parentNode !== asides) asides.append(second);
      if (plan) {
        solver.show(true, `${percent(plan.saved)} saved${soFar}`, `: ${needText(plan)}`);
        theory.show(false, "", `If all were identical, the theory would save ${percent(row.saved)}.`);
      } else {
        const premise = store.values.clock
          ? " with a scaled clock"
          : store.isIdentical
          ? ""
          : " if all were identical";
        theory.show(true, `${percent(row.saved)} saved`, `${premise}: ${needText(row)}`);
        const needs = answer &&
          `${subject}${when} needs ${hertz(answer.bandwidth_hz)}${soFar}, ${answer.quality}`;
        const found = needs && `That is the theory's ideal. With whole tasks, as on real devices, ${needs}.`;
        solver.show(false, "", found ? found + remarks : `That is the theory. ${pendingText(app)}`);
      }
      const quality = answer && `That is ${subject}${when || ","} ${answer.quality}.${remarks}`;
      app.write(proof, plan ? quality ?? `That was before this move. ${pendingText(app)}` : "");
      Object.assign(solver.node.dataset, {
        state: answer ? "current" : store.failure() ? "failed" : "stale",
        value: answer?.bandwidth_hz ?? "",
      });
      solver.node.toggleAttribute("data-first-look", Boolean(soFar));
      theory.node.dataset.value = row.ratio;
      steps.multicast.dataset.value = row.multicast_ratio;
      steps.show(plan ?? row);
      steps.node.classList.toggle("stale", Boolean(plan) && !answer);
      const lead = plan ? answer : row;
      const caveat = plan ? soFar : store.isIdentical ? "" : " if all were identical";
      const said = lead && `${percent(lead.saved)} saved${caveat}: ${needText(lead)}`;
      // Replies keep coming while the solver fills the map, so only other words restart the wait.
      if (said === toSay) return;
      clearTimeout(speak);
      if ((toSay = said)) speak = setTimeout(() => setText(spoken, said), SPOKEN_AFTER_MS);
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

// The answer in words, the formula in force, and the A-or-B table.

import { el, setText } from "../dom.js";
import { fill, hertz, number, percent } from "../format.js";
import { valueText } from "./axis.js";

/** @import { Row } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */
/** @import { Store } from "./store.js" */

function figureCard(testId) {
  const [label, big, rest, detail] = [el("h2.title.soft"), el("strong"), el("span"), el("p.soft")];
  const node = el(
    "section.card.figure",
    { "data-testid": testId },
    label,
    el("p.answer", {}, big, rest),
    detail,
  );
  return {
    node,
    show: (...texts) => [label, big, rest, detail].forEach((part, i) => setText(part, texts[i])),
  };
}

/** @param {LiveView} app */
export function headline(app) {
  const { store } = app;
  const [theory, multicast, solver] = ["ratio", "multicast", "solver"].map(figureCard);
  const spoken = el("p.for-readers", { role: "status" });
  let speak;
  const node = el("div.headline", {}, theory.node, multicast.node, solver.node, spoken);
  return {
    node,
    /** @param {Row} row */
    render(row) {
      const identical = store.option("mode") === "identical" || app.offline;
      // The theory knows only identical devices, so for any others the solver's answer comes first.
      node.dataset.lead = identical ? "theory" : "solver";
      theory.node.dataset.value = row.ratio;
      theory.show(
        identical ? "Caching and computing, in theory" : "Theory, if all were identical",
        `${percent(row.saved)} saved`,
        "",
        `Needs ${hertz(row.bandwidth_hz)}, against ${hertz(row.mec_hz)} edge-only`,
      );
      multicast.node.dataset.value = row.multicast_ratio;
      multicast.show(
        identical ? "Multicast" : "Multicast, in that theory",
        row.bandwidth_hz ? `${percent(row.multicast_saved)} saved` : "Not needed",
        "",
        row.bandwidth_hz ? `Unicast would need ${hertz(row.unicast_hz)}` : "Nothing is left to send",
      );
      solver.node.hidden = app.offline;
      if (!app.offline) showSolver(solver, store, !identical);
      clearTimeout(speak);
      const lead = identical ? row : store.answer;
      const words = lead &&
        `${percent(lead.saved)} saved: ${hertz(lead.bandwidth_hz)} against ${hertz(lead.mec_hz)} edge-only.`;
      if (words) speak = setTimeout(() => setText(spoken, words), 700);
    },
  };
}

/** @param {Store} store */
function showSolver(card, store, leads) {
  const { status, error, answer: last } = store.reply.solver;
  const answer = store.answer;
  const settled = !Object.keys(store.edits).length;
  const label = `Solver (${store.option("solver")}), in whole tasks${answer && status ? ` · ${status}` : ""}`;
  const remarks = answer?.remarks ? `. ${answer.remarks}` : "";
  card.node.dataset.state = answer ? "current" : error && settled ? "failed" : "stale";
  card.node.dataset.value = answer?.bandwidth_hz ?? "";
  if (answer && leads) {
    card.show(
      label,
      `${percent(answer.saved)} saved`,
      ` against ${hertz(answer.mec_hz)} edge-only; unicast would need ${hertz(answer.unicast_hz)}`,
      `Needs ${hertz(answer.bandwidth_hz)}, ${answer.quality}${remarks}`,
    );
  } else if (answer) {
    const against = `${percent(answer.saved)} saved against ${
      hertz(answer.mec_hz)
    } edge-only; unicast would need ${hertz(answer.unicast_hz)}`;
    card.show(label, hertz(answer.bandwidth_hz), `, ${answer.quality}`, against + remarks);
  } else if (error && settled) {
    card.show(label, "", "No answer", error);
  } else {
    const earlier = last ? `Before this move: ${hertz(last.bandwidth_hz)}` : "";
    card.show(label, "…", " solving", (settled && store.reply.solver.waiting) || earlier);
  }
}

/** @param {LiveView} app */
export function formula(app) {
  const [equation, limit, symbols] = [
    el("p.equation", { "data-testid": "formula" }),
    el("p", { "data-testid": "limit" }),
    el("p.soft"),
  ];
  const region = el("b");
  const subscripted = (text) => text.split(/_(\w+)/).map((piece, i) => i % 2 ? el("sub", {}, piece) : piece);
  return {
    node: el("section.card.formula", { "aria-label": "The formula in force" }, equation, limit, symbols),
    /** @param {Row} row */
    render(row) {
      const { cases, regions } = app.store.controls;
      const words = cases[row.case];
      setText(region, `${regions[row.region]}: `);
      equation.replaceChildren(region, ...subscripted(fill(words.formula, row)));
      const isTheoryOnly = app.store.option("mode") !== "identical" && !app.offline;
      setText(limit, `${isTheoryOnly ? "Theory for identical devices. " : ""}${fill(words.limit, row)}`);
      symbols.replaceChildren(...subscripted(words.symbols));
    },
  };
}

/** @param {LiveView} app */
export function comparison(app) {
  const { store } = app;
  const node = el("section.card.comparison", {
    "data-testid": "comparison",
    "aria-label": "A or B",
    tabindex: 0,
  });
  const points = (share) => `${number(100 * share)} pts`;
  const signed = (value, style) => (value > 0 ? "+" : value < 0 ? "−" : "") + style(Math.abs(value));
  return {
    node,
    /** @param {Row} row */
    render(row) {
      const pin = store.reply.pin;
      node.hidden = !pin;
      if (!pin) return;
      const values = store.values;
      const moved = Object.values(store.controls.parameters).filter(({ name }) =>
        pin.values[name] !== values[name]
      );
      const columns = [
        ...moved.map((
          spec,
        ) => [spec.label, pin.values[spec.name], values[spec.name], (value) => valueText(spec, value, 4)]),
        ["Theory needs", pin.row.bandwidth_hz, row.bandwidth_hz, hertz],
        ["Theory saves", pin.row.saved, row.saved, percent, points],
        ["Solver needs", pin.answer?.bandwidth_hz, store.answer?.bandwidth_hz, hertz],
        ["Solver saves", pin.answer?.saved, store.answer?.saved, percent, points],
        ["Edge-only", pin.answer?.mec_hz, store.answer?.mec_hz, hertz],
      ];
      const line = (name, cell) =>
        el(
          "tr",
          {},
          el("th", { scope: "row" }, name),
          columns.map((column) => el("td", {}, cell(...column))),
        );
      const mode = (key) => store.controls.modes[key].toLowerCase();
      node.replaceChildren(el("table", {}, [
        el("tr", {}, el("td"), columns.map(([name]) => el("th", { scope: "col" }, name))),
        line(`A, pinned (${mode(pin.mode)})`, (_name, a, _b, style) => a == null ? "…" : style(a)),
        line(`B, now (${mode(store.option("mode"))})`, (_name, _a, b, style) => b == null ? "…" : style(b)),
        line(
          "B − A",
          (_name, a, b, style, change = style) => a == null || b == null ? "…" : signed(b - a, change),
        ),
      ]));
    },
  };
}

// The route split at the sliders. Plain elements, unlike Plotly, are fast enough to follow a drag.

import { el, paintRoute, routeSwatch, setText } from "../dom.js";
import { chartCard } from "../export.js";
import { count, csv } from "../format.js";
import { term } from "../terms.js";
import { settingCaption } from "./caption.js";
import { routeClocks, SUBSCRIPTS } from "./system.js";

/** @param {LiveView} app */
function splitBar(app, testId, isInPercent = false) {
  const { theme } = app;
  const cells = theme.routes.map((_, route) => paintRoute(el("span"), theme, route));
  const [name, bar] = [el("span"), el("div.stack", { role: "img", "data-testid": testId }, cells)];
  const node = el("div.split-row", name, bar);
  return {
    node,
    show(label, amounts) {
      node.hidden = !amounts;
      if (!amounts) return;
      app.write(name, label);
      const total = amounts.reduce((sum, n) => sum + n) || 1;
      const text = (route) => isInPercent ? `${Math.round(100 * amounts[route])} %` : count(amounts[route]);
      cells.forEach((cell, route) => {
        const share = amounts[route] / total;
        cell.style.width = `${100 * share}%`;
        cell.dataset.tip = `${text(route)} ${isInPercent ? "of the requests" : "tasks a device"} on route ${
          theme.routes[route].label
        }`;
        const symbol = share > 0.2 && !isInPercent ? `n${SUBSCRIPTS[route]} = ` : "";
        setText(cell, share > 0.08 ? symbol + text(route) : "");
      });
      bar.dataset.value = amounts;
      bar.setAttribute("aria-label", `${label}: ${cells.map((cell) => cell.dataset.tip).join(", ")}`);
    },
  };
}

/** @param {LiveView} app */
export function routeLegend({ theme, store }) {
  const entry = ({ name, meaning }, route) => {
    const words = [term(name, store.controls.terms[name]), el("span.meaning.soft", `: ${meaning}`)];
    return el("li", routeSwatch(theme, route), `${route + 1} `, words);
  };
  return el("ul.legend", theme.routes.map(entry));
}

/** @param {LiveView} app */
export function splitNow(app) {
  const { store, theme } = app;
  const bars = [splitBar(app, "solver-split"), splitBar(app, "request-split", true), splitBar(app, "split")];
  const [title, legend, clocks] = [el("h2.title"), routeLegend(app), routeClocks(app)];
  /** @returns {[string, number[]][]} With equally popular tasks, their shares are those of the requests. */
  const rows = (plan) =>
    store.isIdentical || !plan
      ? [["Solver's plan", plan?.counts], ["", null], ["Theory", store.row().counts]]
      : [["By tasks", plan.counts], ["By requests", plan.shares], ["If identical", store.row().counts]];
  const current = () => rows(store.answer()).filter(([, amounts]) => amounts);
  const inPercent = (amounts, route) => 100 * amounts[route] / (amounts.reduce((sum, n) => sum + n) || 1);
  const saving = {
    caption: () => settingCaption(store),
    data: () =>
      csv([["source", "n1", "n2", "n3", "n4"], ...current().map(([name, amounts]) => [name, ...amounts])]),
    figure() {
      const data = theme.routes.map(({ label, colour, pattern }, route) => ({
        ...barTrace(current().map(([name, amounts]) => [name, inPercent(amounts, route)])),
        name: label,
        marker: { color: colour, pattern: { shape: pattern, fillmode: "overlay" } },
      }));
      return { data, layout: { ...barLayout("Route split", "Share (%)"), barmode: "stack" } };
    },
  };
  const stack = el("div.split-rows", bars.map((bar) => bar.node));
  return {
    node: chartCard("split", "split", title, saving, stack, legend, clocks.node),
    render() {
      const [plan, { tasks }] = [store.lastAnswer, store.values];
      const whose = store.isIdentical || !plan ? "Route split" : "The solver's plan";
      const whole = tasks === 1 ? "one task" : `${tasks} tasks`;
      app.write(title, `${whose}: a device's ${whole} on each route, n₁…n₄`);
      rows(plan).forEach((shown, i) => bars[i].show(...shown));
      for (const bar of bars.slice(0, 2)) bar.node.classList.toggle("stale", !store.answer());
      clocks.render();
      stack.classList.toggle("theory-first", store.isIdentical);
      stack.classList.toggle("awaits-plan", !app.isHandout && !store.values.clock);
    },
  };
}

export function barTrace(pairs) {
  return {
    type: "bar",
    orientation: "h",
    y: pairs.map(([name]) => name),
    x: pairs.map(([, value]) => value),
  };
}

export function barLayout(title, xTitle) {
  const yaxis = { autorange: "reversed", automargin: true };
  return { title: { text: title }, xaxis: { title: { text: xTitle } }, yaxis };
}

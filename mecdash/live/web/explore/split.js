// The route split now, and the solver beside its baselines. Plain elements follow a drag at no cost.

import { el, paintRoute, routeSwatch, setText } from "../dom.js";
import { count, csv, hertz, readableUnit } from "../format.js";
import { exportMenu } from "../export.js";

/** @import { Row, Theme } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */

const SUBSCRIPTS = "₁₂₃₄";

/** @param {Theme} theme */
function splitBar(theme, label, testId) {
  const cells = theme.routes.map((_, route) => paintRoute(el("span"), theme, route));
  const bar = el(
    "div.stack",
    { role: "img", "aria-label": `${label}: not yet`, "data-testid": testId },
    cells,
  );
  const node = el("div.split-row", {}, el("span", {}, label), bar);
  return {
    node,
    show(counts) {
      const total = counts.reduce((sum, n) => sum + n);
      cells.forEach((cell, route) => {
        const share = counts[route] / total;
        cell.style.width = `${100 * share}%`;
        setText(
          cell,
          share > 0.15
            ? `n${SUBSCRIPTS[route]} = ${count(counts[route])}`
            : share > 0.055
            ? count(counts[route])
            : "",
        );
      });
      bar.dataset.value = counts;
      bar.setAttribute(
        "aria-label",
        `${label}: ` + counts.map((n, route) => `${count(n)} on ${theme.routes[route].label}`).join(", "),
      );
    },
  };
}

/** @param {LiveView} app */
export function splitNow(app) {
  const { store, theme } = app;
  const bars = {
    theory: splitBar(theme, "Theory", "split"),
    whole: splitBar(theme, "Whole tasks", "whole-split"),
    solver: splitBar(theme, "Solver", "solver-split"),
  };
  const rows = () =>
    Object.entries({
      Theory: store.row.counts,
      "Whole tasks": store.row.whole_counts,
      Solver: store.answer?.counts,
    }).filter(([, counts]) => counts);
  const title = "Route split: tasks per device";
  const menu = exportMenu("split", {
    data: () =>
      csv([["source", "n1", "n2", "n3", "n4"], ...rows().map(([name, counts]) => [name, ...counts])]),
    figure: () => ({
      data: theme.routes.map(({ label, colour, pattern }, route) =>
        barTrace(rows().map(([name, counts]) => [name, counts[route]]), {
          name: label,
          marker: { color: colour, pattern: { shape: pattern, fillmode: "overlay" } },
        })
      ),
      layout: { title: { text: title }, barmode: "stack", yaxis: { autorange: "reversed" } },
    }),
  });
  const legend = theme.routes.map(({ label, meaning }, route) =>
    el(
      "li",
      { title: `Route ${route + 1}: ${meaning}` },
      routeSwatch(theme, route),
      label,
      el("span.meaning.soft", {}, `: ${meaning}`),
    )
  );
  const head = el("div.card-head", {}, el("h2.title", {}, title), menu);
  return {
    node: el(
      "section.card.split",
      { "data-testid": "chart-split" },
      head,
      Object.values(bars).map((bar) => bar.node),
      el("ul.legend", {}, legend),
    ),
    /** @param {Row} row */
    render(row) {
      bars.theory.show(row.counts);
      bars.whole.show(row.whole_counts);
      bars.whole.node.hidden = !app.offline && store.option("mode") !== "identical";
      bars.solver.node.hidden = app.offline;
      const last = store.reply.solver?.answer;
      bars.solver.node.classList.toggle("stale", !store.answer);
      if (last) bars.solver.show(last.counts);
    },
  };
}

/** @param {LiveView} app */
export function baselines(app) {
  const { store, theme } = app;
  const list = el("div.bars");
  const title = "Solver against the baselines";
  const rows = () => store.answer?.bars ?? [];
  const menu = exportMenu("baselines", {
    data: () => csv([["method", "bandwidth_hz"], ...rows()]),
    figure() {
      const unit = readableUnit(Math.max(0, ...rows().map(([, hz]) => hz)), "Hz");
      const color = rows().map(([name]) => name === "solver" ? theme.highlight : theme.muted);
      return {
        data: [barTrace(rows().map(([name, hz]) => [name, hz / unit.size]), { marker: { color } })],
        layout: {
          title: { text: title },
          xaxis: { title: { text: `Mean bandwidth (${unit.name})` } },
          yaxis: { autorange: "reversed", automargin: true },
        },
      };
    },
  });
  let drawn = null;
  return {
    node: el(
      "section.card.baselines",
      { "data-testid": "chart-baselines" },
      el("div.card-head", {}, el("h2.title", {}, title), menu),
      list,
    ),
    render() {
      const last = store.reply.solver?.answer;
      list.classList.toggle("stale", !store.answer);
      if (!last || last === drawn) return;
      drawn = last;
      const most = Math.max(...last.bars.map(([, hz]) => hz)) || 1;
      list.replaceChildren(...last.bars.map(([name, hz]) => {
        const bar = el("span.bar", { "data-own": name === "solver", style: `width: ${100 * hz / most}%` });
        return el("div.bar-row", {}, el("span", {}, name), bar, el("span", {}, hertz(hz)));
      }));
    },
  };
}

function barTrace(pairs, options) {
  return {
    type: "bar",
    orientation: "h",
    y: pairs.map(([name]) => name),
    x: pairs.map(([, value]) => value),
    ...options,
  };
}

// The pinned setting A beside the current one.

import { el } from "../dom.js";
import { hertz, isClose, number, percent } from "../format.js";
import { closedFormRow } from "./formulas.js";
import { valueText } from "./scale.js";

/** @param {LiveView} app */
export function comparison(app) {
  const { store } = app;
  const node = el("section.card.comparison", {
    "data-testid": "comparison",
    "aria-label": "A or B",
    tabindex: 0,
  });
  const points = (share) => `${number(100 * share)} pts`;
  /** A saving is 1 minus a ratio, so its rounding errors are relative to 1. */
  const difference = (a, b, style) =>
    isClose(a, b, style === points ? 1 : undefined) ? style(0) : (b > a ? "+" : "−") + style(Math.abs(b - a));
  return {
    node,
    /** @param {TheoryRow} row */
    render(row) {
      const { pin } = store;
      node.hidden = !pin;
      if (!pin) return;
      const { values, pinnedAnswer: pinned } = store;
      const [pinnedRow, answer] = [closedFormRow(pin.values), store.answer()];
      const moved = Object.values(store.controls.parameters).filter(({ name }) =>
        pin.values[name] !== values[name]
      );
      const columns = [
        ...moved.map((spec) => {
          const style = (value) => valueText(spec, value, 4);
          return [
            spec.label,
            pin.values[spec.name],
            values[spec.name],
            style,
            spec.names.length ? null : style,
          ];
        }),
        ["Theory needs", pinnedRow.bandwidth_hz, row.bandwidth_hz, hertz],
        ["Theory saves", pinnedRow.saved, row.saved, percent, points],
        ...values.clock || pin.values.clock || (app.offline && !(pinned && answer)) ? [] : [
          ["Solver's plan needs", pinned?.bandwidth_hz, answer?.bandwidth_hz, hertz],
          ["It saves", pinned?.saved, answer?.saved, percent, points],
          ["Edge-only", pinned?.mec_hz, answer?.mec_hz, hertz],
        ],
      ];
      const line = (name, cell) =>
        el("tr", el("th", { scope: "row" }, name), columns.map((column) => el("td", cell(...column))));
      const [lacksA, lacksB] = [store.pinnedFailure, store.failure()].map((why) => why ? "no plan" : "…");
      const mode = (key) => store.controls.modes[key].toLowerCase();
      node.replaceChildren(el("table", [
        el("tr", el("td"), columns.map(([name]) => el("th", { scope: "col" }, name))),
        line(`A, pinned (${mode(pin.options.mode)})`, (_name, a, _b, style) => a == null ? lacksA : style(a)),
        line(`B, now (${mode(store.options.mode)})`, (_name, _a, b, style) => b == null ? lacksB : style(b)),
        line(
          "B − A",
          (_name, a, b, style, change = style) =>
            a == null || b == null || !change ? "–" : difference(a, b, change),
        ),
      ]));
    },
  };
}

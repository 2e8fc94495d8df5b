// The pinned setting A beside the current one.

import { el } from "../dom.js";
import { hertz, number, percent } from "../format.js";
import { closedFormRow } from "./formulas.js";
import { valueText } from "./scale.js";

/** @import { Row } from "../messages.d.ts" */
/** @import { LiveView } from "./main.js" */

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
      const { pin } = store;
      node.hidden = !pin;
      if (!pin) return;
      const { values, pinnedAnswer: pinned } = store;
      const [pinnedRow, answer] = [closedFormRow(pin.values), store.answer()];
      const moved = Object.values(store.controls.parameters).filter(({ name }) =>
        pin.values[name] !== values[name]
      );
      const columns = [
        ...moved.map((
          spec,
        ) => [spec.label, pin.values[spec.name], values[spec.name], (value) => valueText(spec, value, 4)]),
        ["Theory needs", pinnedRow.bandwidth_hz, row.bandwidth_hz, hertz],
        ["Theory saves", pinnedRow.saved, row.saved, percent, points],
        ...app.offline && !(pinned && answer) ? [] : [
          ["Solver's plan needs", pinned?.bandwidth_hz, answer?.bandwidth_hz, hertz],
          ["It saves", pinned?.saved, answer?.saved, percent, points],
          ["Edge-only", pinned?.mec_hz, answer?.mec_hz, hertz],
        ],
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
        line(`A, pinned (${mode(pin.options.mode)})`, (_name, a, _b, style) => a == null ? "…" : style(a)),
        line(`B, now (${mode(store.options.mode)})`, (_name, _a, b, style) => b == null ? "…" : style(b)),
        line(
          "B − A",
          (_name, a, b, style, change = style) => a == null || b == null ? "…" : signed(b - a, change),
        ),
      ]));
    },
  };
}

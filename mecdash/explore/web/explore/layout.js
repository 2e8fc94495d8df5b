// Which cards there are, and where each stands.

import { button, el } from "../dom.js";
import { advice } from "./advice.js";
import { baselines } from "./baselines.js";
import { awareSlots, meanNeeds, planSlots } from "./cell_charts.js";
import { comparison } from "./comparison.js";
import { gainCurve, splitAlong } from "./curves.js";
import { formula, headline } from "./headline.js";
import { lessonCard } from "./lesson.js";
import { regionMap } from "./map.js";
import { panel } from "./panel.js";
import { routePicture } from "./plan.js";
import { policyCurves } from "./policies.js";
import { splitNow } from "./split.js";
import { systemPicture } from "./system.js";
import { timeline } from "./timeline.js";
import { tour } from "./tour.js";

// The plots come last, so that they are drawn in the room that the others leave.
const CHARTS = {
  headline,
  advice,
  system: systemPicture,
  split: splitNow,
  formula,
  baselines,
  timeline,
  map: regionMap,
  gain: gainCurve,
  along: splitAlong,
  routes: routePicture,
  policies: policyCurves,
  slots: planSlots,
  "aware-slots": awareSlots,
  needs: meanNeeds,
};
const SIMULATED = ["policies", "slots", "aware-slots", "needs"];

/** With `body:has()` instead, the page would be restyled for every label that Plotly measures. */
function markPage() {
  document.body.classList.toggle("is-presenting", Boolean(document.querySelector(".md .presenting")));
}

/** @param {LiveView} app */
export function layout(app) {
  const { store } = app;
  const charts = Object.fromEntries(Object.entries(CHARTS).map(([name, make]) => [name, make(app)]));
  const frame = [lessonCard(app), panel(app, charts.map.tools), tour(app), comparison(app)];
  const [lesson, controls, guide, compared] = frame.map(({ node }) => node);
  const nodes = (...names) => names.map((name) => charts[name].node);
  const leave = el("div.leave", button("Leave present mode", () => app.leavePresentMode()));
  const side = el("div.side", controls, guide, leave);
  const column = el("div.column");
  const stage = el("div.stage", nodes("map"), column);
  const details = el("div.details");
  const node = el("div.live", [
    lesson,
    side,
    el("div.results", el("div.first-screen", nodes("headline"), compared, stage), details),
  ]);
  let arrangement = "", hasShownMap = false;
  // A ResizeObserver also fires when the view is removed, which must end present mode on the page.
  new ResizeObserver(() => node.isConnected || markPage()).observe(node);

  function isShown(name) {
    const hasPlan = app.offline ? Boolean(store.answer()) : !store.failure();
    if (name === "routes" && (store.isIdentical || !store.lastAnswer)) return false;
    // The route picture holds the split too.
    if (name === "split" && store.shows("charts", "system")) return false;
    return store.shows("charts", name) && (name !== "baselines" || hasPlan || store.isIdentical);
  }

  /** With most charts on show the page scrolls, and the lesser ones follow the first screen. */
  function arrange() {
    const presenting = store.options.present === "1";
    const scrolls = ["map", "gain", "along"].every(isShown);
    const split = isShown("split") ? "split" : "system";
    if (arrangement === (arrangement = `${presenting} ${scrolls} ${split}`)) return;
    node.classList.toggle("presenting", presenting);
    markPage();
    if (presenting) node.scrollIntoView();
    node.classList.toggle("scrolls", scrolls);
    const { asides, words } = charts.headline;
    asides.classList.toggle("card", scrolls);
    if (scrolls) {
      column.replaceChildren(...nodes(split, "advice", "timeline", ...SIMULATED));
      details.replaceChildren(...nodes("gain", "along", "routes", "formula"), asides, ...nodes("baselines"));
    } else {
      column.replaceChildren(...nodes("timeline", split, "gain", ...SIMULATED, "along", "routes"));
      details.replaceChildren(...nodes("formula"));
      words.append(asides);
      compared.before(charts.advice.node);
      leave.before(charts.baselines.node);
    }
    app.look++;
  }

  return {
    node,
    /** Returns whether everything is drawn. */
    render() {
      arrange();
      const row = store.row();
      for (const [name, chart] of Object.entries(charts)) chart.node.hidden = !isShown(name);
      // A lesson on unequal devices is about the theory against the solver. Elsewhere it would distract an audience.
      const hasAsides = store.lesson ? !store.isIdentical : !app.isHandout && store.options.present !== "1";
      charts.headline.asides.hidden = charts.headline.node.hidden || !hasAsides;
      for (const view of [...frame, ...Object.values(charts).filter((chart) => !chart.node.hidden)]) {
        view.render(row);
        // Let the browser paint the map before the curves' slow first drawing.
        if (view === charts.map && !hasShownMap) return !(hasShownMap = true);
      }
      return true;
    },
  };
}

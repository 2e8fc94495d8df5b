// "Will it fit?": the live view with other cards. Python finds every figure.

import { el } from "../dom.js";
import { LiveView } from "../explore/main.js";
import { changes } from "./changes.js";
import { conditions } from "./conditions.js";
import { satisfiedCurve } from "./curve.js";
import { slotsPlaying } from "./slots.js";
import { headline, staircase } from "./staircase.js";

function assumed() {
  const lines = el("div.soft");
  return {
    node: el("section.card", el("h2.title", "What this rests on"), lines),
    /** @param {FitAnswer} answer */
    render(answer) {
      const rule = `A device is satisfied if ${100 * answer.on_time} % of its requests are on time, and a ` +
        `crowd fits if ${100 * answer.satisfied} % of its devices are. That is 3GPP's measure for VR.`;
      lines.replaceChildren(...[rule, ...answer.assumed].map((line) => el("p", line)));
    },
  };
}

/** @param {LiveView} app */
function layout(app) {
  const { store } = app;
  const [panel, lead] = [conditions(app), headline(app)];
  const cards = [staircase(), changes(app), satisfiedCurve(app), slotsPlaying(app), assumed()];
  const [steps, advice, curve, ...below] = cards.map(({ node }) => node);
  const found = el("div.found", { hidden: true }, steps, el("div.pair", advice, curve), below);
  const node = el("div.live.scrolls.fit", el("div.side", panel.node), el("div.results", lead.node, found));
  node.classList.toggle("venues-only", app.offline);
  /** @type {FitAnswer} The answer at the sliders, or while that is being found an earlier one. */
  let shown = null, drawnAs = "";
  return {
    node,
    render() {
      const before = shown;
      const newest = store.reply.parts.findLast(({ kind }) => kind === "fit")?.content;
      shown = store.fitFailure ? null : store.fit ?? /** @type {FitAnswer} */ (newest) ?? shown;
      const state = store.fitFailure ? "failed" : store.fit?.is_rough === false ? "settled" : "rough";
      node.dataset.state = state;
      node.dataset.current = Boolean(store.fit);
      node.dataset.whole = state === "settled" && store.fit.is_whole;
      panel.render();
      lead.render(shown, state);
      found.hidden = !shown;
      const look = `${state} ${app.look} ${app.isMoving} ${node.dataset.current}`;
      if (shown && (shown !== before || look !== drawnAs)) {
        for (const card of cards) card.render(shown, state);
      }
      drawnAs = look;
      return true;
    },
  };
}

/** A published file has only its venues, and an address of its own that must stay. */
export function create(root, services) {
  return Object.assign(new LiveView(root, { ...services, isHandout: !services.send }), {
    makeLayout: layout,
  });
}

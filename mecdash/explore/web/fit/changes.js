// What would make the crowd fit, each with a button that makes the change.

import { button, el, setText } from "../dom.js";
import { term } from "../terms.js";

const RESOURCES = {
  cache: ["More cache", "Memory on each device, for pictures that it may be asked for again"],
  energy: ["More energy", "What each device may spend on computing pictures itself"],
  coverage: ["Better coverage", "A stronger signal, as from another antenna or a nearer one"],
  carrier: ["A wider carrier", "More spectrum"],
};

/** @param {LiveView} app */
export function changes(app) {
  const { store } = app;
  const [title, list, note] = [el("h2.title", { tabindex: -1 }), el("ul"), el("p.soft")];
  /** The address that the last tried change led to. */
  let tried = null;
  const undo = button("Undo the change", () => history.back(), { hidden: true });
  const tryIt = (query) => {
    app.open({ ...store.query, ...query }, { isNewPlace: true });
    tried = app.url();
    title.focus({ preventScroll: true });
  };

  /** @param {FitChange} change */
  function row({ resource, text, query }) {
    const [label, meaning] = RESOURCES[resource];
    const about = { "aria-label": `Try it: ${label}`, "data-testid": `try-${resource}`, class: "primary" };
    const action = query && !app.offline && button("Try it", () => tryIt(query), about);
    return el(query ? "li" : "li.soft", el("span", el("b", term(label, meaning)), ": ", text), action);
  }

  return {
    node: el("section.card.changes", { "data-testid": "fit-changes" }, title, list, note, undo),
    /** @param {FitAnswer} answer */
    render({ fits, devices, changes, is_whole, policies, recommended }, state) {
      const isSettled = state === "settled";
      const { label } = policies.find(({ name }) => name === recommended);
      const useful = changes.toSorted((a, b) => Number(!a.query) - Number(!b.query));
      setText(title, fits ? "Nothing to buy" : `For ${devices} to fit, change one of these`);
      list.replaceChildren(...isSettled ? useful.map(row) : []);
      setText(
        note,
        fits
          ? `The crowd fits with “${label}”.`
          : isSettled && is_whole
          ? `Each is the least that was enough, with “${label}”.`
          : "Finding the least change that is enough…",
      );
      undo.hidden = tried !== app.url();
    },
  };
}

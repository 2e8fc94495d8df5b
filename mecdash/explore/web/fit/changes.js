// What would make the crowd fit, each with a button that makes the change.

import { button, changeDetector, el, setText } from "../dom.js";
import { term } from "../terms.js";
import { capacityText } from "./staircase.js";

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
  /** @type {FitAnswer & { at: string }} The last answer that had all its changes. */
  let whole = null;
  const listChanged = changeDetector();
  const undo = button("Undo the change", () => history.back(), { hidden: true });
  const tryIt = (query) => {
    app.open({ ...store.query, ...query }, { isNewPlace: true });
    tried = app.url();
    title.focus({ preventScroll: true });
  };

  /** @param {FitChange} change */
  function row({ resource, text, query }) {
    const [label, meaning] = RESOURCES[resource];
    const unbroken = text.replace(/(?<=\d) /g, "\u00a0");
    const about = { "aria-label": `Try it: ${label}`, "data-testid": `try-${resource}`, class: "primary" };
    const action = query && !app.offline && button("Try it", () => tryIt(query), about);
    return el(query ? "li" : "li.soft", el("span", el("b", term(label, meaning)), ": ", unbroken), action);
  }

  return {
    node: el("section.card.changes", { "data-testid": "fit-changes" }, title, list, note, undo),
    /** @param {FitAnswer} answer */
    render(answer) {
      const { fits, devices, policies, recommended, remedied } = answer;
      // Rough changes stay on show until all the settled ones are there.
      const at = JSON.stringify(store.query);
      if (store.fit?.is_whole) whole = { ...store.fit, at };
      const { changes, is_rough } = whole?.at === at && !fits ? whole : { changes: [], is_rough: true };
      const best = policies.find(({ name }) => name === recommended);
      const useful = changes.toSorted((a, b) => Number(!a.query) - Number(!b.query));
      setText(title, fits ? "Nothing more to buy" : `For ${devices} to fit, change one of these`);
      // A button must not be replaced under the pointer.
      if (listChanged(JSON.stringify(useful))) list.replaceChildren(...useful.map(row));
      const least = is_rough ? "Rough, still sharpening." : "Each is the least that was enough.";
      const advice = changes.length ? least : "Finding the least change that is enough…";
      setText(
        note,
        `${fits ? `There is room for ${capacityText(best)}.` : advice} The policy is ${
          fits ? recommended : remedied
        }.`,
      );
      undo.hidden = tried !== app.url();
    },
  };
}

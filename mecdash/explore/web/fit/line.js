// Explore's one line on how many devices fit the carrier, which leads to the page about that.

import { el, setText } from "../dom.js";
import { capacityText } from "./staircase.js";

const REST_MS = 600;
const POLL_MS = 700;

/** The search starts only once the sliders have rested, so that it never competes with a drag. @param {LiveView} app */
export function fitLine(app) {
  const { store, link } = app;
  const words = el("span");
  const onclick = (event) => {
    // The navigation's own link keeps the visit, and with it a loaded file.
    const own = document.querySelector(".st-key-nav a[href*=Will_it_fit]");
    if (!(own instanceof HTMLElement) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    own.click();
  };
  const anchor = el("a", { onclick }, "Will it fit?");
  const node = el("p.fit-line", { "data-testid": "fit-line" }, words, " ", anchor);
  let asked = "", timer = null;
  const ask = () => {
    link.wantsFit = true;
    link.sync();
  };
  return {
    node,
    render() {
      const { fit, reply } = store;
      node.hidden = Boolean(store.lesson) || store.options.present === "1" || app.offline;
      const query = node.hidden ? "" : String(new URLSearchParams(store.query));
      anchor.href = `Will_it_fit?${query}`;
      if (query !== asked) {
        [asked, link.wantsFit] = [query, false];
        clearTimeout(timer);
        if (query && !store.values.clock) timer = setTimeout(ask, REST_MS);
      }
      if (reply.is_fitting && link.wantsFit) link.sync(POLL_MS);
      node.dataset.state = fit ? fit.is_rough ? "rough" : "settled" : "waiting";
      if (store.values.clock) return setText(words, "Devices are counted at a fixed clock only.");
      if (!fit) return setText(words, store.fitFailure ? "" : "Counting the devices that fit…");
      const best = fit.policies.find(({ name }) => name === fit.recommended);
      const count = best.capacity
        ? `${fit.is_rough && !best.at_least ? "About " : ""}${capacityText(best)}`
        : "No";
      node.dataset.value = best.capacity;
      setText(words, `${count} ${best.capacity === 1 ? "device fits" : "devices fit"} ${fit.carrier}.`);
    },
  };
}

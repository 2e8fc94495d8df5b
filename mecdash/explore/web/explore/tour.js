// A short tour on the live model.

import { button, changeDetector, el, setText } from "../dom.js";

const STEPS = [
  {
    look: "system",
    set: { cache: "0", energy: "0" },
    text:
      "Devices ask for tasks, such as views of a VR scene. With no cache and no energy, the edge server " +
      "computes every result and sends it by radio. Nothing is saved.",
  },
  {
    look: "slider-cache",
    set: { cache: "4MB", energy: "0" },
    text: "Now each device has a cache and keeps some outputs. Those need no radio. Drag the cache slider.",
  },
  {
    look: "slider-energy",
    set: { cache: "4MB", energy: "0.5mJ", along: "energy" },
    text:
      "With energy, a device can compute a result from its input, which is smaller to keep and to send. " +
      "Drag the energy slider.",
  },
  {
    look: "chart-map",
    set: {},
    text: "The map shows the saving for every mix of two sliders. In each region something else limits it. " +
      "Drag the dot.",
  },
];

/** @param {LiveView} app */
export function tour(app) {
  let step = -1;
  const stepChanged = changeDetector();
  const words = el("p", { "aria-live": "polite" });
  const next = button("", () => go(step + 1), { class: "primary" });
  const skip = button("Skip", () => go(STEPS.length));
  const count = el("span.soft");
  const node = el(
    "section.card.tour.chrome",
    { "data-testid": "tour", "aria-label": "Tour" },
    words,
    el("div.row", next, skip, count),
  );

  const toured = () =>
    app.root.querySelector(`[data-testid=${STEPS[step]?.look}]`)?.closest(".slider, .card");

  function go(to) {
    step = to;
    if (step in STEPS) {
      app.open({ ...app.store.opening, mode: "identical", ...STEPS[step].set }, { isTour: true });
    } else app.endTour();
    app.requestRender();
    const shown = toured();
    // On a phone the sliders are always in view, and what they change is the headline.
    const seen = shown?.matches(".card") ? shown : app.root.querySelector(".headline");
    requestAnimationFrame(() => seen.scrollIntoView({ block: "nearest" }));
  }
  app.startTour = () => go(0);

  return {
    node,
    render() {
      if (!app.queryBeforeTour) step = -1;
      if (stepChanged(step)) {
        app.root.querySelector(".toured")?.classList.remove("toured");
        toured()?.classList.add("toured");
      }
      node.hidden = step < 0;
      if (node.hidden) return;
      app.write(words, STEPS[step].text);
      setText(next, step < STEPS.length - 1 ? "Next" : "Finish");
      setText(count, `${step + 1} of ${STEPS.length}`);
    },
  };
}

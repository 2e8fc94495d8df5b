// Slots playing: One slot's picture, over a bar in which the downloads fill the carrier or turn late.

import { button, el, paintRoute, prefersStillness, routeSwatch, setText } from "../dom.js";
import { counted, hertz } from "../format.js";
import { stagePicture, STAGES } from "../slot/stage.js";

const SLOT_MS = 1400;
// The bar shows no more than so many carriers, so that the real one stays readable.
const MOST_CARRIERS = 2.2;

const total = (streams, key) => streams.reduce((sum, stream) => sum + stream[key], 0);

/** @param {LiveView} app */
export function slotsPlaying(app) {
  /** @type {FitAnswer} */
  let answer = null;
  let [at, isPlaying, isInView, showsBest] = [0, !prefersStillness(), false, true];
  const picture = stagePicture(app.theme);
  const [blocks, edge, words] = [el("div.blocks"), el("span"), el("p", { "data-testid": "fit-slot" })];
  const beyond = el("div.blocks.beyond");
  const act = (change) => () => (change(), draw());
  const play = button("", act(() => isPlaying = !isPlaying));
  const choices = [false, true].map((isBest) => button("", act(() => showsBest = isBest)));
  const legend = app.theme.routes.map(({ label }, route) => el("li", routeSwatch(app.theme, route), label));
  const node = el(
    "section.card.playing",
    { hidden: true },
    el("div.row", el("h2.title", "Slot by slot"), choices, play, button("Next", act(() => at++))),
    el("div.carrier", el("div.room", edge), blocks, beyond),
    words,
    picture.node,
    el("ul.key.soft", legend, el("li", el("span.swatch.late"), "Late")),
  );

  function draw() {
    const names = Object.keys(answer.slots);
    const name = showsBest ? names.at(-1) : names[0];
    const { shown, slots } = answer.slots[name];
    const { requests, streams, asked, late } = slots[at % slots.length];
    choices.forEach((choice, i) => {
      choice.hidden = names.length < 2;
      choice.setAttribute("aria-pressed", names[i] === name);
      setText(choice, answer.policies.find((each) => each.name === names[i])?.label ?? "");
    });
    setText(play, isPlaying ? "Pause" : "Play");

    const lateHz = Object.values(answer.slots).flatMap((each) => each.slots)
      .map((slot) => total(slot.streams, "late_hz"));
    const wholeHz = Math.min(answer.usable_hz + Math.max(...lateHz), MOST_CARRIERS * answer.usable_hz);
    const block = (selector, share) => el(selector, { style: `width: ${100 * share}%` });
    const sent = streams.filter(({ hz }) => hz).sort((a, b) => a.route - b.route);
    blocks.replaceChildren(
      ...sent.map(({ route, hz }) => paintRoute(block("span", hz / wholeHz), app.theme, route - 1)),
    );
    beyond.replaceChildren(
      ...streams.filter(({ late_hz }) => late_hz)
        .map(({ late_hz }) => block("span.late", late_hz / (wholeHz - answer.usable_hz))),
    );
    node.style.setProperty("--room", `${100 * answer.usable_hz / wholeHz}%`);
    setText(edge, `Carrier: ${hertz(answer.usable_hz)} for data`);
    const lateness = `${late} of ${counted(asked, "request")} would need ${
      hertz(total(streams, "late_hz"))
    } more, and ${late > 1 ? "are" : "is"} late.`;
    setText(
      words,
      `Slot ${at % slots.length + 1}: downloads take ${hertz(total(streams, "hz"))}. ` +
        (late ? lateness : `In this slot, none of the ${answer.devices} is late.`) +
        (shown < answer.devices ? ` The picture shows ${shown} of the devices.` : ""),
    );

    const rows = requests.map(([device, task, route, late]) => ({ device, task, route, isLate: late > 0 }));
    const tasks = [];
    for (const { task } of rows) tasks[task] = `#${task + 1}`;
    const devices = Array(shown).fill("");
    for (const { device, isLate } of rows) devices[device] = isLate ? "late" : "";
    picture.show(
      { devices, tasks },
      rows,
      streams.filter(({ receivers }) => receivers.length),
      STAGES.spectrum,
    );
  }

  new IntersectionObserver((entries) => isInView = entries.at(-1).isIntersecting).observe(node);
  const timer = setInterval(() => {
    if (!app.isAlive()) clearInterval(timer);
    else if (answer && isPlaying && isInView && !app.isMoving && !document.hidden) act(() => at++)();
  }, SLOT_MS);

  return {
    node,
    /** @param {FitAnswer} newest */
    render(newest) {
      if (app.isMoving || !Object.keys(newest.slots).length) return;
      [answer, node.hidden] = [newest, false];
      draw();
    },
  };
}

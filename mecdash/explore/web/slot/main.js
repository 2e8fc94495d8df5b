// Plays slots that Python drew and served, stage by stage.

import { button, changeDetector, el, routeSwatch, select, setText } from "../dom.js";
import { counted, hertz } from "../format.js";
import { rowsOf, stagePicture, STAGES } from "./stage.js";
import { runningMean, spectrum } from "./totals.js";

const PER_SLOT = Object.keys(STAGES).length;
const SPEEDS = {
  explain: { label: "Stage by stage", waitMs: 1500 },
  slots: { label: "Slot by slot", waitMs: 600, slots: 1 },
  fast: { label: "Fast-forward", waitMs: 80, slots: 40 },
};

/** @param {SlotScript} script */
function narration(script, slot, requests, streams) {
  const downloads = requests.filter(({ route }) => route >= 3).length;
  const tasks = counted(new Set(requests.map(({ task }) => task)).size, "different task");
  const [cached, sent] = [requests.length - downloads, counted(streams.length, "transmission")];
  const [own, unicast, edge] = [script.multicast_hz, script.unicast_hz, script.mec_hz].map((hz) =>
    hertz(hz[slot])
  );
  return [
    `Requests arrive: ${counted(requests.length, "device")} asking for ${tasks}.`,
    `Each request takes its route: ${cached} served from the device's cache, ${downloads} needing a download.`,
    `Requests for the same data merge: ${counted(downloads, "download")} in ${sent}.`,
    `This slot takes ${own}, against ${unicast} for the same downloads with unicast, and ${edge} edge-only.`,
  ];
}

/** @param {HTMLElement} root @param {{ theme: Theme }} services */
export function create(root, { theme }) {
  // One tick is one stage of one slot. The page opens on a finished slot, so that it shows the whole idea.
  const OPENING_TICK = STAGES.spectrum;
  /** @type {SlotScript} */
  let script;
  let timer = null, tick = OPENING_TICK;
  const [picture, bars, mean] = [stagePicture(theme), spectrum(theme), runningMean(theme)];
  const counter = el("h2.title", { "data-testid": "slot-counter" });
  const words = el("p.narration", { role: "status" });
  const speeds = Object.entries(SPEEDS).map(([key, { label }]) => [key, label]);
  const speed = select("Speed", speeds, () => timer && run());
  const play = el("button.primary", { type: "button", onclick: () => timer ? pause() : run() }, "Play");
  const lastTick = () => script.mean_hz.length * PER_SLOT - 1;
  const meanChanged = changeDetector();

  function goTo(next) {
    tick = Math.min(next, lastTick());
    const [slot, stage] = [Math.floor(tick / PER_SLOT), tick % PER_SLOT];
    const [requests, streams] = [rowsOf(script.requests, slot), rowsOf(script.streams, slot)];
    const served = slot + Number(stage === STAGES.spectrum);
    picture.show(script, requests, streams, stage);
    bars.show(script, slot, streams, stage === STAGES.spectrum);
    if (meanChanged(script, served, getComputedStyle(root).color)) mean.show(script, served);
    setText(counter, `Slot ${slot + 1} of ${script.mean_hz.length}`);
    setText(words, narration(script, slot, requests, streams)[stage]);
  }

  function pause() {
    clearTimeout(timer);
    timer = null;
    setText(play, "Play");
    words.setAttribute("aria-live", "polite");
  }

  function run() {
    clearTimeout(timer);
    if (!root.isConnected) return;
    const { waitMs, slots } = SPEEDS[speed.value];
    words.setAttribute("aria-live", slots ? "off" : "polite");
    goTo(
      tick === lastTick() ? 0 : slots ? (Math.floor(tick / PER_SLOT) + slots + 1) * PER_SLOT - 1 : tick + 1,
    );
    setText(play, "Pause");
    if (tick === lastTick()) pause();
    else timer = setTimeout(run, waitMs);
  }

  const jump = (to) => () => {
    pause();
    goTo(to());
  };
  const controls = el(
    "div.row.transport",
    counter,
    play,
    button("Step", jump(() => tick + 1)),
    button("Restart", jump(() => 0)),
    speed,
  );
  const legend = theme.routes.map(({ label, meaning }, route) =>
    el("li", routeSwatch(theme, route), el("b", label), el("span.soft", meaning))
  );
  const scene = el("section.card.scene", controls, words, picture.node, el("ul.routes", legend));
  const node = el("div.slot", scene, bars.node, mean.node);

  return {
    update(data) {
      node.classList.toggle("stale", !data);
      if (!data) return;
      if (!script) root.append(node);
      if (data.version !== script?.version) {
        pause();
        [script, tick] = [data, OPENING_TICK];
      }
      goTo(tick);
    },
  };
}

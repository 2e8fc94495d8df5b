// How one request spends its deadline on the two routes that download. A block's area is the bits that it sends.

import { el, paintRoute, setText } from "../dom.js";
import { quantity } from "../format.js";

/** @param {LiveView} app */
export function timeline(app) {
  const { store, theme } = app;
  const lane = (route) => {
    const [words, download] = [el("span"), paintRoute(el("div"), theme, route - 1)];
    const track = el("div.span-of-time", { "aria-hidden": "true" }, download);
    const node = el("div.timed", el("p", el("b", `${theme.routes[route - 1].label}: `), words), track);
    return { node, words, download, track };
  };
  const [input, output] = [lane(3), lane(4)];
  const [computing, end] = [input.track.appendChild(el("div.computing")), el("span")];
  const node = el(
    "section.card.plot.timeline",
    { "data-testid": "chart-timeline" },
    el("h2.title", "One request in time: the taller a download, the more bandwidth it takes"),
    input.node,
    output.node,
    el("p.soft.ends", el("span", "Request"), end),
  );
  return {
    node,
    /** @param {TheoryRow} row */
    render({ route3_cpu_hz }) {
      const { input: bits, alpha, deadline } = store.values;
      const computeS = bits * store.values["cycles-per-bit"] / route3_cpu_hz || 0;
      const leftS = Math.max(deadline - computeS, 0);
      const [inputBps, outputBps] = [leftS && bits / leftS, alpha * bits / deadline];
      const draw = ({ download, words }, seconds, bps, then) => {
        download.style.width = `${100 * seconds / deadline}%`;
        download.style.height = `${100 * bps / Math.max(inputBps, outputBps)}%`;
        const sent = `${quantity(seconds, "s")} at ${quantity(bps, "bit")}/s`;
        setText(words, seconds ? sent + then : "computing leaves no time to download");
      };
      draw(input, leftS, inputBps, `, then ${quantity(computeS, "s")} of computing`);
      draw(output, deadline, outputBps, "");
      computing.style.width = `${100 * (1 - leftS / deadline)}%`;
      setText(computing, leftS < 0.8 * deadline ? "Computing" : "");
      setText(end, `Deadline, ${quantity(deadline, "s")}`);
    },
  };
}

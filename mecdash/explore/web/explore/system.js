// The server, the devices and the four routes, each as thick as its share of the requests.

import { el, paintRoute, setText } from "../dom.js";
import { percent } from "../format.js";
import { term } from "../terms.js";

/** The line segments of each route. The style sheet places them between the boxes. */
const LEGS = [["from-cache"], ["to-cpu", "from-cpu"], ["input", "from-cpu"], ["output"]];

/** @param {LiveView} app */
export function systemPicture(app) {
  const { store, theme } = app;
  const { terms, parameters } = store.controls;
  const routes = theme.routes.map(({ name }, route) => {
    const style = `grid-row: ${route + 2}`;
    const share = el("b");
    const label = el("div.route", { style }, `${route + 1} `, term(name, terms[name]), share);
    const legs = LEGS[route].map((leg) =>
      el(`div.leg.${leg}`, { style, "aria-hidden": "true" }, paintRoute(el("i"), theme, route))
    );
    legs.forEach((leg) => leg.style.color = theme.routes[route].colour);
    return { label, share, legs };
  });
  const devices = el("span");
  const box = (kind, text, tip) => el(`div.box.${kind}`, term(text, tip));
  const picture = el("div.system-picture", [
    el("div.device-frame", devices),
    el("div.by-radio.soft", "by radio"),
    routes.map(({ label, legs }) => [label, legs]),
    box("edge", "Edge server", terms["edge server"]),
    box("store", "Cache", parameters.cache.meaning),
    box("chip", "CPU", "Computes a task's output from its input, which costs energy"),
    box("result", "Result", "Every request ends with the task's output on the device"),
  ]);
  const title = app.write(el("h2.title"), "Four routes serve the requests; only two need radio");
  const node = el("section.card.system", { "data-testid": "system" }, title, picture);
  return {
    node,
    /** @param {TheoryRow} row */
    render(row) {
      const plan = store.isIdentical ? null : store.lastAnswer;
      const { shares } = plan ?? row;
      picture.classList.toggle("stale", Boolean(plan) && !store.answer());
      node.dataset.value = shares;
      setText(devices, store.values.devices === 1 ? "The device" : `Each of ${store.values.devices} devices`);
      routes.forEach(({ share, legs }, route) => {
        setText(share, percent(shares[route]).replace(/\.\d/, (tenth) => shares[route] ? tenth : ""));
        for (const leg of legs) {
          leg.style.setProperty("--share", shares[route]);
          leg.classList.toggle("unused", !shares[route]);
        }
      });
    },
  };
}

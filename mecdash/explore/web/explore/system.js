// The server, the devices and the four routes, each as thick as its share of the requests.

import { el, paintRoute, setText } from "../dom.js";
import { clock, count, percent } from "../format.js";
import { term } from "../terms.js";

export const SUBSCRIPTS = "₁₂₃₄";
/** The line segments of each route. The style sheet places them between the boxes. */
const LEGS = [["from-cache"], ["to-cpu", "from-cpu"], ["input", "from-cpu"], ["output"]];

/** With a scaled clock, how fast the CPU runs for each route that uses it. @param {LiveView} app */
export function routeClocks({ store }) {
  const node = el("p.soft", { "data-testid": "route-clocks" });
  return {
    node,
    render() {
      const row = store.row();
      const used = [2, 3].filter((route) => store.values.clock && row.shares[route - 1]);
      const speeds = used.map((route) => `${clock(row[`route${route}_cpu_hz`])} on route ${route}`);
      node.hidden = !store.values.clock;
      setText(
        node,
        node.hidden ? "" : used.length ? `The CPU runs at ${speeds.join(", ")}.` : "The CPU is idle.",
      );
    },
  };
}

/** @param {LiveView} app */
export function systemPicture(app) {
  const { store, theme } = app;
  const { terms, parameters } = store.controls;
  const routes = theme.routes.map(({ name }, route) => {
    const style = `grid-row: ${route + 2}`;
    const [share, tasks] = [el("b"), el("span.soft")];
    const words = [el("span", `${route + 1} `, term(name, terms[name])), el("span.amounts", share, tasks)];
    const label = el("div.route", { style }, words);
    tasks.dataset.tip = terms[`n${SUBSCRIPTS[route]}`];
    const legs = LEGS[route].map((leg) =>
      el(`div.leg.${leg}`, { style, "aria-hidden": "true" }, paintRoute(el("i"), theme, route))
    );
    legs.forEach((leg) => leg.style.color = theme.routes[route].colour);
    return { label, share, tasks, legs };
  });
  const box = (kind, text, tip) => el(`div.box.${kind}`, { "data-tip": tip }, text);
  const picture = el("div.system-picture", { "data-testid": "split" }, [
    el("div.device-frame", "Device"),
    el("div.by-radio.soft", "by radio"),
    routes.map(({ label, legs }) => [label, legs]),
    box("edge", "Edge server", terms["edge server"]),
    box("store", "Cache", parameters.cache.meaning),
    box("chip", "CPU", "Computes a task's output from its input, which costs energy"),
    box("result", "Result", "Every request ends with the task's output on the device"),
  ]);
  const title = app.write(el("h2.title"), "Requests by route");
  const clocks = routeClocks(app);
  const node = el("section.card.system", { "data-testid": "system" }, title, picture, clocks.node);
  return {
    node,
    /** @param {TheoryRow} row */
    render(row) {
      const plan = store.isIdentical ? null : store.lastAnswer;
      const { shares, counts } = plan ?? row;
      picture.classList.toggle("stale", Boolean(plan) && !store.answer());
      node.dataset.value = shares;
      clocks.render();
      picture.dataset.value = counts;
      routes.forEach(({ share, tasks, legs }, route) => {
        setText(tasks, `n${SUBSCRIPTS[route]} = ${count(counts[route])}`);
        setText(share, percent(shares[route]).replace(/\.\d/, (tenth) => shares[route] ? tenth : ""));
        for (const leg of legs) {
          leg.style.setProperty("--share", shares[route]);
          leg.classList.toggle("unused", !shares[route]);
        }
      });
    },
  };
}

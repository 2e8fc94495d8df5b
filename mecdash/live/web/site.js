// Starts the live view in a published site or a handout, with no server to talk to.

import { el, setText } from "./dom.js";
import { parametersOf } from "./explore/address.js";
import { create } from "./explore/main.js";

/** @import { Site } from "./messages.d.ts" */

const CREDIT = "Sun, Chen, Tao and Liu, arXiv 1901.09738";

/** @param {Site} site */
export function show({ theme, reply, questions, fixed }) {
  const [root, question, links] = [el("div.md"), el("h1.md-question"), el("nav")];
  const header = el("header", {}, el("span.md-brand", {}, "mecdash"), links, el("span.credit", {}, CREDIT));
  document.querySelector("main").append(header, question, root);
  const app = create(root, { theme, isHandout: Boolean(fixed) });
  // Tests reach the store through it.
  root.app = app;
  const address = !fixed && location.search ? parametersOf(location.search) : reply.query;
  app.update({ ...reply, query: address });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", app.redrawAll);
  setText(question, questions.Explore);
  if (fixed) {
    const row = ([name, value]) => el("tr", {}, el("th", { scope: "row" }, name), el("td", {}, value));
    const table = el(
      "table",
      { id: "fixed" },
      el("caption", {}, "Held fixed"),
      Object.entries(fixed).map(row),
    );
    return root.querySelector(".side").append(table);
  }
  // Each page opens as it was left.
  const places = { Explore: reply.query, Lessons: { lesson: app.store.lessons[0].name } };
  const here = () => app.store.lesson ? "Lessons" : "Explore";
  for (const page of Object.keys(places)) {
    const onclick = (event) => {
      event.preventDefault();
      places[here()] = app.store.query;
      app.open(places[page], { isNewPlace: true });
    };
    links.append(el("a", { href: `?${new URLSearchParams(places[page])}`, onclick }, page));
  }
  app.onrender = () => {
    setText(question, questions[here()]);
    for (const link of links.children) {
      link.setAttribute("aria-current", link.textContent === here() && "page");
    }
  };
}

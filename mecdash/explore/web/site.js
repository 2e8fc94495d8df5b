// Starts the live view in a published site or a handout, with no server to talk to.

import { el, setText } from "./dom.js";
import { parametersOf } from "./explore/address.js";
import { create } from "./explore/main.js";

const CREDIT = "Sun, Chen, Tao and Liu, arXiv 1901.09738";

/**
 * An address changes the published setting, unless it names a lesson, or every slider as a copied link does.
 * @param {Site["reply"]} reply
 */
function openingQuery({ query, parts }) {
  const address = parametersOf(location.search);
  const controls = /** @type {Controls} */ (parts.find(({ kind }) => kind === "controls").content);
  const isWhole = "lesson" in address || controls.choices.x.every((name) => name in address);
  return isWhole ? address : { ...query, ...address };
}

/** @param {Site} site */
export function show({ theme, reply, questions, fixed }) {
  const [root, question, links] = [el("div.md"), el("h1.md-question"), el("nav")];
  const header = el("header", el("span.md-brand", "mecdash"), links, el("span.credit", CREDIT));
  document.querySelector("main").append(header, question, root);
  const app = create(root, { theme, isHandout: Boolean(fixed) });
  // Tests reach the store through it.
  root.app = app;
  app.update({ ...reply, query: fixed ? reply.query : openingQuery(reply) });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", app.redrawAll);
  setText(question, questions.Explore);
  if (fixed) {
    const row = ([name, value]) => el("tr", el("th", { scope: "row" }, name), el("td", value));
    const table = el(
      "table",
      { id: "fixed" },
      el("caption", "Held fixed"),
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
      app.endTour();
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

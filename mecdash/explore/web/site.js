// Starts a published site or a handout, with no server to talk to.

import { el, setText } from "./dom.js";
import { parametersOf } from "./explore/address.js";
import { create } from "./explore/main.js";

const CREDIT = "Sun, Chen, Tao and Liu, arXiv 1901.09738";
const DARK = matchMedia("(prefers-color-scheme: dark)");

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

/** @param {HTMLElement} root @param {SitePage} page @param {Theme} theme */
async function showOtherPage(root, { module, note, style, packed }, theme) {
  document.head.append(el("style", style));
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const data = await new Response(inflated).json();
  const app = (await import(`mecdash/${module}.js`)).create(root, { theme });
  app.update(data);
  root.after(el("p.note", note));
  DARK.addEventListener("change", () => app.update(data));
}

/** @param {Site["fixed"]} fixed */
function heldFixed(fixed) {
  const row = ([name, value]) => el("tr", el("th", { scope: "row" }, name), el("td", value));
  return el("table", { id: "fixed" }, el("caption", "Held fixed"), Object.entries(fixed).map(row));
}

/** @param {Site} site */
export function show({ theme, reply, pages, questions, fixed }) {
  const [root, question, links] = [el("div.md"), el("h1.md-question"), el("nav")];
  const header = el("header", el("span.md-brand", "mecdash"), links, el("span.credit", CREDIT));
  document.querySelector("main").append(header, question, root);
  const markPage = (title) => {
    setText(question, questions[title]);
    for (const link of links.children) {
      link.setAttribute("aria-current", link.textContent === title && "page");
    }
  };
  const lessons = /** @type {LessonCards[]} */ (reply.parts.find(({ kind }) => kind === "lessons")?.content);
  const places = fixed ? {} : { Explore: reply.query, Lessons: { lesson: lessons[0].name } };
  const link = (title, query) =>
    links.appendChild(el("a", { href: `?${new URLSearchParams(query)}` }, title));
  const liveLinks = Object.entries(places).map(([title, query]) => link(title, query));
  for (const [page, { title }] of Object.entries(pages)) link(title, { page });
  const { page } = parametersOf(location.search);
  if (Object.hasOwn(pages, page)) {
    markPage(pages[page].title);
    return showOtherPage(root, pages[page], theme);
  }

  const app = create(root, { theme, isHandout: Boolean(fixed) });
  // Tests reach the store through it.
  root.app = app;
  app.update({ ...reply, query: fixed ? reply.query : openingQuery(reply) });
  DARK.addEventListener("change", app.redrawAll);
  const here = () => app.store.lesson ? "Lessons" : "Explore";
  (app.onrender = () => markPage(here()))();
  if (fixed) root.querySelector(".side").append(heldFixed(fixed));
  // Explore and Lessons are one view, so each opens as it was left.
  for (const link of liveLinks) {
    link.onclick = (event) => {
      event.preventDefault();
      app.endTour();
      places[here()] = app.store.query;
      app.open(places[link.textContent], { isNewPlace: true });
    };
  }
}

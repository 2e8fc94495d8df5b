// Starts the live view inside a handout, with no server to talk to.

import { el } from "./dom.js";
import { create } from "./explore/main.js";

/** @import { Handout } from "./messages.d.ts" */

/** @param {Handout} handout */
export function show({ theme, reply, fixed }) {
  const root = el("div.md");
  document.querySelector("main").append(root);
  create(root, { theme }).update(reply);
  const row = ([name, value]) => el("tr", {}, el("th", { scope: "row" }, name), el("td", {}, value));
  root.querySelector(".side").append(
    el("table", { id: "fixed" }, el("caption", {}, "Held fixed"), Object.entries(fixed).map(row)),
  );
}

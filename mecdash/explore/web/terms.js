// Terms that explain themselves on hover, focus and tap. Any element with `data-tip` does.

import { el } from "./dom.js";

const MARGIN_PX = 8;

const subscripted = (text) =>
  text.split(/(?<=[βB])_(\w+)/).map((piece, i) => i % 2 ? el("sub", piece) : piece);

export const term = (text, tip) => el("span.term", { tabindex: 0, "data-tip": tip }, subscripted(text));

/**
 * Gives `write(node, text)`, which marks the first mention of each term in the text.
 * @param {Record<string, string>} terms
 */
export function termWriter(terms) {
  const escaped = (name) => name.replace(/[*]/g, "\\$&");
  // A word may start a sentence or be a plural. A symbol may stand right beside another.
  const pattern = (name) =>
    /^[a-z]/.test(name)
      ? `(?<![\\w-])[${name[0]}${name[0].toUpperCase()}]${name.slice(1)}s?(?![\\w-])`
      : `(?<![A-Za-z0-9_])${escaped(name)}(?![A-Za-z_])`;
  const names = Object.keys(terms).sort((a, b) => b.length - a.length);
  const any = new RegExp(names.map((name) => `(${pattern(name)})`).join("|"), "g");
  const written = new WeakMap();
  return (node, words) => {
    const text = words.replace(/(?<=\d) (?=%|MHz)/g, "\u00a0");
    if (written.get(node) === text) return node;
    written.set(node, text);
    const [pieces, seen] = [[], new Set()];
    let end = 0;
    for (const found of text.matchAll(any)) {
      const name = names[found.findIndex((group, i) => i && group) - 1];
      if (seen.has(name)) continue;
      seen.add(name);
      pieces.push(...subscripted(text.slice(end, found.index)), term(found[0], terms[name]));
      end = found.index + found[0].length;
    }
    node.replaceChildren(...pieces, ...subscripted(text.slice(end)));
    return node;
  };
}

/** Later mentions still explain themselves to a pointer, but have no dots and no tab stop. */
export function dotEachTermOnce(root) {
  const seen = new Set();
  for (const node of root.querySelectorAll(".term:not([hidden] *, details:not([open]) *)")) {
    const isRepeated = seen.has(node.dataset.tip);
    seen.add(node.dataset.tip);
    if (node.classList.contains("repeated") === isRepeated) continue;
    node.classList.toggle("repeated", isRepeated);
    node.tabIndex = isRepeated ? -1 : 0;
  }
}

/** The one tooltip of everything in `root`. @param {HTMLElement} root */
export function showTips(root) {
  const tip = el("div.tip", { role: "tooltip", id: "md-tip", hidden: true });
  let anchor = null;
  const show = (node) => {
    anchor?.removeAttribute("aria-describedby");
    anchor = node;
    tip.hidden = !node;
    if (!node) return;
    node.setAttribute("aria-describedby", tip.id);
    tip.textContent = `${node.dataset.tip}.`;
    const [box, { offsetWidth: width, offsetHeight: height }] = [node.getBoundingClientRect(), tip];
    const left = Math.max(MARGIN_PX, Math.min(box.left, innerWidth - width - MARGIN_PX));
    const fitsAbove = box.top > height + 2 * MARGIN_PX;
    tip.style.translate = `${left}px ${fitsAbove ? box.top - height - 4 : box.bottom + 4}px`;
  };
  const follow = (event) => show(event.target.closest("[data-tip]"));
  // A term that has the focus keeps its tip while the page scrolls under a resting pointer.
  const hover = (event) =>
    event.target.closest("[data-tip]") ? follow(event) : show(anchor?.matches(".term:focus") ? anchor : null);
  root.addEventListener(
    "pointerover",
    (event) => event.pointerType === "touch" || event.buttons || hover(event),
  );
  root.addEventListener("pointerleave", (event) => event.pointerType === "touch" || show(null));
  root.addEventListener("pointerdown", follow, true);
  root.addEventListener("focusin", follow);
  root.addEventListener("click", () => anchor?.matches("button, label") && show(null));
  root.addEventListener("focusout", (event) => event.target === anchor && show(null));
  root.addEventListener("keydown", (event) => event.key === "Escape" && show(null));
  const onScroll = () => {
    if (!root.isConnected) removeEventListener("scroll", onScroll, true);
    else if (anchor) show(anchor === document.activeElement ? anchor : null);
  };
  addEventListener("scroll", onScroll, true);
  root.append(tip);
}

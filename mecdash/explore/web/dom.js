// Small DOM helpers. Text only ever enters the page as text nodes.

/**
 * el("button.primary", {onclick}, "Go"): a tag with classes, optional attributes or listeners, and children.
 * @returns {any} An element of the selector's own kind.
 */
export function el(selector, ...children) {
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

/** `options` maps values to texts. As pairs they keep their order even if a value is a number. */
export function select(label, options, onchange) {
  const node = el("select", { "aria-label": label, onchange: () => onchange(node.value) });
  const pairs = Array.isArray(options) ? options : Object.entries(options);
  node.append(...pairs.map(([value, text]) => el("option", { value }, text)));
  return node;
}

/** A list that drops from `opener`, a summary. `actions` maps labels to what a click or Enter does. */
export function menu(opener, actions) {
  const close = () => {
    node.open = false;
    opener.focus();
  };
  const items = Object.entries(actions).map(([label, act]) => button(label, () => (close(), act())));
  const onkeydown = (event) => {
    if (event.key === "Escape") close();
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    node.open = true;
    const at = items.indexOf(event.target);
    items.at(event.key === "ArrowDown" ? (at + 1) % items.length : Math.max(at, 0) - 1).focus();
  };
  const onfocusout = (event) =>
    node.contains(event.relatedTarget) || node.matches(":hover") || (node.open = false);
  const node = el("details.menu.chrome", { onkeydown, onfocusout }, opener, el("div", items));
  return node;
}

/** A modal dialog with one action, `label`. It stays open if `onConfirm` returns false. */
export function openDialog(parent, title, content, label, onConfirm) {
  const confirm = button(label, () => onConfirm() === false || dialog.close(), { class: "primary" });
  const dialog = el(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    el("h2.title", title),
    content,
    el("div.row", confirm, button("Close", () => dialog.close())),
  );
  parent.append(dialog);
  dialog.showModal();
  return dialog;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Returns a function that says whether its arguments differ from those of its last call. */
export function changeDetector() {
  let last = null;
  return (...now) => {
    const changed = !last || now.some((value, i) => value !== last[i]);
    last = now;
    return changed;
  };
}

export function saveFile(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Theme} theme */
export function routeSwatch(theme, index) {
  return paintRoute(el("span.swatch", { "aria-hidden": "true" }), theme, index);
}

/** @param {Theme} theme */
export function paintRoute(node, theme, index) {
  node.dataset.route = index + 1;
  node.style.backgroundColor = theme.routes[index].colour;
  node.style.color = theme.routes[index].ink;
  return node;
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

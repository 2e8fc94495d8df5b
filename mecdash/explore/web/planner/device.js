// One device: its budgets, and its pictures on the four routes. They move by drag, by two taps, or by keys.

import { el, routeSwatch, setText } from "../dom.js";
import { number } from "../format.js";
import { budgets } from "./score.js";

const LEAST_DRAG_PX = 5;
const UNITS = { cache: { name: "kB", size: 8000 }, energy: { name: "mJ", size: 1e-3 } };

export const amountText = (budget, value) => `${number(value / UNITS[budget].size)} ${UNITS[budget].name}`;

export const pictureIcon = (picture) => el("span.icon", { "data-picture": picture });

function meter(label) {
  const [bar, value] = [el("div.gauge"), el("span")];
  const node = el("div.bar-row", el("span", label), bar, value);
  return {
    node,
    show({ name, most, uses, used, isOver }) {
      const block = (use, picture) =>
        el("span", { "data-picture": picture, style: `width: ${100 * use / (Math.max(most, used) || 1)}%` });
      bar.replaceChildren(...uses.map(block));
      node.dataset.over = isOver;
      setText(
        value,
        most || used ? `${number(used / UNITS[name].size)} of ${amountText(name, most)}` : "none",
      );
    },
  };
}

/** `onMove(picture, route)` hears of every move. @param {Theme} theme @param {PlannerLevel} level */
export function deviceCard(theme, level, device, onMove) {
  const name = level.devices[device];
  let routes = [], chosen = null;
  const choose = (picture) => {
    chosen = picture;
    chips.forEach((chip, each) => chip.setAttribute("aria-pressed", each === picture));
  };
  const move = (picture, route) => {
    choose(null);
    if (route >= 1 && route <= 4) onMove(picture, route);
  };
  const lanes = theme.routes.map(({ name, meaning }, index) =>
    el(
      "div.lane",
      {
        style: `grid-row: ${index + 1}`,
        title: meaning,
        onclick: () => chosen === null || move(chosen, index + 1),
      },
      routeSwatch(theme, index),
      el("span", `${index + 1} ${name}`),
    )
  );
  const routeAt = (y) =>
    1 +
    lanes.map((lane) => lane.getBoundingClientRect()).findIndex(({ top, bottom }) => y >= top && y <= bottom);
  const markTarget = (route) =>
    lanes.forEach((lane, index) => lane.classList.toggle("target", index + 1 === route));

  function chip(title, picture) {
    let start = null, wasDragged = false;
    const toggle = () => choose(chosen === picture ? null : picture);
    const release = () => {
      start = null;
      node.style.translate = "";
      markTarget(0);
    };
    const listeners = {
      onpointerdown(event) {
        if (event.button) return;
        [start, wasDragged] = [event, false];
        node.setPointerCapture(event.pointerId);
      },
      onpointermove({ clientX, clientY }) {
        if (!start) return;
        const [x, y] = [clientX - start.clientX, clientY - start.clientY];
        if (!(wasDragged ||= Math.hypot(x, y) > LEAST_DRAG_PX)) return;
        // Each picture keeps its column, and cannot go to another device.
        node.style.translate = `0 ${y}px`;
        markTarget(routeAt(clientY));
      },
      onpointerup({ clientY }) {
        if (start && wasDragged) move(picture, routeAt(clientY));
        else if (start) toggle();
        release();
      },
      onpointercancel: release,
      // A click without a pointer comes from a key or a screen reader.
      onclick: ({ detail }) => detail || toggle(),
      onkeydown(event) {
        const route = { ArrowUp: routes[picture] - 1, ArrowDown: routes[picture] + 1 }[event.key] ??
          parseInt(event.key);
        if (Number.isNaN(route) || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        move(picture, route);
      },
    };
    const chance = `${Math.round(100 * level.popularity[device][picture])} %`;
    const node = el(
      "button.chip",
      {
        type: "button",
        style: `grid-column: ${picture + 2}`,
        "aria-describedby": "planner-help",
        ...listeners,
      },
      pictureIcon(picture),
      el("span", title),
      el("b", chance),
      el("span.screen-reader-only"),
    );
    return node;
  }

  const chips = level.pictures.map(chip);
  const meters = [meter("Cache"), meter("Energy")];
  const isWeak = level.efficiency[device] < Math.max(...level.efficiency);
  const signal = `${isWeak ? "weaker" : "good"} signal, ${level.efficiency[device]} bit/s/Hz`;
  choose(null);
  return {
    node: el(
      "div.card.player",
      { role: "group", "aria-label": name },
      el("div.card-head", el("h2.title", name), el("span.soft", signal)),
      meters.map(({ node }) => node),
      el("div.lanes", lanes, chips),
    ),
    show(row) {
      routes = row;
      chips.forEach((each, picture) => {
        each.style.gridRow = row[picture];
        setText(each.lastChild, `on route ${theme.routes[row[picture] - 1].label}`);
      });
      budgets(level, device, row).forEach((budget, index) => meters[index].show(budget));
    },
  };
}

// SVG outlines as PDF path operators.

import { numbers } from "./pdf.js";

const ARGUMENTS = { M: 2, L: 2, H: 1, V: 1, C: 6, Q: 4, A: 7, Z: 0 };
const ARC_STEPS = 4;

/** Bézier curves along an arc. Plotly's arcs are all circular. */
function arc(from, to, radius, isLarge, isClockwise) {
  const [[x0, y0], [x1, y1]] = [from, to];
  const chord = Math.hypot(x1 - x0, y1 - y0);
  if (!chord || !radius) return [`${numbers(x1, y1)} l`];
  const r = Math.max(radius, chord / 2);
  const reach = (isLarge === isClockwise ? -1 : 1) * Math.sqrt(r * r - chord * chord / 4) / chord;
  const [cx, cy] = [(x0 + x1) / 2 - reach * (y1 - y0), (y0 + y1) / 2 + reach * (x1 - x0)];
  const [start, small] = [Math.atan2(y0 - cy, x0 - cx), 2 * Math.asin(chord / 2 / r)];
  const step = (isClockwise ? 1 : -1) * (isLarge ? 2 * Math.PI - small : small) / ARC_STEPS;
  const handle = 4 / 3 * Math.tan(step / 4);
  const at = (angle, along) => [
    cx + r * (Math.cos(angle) - along * Math.sin(angle)),
    cy + r * (Math.sin(angle) + along * Math.cos(angle)),
  ];
  return Array.from({ length: ARC_STEPS }, (_, i) => start + i * step)
    .map((angle) => `${numbers(at(angle, handle), at(angle + step, -handle), at(angle + step, 0))} c`);
}

function pathOperators(data) {
  const operators = [];
  let here = [0, 0], start = here;
  for (const [, letter, text] of data.matchAll(/([MLHVCQAZ])([^MLHVCQAZ]*)/gi)) {
    const [values, command] = [
      (text.match(/[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi) ?? []).map(Number),
      letter.toUpperCase(),
    ];
    if (command === "Z") [here, operators[operators.length]] = [start, "h"];
    for (let i = 0; command !== "Z" && i < values.length; i += ARGUMENTS[command]) {
      const [origin, given] = [letter === command ? [0, 0] : here, values.slice(i, i + ARGUMENTS[command])];
      const point = (at) => [origin[0] + given[at], origin[1] + given[at + 1]];
      const end = command === "H"
        ? [origin[0] + given[0], here[1]]
        : command === "V"
        ? [here[0], origin[1] + given[0]]
        : point(given.length - 2);
      const towardsHandle = (from) => from.map((value, axis) => value + 2 / 3 * (point(0)[axis] - value));
      if (command === "A") operators.push(...arc(here, end, given[0], given[3], given[4]));
      else if (command === "C") operators.push(`${numbers(point(0), point(2), end)} c`);
      else if (command === "Q") operators.push(`${numbers(towardsHandle(here), towardsHandle(end), end)} c`);
      else operators.push(`${numbers(end)} ${command === "M" && !i ? "m" : "l"}`);
      here = end;
      if (command === "M" && !i) start = end;
    }
  }
  return operators.join("\n");
}

/** Empty for an element that is no shape. */
export function outline(node) {
  const size = (...names) => names.map((name) => node[name].baseVal.value);
  if (node.tagName === "rect") return `${numbers(size("x", "y", "width", "height"))} re`;
  if (node.tagName === "line") return `${numbers(size("x1", "y1"))} m ${numbers(size("x2", "y2"))} l`;
  if (node.tagName !== "circle") return pathOperators(node.getAttribute("d") ?? "");
  const [x, y, r] = size("cx", "cy", "r");
  return pathOperators(`M${x - r},${y}a${r},${r} 0 0 1 ${2 * r},0a${r},${r} 0 0 1 ${-2 * r},0Z`);
}

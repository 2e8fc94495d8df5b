// What every saved chart goes through: a heading, and a drawing off the screen in which no label hides another.

import { el } from "../dom.js";

const LINE_EM = 1.3;
const LETTER_EM = 0.53;
const STEP_PX = 4;
const GAP_PX = 2;
const LINE_POINTS = 20;

/** Plain text as Plotly's lines of about this width. */
export function lines(text, widthPx, fontPx) {
  const line = new RegExp(`\\S.{0,${Math.floor(widthPx / (LETTER_EM * fontPx))}}(?= |$)|\\S+`, "g");
  return (text?.match(line) ?? []).map((each) => each.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
}

/** A Plotly title from `lines`, in the top left corner, and the height that it takes. */
export function heading(title, caption, font) {
  const all = [...title.map((line) => caption.length ? `<b>${line}</b>` : line), ...caption];
  // Plotly anchors a title of several lines at its first baseline.
  const pad = { t: 4 + (all.length > 1 ? font.size : 0) };
  return {
    title: { text: all.join("<br>"), font, x: 0.005, y: 1, yanchor: "top", pad },
    headingPx: all.length && 8 + LINE_EM * font.size * all.length,
  };
}

/** Draws a figure out of sight, and gives what `use` makes of its element. */
export async function whileDrawn({ data, layout }, use) {
  const area = document.body.appendChild(el("div", { "aria-hidden": "true" }));
  area.style.cssText =
    "position: fixed; right: 200vw; top: 0; font-kerning: none; font-variant-ligatures: none; text-rendering: geometricPrecision";
  try {
    await Plotly.newPlot(area, data, layout, { staticPlot: true });
    await Plotly.relayout(area, labelMoves(area));
    return await use(area);
  } finally {
    Plotly.purge(area);
    area.remove();
  }
}

const touches = (a, b) =>
  a.x < b.x + b.width + GAP_PX && b.x < a.x + a.width + GAP_PX &&
  a.y < b.y + b.height + GAP_PX && b.y < a.y + a.height + GAP_PX;

/** Annotations named "label" go to the nearest free place in the plot, with a line to what they name. */
function labelMoves(area) {
  const { xaxis, yaxis, annotations } = area._fullLayout;
  const corner = area.getBoundingClientRect();
  const inPlot = (node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    return new DOMRect(x - corner.x - xaxis._offset, y - corner.y - yaxis._offset, width, height);
  };
  const labels = [...area.querySelectorAll(".annotation:has(.bg)")]
    .filter((node) => annotations[node.dataset.index].name === "label")
    .map((node) => {
      const box = inPlot(node.querySelector(".bg"));
      return { node, box, spot: new DOMRect(box.x + box.width / 2, box.y + box.height / 2) };
    });
  const taken = [...area.querySelectorAll(".scatterlayer .point")].map(inPlot);
  const [placed, moves] = [[], {}];
  for (const { node, box, spot } of labels) {
    const obstacles = [...taken, ...labels.map((other) => other.spot).filter((other) => other !== spot)];
    const distance = ({ x, y }) => Math.hypot(x - box.x, y - box.y);
    const places = [box];
    for (let x = GAP_PX; x < xaxis._length; x += STEP_PX) {
      for (let y = GAP_PX; y < yaxis._length; y += STEP_PX) {
        places.push(new DOMRect(x, y, box.width, box.height));
      }
    }
    const lineTo = (place) =>
      Array.from({ length: LINE_POINTS }, (_, i) => i / LINE_POINTS)
        .map((share) => new DOMRect(spot.x + share * (place.x - box.x), spot.y + share * (place.y - box.y)));
    const isFree = (place) =>
      place.x >= 0 && place.y >= 0 && place.right <= xaxis._length && place.bottom <= yaxis._length &&
      !obstacles.some((other) => touches(place, other));
    const crossesNone = (place) =>
      !lineTo(place).some((point) => placed.some((other) => touches(point, other)));
    const free = places.filter(isFree).sort((a, b) => distance(a) - distance(b));
    const best = free.find(crossesNone) ?? free[0] ?? box;
    placed.push(best);
    taken.push(best, ...lineTo(best));
    const leader = { showarrow: true, arrowhead: 6, arrowwidth: 0.8, arrowcolor: "#000" };
    for (const [key, value] of Object.entries({ ...leader, ax: best.x - box.x, ay: best.y - box.y })) {
      moves[`annotations[${node.dataset.index}].${key}`] = value;
    }
  }
  return moves;
}

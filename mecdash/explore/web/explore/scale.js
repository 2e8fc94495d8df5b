// A slider's stops, and the slider as a chart axis. Logarithmic axes are drawn in log10, where Plotly's heat maps are fast.

import { quantity } from "../format.js";

/** @typedef {ParameterSpec & { stops: number[], id: string }} Scale */

const STOPS = 201;

export const spaced = (first, last, count) =>
  Array.from({ length: count }, (_, i) => first + (last - first) * i / (count - 1));

/** Round values from low to high. @param {ParameterSpec} spec @returns {Scale} */
export function withStops(spec, low, high) {
  const rounded = (value, digits) => Number(value.toPrecision(digits));
  const step = 0.05 * Math.ceil(high / 6);
  const inner = spec.log
    ? spaced(Math.log(low), Math.log(high), STOPS).map((at) => rounded(Math.exp(at), 2))
    : Array.from({ length: Math.ceil(high / step) }, (_, i) => rounded(i * step, 6));
  const ends = [rounded(low, 6), rounded(high, 6)];
  const between = inner.map((value) => spec.whole ? Math.round(value) : value)
    .filter((value) => value > ends[0] && value < ends[1]);
  const stops = [...new Set([...spec.zero_allowed ? [0] : [], ends[0], ...between, ends[1]])];
  return { ...spec, stops, id: `${spec.name} ${ends}` };
}

export const coordinate = (spec, value) => spec.log ? Math.log10(value) : value;
export const valueAt = (spec, position) => spec.log ? 10 ** position : position;
export const axisTitle = (spec) => `${spec.label} ${spec.symbol}`;
export const valueText = (spec, value, digits = 6) =>
  spec.names?.[value] ?? `${quantity(value, spec.unit, digits)} ${spec.plain_unit}`.trim().replace(" ×", "×");

/** @param {Scale} spec */
export function extent(spec) {
  const low = spec.stops.find((stop) => stop > 0);
  return [low, Math.max(spec.stops.at(-1), 1.01 * low)].map((value) => coordinate(spec, value));
}

/** @param {Scale} spec */
export function nearestStop(spec, position) {
  const distances = spec.stops.map((stop) => Math.abs(coordinate(spec, stop) - position));
  return position === -Infinity ? 0 : distances.indexOf(Math.min(...distances));
}

/**
 * Plotly axis options, with as many round ticks in the visible range as a length of `ems` can hold.
 * @param {Scale} spec
 */
export function axisLayout(spec, ems, laidOut) {
  const range = extent(spec);
  const uirevision = `${spec.name} ${range}`;
  const layout = {
    title: { text: axisTitle(spec) },
    range,
    uirevision,
    zeroline: false,
    ticks: "outside",
    ticklen: 3,
  };
  if (!spec.log) return layout;
  const [low, high] = laidOut?.uirevision === uirevision ? laidOut.range : range;
  const perDecade = ems / (high - low);
  const steps = perDecade > 64
    ? [1, 1.5, 2, 3, 4, 5, 6, 8]
    : perDecade > 15
    ? [1, 2, 5]
    : perDecade > 9.5
    ? [1, 3]
    : [1];
  const ticks = [];
  for (let power = Math.floor(low); power <= high; power += Math.ceil(3.8 / perDecade)) {
    ticks.push(...steps.map((step) => step * 10 ** power));
  }
  return {
    ...layout,
    // An exported figure turns the coordinates back into values.
    exponentUnit: spec.unit,
    tickangle: 0,
    tickvals: ticks.map(Math.log10),
    ticktext: ticks.map((tick) => quantity(tick, spec.unit)),
  };
}

/** Where a value is marked. No scale reaches zero, which is marked at the low end. @param {Scale} spec */
export const markAt = (spec, value) => value > 0 ? coordinate(spec, value) : extent(spec)[0];

/** Moves a dot over a chart, or without `y` an upright line. It is hidden where the chart does not reach. */
export function moveMark(node, axes, x, y) {
  const pixel = (axis, position) => {
    const at = axis && position != null ? axis.l2p(position) : NaN;
    return at > -1 && at < axis._length + 1 ? axis._offset + at : NaN;
  };
  const [left, top] = [pixel(axes?.x, x), y === undefined ? axes?.y._offset : pixel(axes?.y, y)];
  node.hidden = Number.isNaN(left + top);
  if (node.hidden) return;
  node.style.translate = `${left}px ${top}px`;
  if (y === undefined) node.style.height = `${axes.y._length}px`;
}

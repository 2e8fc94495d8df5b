// A slider as a chart axis. Logarithmic axes are drawn in log10, where Plotly's heat maps are fast.

import { quantity } from "../format.js";

/** @import { ParameterSpec } from "../messages.d.ts" */

export const coordinate = (spec, value) => spec.log ? Math.log10(value) : value;
export const axisTitle = (spec) => `${spec.label} ${spec.symbol}`;
export const valueText = (spec, value, digits = 6) =>
  `${quantity(value, spec.unit, digits)} ${spec.plain_unit}`.trim().replace(" ×", "×");

/** @param {ParameterSpec} spec */
export function extent(spec) {
  return [spec.stops.find((stop) => stop > 0), spec.stops.at(-1)].map((value) => coordinate(spec, value));
}

/** @param {ParameterSpec} spec */
export function nearestStop(spec, position) {
  const distances = spec.stops.map((stop) => Math.abs(coordinate(spec, stop) - position));
  return position === -Infinity ? 0 : distances.indexOf(Math.min(...distances));
}

/**
 * Plotly axis options, with as many round ticks in the visible range as a length of `ems` can hold.
 * @param {ParameterSpec} spec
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
    tickangle: 0,
    tickvals: ticks.map(Math.log10),
    ticktext: ticks.map((tick) => quantity(tick, spec.unit)),
  };
}

/** Pixels from the chart's corner, held inside the plot so that a zero on a log axis stays visible. */
export function pixel(axis, position) {
  const [low, high] = axis.range;
  return axis._offset + axis.l2p(Math.min(Math.max(position, low), high));
}

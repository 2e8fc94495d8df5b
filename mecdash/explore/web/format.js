// Numbers for readers, in the same style as mecdash.model.units.

const PREFIXES = { "-12": "p", "-9": "n", "-6": "μ", "-3": "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T" };
const POWERS = { bit: [0, 12], Hz: [0, 12], s: [-12, 0], J: [-12, 6], W: [-12, 9] };
const MOST_IN_MHZ = 1e12;

export function number(value, digits = 3) {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** The unit in which `value` is written, such as MHz, and its size in SI units. */
export function readableUnit(value, unit) {
  const [least, most] = POWERS[unit] ?? [0, 0];
  const fitting = value ? 3 * Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-12) : 0;
  const power = fitting >= least && fitting <= most ? fitting : 0;
  return { name: `${PREFIXES[power]}${unit}`, size: 10 ** power };
}

export function quantity(value, unit, digits = 3) {
  const rounded = Number(value.toPrecision(digits));
  const { name, size } = readableUnit(rounded, unit);
  return `${number(rounded / size, digits)} ${name}`.trim();
}

/** A bandwidth stays in MHz, as carriers do, so that GHz always means a CPU's speed. */
export const bandwidthUnit = (hz) => readableUnit(hz < MOST_IN_MHZ ? Math.min(hz, 1e6) : hz, "Hz");

export function hertz(value) {
  const rounded = Number(value.toPrecision(3));
  const isLarge = rounded >= 1e9 && rounded < MOST_IN_MHZ;
  return isLarge ? `${String(rounded / 1e6).replace(/\d{3}$/, ",$&")} MHz` : quantity(value, "Hz");
}

/** Equal but for rounding errors, which are relative to `scale`. */
export const isClose = (a, b, scale = Math.max(Math.abs(a), Math.abs(b))) => Math.abs(a - b) <= 1e-9 * scale;

export const percent = (share) => `${(Math.round(1000 * share) / 10 + 0).toFixed(1)} %`;
export const count = (value) => String(Math.round(10 * value) / 10);
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const clock = (value) => quantity(value, "Hz");

const STYLES = { number, percent, hertz, clock, seconds: (value) => quantity(value, "s") };

/** Fills "{ratio:number}" in a sentence that Python wrote. */
export function fill(template, values) {
  return template.replace(/\{(\w+):(\w+)\}/g, (_, name, style) => STYLES[style](values[name]));
}

export function csv(rows) {
  const cell = (value) => /[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
  return "\ufeff" + rows.map((row) => row.map((value) => cell(String(value ?? ""))).join(",")).join("\r\n");
}

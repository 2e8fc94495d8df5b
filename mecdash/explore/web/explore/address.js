// Reads and writes addresses and typed values as Python does. The units and ranges come from Python.

import { number, quantity, readableUnit } from "../format.js";

const QUANTITY = /^([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([+-]?[0-9]{1,4}))?\s*(.*)$/s;
const LONGEST_TEXT = 80;

export class InputError extends Error {}

export const quoted = (text) => `'${text.length > 40 ? `${text.slice(0, 40)}…` : text}'`;

/** Letter case is free unless it decides the meaning, as in Mb and MB. @param {string} name @param {UnitSpec} unit */
function unitFactor(name, { factors, example }) {
  if (!name || Object.hasOwn(factors, name)) return factors[name] ?? [1, 0];
  const alike = Object.keys(factors).filter((known) => known.toLowerCase() === name.toLowerCase());
  if (new Set(alike.map((known) => String(factors[known]))).size > 1) {
    throw new InputError(`the unit ${quoted(name)} could mean ${alike.join(" or ")}: write one of them`);
  }
  if (!alike.length) {
    throw new InputError(`${quoted(name)} is not a unit that fits here; write it like ${example}`);
  }
  return factors[alike[0]];
}

/** @param {Controls} controls @param {ParameterSpec} spec */
export function parseValue(controls, spec, typed) {
  if (spec.names.length) {
    const index = spec.names.findIndex((name, index) => [name, String(index)].includes(typed.trim()));
    if (index < 0) throw new InputError(`${quoted(typed)} is not one of ${spec.names.join(", ")}`);
    return index;
  }
  const unit = controls.units[spec.unit];
  const text = typed.trim().replace(
    spec.plain_unit === "×" ? /[xX×]$/ : new RegExp(`${spec.plain_unit}$`),
    "",
  );
  const found = text.length <= LONGEST_TEXT &&
    QUANTITY.exec(text.normalize("NFKC").replaceAll("−", "-").trim());
  if (!found) throw new InputError(`${quoted(text)} is not a number; write it like ${unit.example}`);
  if (found[3].startsWith(",")) {
    throw new InputError(`${quoted(text)} has a comma; use a decimal point and no thousands separators`);
  }
  const [times, power] = unitFactor(found[3], unit);
  // Adding to the exponent keeps "20ms" equal to 0.02, which matters at I·w/f = τ.
  const value = Number(`${found[1]}e${Number(found[2] ?? 0) + power}`) * times + 0;
  if (value < 0 || (value === 0 && !spec.zero_allowed)) {
    throw new InputError(
      `must be ${spec.zero_allowed ? "zero or more" : "more than zero"}, not ${number(value, 6)}`,
    );
  }
  if (spec.whole && !Number.isInteger(value)) {
    throw new InputError(`must be a whole number, not ${quoted(text)}`);
  }
  if (value && (value < spec.least || value > spec.most)) {
    throw new InputError(
      `${quoted(text)} is past the limit of ${number(value < spec.least ? spec.least : spec.most)}`,
    );
  }
  return value;
}

/** A bare number is in the unit on show or in SI units, whichever lands nearer to the value on show. */
export function parseTyped(controls, spec, text, shown) {
  const value = parseValue(controls, spec, text);
  if (!spec.unit || !value || /\p{L}\s*$/u.test(text)) return value;
  const inUnitShown = parseValue(controls, spec, text + readableUnit(shown, spec.unit).name);
  const distance = (read) => Math.abs(Math.log(read / shown));
  return distance(inUnitShown) < distance(value) ? inUnitShown : value;
}

function exactText(controls, spec, value) {
  if (spec.names.length) return spec.names[value];
  const text = quantity(value, spec.unit, 15).replace(" ", "").replace("μ", "u");
  return parseValue(controls, spec, text) === value ? text : String(value);
}

/**
 * The view that `query` describes, and a notice for each value that fell back to its default.
 * @param {Controls} controls @param {View} [defaults]
 */
export function parseView(controls, query, defaults) {
  /** @type {View} */
  const view = { values: { ...defaults?.values }, options: { ...defaults?.options } };
  const notices = [];
  const chosen = (text, allowed) => {
    if (allowed.includes(text)) return text;
    throw new InputError(`${quoted(text)} is not one of ${allowed.filter(Boolean).join(", ")}`);
  };
  for (const [key, text] of Object.entries(query)) {
    try {
      if (!Object.hasOwn(controls.first, key)) {
        notices.push(`The link's parameter ${quoted(key)} is unknown and was ignored.`);
      } else if (key in controls.parameters) {
        view.values[key] = parseValue(controls, controls.parameters[key], text);
      } else if (key in controls.lists) {
        view.options[key] = text.split(",").filter(Boolean).map((item) =>
          chosen(item.trim(), controls.lists[key])
        ).join();
      } else view.options[key] = key in controls.choices ? chosen(text, controls.choices[key]) : text;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notices.push(`${key}: ${error.message}. The default is used instead.`);
    }
  }
  const { options } = view;
  if (options.x === options.y) options.y = controls.choices.y.find((name) => name !== options.x);
  return { view, notices };
}

/** The six sliders, and whatever else differs from `defaults`. */
export function queryOf(controls, { values, options }, defaults) {
  const numbers = Object.entries(values)
    .filter(([name, value]) => controls.choices.x.includes(name) || value !== defaults.values[name])
    .map(([name, value]) => [name, exactText(controls, controls.parameters[name], value)]);
  return Object.fromEntries([
    ...numbers,
    ...Object.entries(options).filter(([name, text]) => text !== defaults.options[name]),
  ]);
}

export const parametersOf = (search) => Object.fromEntries(new URLSearchParams(search));

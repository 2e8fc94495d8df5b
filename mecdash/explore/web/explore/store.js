// What the browser knows: the view, the closed forms that follow from it, and the parts that Python computed.

import { InputError, parametersOf, parseValue, parseView, queryOf, quoted } from "./address.js";
import { closedFormRow, sliderEnds } from "./formulas.js";
import { withStops } from "./scale.js";

const MOST_PARTS = 400;
const LISTED_PARTS = 40;
const PROJECTED = ["headline", "map", "system"];
const ONLY_UNEQUAL = ["zipf", "spread", "draw", "classes", "tastes", "channels"];
const ONLY_IDENTICAL = "A scaled clock is modelled for identical devices only";
const ONLY_FIXED_CLOCK = "solvers and simulations model only a fixed clock.";

/** Only identical devices can have a scaled clock. Gives notices. @param {View} view */
function fixClockIfUnequal(view) {
  if (!view.values.clock || view.options.mode === "identical") return [];
  view.values = { ...view.values, clock: 0 };
  return [`${ONLY_IDENTICAL}, so the clock is fixed here.`];
}

export class Store {
  isOffline = false;
  /** @type {string} The mode that fixing the clock again returns to. */
  #modeBeforeScaling = null;
  /** @type {Reply} The last reply. */
  reply = null;
  /** @type {Controls} */
  controls = null;
  /** @type {LessonCards[]} */
  lessons = [];
  /** @type {Record<string, number>} */
  values = {};
  /** @type {Record<string, string>} */
  options = {};
  /** @type {View} The lesson step's view, or the first one. */
  defaults = null;
  /** @type {View} Setting A. */
  pin = null;
  /** Each slider's declaration with its stops. */
  scales = {};
  /** @type {Record<string, string>} The query of the last request that was answered. */
  confirmed = null;
  /** @type {LessonCard} */
  #card = null;
  /** @type {Part[]} Newest first. */
  #parts = [];
  #keys = {};
  #lastAnswer = null;
  /** @type {View} */
  #first = null;

  /** The bare address's query. Without a server, only the theory can follow the sliders. */
  get opening() {
    return { ...this.controls.opening, ...this.isOffline && { mode: "identical" } };
  }

  /** Replaces the whole view, and gives notices. */
  open(address) {
    const { lesson, step = "1", ...query } = Object.keys(address).length ? address : this.opening;
    const { controls } = this;
    const notices = lesson === undefined ? [] : this.#turnTo(lesson, step);
    if (lesson === undefined) this.#card = null;
    this.defaults = parseView(controls, this.#card?.query ?? {}, this.#first).view;
    const read = parseView(controls, query, this.defaults);
    ({ values: this.values, options: this.options } = read.view);
    if (this.options.mode === "data" && !controls.own) {
      notices.push(
        "A link cannot carry a file. This is the unequal setting; load the file again on Your data.",
      );
      this.options.mode = "unequal";
    }
    const pinned = parseView(controls, parametersOf(this.options.pin), this.#first);
    this.#modeBeforeScaling = null;
    notices.push(...fixClockIfUnequal(this));
    pinned.notices.push(...fixClockIfUnequal(pinned.view));
    this.pin = this.options.pin ? pinned.view : null;
    this.rescale();
    return [...notices, ...read.notices, ...pinned.notices.map((notice) => `Pinned setting: ${notice}`)];
  }

  #turnTo(name, step) {
    const lesson = this.lessons.find((each) => each.name === name);
    const card = lesson?.steps.find((each) => String(each.step) === step);
    this.#card = card ?? (lesson ?? this.lessons[0])?.steps[0];
    if (!lesson) return [`There is no lesson ${quoted(name)} here.`];
    return card ? [] : [`This lesson has no step ${quoted(step)}. Its first step is shown instead.`];
  }

  /** Changes parameters and options by name. Gives notices. */
  set(changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (name in this.values) this.values = { ...this.values, [name]: value };
      else this.options = { ...this.options, [name]: value };
    }
    if (changes.clock === 0 && this.#modeBeforeScaling) {
      this.options = { ...this.options, mode: this.#modeBeforeScaling };
    }
    if ("clock" in changes || "mode" in changes) this.#modeBeforeScaling = null;
    if (!changes.clock || this.isIdentical) return fixClockIfUnequal(this);
    this.#modeBeforeScaling = this.options.mode;
    this.options = { ...this.options, mode: "identical" };
    return [`${ONLY_IDENTICAL}, so they are identical now.`];
  }

  /** Widens each slider's range to hold its value. Not for use during a drag, which it would disturb. */
  rescale() {
    const { parameters, own } = this.controls;
    for (const [name, [low, high]] of Object.entries(sliderEnds(this.values))) {
      const most = this.options.mode === "data" && parameters[name].whole ? own[name] : high;
      const scale = withStops(parameters[name], low, most);
      if (scale.id !== this.scales[name]?.id) this.scales[name] = scale;
    }
  }

  get query() {
    const place = this.#card && { lesson: this.#card.name, step: String(this.#card.step) };
    return { ...place, ...queryOf(this.controls, this, this.defaults) };
  }

  /** The query that pins the view as it is. */
  get pinText() {
    const { mode, solver } = this.options;
    const view = { values: this.values, options: { mode, solver } };
    return String(new URLSearchParams(queryOf(this.controls, view, this.#first)));
  }

  get firstValues() {
    return this.#first.values;
  }

  get isConfirmed() {
    return JSON.stringify(this.confirmed) === JSON.stringify(this.query);
  }

  /** Whether more findings for this view may yet come. */
  get isSolving() {
    return Boolean(this.reply.solver) && (!this.isConfirmed || this.reply.poll_ms !== null);
  }

  get isIdentical() {
    return this.options.mode === "identical";
  }

  get heldKeys() {
    return [...Object.values(this.#keys), ...this.#parts.slice(0, LISTED_PARTS).map(({ key }) => key)];
  }

  /** The step's card. The one in the last reply is preferred, since it has the solver's values filled in. */
  get lesson() {
    const [card, fuller] = [this.#card, this.reply.lesson];
    return card && fuller?.name === card.name && fuller.step === card.step ? fuller : card;
  }

  shows(list, name) {
    const isPresented = list === "charts" && this.options.present === "1";
    return (isPresented ? this.projectedCharts : this.options[list].split(",")).includes(name);
  }

  /** The usual charts do not fit a screen in large type. */
  get projectedCharts() {
    return this.options.charts === this.controls.first.charts ? PROJECTED : this.options.charts.split(",");
  }

  /** The length of a slot in seconds, or 0 if it is unknown. */
  get slotS() {
    try {
      return parseValue(this.controls, this.controls.parameters.deadline, this.options.slot);
    } catch (error) {
      if (error instanceof InputError) return 0;
      throw error;
    }
  }

  /** Whether a parameter has any effect in this mode. */
  applies(name, { values, options } = /** @type {View} */ (this)) {
    const isUnequal = options.mode === "unequal";
    if (name === "class-step") return isUnequal && values.classes > 1;
    return isUnequal || !ONLY_UNEQUAL.includes(name);
  }

  /** The closed forms at the sliders, with these changes. */
  row(changes = {}) {
    return closedFormRow({ ...this.values, ...changes });
  }

  /** @returns {any} The newest content of this kind that holds for a view. */
  #find(kind, values = this.values, options = this.options) {
    const agrees = (wanted, given) => Object.keys(wanted).every((name) => wanted[name] === given[name]);
    return this.#parts.find((part) =>
      part.kind === kind && agrees(part.at, values) && agrees(part.options, options)
    )
      ?.content ?? null;
  }

  /** @returns {SolverAnswer} At the sliders, with these changes. */
  answer(changes = {}) {
    return this.#find("answer", { ...this.values, ...changes });
  }

  /** @returns {string} Why the solver has no answer at the sliders, with these changes. */
  failure(changes = {}) {
    if (this.values.clock) return ONLY_FIXED_CLOCK;
    return this.answer(changes) ? null : this.#find("failure", { ...this.values, ...changes });
  }

  /** @returns {SolverAnswer} The current answer, or while the solver works on it an earlier one. */
  get lastAnswer() {
    const mayCome = this.reply.solver && !this.failure();
    return this.#lastAnswer = this.answer() ?? (mayCome ? this.#lastAnswer : null);
  }

  /** @returns {Totals} */
  get pinnedAnswer() {
    if (this.pin.values.clock) return null;
    if (!this.reply.solver) return this.#find("answer", this.pin.values, this.pin.options);
    return this.confirmed?.pin === this.options.pin ? this.reply.solver.pinned : null;
  }

  /** @returns {string} */
  get pinnedFailure() {
    return this.pin.values.clock
      ? ONLY_FIXED_CLOCK
      : this.#find("failure", this.pin.values, this.pin.options);
  }

  /** @returns {SolverCurve} */
  get solverCurve() {
    return this.#find("solver-curve");
  }

  /** @returns {PolicyCurves} */
  get policyCurves() {
    return this.#find("policies");
  }

  /** @returns {string} */
  get policiesFailure() {
    return this.values.clock ? `Not shown: ${ONLY_FIXED_CLOCK}` : this.#find("policies-failure");
  }

  /** @returns {FitAnswer} */
  get fit() {
    return this.#find("fit");
  }

  /** @returns {string} */
  get fitFailure() {
    return this.#find("fit-failure");
  }

  /** @returns {CellRun} */
  cellRun(chart) {
    return this.#find(`cell-${chart}`);
  }

  /** @returns {string} */
  get cellFailure() {
    return this.values.clock ? `Not shown: ${ONLY_FIXED_CLOCK}` : this.#find("cell-failure");
  }

  /** @returns {SolverMap} */
  get solverMap() {
    return this.#find("solver-map");
  }

  /** Takes in the reply to `query`, or the one that opens the page. Gives notices. @param {Reply} reply */
  accept(reply, query) {
    const [before, view] = [this.controls, this.controls && this.query];
    this.reply = reply;
    for (const { kind, key, content } of reply.parts) {
      if (kind === "controls" || kind === "lessons") {
        [this[kind], this.#keys[kind]] = [/** @type {any} */ (content), key];
      }
      if (key === reply.solver?.latest) this.#lastAnswer = content;
    }
    const scope = ({ kind, at, options }) => JSON.stringify([kind, at, options]);
    const fresh = reply.parts.filter(({ kind }) => !(kind in this.#keys)).reverse();
    const replaced = new Set(fresh.filter(({ kind }) => kind !== "answer").map(scope));
    const older = this.#parts.filter((part) => part.kind === "answer" || !replaced.has(scope(part)));
    this.#parts = [...fresh, ...older.slice(0, MOST_PARTS)];
    this.#first ??= parseView(this.controls, this.controls.first).view;
    // New controls mean that the visitor's file has gone, as after a restart of the server.
    const notices = this.controls === before ? [] : this.open(view ?? reply.query);
    this.confirmed = query ?? this.query;
    return [...reply.notices, ...notices];
  }
}

// What the browser knows: the server's last word, the edits made since, and precomputed parts.

/** @import * as Message from "../messages.d.ts" */

export class Store {
  /** @type {Message.Reply} The server's last reply. */
  reply = null;
  /** @type {Record<string, string>} URL parameters changed here that the server has not confirmed yet, as text. */
  edits = {};
  /** @type {Record<string, Message.Part>} Tables and rasters by name. */
  parts = {};
  /** @type {Record<string, string>} A whole query that takes the place of the server's. */
  address = null;
  /** @type {Message.Row} */
  #row = null;

  get values() {
    const edited = Object.entries(this.edits).filter(([name]) => name in this.reply.values);
    return {
      ...this.reply.values,
      ...Object.fromEntries(edited.map(([name, text]) => [name, Number(text)])),
    };
  }

  get query() {
    return { ...this.address ?? this.reply.query, ...this.edits };
  }

  get controls() {
    return /** @type {Message.Controls} */ (this.parts.controls.content);
  }

  option(name) {
    return this.edits[name] ?? this.reply.texts[name];
  }

  shows(list, name) {
    return this.option(list).split(",").includes(name);
  }

  /**
   * `part` if it describes the sliders as they stand now, else null.
   * @template {Message.Scope} T
   * @param {T} part
   */
  current(part) {
    if (!part) return null;
    const values = this.values;
    const sameValues = Object.entries(part.at).every(([name, at]) =>
      part.free?.includes(name) || at === values[name]
    );
    const sameOptions = Object.entries(part.options ?? {}).every(([name, text]) =>
      this.option(name) === text
    );
    return sameValues && sameOptions ? part : null;
  }

  #content(name) {
    return this.current(this.parts[name])?.content;
  }

  /** The closed forms at each stop of a slider. */
  line(name) {
    return /** @type {Message.Line} */ (this.#content(`line:${name}`));
  }

  /** The map at rest, or at each stop of a slider. */
  raster(name) {
    return /** @type {Message.Raster} */ (this.#content(name ? `frames:${name}` : "map"));
  }

  get solverCurve() {
    return /** @type {Message.SolverCurve} */ (this.#content("solver-curve"));
  }

  get policyCurves() {
    return /** @type {Message.PolicyCurves} */ (this.#content("policies"));
  }

  get solverMap() {
    return /** @type {Message.SolverMap} */ (this.#content("solver-map"));
  }

  get answer() {
    return this.current(this.reply.solver?.answer);
  }

  /** The closed forms for the sliders, or the last ones shown while no table covers them. */
  get row() {
    const values = this.values;
    if (this.current(this.reply.point)) return this.#row = this.reply.point.row;
    for (const name of this.controls.sliders) {
      const line = this.line(name);
      const index = line?.stops.indexOf(values[name]) ?? -1;
      if (index >= 0) return this.#row = line.rows[index];
    }
    return this.#row ??= this.reply.point.row;
  }

  /** @param {Message.Reply} reply The answer to a request that carried the edits `sent`. */
  accept(reply, sent) {
    this.#row = null;
    this.reply = reply;
    this.address = null;
    Object.assign(this.parts, reply.parts);
    for (const [name, text] of Object.entries(sent)) {
      if (this.edits[name] === text) delete this.edits[name];
    }
  }
}

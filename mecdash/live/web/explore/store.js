// What the browser knows: the server's last word, the edits made since, and precomputed parts.

export class Store {
  /** The server's last reply. */
  reply = null;
  /** URL parameters changed here that the server has not confirmed yet, as text. */
  edits = {};
  /** Tables and rasters by name. Each holds for the values `at`, but for those of its `free` parameters. */
  parts = {};
  #row = null;

  get values() {
    const edited = Object.entries(this.edits).filter(([name]) => name in this.reply.values);
    return {
      ...this.reply.values,
      ...Object.fromEntries(edited.map(([name, text]) => [name, Number(text)])),
    };
  }

  get query() {
    return { ...this.reply.query, ...this.edits };
  }

  get controls() {
    return this.parts.controls;
  }

  option(name) {
    return this.edits[name] ?? this.reply.texts[name];
  }

  shows(list, name) {
    return this.option(list).split(",").includes(name);
  }

  /** `part` if it describes the sliders as they stand now, else null. */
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

  part(name) {
    return this.current(this.parts[name]);
  }

  get answer() {
    return this.current(this.reply.solver?.answer);
  }

  /** The closed forms for the sliders, or the last ones shown while no table covers them. */
  get row() {
    const values = this.values;
    if (this.current(this.reply.point)) return this.#row = this.reply.point.row;
    for (const name of this.controls.sliders) {
      const line = this.part(`line:${name}`);
      const index = line?.stops.indexOf(values[name]) ?? -1;
      if (index >= 0) return this.#row = rowOf(line.table, index);
    }
    return this.#row ??= this.reply.point.row;
  }

  /** Takes a reply to a request that carried the edits `sent`. */
  accept(reply, sent) {
    this.#row = null;
    this.reply = reply;
    Object.assign(this.parts, reply.parts);
    for (const [name, text] of Object.entries(sent)) {
      if (this.edits[name] === text) delete this.edits[name];
    }
  }
}

function rowOf(table, index) {
  return Object.fromEntries(Object.entries(table).map(([name, column]) => [name, column[index]]));
}

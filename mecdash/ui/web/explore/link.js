// Talks to the server: one request in flight, so that the last move always wins.

const TIMEOUT_MS = 5000;

export class Link {
  #inFlight = null;
  #timer = null;
  #dueAt = Infinity;
  #actions = [];
  #wanted = null;

  constructor(store, { send, isAlive, onStatus }) {
    Object.assign(this, { store, send, isAlive, onStatus });
  }

  /** Sends the state within `delayMs`, or as soon after that as the line is free. */
  sync(delayMs = 0) {
    this.#dueAt = Math.min(this.#dueAt, performance.now() + delayMs);
    this.#schedule();
  }

  /** Like `sync`, but each call puts the sending off again. */
  syncWhenQuiet(delayMs) {
    if (!this.#actions.length) this.#dueAt = Infinity;
    this.sync(delayMs);
  }

  act(action) {
    this.#actions.push(action);
    this.sync();
  }

  /** Asks for every frame of a slider that is about to move. */
  prefetch(name) {
    this.#wanted = name;
    this.sync();
  }

  /** Returns whether `reply` is news: the first one, or the answer to the request in flight. */
  receive(reply) {
    if (this.store.reply && reply.seq !== this.#inFlight?.request.seq) return false;
    this.store.accept(reply, this.#inFlight?.edits ?? {});
    if (this.#inFlight?.request.action) this.#actions.shift();
    if (this.#inFlight?.request.want === this.#wanted) this.#wanted = null;
    this.#inFlight = null;
    this.onStatus(true);
    clearTimeout(this.#timer);
    this.sync(this.#actions.length ? 0 : reply.poll_ms ?? Infinity);
    return true;
  }

  #schedule() {
    if (!this.send || this.#inFlight || this.#dueAt === Infinity) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#transmit(), this.#dueAt - performance.now());
  }

  #transmit() {
    if (!this.isAlive()) return;
    const request = {
      seq: Math.random().toString(36).slice(2),
      query: this.store.query,
      have: Object.values(this.store.parts).map((part) => part.key),
      want: this.#wanted,
      action: this.#actions[0] ?? null,
    };
    this.#inFlight = { request, edits: { ...this.store.edits } };
    this.#dueAt = Infinity;
    this.#sendUntilAnswered();
  }

  #sendUntilAnswered(attempt = 0) {
    if (!this.isAlive()) return;
    this.send({ ...this.#inFlight.request, attempt });
    this.#timer = setTimeout(() => {
      this.onStatus(false);
      this.#sendUntilAnswered(attempt + 1);
    }, TIMEOUT_MS);
  }
}

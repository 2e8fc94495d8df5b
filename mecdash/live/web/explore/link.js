// Talks to the server: one request in flight, so that the last move always wins.

/** @import { Reply, Request } from "../messages.d.ts" */
/** @import { Store } from "./store.js" */

const TIMEOUT_MS = 5000;

export class Link {
  #inFlight = null;
  #timer = null;
  #dueAt = Infinity;
  #actions = [];
  #wanted = null;
  #leave = null;
  #silentUntil = 0;
  #editsSentAt = -Infinity;
  #isFollowing = false;

  /** @param {Store} store */
  constructor(store, { send, isAlive, onStatus }) {
    this.store = store;
    this.send = send;
    this.isAlive = isAlive;
    this.onStatus = onStatus;
  }

  /** Sends the state within `delayMs`, or as soon after that as the line is free. */
  sync(delayMs = 0) {
    this.#dueAt = Math.min(this.#dueAt, performance.now() + delayMs);
    this.#schedule();
  }

  /** Like `sync`, but each call puts the sending off again. */
  syncWhenQuiet(delayMs) {
    if (!this.#actions.length && !this.#leave) this.#dueAt = Infinity;
    this.sync(delayMs);
  }

  /** Sends a move for the solver's sake alone: at once, unless the last went less than `intervalMs` ago. */
  follow(intervalMs) {
    this.#isFollowing = true;
    this.sync(Math.max(0, this.#editsSentAt + intervalMs - performance.now()));
  }

  /** Forgets what is under way and starts from the address, as after Back. */
  restart() {
    this.store.address = Object.fromEntries(new URLSearchParams(location.search));
    this.store.edits = {};
    this.#actions = [];
    this.#inFlight = null;
    this.sync();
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

  /**
   * Sends the state once more, and calls `leave` when the server has it. Then the line stays silent, because
   * Streamlit would take a late request from this page as a wish to come back to it.
   */
  finish(leave) {
    this.#leave = leave;
    this.sync();
  }

  /**
   * Returns whether `reply` is news: the first one, or the answer to the request in flight.
   * @param {Reply} reply
   */
  receive(reply) {
    const isFirst = !this.store.reply && !this.#inFlight;
    if (isFirst && reply.seq) {
      // This answers a view that is gone, and lacks the parts that it had.
      this.restart();
      return false;
    }
    if (!isFirst && reply.seq !== this.#inFlight?.request.seq) return false;
    this.store.accept(reply, this.#inFlight?.edits ?? {});
    if (this.#inFlight?.request.action) this.#actions.shift();
    if (this.#inFlight?.request.want === this.#wanted) this.#wanted = null;
    if (this.#inFlight?.isLast) {
      this.#silentUntil = performance.now() + TIMEOUT_MS;
      this.#leave();
      this.#leave = null;
    }
    this.#inFlight = null;
    this.onStatus(true);
    clearTimeout(this.#timer);
    this.sync(this.#actions.length || this.#leave ? 0 : reply.poll_ms ?? Infinity);
    return true;
  }

  #schedule() {
    if (!this.send || this.#inFlight || this.#dueAt === Infinity) return;
    clearTimeout(this.#timer);
    const delayMs = Math.max(this.#dueAt, this.#silentUntil) - performance.now();
    this.#timer = setTimeout(() => this.#transmit(), delayMs);
  }

  #transmit() {
    if (!this.isAlive()) return;
    /** @type {Request} */
    const request = {
      seq: Math.random().toString(36).slice(2),
      query: this.store.query,
      have: Object.values(this.store.parts).map((part) => part.key),
      want: this.#wanted,
      action: this.#actions[0] ?? null,
      patient: this.#isFollowing && !this.#wanted,
    };
    this.#isFollowing = false;
    const isLast = this.#leave && this.#actions.length <= 1;
    this.#inFlight = { request, edits: { ...this.store.edits }, isLast };
    if (Object.keys(this.store.edits).length) this.#editsSentAt = performance.now();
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

// Talks to the server: one request in flight, so that the last move always wins.

import { parametersOf } from "./address.js";

const TIMEOUT_MS = 5000;

export class Link {
  #inFlight = null;
  #timer = null;
  #dueAt = Infinity;
  #actions = [];
  #leave = null;
  #silentUntil = 0;
  #moveSentAt = -Infinity;
  #isFollowing = false;
  /** Other slider values to solve for: see BrowserMessage. */
  nearby = { ahead: [], changes: [] };
  wantsFit = false;

  /** @param {LiveView["store"]} store */
  constructor(store, { send, isAlive, onStatus, onNotices }) {
    this.store = store;
    this.send = send;
    this.isAlive = isAlive;
    this.onStatus = onStatus;
    this.onNotices = onNotices;
  }

  /** Sends the state within `delayMs`, or as soon after that as no request is in flight. */
  sync(delayMs = 0) {
    this.#dueAt = Math.min(this.#dueAt, performance.now() + delayMs);
    this.#schedule();
  }

  /** Like `sync`, but each call puts the sending off again. */
  syncWhenQuiet(delayMs) {
    if (!this.#actions.length && !this.#leave) this.#dueAt = Infinity;
    this.sync(delayMs);
  }

  /** Sends a value during a drag: at once, unless the last went less than `intervalMs` ago. */
  follow(intervalMs) {
    this.#isFollowing = true;
    this.sync(Math.max(0, this.#moveSentAt + intervalMs - performance.now()));
  }

  act(action) {
    this.#actions.push(action);
    this.sync();
  }

  /**
   * Sends the state once more, and calls `leave` when the server has it. Then nothing is sent, because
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
      // The reply is for an earlier mount of this page, and omits the parts that only that one held.
      this.#transmit();
      return false;
    }
    if (!isFirst && reply.seq !== this.#inFlight?.request.seq) return false;
    const { query, action } = this.#inFlight?.request ?? {};
    this.onNotices(this.store.accept(reply, this.store.reply && query));
    if (action) this.#actions.shift();
    if (this.#inFlight?.isLast) {
      this.#silentUntil = performance.now() + TIMEOUT_MS;
      this.#leave();
      this.#leave = null;
    }
    this.#inFlight = null;
    this.onStatus(true);
    clearTimeout(this.#timer);
    // After A → B → A no request is due, yet this reply may confirm B, so A must be sent again.
    const isBehind = !this.store.isConfirmed && this.#dueAt === Infinity;
    this.sync(this.#actions.length || this.#leave || isBehind ? 0 : reply.poll_ms ?? Infinity);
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
    /** @type {BrowserMessage} */
    const request = {
      seq: Math.random().toString(36).slice(2),
      query: this.store.reply ? this.store.query : parametersOf(location.search),
      have: this.store.heldKeys,
      ...this.nearby,
      wants_fit: this.wantsFit,
      action: this.#actions[0] ?? null,
      patient: this.#isFollowing && !this.store.answer(),
    };
    this.#isFollowing = false;
    const isLast = this.#leave && this.#actions.length <= 1;
    this.#inFlight = { request, isLast };
    if (this.store.reply && !this.store.isConfirmed) this.#moveSentAt = performance.now();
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

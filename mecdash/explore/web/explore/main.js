// The live view. The browser holds the view and computes the closed forms; a server adds the solver's findings.

import { button, el, prefersStillness, saveFile } from "../dom.js";
import { dotEachTermOnce, showTips, termWriter } from "../terms.js";
import { parametersOf } from "./address.js";
import { openText } from "./dialogs.js";
import { finishBeforeLeaving, replaceConnectionDialog } from "./host.js";
import { layout } from "./layout.js";
import { Link } from "./link.js";
import { coordinate, nearestStop } from "./scale.js";
import { player } from "./sliders.js";
import { Store } from "./store.js";

const SETTLE_MS = 180;
const FOLLOW_MS = 100;
const PUBLISHING_POLL_MS = 700;
// Browsers limit how often the address may be rewritten.
const URL_INTERVAL_MS = 350;
const STOPS_AHEAD = 12;

export class LiveView {
  store = new Store();
  /** Changes whenever every chart must be drawn again. */
  look = 0;
  /** Whether a slider is being dragged or played. Slow drawing waits until it stops. */
  isMoving = false;
  /** @type {(node: HTMLElement, text: string) => HTMLElement} Sets a text whose terms explain themselves. */
  write = null;
  /** Another page on this view has other cards. */
  makeLayout = layout;
  onrender = () => {};
  startTour = () => {};
  /** @type {Record<string, string>} While the tour runs, the visitor's own view, which stays in the address. */
  queryBeforeTour = null;
  #frame = null;
  #hasAddress = true;
  #urlTimer = null;
  #restTimer = null;
  #mayPlay = !prefersStillness();
  #notices = el("div.notices", { role: "alert", "data-testid": "notices" });
  #progress = el("p.notice", { role: "status", hidden: true });
  #offlineNotice = el(
    "p.notice",
    { role: "alert", hidden: true },
    "The server is not answering. The theory still follows the sliders, and the solver will be tried again.",
  );

  /** @param {HTMLElement} root @param {{ theme: Theme, send?: Function, isHandout?: boolean }} services */
  constructor(root, { theme, send, isHandout = false }) {
    this.root = root;
    this.theme = theme;
    this.offline = this.store.isOffline = !send;
    this.isHandout = isHandout;
    this.#hasAddress = !isHandout;
    this.path = location.pathname;
    if (!isHandout) {
      this.listen(globalThis, "popstate", () => this.layout && this.open(parametersOf(location.search)));
    }
    const onStatus = (connected) => this.#offlineNotice.hidden = connected;
    this.link = new Link(this.store, { send, isAlive: this.isAlive, onStatus, onNotices: this.notify });
  }

  isAlive = () => this.root.isConnected && location.pathname === this.path;

  /** The listener is removed once another page has replaced this view. */
  listen(target, type, act, capture = false) {
    const listener = (event) =>
      this.isAlive() ? act(event) : target.removeEventListener(type, listener, capture);
    target.addEventListener(type, listener, capture);
  }

  redrawAll = () => {
    this.look++;
    this.requestRender();
  };

  get playing() {
    return this.#mayPlay ? this.store.options.play : "";
  }

  url(query = this.store.query) {
    return `${location.href.split(/[?#]/)[0]}?${new URLSearchParams(query)}`;
  }

  get #address() {
    return this.url(this.queryBeforeTour ?? this.store.query);
  }

  /** @param {Reply} reply */
  update(reply) {
    if (this.link.receive(reply)) {
      if (!this.layout) this.#build();
      const { download, code, publishing } = reply;
      if (download) saveFile(download.name, download.html, "text/html");
      if (code) openText(this, "Python for this view", code);
      if (publishing) setTimeout(() => this.link.act({ type: "publish" }), PUBLISHING_POLL_MS);
      if (publishing || download || reply.notices.length) this.#progress.hidden = !publishing;
      if (publishing) this.#progress.textContent = publishing;
    }
    if (!this.layout) return;
    const ink = getComputedStyle(this.root).color;
    if (ink !== this.ink) this.look++;
    this.ink = ink;
    this.requestRender();
  }

  /** Sets values during a drag. If the solver cannot keep up, only the last is sent to the server. */
  move(values, along) {
    const direction = along ? Math.sign(values[along] - this.store.values[along]) : 0;
    this.store.set({ ...values, ...along && { along } });
    this.isMoving = true;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => this.#rest(), SETTLE_MS);
    this.link.nearby.ahead = this.#stopsAhead(along, [direction]);
    if (this.store.reply.solver?.follows_drags) this.link.follow(FOLLOW_MS);
    else this.link.syncWhenQuiet(SETTLE_MS);
    this.requestRender();
  }

  /** Has the solver start on both sides of a slider that is about to move. */
  prepare(name) {
    this.link.nearby.ahead = this.#stopsAhead(name, [-1, 1]);
    if (this.link.nearby.ahead.some(([, value]) => !this.store.answer({ [name]: value }))) this.link.sync();
  }

  #stopsAhead(name, directions) {
    const { scales, values, reply } = this.store;
    if (!name || !reply.solver?.follows_drags) return [];
    const here = nearestStop(scales[name], coordinate(scales[name], values[name]));
    return Array.from({ length: STOPS_AHEAD / directions.length }, (_, i) => i + 1)
      .flatMap((distance) => directions.map((direction) => scales[name].stops[here + direction * distance]))
      .filter((stop) => stop !== undefined).map((stop) => [name, stop]);
  }

  #rest() {
    this.isMoving = false;
    this.requestRender();
  }

  /** Changes parameters and options by name. */
  edit(changes) {
    this.notify(this.store.set(changes));
    this.settle();
  }

  /** Replaces the whole view. `isNewPlace` gives it an entry of its own in the history. */
  open(query, { isNewPlace = false, isTour = false } = {}) {
    if (isNewPlace) { for (const how of ["replaceState", "pushState"]) this.#writeHistory(how); }
    this.queryBeforeTour = isTour ? this.queryBeforeTour ?? this.store.query : null;
    this.dismissNotices();
    this.notify(this.store.open(query));
    this.settle();
  }

  endTour() {
    if (this.queryBeforeTour) this.open(this.queryBeforeTour);
  }

  settle() {
    this.store.rescale();
    this.link.nearby.ahead = [];
    if (!this.store.isConfirmed) this.link.sync();
    this.#rest();
    this.#writeUrl();
  }

  notify = (texts) => {
    for (const text of texts) {
      const dismiss = button("×", () => notice.remove(), { "aria-label": "Dismiss" });
      const notice = this.#notices.appendChild(el("p.notice", el("span", text), dismiss));
    }
  };

  dismissNotices() {
    this.#notices.replaceChildren();
  }

  togglePlay(name) {
    const play = this.playing === name ? "" : name;
    this.#mayPlay = true;
    this.edit({ play });
  }

  leavePresentMode() {
    const { sliders, charts } = this.store.defaults.options;
    this.edit({ present: "0", sliders, charts });
  }

  #build() {
    this.write = termWriter(this.store.controls.terms);
    this.layout = this.makeLayout(this);
    this.listen(document, "keydown", (event) => {
      if (event.key === "Escape" && this.store.options.present === "1") this.leavePresentMode();
    });
    this.root.append(
      this.layout.node,
      el("div.toasts", this.#offlineNotice, this.#progress, this.#notices),
    );
    showTips(this.root);
    player(this);
    if (this.offline) return;
    finishBeforeLeaving(this);
    replaceConnectionDialog(this);
  }

  requestRender() {
    if (this.layout) this.layout.node.dataset.settled = false;
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (!this.isAlive()) return;
      if (!this.layout.render()) return this.requestRender();
      dotEachTermOnce(this.root);
      this.#writeUrl();
      this.onrender();
    });
  }

  #writeUrl() {
    if (!this.isAlive()) return;
    const isWritten = () => !this.#hasAddress || location.href === this.#address;
    if (!this.#urlTimer && !isWritten()) {
      this.#writeHistory("replaceState");
      this.#urlTimer = setTimeout(() => {
        this.#urlTimer = null;
        this.#writeUrl();
      }, URL_INTERVAL_MS);
    }
    this.layout.node.dataset.settled = !this.#frame && isWritten() &&
      (this.offline || this.store.isConfirmed);
  }

  #writeHistory(how) {
    try {
      if (this.#hasAddress) history[how](history.state, "", this.#address);
    } catch {
      // A sandboxed frame may not change its address.
      this.#hasAddress = false;
    }
  }
}

export const create = (root, services) => new LiveView(root, services);

// The live view. Python computes every number; this draws them as the sliders move.

import { button, el, prefersStillness, saveFile } from "../dom.js";
import { gainCurve, splitAlong } from "./curves.js";
import { openText } from "./dialogs.js";
import { comparison, formula, headline } from "./headline.js";
import { lessonCard } from "./lesson.js";
import { Link } from "./link.js";
import { regionMap } from "./map.js";
import { panel } from "./panel.js";
import { policyCurves } from "./policies.js";
import { player } from "./sliders.js";
import { baselines, splitNow } from "./split.js";
import { Store } from "./store.js";

/** @import { Reply, Theme } from "../messages.d.ts" */

const SETTLE_MS = 180;
const FOLLOW_MS = 100;
// Browsers limit how often the address may be rewritten.
const URL_INTERVAL_MS = 350;

export class LiveView {
  store = new Store();
  /** Changes whenever every chart must be drawn again. */
  look = 0;
  #frame = null;
  #urlTimer = null;
  #hasShownMap = false;
  #mayPlay = !prefersStillness();
  #notices = el("div.notices", { role: "alert", "data-testid": "notices" });
  #offlineNotice = el(
    "p.notice",
    { role: "alert", hidden: true },
    "The server is not answering. Your sliders are kept, and it will be tried again.",
  );

  /** @param {HTMLElement} root @param {{ theme: Theme, send?: Function }} services */
  constructor(root, { theme, send }) {
    this.root = root;
    this.theme = theme;
    this.offline = !send;
    this.path = location.pathname;
    const onHistory = () => this.isAlive() ? this.link.restart() : removeEventListener("popstate", onHistory);
    if (send) addEventListener("popstate", onHistory);
    const onStatus = (connected) => this.#offlineNotice.hidden = connected;
    this.link = new Link(this.store, { send, isAlive: this.isAlive, onStatus });
  }

  isAlive = () => this.root.isConnected && location.pathname === this.path;

  redrawAll = () => {
    this.look++;
    this.#requestRender();
  };

  get playing() {
    return this.#mayPlay ? this.store.option("play") : "";
  }

  url() {
    return `${location.origin}${location.pathname}?${new URLSearchParams(this.store.query)}`;
  }

  /** @param {Reply} reply */
  update(reply) {
    if (this.link.receive(reply)) {
      if (!this.views) this.#build();
      this.#announce(reply);
    }
    if (!this.views) return;
    const ink = getComputedStyle(this.root).color;
    if (ink !== this.ink) this.look++;
    this.ink = ink;
    this.#requestRender();
  }

  /** Sets slider values. With frames in hand the server hears of it only once the slider settles. */
  move(values, along) {
    const texts = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, String(value)]));
    Object.assign(this.store.edits, texts, along && { along });
    if (!along || !this.#hasFrames(along)) this.link.prefetch(along);
    else if (this.store.reply.solver?.follows_drags) this.link.follow(FOLLOW_MS);
    else this.link.syncWhenQuiet(SETTLE_MS);
    this.#requestRender();
  }

  edit(options) {
    if (Object.entries(options).every(([name, text]) => this.store.option(name) === text)) return;
    Object.assign(this.store.edits, options);
    this.settle();
  }

  settle() {
    this.link.sync();
    this.#writeUrl();
    this.#requestRender();
  }

  dismissNotices() {
    this.#notices.replaceChildren();
  }

  act(action) {
    this.dismissNotices();
    if (action.type === "step") {
      // Each step of a lesson has its own entry in the history.
      history.replaceState(history.state, "", this.url());
      history.pushState(history.state, "", this.url());
    }
    this.link.act(action);
  }

  prepare(name) {
    if (!this.#hasFrames(name)) this.link.prefetch(name);
  }

  togglePlay(name) {
    const play = this.playing === name ? "" : name;
    this.#mayPlay = true;
    this.edit({ play });
    this.#requestRender();
  }

  #hasFrames(name) {
    const { store } = this;
    const mapFollows = !store.shows("charts", "map") || store.current(store.parts.map)?.free.includes(name) ||
      store.raster(name);
    return Boolean(store.line(name) && mapFollows);
  }

  #build() {
    // The plots come last, so that they are drawn in the room that the others leave.
    const makers = {
      headline,
      split: splitNow,
      formula,
      baselines,
      map: regionMap,
      gain: gainCurve,
      along: splitAlong,
      policies: policyCurves,
    };
    this.charts = Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, make(this)]));
    this.views = [lessonCard(this), panel(this), comparison(this)];
    const [lesson, controls, compared] = this.views.map(({ node }) => node);
    const nodes = (...names) => names.map((name) => this.charts[name].node);
    const stop = () => this.edit({ present: "0", ...this.store.reply.usual });
    const leave = el("div.leave", {}, button("Leave present mode", stop));
    const onKey = (event) => {
      if (!this.isAlive()) document.removeEventListener("keydown", onKey);
      else if (event.key === "Escape" && this.store.option("present") === "1") stop();
    };
    document.addEventListener("keydown", onKey);
    const stage = el(
      "div.stage",
      {},
      nodes("map"),
      el("div.column", {}, nodes("split", "gain", "along", "policies")),
    );
    this.layout = el("div.live", {}, [
      el("h1.for-readers", {}, "Bandwidth saved by device caching, computing and multicast"),
      lesson,
      el("div.side", {}, controls, nodes("baselines"), leave),
      el("div.results", {}, nodes("headline"), compared, stage, nodes("formula")),
    ]);
    this.root.append(this.layout, el("div.toasts", {}, this.#offlineNotice, this.#notices));
    player(this);
    this.#finishBeforeLeaving();
  }

  /** Holds a click on another page's link back until the server has the last move. */
  #finishBeforeLeaving() {
    let isRepeat = false;
    const onClick = (event) => {
      if (!this.isAlive()) return document.removeEventListener("click", onClick, true);
      const anchor = event.target.closest(".st-key-nav a:not(.st-key-nav-here a)");
      if (!anchor || isRepeat || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      this.link.finish(() => {
        isRepeat = true;
        anchor.click();
        isRepeat = false;
      });
    };
    document.addEventListener("click", onClick, true);
  }

  /** @param {Reply} reply */
  #announce({ notices, download, code }) {
    for (const text of notices) {
      const notice = el(
        "p.notice",
        {},
        el("span", {}, text),
        button("×", () => notice.remove(), { "aria-label": "Dismiss" }),
      );
      this.#notices.append(notice);
    }
    if (download) saveFile(download.name, download.html, "text/html");
    if (code) openText(this, "Python for this view", code);
  }

  #requestRender() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (this.isAlive()) this.#render();
    });
  }

  #render() {
    const row = this.store.row;
    const presenting = this.store.option("present") === "1";
    if (presenting !== this.layout.classList.contains("presenting")) this.look++;
    this.layout.classList.toggle("presenting", presenting);
    for (const [name, { node }] of Object.entries(this.charts)) {
      node.hidden = !this.store.shows("charts", name);
    }
    for (const view of [...this.views, ...Object.values(this.charts).filter(({ node }) => !node.hidden)]) {
      view.render(row);
      // The map is shown before the curves' first drawing, which takes as long again.
      if (view === this.charts.map && !this.#hasShownMap) {
        this.#hasShownMap = true;
        return this.#requestRender();
      }
    }
    this.layout.dataset.settled = !Object.keys(this.store.edits).length;
    this.#writeUrl();
  }

  #writeUrl() {
    if (this.offline || this.#urlTimer || !this.isAlive() || location.href === this.url()) return;
    history.replaceState(history.state, "", this.url());
    this.#urlTimer = setTimeout(() => {
      this.#urlTimer = null;
      this.#writeUrl();
    }, URL_INTERVAL_MS);
  }
}

export const create = (root, services) => new LiveView(root, services);

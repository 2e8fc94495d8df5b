// A Plotly chart in a card: title, menu, text summary, and the colours of the page around it.

import { el, setText } from "./dom.js";
import { chartCard } from "./export.js";

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  displaylogo: false,
  showTips: false,
  doubleClick: "reset",
};

export class Plot {
  onmoved = () => {};

  /**
   * `name` names the saved files, and `data()` gives the CSV. Pictures get `caption()`, `extras()` and
   * `annotations()`. An owner that sets its own ticks redraws in `onreshaped`, after a zoom or a resize.
   */
  constructor(name, { data, caption = () => this.summary.textContent, ...options }) {
    this.options = options;
    this.title = el("h2.title");
    this.area = el("div.area", { role: "img" });
    this.summary = el("p.summary");
    this.frame = el("div.frame", this.area);
    const more = {
      "Zoom in": () => this.#zoom(0.5),
      "Zoom out": () => this.#zoom(2),
      "Reset zoom": () => this.#zoom(null),
    };
    const saving = { data, caption, figure: () => this.#picture(), more };
    this.node = chartCard("plot", name, this.title, saving, this.frame, this.summary);
    new ResizeObserver(() => this.#resize()).observe(this.frame);
  }

  get colours() {
    const style = getComputedStyle(this.node);
    const read = (name) => style.getPropertyValue(name).trim();
    return {
      ink: read("--ink"),
      paper: read("--paper"),
      line: read("--line"),
      dark: read("color-scheme") === "dark",
    };
  }

  /** The chart's width and height in ems. */
  get size() {
    const em = parseFloat(getComputedStyle(this.node).fontSize);
    return { width: this.frame.clientWidth / em, height: this.frame.clientHeight / em };
  }

  describe(title, summary) {
    setText(this.title, title);
    setText(this.summary, summary);
    this.area.setAttribute("aria-label", title);
  }

  draw(traces, layout) {
    this.last = [traces, layout];
    if (!this.frame.clientWidth) return;
    const first = !this.area.layout;
    Plotly.react(this.area, traces, this.#themed(layout), { ...CONFIG, ...this.options.config });
    if (first) this.area.on("plotly_afterplot", () => this.onmoved());
    if (first) this.area.on("plotly_relayout", () => this.options.onreshaped?.());
    this.onmoved();
  }

  /** The laid-out axes, with which markers are placed without redrawing the chart. */
  get axes() {
    const full = this.area._fullLayout;
    return full?.xaxis && { x: full.xaxis, y: full.yaxis };
  }

  #themed(layout) {
    const { ink, line, paper } = this.colours;
    const style = getComputedStyle(this.node);
    const size = Math.round(0.85 * parseFloat(style.fontSize));
    const axis = {
      gridcolor: line,
      linecolor: line,
      zerolinecolor: line,
      automargin: true,
      title: { standoff: 6, font: { size } },
    };
    const defaults = {
      font: { color: ink, family: style.fontFamily, size },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 8, r: 16, t: 8, b: 8 },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
      hoverlabel: { bgcolor: paper, font: { color: ink }, namelength: -1 },
      xaxis: axis,
      yaxis: { ...axis, ticklabelstandoff: 4 },
    };
    // On a touch screen a finger on a chart must still scroll the page.
    if (matchMedia("(pointer: coarse)").matches) defaults.dragmode = false;
    const box = { width: this.frame.clientWidth, height: Math.max(this.frame.clientHeight, 60) };
    const themed = {
      uirevision: "keep",
      ...structuredClone(layout),
      ...box,
      title: null,
      template: { layout: defaults },
    };
    // `uirevision` keeps a zoom made with the mouse; one made from the menu is kept here.
    for (const [name, { of, range }] of Object.entries(this.zoomed ?? {})) {
      if (of === (themed[name]?.uirevision ?? "keep")) {
        themed[name] = { ...themed[name], range: [...range], autorange: false };
      }
    }
    return themed;
  }

  #resize() {
    const { width, height } = this.area.layout ?? {};
    if (!this.node.isConnected) Plotly.purge(this.area);
    else if (this.last && (width !== this.frame.clientWidth || height !== this.frame.clientHeight)) {
      if (this.options.onreshaped) this.options.onreshaped();
      else this.draw(...this.last);
    }
  }

  /** Scales both axes about their middles; null goes back to the whole chart. */
  #zoom(factor) {
    this.zoomed = factor && Object.fromEntries(
      Object.values(this.axes).map((axis) => {
        const [low, high] = axis.range.map((end) => axis.r2l(end));
        const [middle, half] = [(low + high) / 2, factor * (high - low) / 2];
        return [axis._name, {
          of: axis.uirevision,
          range: [middle - half, middle + half].map((end) => axis.l2r(end)),
        }];
      }),
    );
    Plotly.purge(this.area);
    this.draw(...this.last);
    this.options.onreshaped?.();
  }

  #picture() {
    const layout = {
      ...this.area.layout,
      title: { text: this.title.textContent },
      annotations: [...this.area.layout.annotations ?? [], ...this.options.annotations?.() ?? []],
      paper_bgcolor: this.colours.paper,
    };
    const data = [...this.area.data, ...this.options.extras?.() ?? []];
    return { data, layout: { ...layout, showlegend: data.length > 1 }, ink: this.colours.ink };
  }
}

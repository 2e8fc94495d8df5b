// A chart restyled for a paper: its size, its axes, and marks that stay apart in greyscale.

import { el, openDialog, saveFile, select } from "../dom.js";
import { FAMILY, loadFont } from "./pdf.js";
import { heading, lines, whileDrawn } from "./picture.js";
import { chartAsPdf } from "./svg_to_pdf.js";

const WIDTHS_PT = { one: 252, two: 516 };
// A 12 px letter is then 8 pt high.
const POINTS_PER_PIXEL = 2 / 3;
const FONT_PX = 12;
const DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];
const PATTERNS = ["", "/", ".", "\\", "x", "-"];
/** The routes' colours, in lightnesses that a grey print keeps apart. */
const PRINTED_ROUTES = {
  "#009e73": "#0a9e76",
  "#0072b2": "#003f66",
  "#e69f00": "#f0ab1e",
  "#cc79a7": "#f6dfec",
};

/** Whether an axis has category names. Numbers from Python may be a base64 object instead of an array. */
const isNamed = (figure, letter) =>
  figure.layout[`${letter}axis`]?.type === "category" ||
  figure.data.some((trace) =>
    Array.isArray(trace[letter]) && trace[letter].some((at) => typeof at === "string")
  );

/** Whether an axis can be either linear or logarithmic. Cells and stacked bars need the one they have. */
const isScalable = (figure, letter) =>
  !isNamed(figure, letter) && !figure.data.some(({ type, zsmooth }) => type === "heatmap" && !zsmooth);

function scaleAxis({ data, layout }, letter, wanted, mostTicks) {
  const axis = layout[`${letter}axis`] ??= {};
  const isExponent = axis.exponentUnit !== undefined;
  const was = isExponent || axis.type === "log" ? "log" : "linear";
  const type = wanted || was;
  if (isExponent) {
    for (const trace of data) trace[letter] = trace[letter].map((at) => at == null ? at : 10 ** at);
    const { exponentUnit: unit, title } = axis;
    title.text += unit && ` (${unit})`;
    Object.assign(axis, { tickvals: null, ticktext: null, tickmode: "auto", tickformat: "~s", nticks: 6 });
  }
  if (!isExponent && type === was) return;
  // On a logarithmic axis, Plotly takes the range and the places of notes as exponents.
  const converted = (at) => type === was ? at : type === "log" ? Math.log10(at) : 10 ** at;
  for (const note of layout.annotations ?? []) note[letter] = converted(note[letter]);
  const range = axis.autorange ? null : axis.range?.map(converted);
  const isUsable = range?.every(Number.isFinite) ?? false;
  Object.assign(axis, { type, range: isUsable ? range : null, autorange: !isUsable });
  if (type !== was) Object.assign(axis, { tickvals: null, ticktext: null, tickmode: "auto", dtick: null });
  // Left to itself, Plotly crowds up to eight ticks between two powers of ten, and labels each with one digit.
  if (type === "log") Object.assign(axis, { tickformat: axis.tickformat ?? ",~r", nticks: 3 });
  const decades = isUsable && type === "log" && Math.abs(range[1] - range[0]);
  const dtick = 3 * decades < mostTicks ? "D2" : Math.ceil(decades / mostTicks);
  if (decades) Object.assign(axis, { tickmode: "linear", dtick });
}

/** Smooth colours become vector bands, and series that differ only in colour get a dash or a pattern. */
function distinguish(data) {
  const lines = data.filter((trace) => trace.name && trace.mode === "lines" && trace.line?.width !== 0);
  if (new Set(lines.map(({ line }) => line?.dash ?? "solid")).size < lines.length) {
    lines.forEach((trace, i) => trace.line = { ...trace.line, dash: DASHES[i % DASHES.length] });
  }
  data.filter(({ type }) => type === "bar").forEach((trace, i, bars) => {
    const isPlain = bars.every(({ marker }) => marker?.pattern === undefined);
    if (isPlain && bars.length > 1) {
      trace.printed = {
        marker: { ...trace.marker, pattern: { shape: PATTERNS[i % PATTERNS.length], fillmode: "overlay" } },
      };
    }
  });
  for (const trace of data) {
    if (trace.zsmooth) {
      const [start, size] = [trace.zmin, (trace.zmax - trace.zmin) / 10];
      const contours = { start: start + size, end: trace.zmax - size, size, showlabels: start < 0 };
      Object.assign(trace, { type: "contour", contours, line: { width: start < 0 ? 0.4 : 0, smoothing: 0 } });
    }
    Object.assign(trace, trace.printed);
    for (const pattern of [trace.fillpattern, trace.marker?.pattern]) {
      if (pattern) {
        Object.assign(pattern, {
          fgcolor: pattern.shape === "/" ? "#ffffff" : "#000000",
          fgopacity: 0.55,
          solidity: 0.1,
          size: 7,
        });
      }
    }
  }
}

function printable(shown, { width, hasTitle, hasCaption, scales }) {
  const recoloured = JSON.stringify(shown).replace(
    /"(#[0-9a-f]{6})"/g,
    (_, colour) => `"${PRINTED_ROUTES[colour] ?? colour}"`,
  );
  const figure = JSON.parse(shown.ink ? recoloured.replaceAll(`"${shown.ink}"`, '"#000000"') : recoloured);
  const { data, layout } = figure;
  const mostTicks = { x: width === "one" ? 6 : 14, y: 10 };
  for (const letter of "xy") {
    if (isScalable(figure, letter)) scaleAxis(figure, letter, scales[letter], mostTicks[letter]);
  }
  distinguish(data);
  const widthPx = WIDTHS_PT[width] / POINTS_PER_PIXEL;
  const named = [...data, ...layout.shapes ?? []].filter(({ name, showlegend }) =>
    name && showlegend !== false
  );
  const hasLegend = named.length > 1 || Boolean(layout.shapes?.some(({ showlegend }) => showlegend));
  const legendPx = hasLegend ? 20 * Math.ceil(named.length / (width === "one" ? 1.5 : 4)) : 0;
  const rows = isNamed(figure, "y") ? Math.min(data[0].y.length, 30) : 0;
  const stretch = layout.yaxis2?.domain?.[1] < 1 ? 1.5 : 1;
  const font = { family: `'${FAMILY}', sans-serif`, size: FONT_PX, color: "#000000" };
  const wrapped = (text) => lines(text, widthPx, FONT_PX);
  const { title, headingPx } = heading(
    hasTitle ? wrapped(layout.title.text) : [],
    hasCaption ? wrapped(shown.caption) : [],
    font,
  );
  const axis = {
    gridcolor: "#dddddd",
    zerolinecolor: "#999999",
    linecolor: "#000000",
    ticks: "outside",
    ticklen: 3,
    automargin: true,
    title: { font, standoff: 6 },
  };
  Object.assign(layout, {
    width: widthPx,
    height: Math.round(
      Math.max(stretch * (width === "one" ? 260 : 320), 60 + 17 * rows) + headingPx + legendPx,
    ),
    title,
    margin: {
      l: 8,
      r: data.some(({ textposition }) => textposition === "outside") ? 30 : 14,
      t: 8 + headingPx,
      b: 8,
    },
    showlegend: hasLegend,
    legend: {
      orientation: "h",
      xref: "container",
      x: 0,
      yref: "container",
      y: 0,
      yanchor: "bottom",
      traceorder: "normal",
    },
    paper_bgcolor: "#ffffff",
    template: { layout: { font, xaxis: axis, yaxis: axis } },
  });
  return figure;
}

async function savePdf(name, shown, choices) {
  const font = await loadFont();
  const pdf = await whileDrawn(printable(shown, choices), (area) => chartAsPdf(area, font, POINTS_PER_PIXEL));
  saveFile(`${name}.pdf`, pdf, "application/pdf");
}

/** Asks how to save `shown`, a Plotly figure with its page's `ink`. */
export function openPdfDialog(parent, name, shown) {
  const choice = (label, options) => select(label, options, () => {});
  const width = choice("Width", { one: "One column (3.5 in)", two: "Two columns (7.2 in)" });
  const title = choice("Title", { no: "Without", yes: "With" });
  const caption = choice("Caption", { yes: "With", no: "Without" });
  const [x, y] = [["x", "Horizontal axis"], ["y", "Vertical axis"]].map(([letter, label]) =>
    Object.assign(choice(label, { "": "As shown", linear: "Linear", log: "Logarithmic" }), {
      disabled: !isScalable(shown, letter),
    })
  );
  const fields = [width, title, caption, x, y].map((node) =>
    el("label.field", node.getAttribute("aria-label"), node)
  );
  const note = el(
    "p.soft",
    { role: "status" },
    "A vector figure in 8 pt type, which also reads in greyscale.",
  );
  const dialog = openDialog(parent, "Save as PDF", [el("div", fields), note], "Save", () => {
    savePdf(name, shown, {
      width: width.value,
      hasTitle: title.value === "yes",
      hasCaption: caption.value === "yes",
      scales: { x: x.value, y: y.value },
    })
      .then(
        () => dialog.close(),
        (error) => note.textContent = `The PDF could not be made: ${error.message}`,
      );
    return false;
  });
}

// A chart that Plotly has drawn, as a vector PDF.

import { outline } from "./path.js";
import { hex, numbers, Pdf } from "./pdf.js";

const LETTER_PX = 96;

const entries = ({ a, b, c, d, e, f }) => numbers(a, b, c, d, e, f);
const referred = (node, value) =>
  /url\(.*#([^"')]+)/.test(value) && node.ownerDocument.getElementById(value.match(/#([^"')]+)/)[1]);

/** [red, green, blue, opacity], each from 0 to 1. */
function channels(colour) {
  const [red, green, blue, opacity = 1] = colour.match(/[\d.]+/g)?.map(Number) ?? [0, 0, 0, 0];
  return [red / 255, green / 255, blue / 255, opacity];
}

/** A heat map's picture, as one rectangle for each run of a colour in each band of equal rows. */
async function cells(node) {
  const image = Object.assign(new Image(), { src: node.href.baseVal });
  await image.decode();
  const { width, height } = image;
  const canvas = new OffscreenCanvas(width, height).getContext("2d");
  canvas.drawImage(image, 0, 0);
  const pixels = new Uint32Array(canvas.getImageData(0, 0, width, height).data.buffer);
  const box = node.getBBox();
  const operators = [`${numbers(box.width / width, 0, 0, box.height / height, box.x, box.y)} cm`];
  for (let top = 0, bottom = 0; top < height; top = bottom) {
    const row = pixels.subarray(top * width, (top + 1) * width);
    while (bottom < height && row.every((pixel, x) => pixel === pixels[bottom * width + x])) bottom++;
    for (let left = 0, right = 0; left < width; left = right) {
      while (row[right] === row[left]) right++;
      const colour = [0, 8, 16].map((shift) => (row[left] >>> shift & 255) / 255);
      if (row[left] >>> 24) {
        operators.push(`${numbers(colour)} rg ${left} ${top} ${right - left} ${bottom - top} re f`);
      }
    }
  }
  return operators.join("\n");
}

/** A letter that the font lacks, as a stencil two ems square from the browser's own fonts. */
function stencil(character, font, { x, y }, size) {
  const side = 2 * LETTER_PX;
  const canvas = new OffscreenCanvas(side, side).getContext("2d");
  canvas.font = `${LETTER_PX}px ${font}`;
  canvas.fillText(character, 0, 1.5 * LETTER_PX);
  const { data } = canvas.getImageData(0, 0, side, side);
  const byte = (_, at) =>
    hex(
      [0, 1, 2, 3, 4, 5, 6, 7].reduce(
        (bits, bit) => 2 * bits + Number(data[4 * (8 * at + bit) + 3] < 128),
        0,
      ),
      2,
    );
  const bits = Array.from({ length: side * side / 8 }, byte).join("");
  return `q ${
    numbers(2 * size, 0, 0, -2 * size, x, y + size / 2)
  } cm BI /W ${side} /H ${side} /IM true /F /AHx ID ${bits}> EI Q`;
}

class Painter {
  /** @param {Pdf} pdf @param {DOMMatrix} toPage */
  constructor(pdf, toPage) {
    this.pdf = pdf;
    this.toPage = toPage;
  }

  /** The operators that draw an element and all in it. */
  async drawn(node, opacity = 1) {
    const style = getComputedStyle(node);
    if (style.display === "none" || style.visibility === "hidden" || node.tagName === "defs") return "";
    opacity *= Number(style.opacity);
    const [matrix, clip] = [node.transform?.baseVal.consolidate()?.matrix, referred(node, style.clipPath)];
    const inner = [];
    if (node.tagName === "text") inner.push(this.#text(node, opacity));
    else if (node.tagName === "image") inner.push(await cells(node));
    else if (node instanceof SVGGeometryElement) inner.push(this.#shape(node, style, opacity));
    else for (const child of node.children) inner.push(await this.drawn(child, opacity));
    if (!opacity || !inner.some(Boolean)) return "";
    const clipping = clip && [...clip.children].map(outline).join(" ");
    return ["q", matrix && `${entries(matrix)} cm`, clipping && `${clipping} W n`, ...inner, "Q"].filter(
      Boolean,
    ).join("\n");
  }

  #opacities(fill, stroke = 1) {
    return `${this.pdf.resource("ExtGState", `/ca ${numbers(fill)}/CA ${numbers(stroke)}`)} gs`;
  }

  #shape(node, style, opacity) {
    const [path, server] = [outline(node), referred(node, style.fill)];
    const [fill, stroke] = [server ? [0, 0, 0, 1] : channels(style.fill), channels(style.stroke)];
    const width = parseFloat(style.strokeWidth);
    const [filled, stroked] = [fill.pop() * style.fillOpacity, width && stroke.pop() * style.strokeOpacity];
    if (!path || !(filled || stroked)) return "";
    const dashes = style.strokeDasharray.match(/[\d.]+/g)?.join(" ") ?? "";
    const paint = server?.tagName === "pattern" ? this.#tiles(node, server) : `${numbers(fill)} rg`;
    return [
      this.#opacities(opacity * filled, opacity * stroked),
      server?.tagName === "linearGradient"
        ? `q ${path} W n ${this.#gradient(node, server)} Q`
        : filled && `${paint} ${path} f`,
      stroked &&
      `${numbers(stroke)} RG ${numbers(width)} w 1 j ${
        Number(style.strokeLinecap === "round")
      } J [${dashes}] 0 d ${path} S`,
    ].filter(Boolean).join("\n");
  }

  /** A fill pattern as a PDF tile. Tiles here have no transparency, so marks are blended with the background. */
  #tiles(node, pattern) {
    const size = [pattern.width, pattern.height].map((length) => length.baseVal.value);
    let ground = [1, 1, 1];
    const marks = [...pattern.children].map((mark) => {
      const style = getComputedStyle(mark);
      const isLine = style.stroke !== "none";
      const colour = channels(isLine ? style.stroke : style.fill);
      const share = colour.pop() * Number(style.opacity) * Number(style.fillOpacity);
      const blend = colour.map((value, i) => share * value + (1 - share) * ground[i]);
      if (mark.tagName === "rect") ground = blend;
      const how = isLine ? `RG ${numbers(parseFloat(style.strokeWidth))} w` : "rg";
      return `${numbers(blend)} ${how} ${outline(mark)} ${isLine ? "S" : "f"}`;
    });
    const tiling = `/PatternType 1/PaintType 1/TilingType 1/Resources<<>>/BBox[0 0 ${numbers(size)}]` +
      `/XStep ${numbers(size[0])}/YStep ${numbers(size[1])}/Matrix[${
        entries(this.toPage.multiply(node.getCTM()))
      }]`;
    return `/Pattern cs ${this.pdf.resource("Pattern", tiling, marks.join("\n"))} scn`;
  }

  #gradient(node, gradient) {
    const stops = [...gradient.children].map((stop) => (
      { at: stop.offset.baseVal, colour: numbers(channels(getComputedStyle(stop).stopColor).slice(0, 3)) }
    ));
    const spans = stops.slice(1).map(({ colour }, i) =>
      `<</FunctionType 2/Domain[0 1]/N 1/C0[${stops[i].colour}]/C1[${colour}]>>`
    );
    const ends = ["x1", "y1", "x2", "y2"].map((name) => Number(gradient.getAttribute(name) ?? 0));
    const shading =
      `/ShadingType 2/ColorSpace/DeviceRGB/Coords[${numbers(ends)}]/Function<</FunctionType 3/Domain[0 1]` +
      `/Functions[${spans.join("")}]/Bounds[${numbers(stops.slice(1, -1).map(({ at }) => at))}]/Encode[${
        spans.map(() => "0 1").join(" ")
      }]>>`;
    const { x, y, width, height } = node.getBBox();
    return `${numbers(width, 0, 0, height, x, y)} cm ${this.pdf.resource("Shading", shading)} sh`;
  }

  #text(node, opacity) {
    const [runs, operators] = [document.createTreeWalker(node, NodeFilter.SHOW_TEXT), []];
    for (let index = 0; runs.nextNode();) {
      const style = getComputedStyle(runs.currentNode.parentElement);
      const [size, fill] = [parseFloat(style.fontSize), channels(style.fill)];
      operators.push(
        this.#opacities(opacity * fill.pop() * Number(style.fillOpacity)),
        `${numbers(fill)} rg`,
      );
      for (const character of runs.currentNode.textContent) {
        if (index < node.getNumberOfChars() && !/\p{Cf}/u.test(character)) {
          const place = node.getStartPositionOfChar(index);
          const glyph = this.pdf.glyph(character, node.getSubStringLength(index, character.length) / size);
          operators.push(
            glyph
              ? `BT /F ${numbers(size)} Tf 1 0 0 -1 ${numbers(place.x, place.y)} Tm ${glyph} Tj ET`
              : stencil(character, style.fontFamily, place, size),
          );
        }
        index += character.length;
      }
    }
    return operators.join("\n");
  }
}

/** @param {HTMLElement} area @param {ArrayBuffer} font */
export async function chartAsPdf(area, font, pointsPerPixel) {
  const layers = [...area.querySelectorAll("svg.main-svg")];
  const [width, height] = ["width", "height"].map((name) =>
    pointsPerPixel * Number(layers[0].getAttribute(name))
  );
  const [pdf, toPage] = [new Pdf(font), new DOMMatrix([pointsPerPixel, 0, 0, -pointsPerPixel, 0, height])];
  const content = [`${entries(toPage)} cm`];
  for (const layer of layers) content.push(await new Painter(pdf, toPage).drawn(layer));
  return pdf.finish(width, height, content.join("\n"));
}

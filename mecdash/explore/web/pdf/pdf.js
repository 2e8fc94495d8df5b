// A PDF document of one page, with one embedded font.

export const FAMILY = "Figure Sans";

/** @type {Promise<ArrayBuffer>} */
let loading = null;

/** The font's file. The browser lays figures out with it, so the PDF's letters land where they were. */
export function loadFont() {
  return loading ??= fetch(globalThis.FIGURE_FONT ?? new URL("font.ttf", import.meta.url))
    .then((response) => response.arrayBuffer())
    .then(async (file) => (document.fonts.add(await new FontFace(FAMILY, file).load()), file))
    .catch((error) => (loading = null, Promise.reject(error)));
}

/** A character's glyph number, or 0, from a TrueType font's first character map, of format 4. */
function glyphFinder(file) {
  const font = new DataView(file);
  let entry = 12;
  while (font.getUint32(entry) !== 0x636d6170) entry += 16;
  const map = font.getUint32(entry + 8) + font.getUint32(font.getUint32(entry + 8) + 8);
  const size = font.getUint16(map + 6);
  return (code) => {
    for (let end = map + 14; end < map + 14 + size; end += 2) {
      const [start, delta, offset] = [1, 2, 3].map((column) => font.getUint16(end + 2 + column * size));
      if (code < start || code > font.getUint16(end)) continue;
      const glyph = offset ? font.getUint16(end + 2 + 3 * size + offset + 2 * (code - start)) : code;
      return glyph && (glyph + delta) & 0xffff;
    }
    return 0;
  };
}

export const hex = (number, digits = 4) => number.toString(16).padStart(digits, "0");
export const numbers = (...values) => values.flat().map((value) => Number(value.toFixed(4))).join(" ");

export class Pdf {
  /** @type {(string | { entries: string, data: string | ArrayBuffer })[]} */
  #objects = [];
  #resources = { ExtGState: new Map(), Pattern: new Map(), Shading: new Map() };
  #glyphs = new Map();

  constructor(font) {
    this.font = font;
    this.findGlyph = glyphFinder(font);
  }

  #add(object) {
    return `${this.#objects.push(object)} 0 R`;
  }

  /** The name by which the page's content refers to a dictionary, or with `data` to a stream. */
  resource(kind, entries, data) {
    const [known, key] = [this.#resources[kind], entries + data];
    if (!known.has(key)) {
      known.set(key, [`/R${this.#objects.length}`, this.#add(data ? { entries, data } : `<<${entries}>>`)]);
    }
    return known.get(key)[0];
  }

  /** The string that shows a character, or null if the font lacks it. */
  glyph(character, widthEm) {
    const glyph = this.findGlyph(character.codePointAt(0));
    if (glyph) this.#glyphs.set(glyph, [character.codePointAt(0), Math.round(1000 * widthEm)]);
    return glyph ? `<${hex(glyph)}>` : null;
  }

  #addFont() {
    const glyphs = [...this.#glyphs];
    const name = "/MECDSH+FigureSans";
    const file = this.#add({ entries: `/Length1 ${this.font.byteLength}`, data: this.font });
    const descriptor = this.#add(
      `<</Type/FontDescriptor/FontName${name}/Flags 32/FontBBox[-203 -212 1005 905]/ItalicAngle 0` +
        `/Ascent 905/Descent -212/CapHeight 688/StemV 80/FontFile2 ${file}>>`,
    );
    const outlines = this.#add(
      `<</Type/Font/Subtype/CIDFontType2/BaseFont${name}/FontDescriptor ${descriptor}/CIDToGIDMap/Identity` +
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>" +
        `/W[${glyphs.map(([glyph, [, width]]) => `${glyph}[${width}]`).join(" ")}]>>`,
    );
    const toUnicode = [
      "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Figure def /CMapType 2 def",
      "1 begincodespacerange <0000> <ffff> endcodespacerange",
      ...glyphs.map(([glyph, [code]]) => `1 beginbfchar <${hex(glyph)}> <${hex(code)}> endbfchar`),
      "endcmap CMapName currentdict /CMap defineresource pop end end",
    ];
    return this.#add(
      `<</Type/Font/Subtype/Type0/BaseFont${name}/Encoding/Identity-H/DescendantFonts[${outlines}]` +
        `/ToUnicode ${this.#add({ entries: "", data: toUnicode.join("\n") })}>>`,
    );
  }

  /** The file, whose page of this size in points shows `content`. Its font is called /F. */
  async finish(width, height, content) {
    const named = Object.entries(this.#resources).map(([kind, known]) =>
      `/${kind}<<${[...known.values()].flat().join(" ")}>>`
    );
    const resources = `/Resources<</Font<</F ${this.#addFont()}>>${named.join("")}>>`;
    const contents = this.#add({ entries: "", data: content });
    const parent = `${this.#objects.length + 2} 0 R`;
    const page = this.#add(
      `<</Type/Page/Parent ${parent}/MediaBox[${
        numbers(0, 0, width, height)
      }]${resources}/Contents ${contents}>>`,
    );
    const root = this.#add(`<</Type/Catalog/Pages ${this.#add(`<</Type/Pages/Kids[${page}]/Count 1>>`)}>>`);
    const pieces = [new Blob(["%PDF-1.4\n%éé\n"])];
    let offset = pieces[0].size, table = "0000000000 65535 f \n";
    for (const [i, object] of this.#objects.entries()) {
      const body = typeof object === "string" ? [object] : await packed(object);
      pieces.push(new Blob([`${i + 1} 0 obj\n`, ...body, "\nendobj\n"]));
      table += `${String(offset).padStart(10, "0")} 00000 n \n`;
      offset += pieces.at(-1).size;
    }
    const size = this.#objects.length + 1;
    return new Blob([
      ...pieces,
      `xref\n0 ${size}\n${table}trailer\n<</Size ${size}/Root ${root}>>\nstartxref\n${offset}\n%%EOF\n`,
    ]);
  }
}

async function packed({ entries, data }) {
  const bytes = await new Response(new Blob([data]).stream().pipeThrough(new CompressionStream("deflate")))
    .blob();
  return [`<<${entries}/Filter/FlateDecode/Length ${bytes.size}>>\nstream\n`, bytes, "\nendstream"];
}

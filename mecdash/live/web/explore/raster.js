// Turns Python's grids of region numbers into outlines and label positions. Nothing here knows the model.

/** @import { Raster } from "../messages.d.ts" */

const decoded = new WeakMap();

/**
 * Frame `index` of a raster part, as rows of gains in per cent and a flat array of region numbers.
 * @param {Raster} part
 */
export function rasterFrame(part, index = 0) {
  if (!decoded.has(part)) {
    const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    decoded.set(part, { gains: bytes(part.gains), regions: bytes(part.regions) });
  }
  const { gains, regions } = decoded.get(part);
  const [width, start] = [part.x.length, index * part.x.length * part.y.length];
  const row = (_, j) =>
    Array.from(
      gains.subarray(start + j * width, start + (j + 1) * width),
      (level) => 100 * level / part.levels,
    );
  return {
    x: part.x,
    y: part.y,
    z: part.y.map(row),
    regions: regions.subarray(start, start + width * part.y.length),
  };
}

/** How much of each cell's neighbourhood lies in `region`. Blurring rounds off the grid's steps. */
function presence({ x, y, regions }, region) {
  const [width, height] = [x.length, y.length];
  const blurs = width > 60 ? 4 : width > 30 ? 2 : width > 12 ? 3 : 0;
  let field = Float32Array.from(regions, (value) => Number(value === region));
  for (let pass = 0; pass < blurs; pass++) {
    const [stride, length] = pass % 2 ? [width, height] : [1, width];
    field = field.map((value, cell, old) => {
      const place = Math.floor(cell / stride) % length;
      return 0.5 * value +
        0.25 * (old[place ? cell - stride : cell] + old[place < length - 1 ? cell + stride : cell]);
    });
  }
  return field;
}

/** An SVG path, in axis coordinates, along every border between regions (marching squares). */
export function outlinePath(frame) {
  const { x, y, regions } = frame;
  const width = x.length;
  const fields = [...new Set(regions)].map((region) => presence(frame, region));
  const winners = Array.from(
    regions,
    (_, cell) => fields.reduce((best, field) => field[cell] > best[cell] ? field : best),
  );
  /** Where the border cuts the line between two neighbouring cells, if it does. */
  const crossing = (from, to) => {
    const [here, there] = [winners[from], winners[to]];
    if (here === there) return [];
    const [lead, lag] = [here[from] - there[from], there[to] - here[to]];
    const between = (start, end) => start + (end - start) * lead / (lead + lag || 1);
    const row = (cell) => y[Math.floor(cell / width)];
    return [[between(x[from % width], x[to % width]), between(row(from), row(to))]];
  };
  const text = (point) => point.map((value) => value.toFixed(4));
  let path = "";
  for (let cell = 0; cell < regions.length - width; cell++) {
    const corners = [cell, cell + 1, cell + width + 1, cell + width];
    if (cell % width === width - 1 || corners.every((corner) => winners[corner] === winners[cell])) continue;
    const points = corners.flatMap((corner, side) => crossing(corner, corners[(side + 1) % 4]));
    const middle = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
    const ends = points.length === 2 ? [points] : points.map((point) => [point, middle]);
    path += ends.map(([start, end]) => `M${text(start)}L${text(end)}`).join("");
  }
  return path;
}

/** For each region big enough to name, its roomiest cell. Labels are wide, so rows count as further apart. */
export function labelSpots({ x, y, regions }) {
  const [width, height] = [x.length, y.length];
  const rowStep = 2.5 * width / height;
  const room = new Float32Array(regions.length).fill(Infinity);
  const relax = (cell, sign) => {
    const [i, j] = [cell % width + sign, Math.floor(cell / width) + sign];
    const beside = (other, exists) => exists && regions[other] === regions[cell] ? room[other] : 0;
    room[cell] = Math.min(
      room[cell],
      beside(cell + sign, i in x) + 1,
      beside(cell + sign * width, j in y) + rowStep,
    );
  };
  for (let cell = 0; cell < room.length; cell++) relax(cell, -1);
  for (let cell = room.length - 1; cell >= 0; cell--) relax(cell, 1);
  return [...new Set(regions)].flatMap((region) => {
    const cells = [...regions.keys()].filter((cell) => regions[cell] === region);
    const most = cells.reduce((best, cell) => Math.max(best, room[cell]), 0);
    const roomiest = cells.filter((cell) => room[cell] === most);
    const cell = roomiest[roomiest.length >> 1];
    const spot = {
      region,
      x: x[cell % width],
      y: y[Math.floor(cell / width)],
      across: cell % width / (width - 1),
      up: Math.floor(cell / width) / (height - 1),
    };
    return cells.length > 0.015 * regions.length ? [spot] : [];
  });
}

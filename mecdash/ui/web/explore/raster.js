// Turns Python's grids of region numbers into outlines and label positions. Nothing here knows the model.

const decoded = new WeakMap();

/** Frame `index` of a raster part, as rows of gains in per cent and a flat array of region numbers. */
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
  const blurs = width > 60 ? 4 : width > 30 ? 2 : 0;
  let field = Float32Array.from(regions, (value) => value === region);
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
  let path = "";
  // Every border has two sides, so one region can be left out.
  for (const region of [...new Set(regions)].slice(1)) {
    const field = presence(frame, region);
    for (let j = 0; j < y.length - 1; j++) {
      for (let i = 0; i < width - 1; i++) {
        const cell = j * width + i;
        const inside = (field[cell] > 0.5) + (field[cell + 1] > 0.5) + (field[cell + width] > 0.5) +
          (field[cell + width + 1] > 0.5);
        if (inside % 4) path += cellBorder(frame, field, i, j);
      }
    }
  }
  return path;
}

function cellBorder({ x, y }, field, i, j) {
  const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map((
    [a, b],
  ) => [x[a], y[b], field[b * x.length + a]]);
  const crossings = corners.flatMap(([x0, y0, from], side) => {
    const [x1, y1, to] = corners[(side + 1) % 4];
    const share = (0.5 - from) / (to - from);
    return from > 0.5 === to > 0.5
      ? []
      : [`${(x0 + share * (x1 - x0)).toFixed(4)},${(y0 + share * (y1 - y0)).toFixed(4)}`];
  });
  return crossings.map((point, index) => (index % 2 ? "L" : "M") + point).join("");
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
      across: cell % width / width,
      up: cell / regions.length,
    };
    return cells.length > 0.015 * regions.length ? [spot] : [];
  });
}

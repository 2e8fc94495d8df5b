// Borders between regions, and places for their names. Nothing here knows the model.

const BISECTIONS = 14;
const MOST_SPLITS = 6;
/** How far, as a share of a grid cell, a drawn border may stray from the true one. */
const TOLERANCE = 0.02;

const between = (
  from,
  to,
  share,
) => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];

/** One line for two crossings of a cell's sides; for more, lines to their middle. */
function joined(points) {
  const middle = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  return points.length === 2 ? [points] : points.map((point) => [point, middle]);
}

/** The corners, as places in `regions`, of each cell that a border crosses. */
function crossedCells({ x: { length: width }, regions }) {
  const cells = [];
  for (let at = 0; at < regions.length - width; at++) {
    const own = regions[at];
    const isPlain = own === regions[at + 1] && own === regions[at + width] && own === regions[at + width + 1];
    if (!isPlain && at % width < width - 1) cells.push([at, at + 1, at + width + 1, at + width]);
  }
  return cells;
}

/** Segments as few lines, which draw faster and without seams. Ends that nearly meet count as one. */
function chained(segments, { x, y }) {
  const key = ([across, up]) =>
    `${Math.round(97 * across / (x[1] - x[0]))} ${Math.round(97 * up / (y[1] - y[0]))}`;
  const [unused, meeting, lines] = [new Set(segments), new Map(), []];
  for (const segment of segments) {
    for (const end of segment.map(key)) meeting.set(end, [...meeting.get(end) ?? [], segment]);
  }
  const extended = (line) => {
    for (let next; (next = meeting.get(key(line.at(-1))).find((each) => unused.has(each)));) {
      unused.delete(next);
      line.push(next[Number(key(next[0]) === key(line.at(-1)))]);
    }
    return line;
  };
  for (const segment of unused) {
    unused.delete(segment);
    lines.push(extended(extended([...segment]).reverse()));
  }
  return lines;
}

const placeOf = ({ x, y }, at) => [x[at % x.length], y[Math.floor(at / x.length)]];

/** Lines along the borders of `regionAt(x, y)`: by bisection, in cells that are split where borders bend. */
export function exactBorders(grid, regionAt) {
  const step = [grid.x[1] - grid.x[0], grid.y[1] - grid.y[0]];
  const regionOf = (point) => regionAt(point[0], point[1]);

  function crossing(from, to, region) {
    let share = 0.5;
    for (let size = 0.25, i = 0; i < BISECTIONS; i++, size /= 2) {
      share += regionOf(between(from, to, share)) === region ? size : -size;
    }
    return between(from, to, share);
  }

  /** Whether the two regions lie just beside the segment's middle. */
  function isStraight([from, to], regions) {
    const [middle, [across, up]] = [
      between(from, to, 0.5),
      [0, 1].map((axis) => (to[axis] - from[axis]) / step[axis]),
    ];
    const reach = TOLERANCE / (Math.hypot(across, up) || 1);
    const sides = [reach, -reach].map((by) =>
      regionOf([middle[0] - by * up * step[0], middle[1] + by * across * step[1]])
    );
    return sides[0] !== sides[1] && sides.every((region) => regions.includes(region));
  }

  function segments(corners, regions, splits) {
    const points = corners.flatMap((corner, i) =>
      regions[i] === regions[(i + 1) % 4] ? [] : [crossing(corner, corners[(i + 1) % 4], regions[i])]
    );
    if (!points.length) return [];
    if (splits === MOST_SPLITS || (points.length === 2 && isStraight(points, regions))) return joined(points);
    return corners.flatMap((corner) => {
      const quarter = corners.map((other) => between(corner, other, 0.5));
      return segments(quarter, quarter.map(regionOf), splits + 1);
    });
  }

  const inCell = (cell) =>
    segments(cell.map((at) => placeOf(grid, at)), cell.map((at) => grid.regions[at]), 0);
  return chained(crossedCells(grid).flatMap(inCell), grid);
}

/** Lines through the places where the solver found one region to give way to another. */
export function solvedBorders(grid) {
  const inCell = (cell) =>
    joined(cell.flatMap((at, i) => {
      const [from, to] = [at, cell[(i + 1) % 4]].sort((a, b) => a - b);
      const share = grid.cuts[`${from} ${to}`];
      return share === undefined ? [] : [between(placeOf(grid, from), placeOf(grid, to), share)];
    }));
  return chained(crossedCells(grid).flatMap(inCell), grid);
}

/** For each region big enough to name, the cell furthest from its border. Labels are wide, so rows count as further apart. */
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
  const found = new Map();
  regions.forEach((region, cell) => {
    const best = found.get(region) ?? found.set(region, { size: 0, most: 0, cells: [] }).get(region);
    best.size++;
    if (room[cell] > best.most) Object.assign(best, { most: room[cell], cells: [] });
    if (room[cell] === best.most) best.cells.push(cell);
  });
  return [...found].filter(([, { size }]) => size > 0.015 * regions.length)
    .map(([region, { cells }]) => ({ region, at: placeOf({ x, y }, cells[cells.length >> 1]) }));
}

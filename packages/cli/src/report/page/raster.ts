/** Paints a slice of the lattice. No pixel blends values from two regions. */
import { type Interval, type Layer, planeAxes, type Triple, type Volume } from "../data.ts";
import { colorMap, type Rgb } from "./colors.ts";

/** A plane of nodes: the one with this index along this axis. */
export interface Cut {
  axis: number;
  index: number;
}

export interface Picture {
  /** The part of the box to show. */
  region: Triple<Interval>;
  width: number;
  height: number;

  /** The number of bands that contour lines divide the colour range into, if any. */
  bands?: number;
}

/** In bands to a pixel. On gentler slopes a contour would trace only the rounding of the values. */
const FLAT = 2e-3;
const CONTOUR_WIDTH = 1.4;
/** The ink of a pixel that has another region only across a corner. */
const OUTLINE_FRINGE = 0.45;
const CORNERS = [0, 1].flatMap((di) => [0, 1].map((dj) => [di, dj]));
const BLANK: Rgb = [255, 255, 255];
const OUTLINE_SHADE = 20;
const NEIGHBOURS = [-1, 0, 1].flatMap((di) => [-1, 0, 1].map((dj) => [di, dj]));

function extract(
  { axes }: Volume,
  values: ArrayLike<number>,
  { axis, index }: Cut,
): Float64Array[] {
  const strides = [1, axes[0].length, axes[0].length * axes[1].length];
  const [across, up] = planeAxes(axis);
  return axes[up].map((_, j) =>
    Float64Array.from(
      axes[across],
      (_, i) => values[index * strides[axis] + j * strides[up] + i * strides[across]],
    ),
  );
}

/** One region's values, carried one node across its border by linear extrapolation. */
function extend(rows: Float64Array[], owns: (i: number, j: number) => boolean): Float64Array[] {
  return rows.map((row, j) =>
    row.map((value, i) => {
      if (owns(i, j)) return value;
      const near = NEIGHBOURS.filter(([di, dj]) => owns(i + di, j + dj));
      const lines = near.filter(([di, dj]) => owns(i + 2 * di, j + 2 * dj));
      const guesses = lines.length
        ? lines.map(([di, dj]) => 2 * rows[j + dj][i + di] - rows[j + 2 * dj][i + 2 * di])
        : near.map(([di, dj]) => rows[j + dj][i + di]);
      return guesses.length ? guesses.reduce((a, b) => a + b) / guesses.length : value;
    }),
  );
}

/** A pixel along one axis: its cell, its place in the cell from 0 to 1, and its size in cells. */
interface Place {
  cell: number;
  t: number;
  size: number;
}

function locate(nodes: number[], [low, high]: Interval, pixels: number): Place[] {
  const step = (high - low) / pixels;
  let cell = 0;
  return Array.from({ length: pixels }, (_, pixel) => {
    const position = low + (pixel + 0.5) * step;
    while (position > nodes[cell + 1]) cell++;
    const length = nodes[cell + 1] - nodes[cell];
    return { cell, t: (position - nodes[cell]) / length, size: step / length };
  });
}

/** The bilinear interpolant at a pixel, and how much it changes from one pixel to the next. */
function interpolate(rows: Float64Array[], x: Place, y: Place): { value: number; slope: number } {
  const below = rows[y.cell];
  const above = rows[y.cell + 1];
  const riseBelow = below[x.cell + 1] - below[x.cell];
  const riseAbove = above[x.cell + 1] - above[x.cell];
  const bottom = below[x.cell] + x.t * riseBelow;
  const top = above[x.cell] + x.t * riseAbove;
  const across = (riseBelow + y.t * (riseAbove - riseBelow)) * x.size;
  const up = (top - bottom) * y.size;
  return { value: bottom + y.t * (top - bottom), slope: Math.sqrt(across * across + up * up) };
}

/** The share of a pixel that a line covers, where the line is the zero of `offset`. */
function coverage(offset: number, slope: number, width: number): number {
  return slope > 0 ? Math.max(0, Math.min(1, width / 2 + 0.5 - Math.abs(offset) / slope)) : 0;
}

/** Of the regions at its cell's corners, the one that a pixel lies deepest in. */
function regionAt(labels: Float64Array[], depths: Float64Array[], x: Place, y: Place): number {
  const [i, j] = [x.cell, y.cell];
  const first = labels[j][i];
  if (first === labels[j][i + 1] && first === labels[j + 1][i] && first === labels[j + 1][i + 1])
    return first;
  const votes = new Map<number, number>();
  for (const [di, dj] of CORNERS) {
    const label = labels[j + dj][i + di];
    const weight = (di ? x.t : 1 - x.t) * (dj ? y.t : 1 - y.t);
    votes.set(label, (votes.get(label) ?? 0) + weight * depths[j + dj][i + di]);
  }
  return [...votes].reduce((best, other) => (other[1] > best[1] ? other : best))[0];
}

/** How much of a pixel the line between two regions covers. */
function outlineAt(owners: number[][], column: number, row: number): number {
  const own = owners[row][column];
  let ink = 0;
  for (const [di, dj] of NEIGHBOURS) {
    if ((owners[row + dj]?.[column + di] ?? own) !== own)
      ink = Math.max(ink, di && dj ? OUTLINE_FRINGE : 1);
  }
  return ink;
}

/** A slice as RGBA pixels, top row first, with the regions outlined and the voids blank. */
export function paintSlice(
  volume: Volume,
  { values, range }: Layer,
  cut: Cut,
  { region, width, height, bands = 0 }: Picture,
): Uint8ClampedArray<ArrayBuffer> {
  const [labels, depths, nodal] = [volume.labels, volume.depths, values].map((all) =>
    extract(volume, all, cut),
  );
  const [across, up] = planeAxes(cut.axis);
  const columns = locate(volume.axes[across], region[across], width);
  const rows = locate(volume.axes[up], region[up], height).reverse();
  const owners = rows.map((y) => columns.map((x) => regionAt(labels, depths, x, y)));
  const extended: Float64Array[][] = [];
  const color = colorMap(range);
  const pixels = new Uint8ClampedArray(4 * width * height).fill(255);
  const perBand = bands / (range.high - range.low);
  rows.forEach((y, row) => {
    columns.forEach((x, column) => {
      const owner = owners[row][column];
      let ink = outlineAt(owners, column, row);
      let rgb = BLANK;
      if (!volume.regions[owner].isVoid) {
        extended[owner] ??= extend(nodal, (i, j) => labels[j]?.[i] === owner);
        const { value, slope } = interpolate(extended[owner], x, y);
        const band = (value - range.low) * perBand;
        const nearest = Math.max(1, Math.min(bands - 1, Math.round(band)));
        if (slope * perBand > FLAT)
          ink = Math.max(ink, 0.22 * coverage(band - nearest, slope * perBand, CONTOUR_WIDTH));
        rgb = color(value);
      }
      const at = 4 * (row * width + column);
      for (let c = 0; c < 3; c++) pixels[at + c] = rgb[c] + ink * (OUTLINE_SHADE - rgb[c]);
    });
  });
  return pixels;
}

/** Paints a slice of the lattice. No pixel blends values from the two sides of the interface. */
import type { Interval, Layer, Triple, Volume } from "../data.ts";
import { colorMap } from "./colors.ts";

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
const OUTLINE_WIDTH = 2.6;
const OUTLINE_SHADE = 20;
const NEIGHBOURS = [-1, 0, 1].flatMap((di) => [-1, 0, 1].map((dj) => [di, dj]));

/** The axes that run across and up a slice. */
export function planeAxes(axis: number): [across: number, up: number] {
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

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

/** One side's values, carried one node across the interface by linear extrapolation. */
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

/** A slice as RGBA pixels, top row first, with the interface outlined. */
export function paintSlice(
  volume: Volume,
  { values, range }: Layer,
  cut: Cut,
  { region, width, height, bands = 0 }: Picture,
): Uint8ClampedArray<ArrayBuffer> {
  const phi = extract(volume, volume.levelSet, cut);
  const nodal = extract(volume, values, cut);
  const inside = extend(nodal, (i, j) => phi[j]?.[i] < 0);
  const outside = extend(nodal, (i, j) => phi[j]?.[i] >= 0);
  const color = colorMap(range);
  const [across, up] = planeAxes(cut.axis);
  const columns = locate(volume.axes[across], region[across], width);
  const pixels = new Uint8ClampedArray(4 * width * height).fill(255);
  const perBand = bands / (range.high - range.low);
  let next = 0;
  for (const y of locate(volume.axes[up], region[up], height).reverse()) {
    for (const x of columns) {
      const level = interpolate(phi, x, y);
      const { value, slope } = interpolate(level.value < 0 ? inside : outside, x, y);
      const band = (value - range.low) * perBand;
      const nearest = Math.max(1, Math.min(bands - 1, Math.round(band)));
      const contour =
        slope * perBand > FLAT
          ? 0.22 * coverage(band - nearest, slope * perBand, CONTOUR_WIDTH)
          : 0;
      const outline = coverage(level.value, level.slope, OUTLINE_WIDTH);
      const ink = Math.max(contour, outline);
      const rgb = color(value);
      for (let c = 0; c < 3; c++) pixels[next + c] = rgb[c] + ink * (OUTLINE_SHADE - rgb[c]);
      next += 4;
    }
  }
  return pixels;
}

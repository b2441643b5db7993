import type { Box } from "@jumpcut/geometry";
import { byAxis, longestSide, padBox } from "@jumpcut/geometry/internal";
import type { Triple } from "../data.ts";
import { extent, LEVELS } from "../packing.ts";

export type Axes = Triple<number[]>;

/** Cells along each axis of a cube; an oblong box gets about as many in all. */
const CELLS = 60;
const CELL_LIMITS = [24, 160];

export const byTriple = <T>(make: (axis: number) => T): Triple<T> => [make(0), make(1), make(2)];

export const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

/** The surroundings of some bounds, out to round numbers, within the box. */
export function closeUpOf(box: Box, bounds: Box): Box {
  const size = longestSide(bounds);
  const decade = 10 ** Math.floor(Math.log10(size / 8));
  const unit = decade * ([5, 2].find((multiple) => multiple * decade <= size / 8) ?? 1);
  const { min, max } = padBox(bounds, size / 6);
  const wall = (axis: number, x: number): number =>
    clamp(unit * Math.round(x / unit), box.min[axis], box.max[axis]);
  return {
    min: byAxis((axis) => wall(axis, min[axis])),
    max: byAxis((axis) => wall(axis, max[axis])),
  };
}

/** Nodes that are even across `detail`, and spread out in proportion to the distance from it. */
export function gradedAxes(box: Box, detail: Box): Axes {
  const scale = longestSide(detail) / 4;
  const warp = (axis: number, x: number, bend: (distance: number) => number): number => {
    const near = clamp(x, detail.min[axis], detail.max[axis]);
    return near + Math.sign(x - near) * scale * bend(Math.abs(x - near) / scale);
  };
  const starts = byAxis((axis) => warp(axis, box.min[axis], Math.log1p));
  const lengths = byAxis((axis) => warp(axis, box.max[axis], Math.log1p) - starts[axis]);
  const spacing = Math.cbrt(lengths[0] * lengths[1] * lengths[2]) / CELLS;
  return byTriple((axis) => {
    // An even number of cells puts a node in the middle.
    const cells = clamp(
      2 * Math.round(lengths[axis] / spacing / 2),
      CELL_LIMITS[0],
      CELL_LIMITS[1],
    );
    const between = Array.from({ length: cells - 1 }, (_, i) =>
      warp(axis, starts[axis] + ((i + 1) / cells) * lengths[axis], Math.expm1),
    );
    return [box.min[axis], ...between, box.max[axis]];
  });
}

/** Every node, x fastest. */
export function nodesOf([xs, ys, zs]: Axes): Float64Array {
  const points = new Float64Array(3 * xs.length * ys.length * zs.length);
  let next = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs) {
        points[next++] = x;
        points[next++] = y;
        points[next++] = z;
      }
    }
  }
  return points;
}

/** The node nearest the middle among those where `depths` is near its greatest. */
export function focusOf(axes: Axes, depths: Float64Array): Triple<number> {
  const [nx, ny, nz] = axes.map((nodes) => nodes.length);
  const [, deepest] = extent(depths);
  const indicesOf = (node: number): Triple<number> => [
    node % nx,
    Math.floor(node / nx) % ny,
    Math.floor(node / (nx * ny)),
  ];
  let [focus, nearest] = [depths.length >> 1, Infinity];
  for (let node = 0; deepest > 0 && node < depths.length; node++) {
    if (depths[node] < 0.7 * deepest) continue;
    const [i, j, k] = indicesOf(node);
    const distance = (i - (nx >> 1)) ** 2 + (j - (ny >> 1)) ** 2 + (k - (nz >> 1)) ** 2;
    if (distance < nearest) [focus, nearest] = [node, distance];
  }
  return indicesOf(focus);
}

/**
 * φ as a page needs it: flat far from the interface, which packs to almost nothing, and never so
 * near zero that rounding could move a node to the other side.
 */
export function narrowBand(axes: Axes, phi: Float64Array): Float64Array {
  let reach = 0;
  let stride = 1;
  for (const { length } of axes) {
    for (let node = stride; node < phi.length; node++) {
      const crossed = phi[node] < 0 !== phi[node - stride] < 0;
      if (crossed && Math.floor(node / stride) % length > 0) {
        reach = Math.max(reach, Math.abs(phi[node] - phi[node - stride]));
      }
    }
    stride *= length;
  }
  const limit = 2 * reach || 1;
  return phi.map((value) => (value < 0 ? -1 : 1) * clamp(Math.abs(value) / limit, 2 / LEVELS, 1));
}

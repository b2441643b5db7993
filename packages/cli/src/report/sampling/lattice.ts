import type { Box, Vec3 } from "@jumpcut/geometry";
import { byAxis, indicesOf, longestSide, padBox } from "@jumpcut/geometry/internal";
import type { Triple } from "../data.ts";
import { roundStep } from "../numbers.ts";
import { extent, LEVELS } from "../packing.ts";

export type Axes = Triple<number[]>;

/** Cells along each axis of a cube; an oblong box gets about as many in all. */
const CELLS = 60;
const CELL_LIMITS = [24, 160];

export const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

/** The surroundings of some bounds, out to round numbers, within the box. */
export function closeUpOf(box: Box, bounds: Box): Box {
  const size = longestSide(bounds);
  const unit = roundStep(size / 8);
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
  return byAxis((axis) => {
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

/** The indices of the nodes that lie in a box. */
export function nodesWithin([xs, ys, zs]: Axes, { min, max }: Box): number[] {
  const [is, js, ks] = [xs, ys, zs].map((nodes, axis) =>
    [...nodes.keys()].filter((index) => nodes[index] >= min[axis] && nodes[index] <= max[axis]),
  );
  const within: number[] = [];
  for (const k of ks)
    for (const j of js) for (const i of is) within.push(i + xs.length * (j + ys.length * k));
  return within;
}

/** Of the candidates that are nearly the deepest, the node that is nearest the middle one. */
export function focusOf(
  axes: Axes,
  candidates: number[],
  depth: (node: number) => number,
): Triple<number> {
  const shape = byAxis((axis) => axes[axis].length);
  const placeOf = (node: number): Vec3 => indicesOf({ shape }, node);
  const [first, last] = extent(candidates).map(placeOf);
  const distance = (node: number): number =>
    placeOf(node).reduce(
      (sum, index, axis) => sum + (2 * index - first[axis] - last[axis]) ** 2,
      0,
    );
  const [, deepest] = extent(candidates.map(depth));
  const deep = deepest > 0 ? candidates.filter((node) => depth(node) >= 0.7 * deepest) : candidates;
  const distances = deep.map(distance);
  return placeOf(deep[distances.indexOf(extent(distances)[0])]);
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

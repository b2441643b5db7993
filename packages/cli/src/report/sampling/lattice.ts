import type { Box, Vec3 } from "@jumpcut/geometry";
import { byAxis, indicesOf, longestSide, padBox } from "@jumpcut/geometry/internal";
import type { Triple } from "../data.ts";
import { roundStep } from "../numbers.ts";
import { extent } from "../packing.ts";

export type Axes = Triple<number[]>;

/** Cells along each axis of a cube or a square; an oblong box gets about as many in all. */
const CELLS = {
  volume: { usual: 60, fewest: 24, most: 160 },
  plane: { usual: 300, fewest: 48, most: 1000 },
};
/** About how many nodes are tried for the focus. */
const CANDIDATES = 4000;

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
  const spans = lengths.filter((length) => length > 0);
  const { usual, fewest, most } = spans.length === 3 ? CELLS.volume : CELLS.plane;
  const spacing = spans.reduce((a, b) => a * b) ** (1 / spans.length) / usual;
  return byAxis((axis) => {
    if (lengths[axis] === 0) return [box.min[axis]];
    // An even number of cells puts a node in the middle.
    const cells = clamp(2 * Math.round(lengths[axis] / spacing / 2), fewest, most);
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

/** Of the nodes that are nearly the deepest, the one that is nearest their middle. */
export function focusOf(
  axes: Axes,
  nodes: number[],
  depthsAt: (nodes: number[]) => Float64Array,
): Triple<number> {
  const shape = byAxis((axis) => axes[axis].length);
  const placeOf = (node: number): Vec3 => indicesOf({ shape }, node);
  const places = nodes.map(placeOf);
  const middle = byAxis((axis) => {
    const [first, last] = extent(places.map((place) => place[axis]));
    const centre = (axes[axis][first] + axes[axis][last]) / 2;
    const distances = axes[axis].map((x) => Math.abs(x - centre));
    return distances.indexOf(Math.min(...distances));
  });
  const stride = Math.ceil((nodes.length / CANDIDATES) ** (shape[2] > 1 ? 1 / 3 : 1 / 2));
  const sparse = nodes.filter((_, i) =>
    places[i].every((index, axis) => (index - middle[axis]) % stride === 0),
  );
  const candidates = sparse.length > 0 ? sparse : nodes;
  const depths = depthsAt(candidates);
  const [, deepest] = extent(depths);
  const deep = deepest > 0 ? candidates.filter((_, i) => depths[i] >= 0.7 * deepest) : candidates;
  const distances = deep.map((node) =>
    placeOf(node).reduce((sum, index, axis) => sum + (index - middle[axis]) ** 2, 0),
  );
  return placeOf(deep[distances.indexOf(extent(distances)[0])]);
}

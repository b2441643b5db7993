import { type Box, boxSize, byAxis, longestSide, type Vec3 } from "../box.ts";
import { type FieldSource, field } from "../fields/field.ts";
import { levelSetValues } from "../fields/level-set.ts";
import { InputError } from "../input/error.ts";

const MAX_GRID_NODES = 512 ** 3;

/** Evenly spaced nodes that fill a box, walls included. */
export interface Lattice {
  readonly box: Box;
  /** The number of nodes on each axis. */
  readonly shape: Vec3;
}

/** Values on a lattice, as plain data. Node (i, j, k) has index i + shape[0] · (j + shape[1] · k). */
export interface Grid extends Lattice {
  readonly values: Float64Array;
}

/** Nodes on each axis, or on the longest one, with cells as near to cubes as the box allows. */
export type Resolution = number | Vec3;

export function latticeOf(box: Box, resolution: Resolution): Lattice {
  const size = boxSize(box);
  if (!size.every((side) => side > 0 && Number.isFinite(side))) {
    throw new InputError("a box's max must be above its min on every axis");
  }
  if (![resolution].flat().every((nodes) => Number.isInteger(nodes) && nodes >= 2)) {
    throw new InputError(`the resolution must be a whole number, 2 or more, but is ${resolution}`);
  }
  const nodesAlong = (side: number, longest: number): number =>
    1 + Math.max(1, Math.round(((longest - 1) * side) / longestSide(box)));
  const shape =
    typeof resolution === "number"
      ? byAxis((axis) => nodesAlong(size[axis], resolution))
      : resolution;
  if (nodeCount({ shape }) > MAX_GRID_NODES) {
    throw new InputError(`a grid of ${shape.join(" × ")} nodes is past the limit of 512³`);
  }
  return { box, shape };
}

/** A lattice, or a block of one. */
type Shaped = Pick<Lattice, "shape">;

export function nodeCount({ shape }: Shaped): number {
  return shape[0] * shape[1] * shape[2];
}

export function spacingOf({ box, shape }: Lattice): Vec3 {
  return byAxis((axis) => (box.max[axis] - box.min[axis]) / (shape[axis] - 1));
}

/** How far the index moves for one step along each axis. */
export function stridesOf({ shape }: Shaped): Vec3 {
  return [1, shape[0], shape[0] * shape[1]];
}

/** The (i, j, k) of a node. */
export function indicesOf({ shape }: Shaped, node: number): Vec3 {
  const row = Math.floor(node / shape[0]);
  return [node % shape[0], row % shape[1], Math.floor(row / shape[1])];
}

/** The coordinate at an index, which may be a fraction. The walls are met exactly. */
export function coordinate({ box, shape }: Lattice, axis: number, index: number): number {
  const fraction = index / (shape[axis] - 1);
  if (fraction === 1) return box.max[axis];
  return box.min[axis] + fraction * (box.max[axis] - box.min[axis]);
}

/** The coordinates along each axis of `shape` nodes from `start`, which may be fractions. */
export function coordinatesOf(
  lattice: Lattice,
  { start = [0, 0, 0], shape }: { readonly start?: Vec3; readonly shape: Vec3 } = lattice,
): Float64Array[] {
  return shape.map((length, axis) =>
    new Float64Array(length).map((_, i) => coordinate(lattice, axis, start[axis] + i)),
  );
}

/** Every point with one coordinate from each axis, x fastest. */
export function nodesOf([xs, ys, zs]: readonly ArrayLike<number>[]): Float64Array {
  const points = new Float64Array(3 * xs.length * ys.length * zs.length);
  for (let k = 0, next = 0; k < zs.length; k++) {
    for (let j = 0; j < ys.length; j++) {
      for (let i = 0; i < xs.length; i++) {
        points[next++] = xs[i];
        points[next++] = ys[j];
        points[next++] = zs[k];
      }
    }
  }
  return points;
}

/** The grid of `valuesAt`, which is handed the nodes one plane at a time. */
export function fillGrid(lattice: Lattice, valuesAt: (points: Float64Array) => Float64Array): Grid {
  const [xs, ys, zs] = coordinatesOf(lattice);
  const values = new Float64Array(nodeCount(lattice));
  for (const [k, z] of zs.entries())
    values.set(valuesAt(nodesOf([xs, ys, [z]])), k * xs.length * ys.length);
  return { box: lattice.box, shape: lattice.shape, values };
}

/** Samples a level set at the nodes of a lattice. */
export function sampleGrid(source: FieldSource, box: Box, resolution: Resolution): Grid {
  const scale = longestSide(box);
  const levelSet = field(source, { scale });
  return fillGrid(latticeOf(box, resolution), (points) => levelSetValues(levelSet, points, scale));
}

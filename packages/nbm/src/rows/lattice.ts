import {
  type Box,
  boxSize,
  byAxis,
  InputError,
  type Lattice,
  longestSide,
  type Vec3,
} from "@jumpcut/geometry/internal";

export { type Lattice, nodeCount, spacingOf } from "@jumpcut/geometry/internal";

/** The nodes of a lattice from `start`, `shape` of them along each axis, x fastest. */
export interface Block {
  readonly start: Vec3;
  readonly shape: Vec3;
}

/**
 * The lattice that solvers use, with `resolution` nodes along the longest side. Cells are near
 * cubes, but a short side keeps a quarter as many as the longest, so that it too is refined.
 */
export function latticeOf(box: Box, resolution: number): Lattice {
  if (!Number.isInteger(resolution) || resolution < 3) {
    throw new InputError(`resolution must be a whole number, 3 or more, but is ${resolution}`);
  }
  const share = (axis: number): number => Math.max(boxSize(box)[axis] / longestSide(box), 1 / 4);
  const shape = byAxis((axis) => Math.max(2, Math.round((resolution - 1) * share(axis))) + 1);
  return { box, shape };
}

export function wholeBlock({ shape }: Lattice): Block {
  return { start: [0, 0, 0], shape };
}

/** The block with `before` more nodes at the low end of each axis, and `after` at the high end. */
export function growBlock({ start, shape }: Block, before: number, after = before): Block {
  return {
    start: byAxis((axis) => start[axis] - before),
    shape: byAxis((axis) => shape[axis] + before + after),
  };
}

/** The coordinate at an index, which may be a fraction. The walls are met exactly. */
export function coordinate({ box, shape }: Lattice, axis: number, index: number): number {
  const fraction = index / (shape[axis] - 1);
  if (fraction === 1) return box.max[axis];
  return box.min[axis] + fraction * (box.max[axis] - box.min[axis]);
}

/** The coordinates of a block's nodes along x, y and z. Its `start` may be a fraction, for corners. */
export function axesOf(lattice: Lattice, { start, shape }: Block): Float64Array[] {
  return shape.map((length, axis) =>
    new Float64Array(length).map((_, i) => coordinate(lattice, axis, start[axis] + i)),
  );
}

/** The positions of a block's nodes. */
export function latticePoints(lattice: Lattice, block: Block = wholeBlock(lattice)): Float64Array {
  const [xs, ys, zs] = axesOf(lattice, block);
  const points = new Float64Array(3 * xs.length * ys.length * zs.length);
  let next = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (let i = 0; i < xs.length; i++) {
        points[next++] = xs[i];
        points[next++] = y;
        points[next++] = z;
      }
    }
  }
  return points;
}

/** Splits a lattice along z into blocks of about `size` nodes, in the order of their indices. */
export function* slabsOf({ shape }: Lattice, size = 1 << 16): Generator<Block> {
  const thickness = Math.ceil(size / (shape[0] * shape[1]));
  for (let k = 0; k < shape[2]; k += thickness) {
    yield { start: [0, 0, k], shape: [shape[0], shape[1], Math.min(thickness, shape[2] - k)] };
  }
}

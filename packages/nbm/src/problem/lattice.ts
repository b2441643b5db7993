import {
  type Box,
  boxSize,
  byAxis,
  coordinatesOf,
  InputError,
  type Lattice,
  longestSide,
  nodesOf,
  type Vec3,
} from "@jumpcut/geometry/internal";

export { coordinate, type Lattice, nodeCount, spacingOf } from "@jumpcut/geometry/internal";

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

/** The positions of a block's nodes. */
export function latticePoints(lattice: Lattice, block: Block = wholeBlock(lattice)): Float64Array {
  return nodesOf(coordinatesOf(lattice, block));
}

/** The positions of some of a block's nodes, by their indices within it. */
export function pointsAt(lattice: Lattice, block: Block, indices: Int32Array): Float64Array {
  const [xs, ys, zs] = coordinatesOf(lattice, block);
  const points = new Float64Array(3 * indices.length);
  for (let i = 0; i < indices.length; i++) {
    const line = (indices[i] / xs.length) | 0;
    points[3 * i] = xs[indices[i] - line * xs.length];
    points[3 * i + 1] = ys[line % ys.length];
    points[3 * i + 2] = zs[(line / ys.length) | 0];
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

import { type Box, InputError, type Vec3 } from "@jumpcut/geometry";

/** Evenly spaced nodes that fill a box, walls included. Node indices run fastest along x. */
export interface Lattice {
  readonly box: Box;
  readonly counts: Vec3;
}

/** The nodes of a lattice from `start`, `counts` of them along each axis. */
export interface Block {
  readonly start: Vec3;
  readonly counts: Vec3;
}

export function byAxis(make: (axis: number) => number): Vec3 {
  return [make(0), make(1), make(2)];
}

export function extentOf(box: Box): Vec3 {
  return byAxis((axis) => box.max[axis] - box.min[axis]);
}

/**
 * The lattice with `resolution` nodes along the longest side of a box. Cells are near cubes, but
 * a short side keeps a quarter as many as the longest, so that it too is refined.
 */
export function latticeOf(box: Box, resolution: number): Lattice {
  if (!Number.isInteger(resolution) || resolution < 3) {
    throw new InputError(`resolution must be a whole number of at least 3, but is ${resolution}`);
  }
  const extent = extentOf(box);
  const share = (axis: number): number => Math.max(extent[axis] / Math.max(...extent), 1 / 4);
  const counts = byAxis((axis) => Math.max(2, Math.round((resolution - 1) * share(axis))) + 1);
  return { box, counts };
}

export function spacingOf({ box, counts }: Lattice): Vec3 {
  return byAxis((axis) => (box.max[axis] - box.min[axis]) / (counts[axis] - 1));
}

export function nodeCount({ counts }: Lattice | Block): number {
  return counts[0] * counts[1] * counts[2];
}

export function wholeBlock({ counts }: Lattice): Block {
  return { start: [0, 0, 0], counts };
}

/** The coordinate at an index, which may be a fraction. The walls are met exactly. */
export function coordinate({ box, counts }: Lattice, axis: number, index: number): number {
  const fraction = index / (counts[axis] - 1);
  return fraction === 1
    ? box.max[axis]
    : box.min[axis] + fraction * (box.max[axis] - box.min[axis]);
}

/** The positions of a block's nodes. Its `start` may be a fraction, for faces and corners. */
export function latticePoints(lattice: Lattice, block: Block = wholeBlock(lattice)): Float64Array {
  const [xs, ys, zs] = block.counts.map((length, axis) =>
    Float64Array.from({ length }, (_, i) => coordinate(lattice, axis, block.start[axis] + i)),
  );
  const points = new Float64Array(3 * nodeCount(block));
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
export function* slabsOf({ counts }: Lattice, size = 1 << 16): Generator<Block> {
  const thickness = Math.ceil(size / (counts[0] * counts[1]));
  for (let k = 0; k < counts[2]; k += thickness) {
    yield { start: [0, 0, k], counts: [counts[0], counts[1], Math.min(thickness, counts[2] - k)] };
  }
}

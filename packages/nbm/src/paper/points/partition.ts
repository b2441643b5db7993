import { byAxis, pick, type Vec3 } from "@jumpcut/geometry/internal";
import { type Block, type Lattice, latticePoints, pointsAt } from "../../problem/lattice.ts";
import type { PointSet } from "./point-set.ts";
import { shuffle } from "./shuffle.ts";

/** A box of lattice nodes, whose cells share their points. */
export interface Brick {
  readonly lattice: Lattice;
  readonly block: Block;
}

/** Some of the points: a self-contained share of the work, for any thread of any rank. */
export type Part = Brick | { readonly centres: Float64Array };

export function centresOf(part: Part): Float64Array {
  return "block" in part ? latticePoints(part.lattice, part.block) : part.centres;
}

/** Some of a part's centres, by their indices within it. */
export function centresAt(part: Part, indices: Int32Array): Float64Array {
  return "block" in part
    ? pointsAt(part.lattice, part.block, indices)
    : pick(part.centres, indices);
}

/** The points dealt into batches, and each batch into parts. Parts are made when asked for. */
export interface Partition {
  readonly batches: number;
  readonly partsPerBatch: number;
  pointsIn(batch: number): number;
  part(batch: number, index: number): Part;
}

/** In a smaller part, overhead outweighs the work. */
const LEAST_POINTS = 1 << 8;

/** Makes a part for each worker, or more if they would have over `mostPoints`. */
export function partition(
  points: PointSet,
  { batchSize = Infinity, seed }: { readonly batchSize?: number; readonly seed: number },
  workers: number,
  mostPoints = 1 << 15,
): Partition {
  const { count, lattice } = points;
  const batches = Math.max(1, Math.ceil(count / batchSize));
  const wanted = Math.max(
    Math.ceil(count / batches / mostPoints),
    Math.min(workers, Math.ceil(count / batches / LEAST_POINTS)),
  );
  if (lattice && batches === 1) return bricksOf(lattice, count, wanted);

  // Shuffling also gives each part of a single batch the same mix of cheap and costly cells.
  const order = shuffle(count, seed);
  return {
    batches,
    partsPerBatch: wanted,
    pointsIn: (batch) => share(count, batches, batch).length,
    part(batch, index) {
      const whole = share(count, batches, batch);
      const { start, length } = share(whole.length, wanted, index);
      const indices = new Float64Array(length).map((_, i) => order(whole.start + start + i));
      return { centres: points.at(indices) };
    },
  };
}

/** Near-cubic bricks have the fewest nodes in common. */
function bricksOf(lattice: Lattice, count: number, wanted: number): Partition {
  const cuts = [1, 1, 1];
  while (cuts[0] * cuts[1] * cuts[2] < wanted) {
    const lengths = lattice.shape.map((nodes, axis) => nodes / cuts[axis]);
    const axis = lengths.lastIndexOf(Math.max(...lengths));
    // Halving keeps the count a power of two, which most numbers of cores divide.
    cuts[axis] *= 2;
  }
  return {
    batches: 1,
    partsPerBatch: cuts[0] * cuts[1] * cuts[2],
    pointsIn: () => count,
    part(_, index) {
      const place: Vec3 = [
        index % cuts[0],
        Math.floor(index / cuts[0]) % cuts[1],
        Math.floor(index / (cuts[0] * cuts[1])),
      ];
      const shares = place.map((at, axis) => share(lattice.shape[axis], cuts[axis], at));
      const block = {
        start: byAxis((axis) => shares[axis].start),
        shape: byAxis((axis) => shares[axis].length),
      };
      return { lattice, block };
    },
  };
}

/** Share number `index` when `total` things are split as evenly as can be. */
function share(total: number, shares: number, index: number): { start: number; length: number } {
  const [each, extra] = [Math.floor(total / shares), total % shares];
  return { start: index * each + Math.min(index, extra), length: each + Number(index < extra) };
}

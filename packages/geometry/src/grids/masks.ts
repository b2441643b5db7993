import { TypedFastBitSet } from "typedfastbitset";
import type { Vec3 } from "../box.ts";
import { type Grid, nodeCount } from "./grid.ts";

/** An empty set with room for `size` members, so that it never has to grow. */
function emptyMask(size: number): TypedFastBitSet {
  return TypedFastBitSet.fromWords(new Uint32Array(Math.ceil(size / 32)));
}

/** The nodes where φ < 0. */
export function insideMask({ values }: Grid): TypedFastBitSet {
  const mask = emptyMask(values.length);
  for (let node = 0; node < values.length; node++) if (values[node] < 0) mask.add(node);
  return mask;
}

/** The cells with corners on both sides, each named by its lowest node. */
export function cutMask(grid: Grid): TypedFastBitSet {
  const inside = insideMask(grid);
  const [nx, ny, nz] = grid.shape;
  const plane = nx * ny;
  const insideCount = (node: number): number =>
    Number(inside.has(node)) +
    Number(inside.has(node + nx)) +
    Number(inside.has(node + plane)) +
    Number(inside.has(node + nx + plane));

  const mask = emptyMask(nodeCount(grid));
  for (let k = 0; k < nz - 1; k++) {
    for (let j = 0; j < ny - 1; j++) {
      const first = nx * j + plane * k;
      let lowFace = insideCount(first);
      for (let node = first; node < first + nx - 1; node++) {
        const highFace = insideCount(node + 1);
        if ((lowFace + highFace) % 8 !== 0) mask.add(node);
        lowFace = highFace;
      }
    }
  }
  return mask;
}

/** How far each corner of a cell is from its lowest node, in the order that `cutCell` takes. */
export function cornerOffsets([x, y, z]: Vec3): Int32Array {
  return Int32Array.of(0, x, y, x + y, z, x + z, y + z, x + y + z);
}

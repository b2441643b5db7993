import {
  byAxis,
  type Field,
  indicesWith,
  nodeCount,
  spacingOf,
  stridesOf,
} from "@jumpcut/geometry/internal";
import {
  type Block,
  growBlock,
  type Lattice,
  latticePoints,
  pointsAt,
} from "../../problem/lattice.ts";
import { INSIDE, OUTSIDE, sidesOf } from "../../problem/sides.ts";
import { type CellRows, CUT, UNCUT, WALL } from "./rows.ts";

/** The kind and the side of each row of a block, at a small part of the cost of the rows. */
export function classifyBlock(
  levelSet: Field,
  lattice: Lattice,
  block: Block,
): Pick<CellRows, "kinds" | "sides"> {
  const { start, shape } = block;
  const around = growBlock(block, 1);
  const atCorners = { ...growBlock(block, 0, 1), start: byAxis((axis) => start[axis] - 0.5) };
  const [nodeSides, cornerSides] = [around, atCorners].map((part) =>
    sidesIn(levelSet, lattice, part),
  );
  const [nodeStrides, cornerStrides] = [around, atCorners].map(stridesOf);
  const [, row, plane] = nodeStrides;
  const [, cornerRow, cornerPlane] = cornerStrides;
  const isEnd = (axis: number, index: number): boolean =>
    start[axis] + index === 0 || start[axis] + index === lattice.shape[axis] - 1;

  const kinds = new Uint8Array(nodeCount(block));
  const sides = new Uint8Array(kinds.length);
  for (let k = 0, cell = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++) {
      const onWall = isEnd(1, j) || isEnd(2, k);
      let node = 1 + (j + 1) * row + (k + 1) * plane;
      let corner = j * cornerRow + k * cornerPlane;
      for (let i = 0; i < shape[0]; i++, cell++, node++, corner++) {
        // Sides are 0 or 1, so the 6 neighbours and 8 corners all agree just when their sum does.
        const sum =
          sumOfPair(nodeSides, node - 1, 2) +
          sumOfPair(nodeSides, node - row, 2 * row) +
          sumOfPair(nodeSides, node - plane, 2 * plane) +
          sumOfSquare(cornerSides, corner, cornerRow) +
          sumOfSquare(cornerSides, corner + cornerPlane, cornerRow);
        sides[cell] = nodeSides[node];
        kinds[cell] = onWall || isEnd(0, i) ? WALL : sum === 14 * sides[cell] ? UNCUT : CUT;
      }
    }
  }
  return { kinds, sides };
}

function sumOfPair(sides: Uint8Array, first: number, step: number): number {
  return sides[first] + sides[first + step];
}

function sumOfSquare(sides: Uint8Array, first: number, row: number): number {
  return sumOfPair(sides, first, 1) + sumOfPair(sides, first + row, 1);
}

function sidesIn(levelSet: Field, lattice: Lattice, block: Block): Uint8Array {
  if (levelSet.isDistance) return sidesByDistance(levelSet, lattice, block);
  if (levelSet.constant === undefined) return sidesOf(levelSet, latticePoints(lattice, block));
  return new Uint8Array(nodeCount(block)).fill(levelSet.constant < 0 ? INSIDE : OUTSIDE);
}

const UNKNOWN = 2;

/** The middle one of each 27 nodes settles those that are nearer to it than the surface is. */
function sidesByDistance(levelSet: Field, lattice: Lattice, block: Block): Uint8Array {
  const [nx, ny, nz] = block.shape;
  const [dx, dy, dz] = spacingOf(lattice);
  const middles: number[] = [];
  for (let k = 1; k < nz - 1; k += 3)
    for (let j = 1; j < ny - 1; j += 3)
      for (let i = 1; i < nx - 1; i += 3) middles.push(i + nx * (j + ny * k));
  const around = Array.from({ length: 27 }, (_, n) => {
    const [i, j, k] = [n, n / 3, n / 9].map((digits) => (Math.floor(digits) % 3) - 1);
    return { offset: i + nx * (j + ny * k), distance: Math.hypot(i * dx, j * dy, k * dz) };
  });
  const sides = new Uint8Array(nodeCount(block)).fill(UNKNOWN);
  levelSet.values(pointsAt(lattice, block, Int32Array.from(middles))).forEach((level, i) => {
    for (const { offset, distance } of around)
      if (distance < Math.abs(level)) sides[middles[i] + offset] = level < 0 ? INSIDE : OUTSIDE;
  });
  const open = indicesWith(sides, UNKNOWN);
  sidesOf(levelSet, pointsAt(lattice, block, open)).forEach((side, i) => {
    sides[open[i]] = side;
  });
  return sides;
}

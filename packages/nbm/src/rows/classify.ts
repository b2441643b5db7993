import { byAxis, type Field, nodeCount, stridesOf } from "@jumpcut/geometry/internal";
import { INSIDE, OUTSIDE, sidesOf } from "../problem/sides.ts";
import { type Block, growBlock, type Lattice, latticePoints } from "./lattice.ts";
import { cornerSteps, faceSteps } from "./nodes.ts";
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
  const [nodeStrides, cornerStrides] = [around, atCorners].map((part) =>
    stridesOf({ ...lattice, ...part }),
  );
  const [toNodes, toCorners] = [faceSteps(nodeStrides), cornerSteps(cornerStrides)];
  const isEnd = (axis: number, index: number): boolean =>
    start[axis] + index === 0 || start[axis] + index === lattice.shape[axis] - 1;

  const kinds = new Uint8Array(nodeCount({ ...lattice, shape }));
  const sides = new Uint8Array(kinds.length);
  for (let k = 0, cell = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++) {
      const node = 1 + (j + 1) * nodeStrides[1] + (k + 1) * nodeStrides[2];
      const corner = j * cornerStrides[1] + k * cornerStrides[2];
      const onWall = isEnd(1, j) || isEnd(2, k);
      for (let i = 0; i < shape[0]; i++, cell++) {
        const side = nodeSides[node + i];
        const isUncut =
          allOn(side, nodeSides, node + i, toNodes) &&
          allOn(side, cornerSides, corner + i, toCorners);
        sides[cell] = side;
        kinds[cell] = onWall || isEnd(0, i) ? WALL : isUncut ? UNCUT : CUT;
      }
    }
  }
  return { kinds, sides };
}

function allOn(side: number, sides: Uint8Array, origin: number, steps: Int32Array): boolean {
  let differences = 0;
  for (let s = 0; s < steps.length; s++) differences |= sides[origin + steps[s]] ^ side;
  return differences === 0;
}

function sidesIn(levelSet: Field, lattice: Lattice, block: Block): Uint8Array {
  if (levelSet.constant === undefined) return sidesOf(levelSet, latticePoints(lattice, block));
  return new Uint8Array(nodeCount({ ...lattice, ...block })).fill(
    levelSet.constant < 0 ? INSIDE : OUTSIDE,
  );
}

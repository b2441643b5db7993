import type { Field, Vec3 } from "@jumpcut/geometry/internal";
import type { Brick } from "../points/partition.ts";
import type { Equation } from "../problem/equation.ts";
import { SIDES, sidesOf } from "../problem/sides.ts";
import { classifyBlock } from "../rows/classify.ts";
import { CUT, UNCUT } from "../rows/rows.ts";

/** The labels of cells near the interface and of centres on walls. Others are labelled by their side. */
export const NEAR = SIDES.length;
export const ON_WALL = NEAR + 1;

/** The labels of a brick's cells, and the one side that they lie on if the interface misses it. */
export function labelBrick(
  levelSet: Field,
  { lattice, block }: Brick,
): { labels: Uint8Array; only?: number } {
  const { kinds, sides } = classifyBlock(levelSet, lattice, block);
  const only = kinds.includes(CUT) || sides.includes(1 - sides[0]) ? undefined : sides[0];
  for (let i = 0; i < sides.length; i++) {
    if (kinds[i] !== UNCUT) sides[i] = kinds[i] === CUT ? NEAR : ON_WALL;
  }
  return { labels: sides, only };
}

/** The labels of a brick that is known to lie on one side. */
export function labelPlainBrick(side: number, { lattice, block }: Brick): Uint8Array {
  const [width, depth, height] = block.shape;
  const isEnd = (axis: number, index: number): boolean =>
    (block.start[axis] + index) % (lattice.shape[axis] - 1) === 0;
  const labels = new Uint8Array(width * depth * height).fill(side);
  for (let line = 0; line < depth * height; line++) {
    const first = line * width;
    if (isEnd(1, line % depth) || isEnd(2, Math.floor(line / depth)))
      labels.fill(ON_WALL, first, first + width);
    if (isEnd(0, 0)) labels[first] = ON_WALL;
    if (isEnd(0, width - 1)) labels[first + width - 1] = ON_WALL;
  }
  return labels;
}

/** A cell is far when its centre and the corners of a box round its neighbours are on one side. */
export function labelCells(
  { box, levelSet }: Equation,
  centres: Float64Array,
  size: Vec3,
): Uint8Array {
  const labels = sidesOf(levelSet, centres);
  // A cell's corners come together, which a level set on a grid evaluates faster.
  const corners = new Float64Array(8 * centres.length);
  for (let at = 0; at < corners.length / 3; at++) {
    for (let axis = 0; axis < 3; axis++) {
      const shift = ((at >> axis) & 1 ? 1 : -1) * size[axis];
      corners[3 * at + axis] = centres[3 * (at >> 3) + axis] + shift;
    }
  }
  const sides = sidesOf(levelSet, corners);
  for (let at = 0; at < sides.length; at++)
    if (sides[at] !== labels[at >> 3]) labels[at >> 3] = NEAR;
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0; i < labels.length; i++) {
      const x = centres[3 * i + axis];
      const gap = Math.min(x - box.min[axis], box.max[axis] - x);
      // A face past the wall may lie where the data are not defined.
      if (gap < size[axis] / 2 && labels[i] !== ON_WALL) labels[i] = gap > 0 ? NEAR : ON_WALL;
    }
  }
  return labels;
}

import { type Field, nodeCount, type Vec3 } from "@jumpcut/geometry/internal";
import type { Equation } from "../../problem/equation.ts";
import { SIDES, sidesOf } from "../../problem/sides.ts";
import type { Brick } from "../points/partition.ts";
import { classifyBlock } from "../rows/classify.ts";
import { CUT, UNCUT } from "../rows/rows.ts";

/** The labels of cells near the interface and of centres on walls. Others are labelled by their side. */
export const NEAR = SIDES.length;
export const ON_WALL = NEAR + 1;

/**
 * A brick's labels in little room, which spares later visits the level set: the side that it lies
 * on if the interface misses it, and otherwise a character for each run of equal labels.
 */
export type Memo = number | string;

const LABELS = ON_WALL + 1;
const LONGEST_RUN = 2 ** 16 / LABELS - 1;

export function labelBrick(
  levelSet: Field,
  { lattice, block }: Brick,
): { labels: Uint8Array; memo: Memo } {
  const { kinds, sides } = classifyBlock(levelSet, lattice, block);
  const only = kinds.includes(CUT) || sides.includes(1 - sides[0]) ? undefined : sides[0];
  for (let i = 0; i < sides.length; i++) {
    if (kinds[i] !== UNCUT) sides[i] = kinds[i] === CUT ? NEAR : ON_WALL;
  }
  return { labels: sides, memo: only ?? runsOf(sides) };
}

function runsOf(labels: Uint8Array): string {
  const runs: string[] = [];
  for (let start = 0, end = 0; start < labels.length; start = end) {
    while (labels[end] === labels[start] && end - start < LONGEST_RUN) end++;
    runs.push(String.fromCharCode(LABELS * (end - start) + labels[start]));
  }
  return runs.join("");
}

/** The labels that `labelBrick` gave with this memo. */
export function recallLabels(memo: Memo, brick: Brick): Uint8Array {
  if (typeof memo === "number") return labelPlainBrick(memo, brick);
  const labels = new Uint8Array(nodeCount(brick.block));
  for (let run = 0, start = 0; run < memo.length; run++) {
    const end = start + Math.floor(memo.charCodeAt(run) / LABELS);
    labels.fill(memo.charCodeAt(run) % LABELS, start, end);
    start = end;
  }
  return labels;
}

function labelPlainBrick(side: number, { lattice, block }: Brick): Uint8Array {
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

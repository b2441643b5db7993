import { STACK_SIZE, type TriangleTree } from "./tree.ts";

const stack = new Int32Array(STACK_SIZE);

/**
 * How many times the triangles wind round a point, from those that a line along z meets. That is far
 * quicker than their solid angle. It is NaN if the counts above and below differ, as at a hole.
 */
export function crossingsAt(
  { corners, boxes, first, counts }: TriangleTree,
  x: number,
  y: number,
  z: number,
): number {
  let above = 0;
  let below = 0;
  stack[0] = 0;
  for (let top = 1; top > 0; ) {
    const node = stack[--top];
    const box = 6 * node;
    if (x < boxes[box] || x > boxes[box + 3] || y < boxes[box + 1] || y > boxes[box + 4]) continue;
    if (counts[node] === 0) {
      stack[top++] = first[node];
      stack[top++] = first[node] + 1;
    }
    for (let at = 9 * first[node]; at < 9 * (first[node] + counts[node]); at += 9) {
      const a = turn(corners, at + 3, at + 6, x, y);
      const b = turn(corners, at + 6, at, x, y);
      const c = turn(corners, at, at + 3, x, y);
      if (!(a > 0 ? b > 0 && c > 0 : a < 0 && b < 0 && c < 0)) continue;
      const height =
        (a * corners[at + 2] + b * corners[at + 5] + c * corners[at + 8]) / (a + b + c);
      if (height > z) above += Math.sign(a);
      else below -= Math.sign(a);
    }
  }
  return above === below ? above : Number.NaN;
}

/** Twice the area from a point to an edge, seen from above. A point on it counts for one side only. */
function turn(corners: Float64Array, from: number, to: number, x: number, y: number): number {
  const area =
    (corners[from] - x) * (corners[to + 1] - y) - (corners[from + 1] - y) * (corners[to] - x);
  const tie = corners[from + 1] - corners[to + 1] || corners[to] - corners[from];
  return area || Math.sign(tie) * 1e-300;
}

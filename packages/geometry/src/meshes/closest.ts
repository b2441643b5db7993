import { STACK_SIZE, type TriangleTree } from "./tree.ts";

// Scratch space: the point asked about, and the offset to the triangle last measured.
const query = new Float64Array(3);
const offset = new Float64Array(3);
const stack = new Int32Array(STACK_SIZE);
const stackDistances = new Float64Array(STACK_SIZE);

/**
 * The offset from a point to the closest point on the triangles, if that is within `reach`. The
 * next call overwrites it.
 */
export function closestOffset(
  tree: TriangleTree,
  point: ArrayLike<number>,
  reach: number,
): Float64Array | undefined {
  for (let axis = 0; axis < 3; axis++) query[axis] = point[axis];
  const triangle = search(tree, reach);
  return triangle < 0 ? undefined : offsetToTriangle(tree, triangle);
}

/** From the point last asked about to the closest one of a triangle. The next call overwrites it. */
export function offsetToTriangle(tree: TriangleTree, triangle: number): Float64Array {
  squaredToTriangle(tree.corners, triangle);
  return offset;
}

/** The tree's number for the triangle that is closest to a point. */
export function closestTriangle(tree: TriangleTree, point: ArrayLike<number>): number {
  query.set(point);
  return search(tree, Infinity);
}

function search({ corners, boxes, first, counts }: TriangleTree, reach: number): number {
  let nearest = -1;
  let least = reach * reach;
  stack[0] = stackDistances[0] = 0;
  for (let top = 1; top > 0; ) {
    const node = stack[--top];
    if (stackDistances[top] >= least) continue;
    const start = first[node];
    if (counts[node] === 0) {
      const left = squaredToBox(boxes, 6 * start);
      const right = squaredToBox(boxes, 6 * start + 6);
      // The nearer child goes on top.
      const leftSlot = left < right ? top + 1 : top;
      const rightSlot = left < right ? top : top + 1;
      stack[leftSlot] = start;
      stack[rightSlot] = start + 1;
      stackDistances[leftSlot] = left;
      stackDistances[rightSlot] = right;
      top += 2;
    }
    for (let triangle = start; triangle < start + counts[node]; triangle++) {
      const squared = squaredToTriangle(corners, triangle);
      if (squared >= least) continue;
      nearest = triangle;
      least = squared;
    }
  }
  return nearest;
}

function squaredToBox(boxes: Float64Array, at: number): number {
  // d + |d| is twice the positive part of d, with no branch to mispredict.
  const x = twicePositive(boxes[at] - query[0]) + twicePositive(query[0] - boxes[at + 3]);
  const y = twicePositive(boxes[at + 1] - query[1]) + twicePositive(query[1] - boxes[at + 4]);
  const z = twicePositive(boxes[at + 2] - query[2]) + twicePositive(query[2] - boxes[at + 5]);
  return (x * x + y * y + z * z) / 4;
}

function twicePositive(value: number): number {
  return value + Math.abs(value);
}

/** Minimizes |p + s·u + t·v|² over the triangle: p runs from the query to its first corner. */
function squaredToTriangle(corners: Float64Array, triangle: number): number {
  const at = 9 * triangle;
  const px = corners[at] - query[0];
  const py = corners[at + 1] - query[1];
  const pz = corners[at + 2] - query[2];
  const ux = corners[at + 3] - corners[at];
  const uy = corners[at + 4] - corners[at + 1];
  const uz = corners[at + 5] - corners[at + 2];
  const vx = corners[at + 6] - corners[at];
  const vy = corners[at + 7] - corners[at + 1];
  const vz = corners[at + 8] - corners[at + 2];
  const uu = ux * ux + uy * uy + uz * uz;
  const uv = ux * vx + uy * vy + uz * vz;
  const vv = vx * vx + vy * vy + vz * vz;
  const pu = px * ux + py * uy + pz * uz;
  const pv = px * vx + py * vy + pz * vz;

  const determinant = uu * vv - uv * uv;
  let s = uv * pv - vv * pu;
  let t = uv * pu - uu * pv;
  if (s > 0 && t > 0 && s + t < determinant && determinant > 1e-14 * uu * vv) {
    s /= determinant;
    t /= determinant;
  } else {
    // The foot is off the triangle, so take the best of the three edges. Gains are from |p|².
    const alongU = unitRatio(-pu, uu);
    const alongV = unitRatio(-pv, vv);
    const across = unitRatio(pu - pv + uu - uv, uu - 2 * uv + vv);
    const back = 1 - across;
    const gainU = alongU * (2 * pu + alongU * uu);
    const gainV = alongV * (2 * pv + alongV * vv);
    const gain = back * (2 * pu + back * uu + 2 * across * uv) + across * (2 * pv + across * vv);
    const onThird = gain < gainU && gain < gainV;
    s = onThird ? back : gainU < gainV ? alongU : 0;
    t = onThird ? across : gainU < gainV ? 0 : alongV;
  }
  offset[0] = px + s * ux + t * vx;
  offset[1] = py + s * uy + t * vy;
  offset[2] = pz + s * uz + t * vz;
  return offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
}

/** The ratio, held to [0, 1]. An edge of no length gives an end of that range, never NaN. */
function unitRatio(numerator: number, denominator: number): number {
  return numerator <= 0 ? 0 : numerator >= denominator ? 1 : numerator / denominator;
}

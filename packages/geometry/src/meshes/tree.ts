import type { Mesh } from "./mesh.ts";

const LEAF_SIZE = 6;
/** So many centroids show the extent of a node well enough to split it. */
const MOST_MEASURED = 128;

/** Deeper than any tree: past `MIDPOINT_DEPTH`, every split halves the triangles. */
export const STACK_SIZE = 128;
const MIDPOINT_DEPTH = 48;

/** A bounding volume hierarchy over triangles, in flat arrays. Node 0 is the root. */
export interface TriangleTree {
  /** Nine coordinates for each triangle, in the order of the leaves. */
  readonly corners: Float64Array;
  /** Six numbers for each node: min, then max. */
  readonly boxes: Float64Array;
  /** A leaf's first triangle, or a branch's first child. The second child follows it. */
  readonly first: Int32Array;
  /** How many triangles a leaf has; 0 for a branch. */
  readonly counts: Int32Array;
}

/** Builds the tree by splitting each node's centroids at the middle of their longest extent. */
export function buildTree({ vertices, triangles }: Mesh): TriangleTree {
  const total = triangles.length / 3;
  const centres = centresOf(vertices, triangles);
  const order = new Int32Array(total);
  for (let triangle = 0; triangle < total; triangle++) order[triangle] = triangle;
  const [first, counts] = [[0], [0]];
  const split = (node: number, start: number, end: number, depth: number): void => {
    if (end - start <= LEAF_SIZE) {
      first[node] = start;
      counts[node] = end - start;
      return;
    }
    let middle = depth < MIDPOINT_DEPTH ? partition(centres, order, start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >> 1;
    const child = first.length;
    first[node] = child;
    first.push(0, 0);
    counts.push(0, 0);
    split(child, start, middle, depth + 1);
    split(child + 1, middle, end, depth + 1);
  };
  split(0, 0, total, 0);

  const corners = cornersOf(vertices, triangles, order);
  const links = { corners, first: Int32Array.from(first), counts: Int32Array.from(counts) };
  return { ...links, boxes: fitBoxes(links) };
}

function centresOf(vertices: Mesh["vertices"], triangles: Mesh["triangles"]): Float64Array {
  const centres = new Float64Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    for (let axis = 0; axis < 3; axis++)
      centres[at + axis] = vertices[a + axis] / 3 + vertices[b + axis] / 3 + vertices[c + axis] / 3;
  }
  return centres;
}

function cornersOf(
  vertices: Mesh["vertices"],
  triangles: Mesh["triangles"],
  order: Int32Array,
): Float64Array {
  const corners = new Float64Array(9 * order.length);
  for (let i = 0, at = 0; i < order.length; i++) {
    for (let corner = 0; corner < 3; corner++) {
      const vertex = 3 * triangles[3 * order[i] + corner];
      for (let axis = 0; axis < 3; axis++) corners[at++] = vertices[vertex + axis];
    }
  }
  return corners;
}

/** Reorders a range of triangles and their centres, and returns where its upper part starts. */
function partition(centres: Float64Array, order: Int32Array, start: number, end: number): number {
  const stride = 3 * Math.ceil((end - start) / MOST_MEASURED);
  let axis = 0;
  let extent = -1;
  let middle = 0;
  for (let candidate = 0; candidate < 3; candidate++) {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let at = 3 * start + candidate; at < 3 * end; at += stride) {
      if (centres[at] < low) low = centres[at];
      if (centres[at] > high) high = centres[at];
    }
    if (high - low <= extent) continue;
    axis = candidate;
    extent = high - low;
    middle = (low + high) / 2;
  }
  for (let left = start, right = end - 1; ; left++, right--) {
    while (left <= right && centres[3 * left + axis] < middle) left++;
    while (left <= right && centres[3 * right + axis] >= middle) right--;
    if (left > right) return left;
    const triangle = order[left];
    order[left] = order[right];
    order[right] = triangle;
    for (let offset = 0; offset < 3; offset++) {
      const coordinate = centres[3 * left + offset];
      centres[3 * left + offset] = centres[3 * right + offset];
      centres[3 * right + offset] = coordinate;
    }
  }
}

/** Children come after their parents, so a backward pass has them ready. */
function fitBoxes({ corners, first, counts }: Omit<TriangleTree, "boxes">): Float64Array {
  const boxes = new Float64Array(6 * first.length);
  for (let node = first.length - 1; node >= 0; node--) {
    // A branch's box is that of its children's four extreme corners.
    const points = counts[node] ? corners : boxes;
    const start = (counts[node] ? 9 : 6) * first[node];
    const end = start + (counts[node] ? 9 * counts[node] : 12);
    for (let axis = 0; axis < 3; axis++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let at = start + axis; at < end; at += 3) {
        if (points[at] < low) low = points[at];
        if (points[at] > high) high = points[at];
      }
      boxes[6 * node + axis] = low;
      boxes[6 * node + 3 + axis] = high;
    }
  }
  return boxes;
}

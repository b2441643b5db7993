import type { Box, Faceted } from "@jumpcut/geometry/internal";
import {
  ABOVE,
  areaOf,
  BELOW,
  type Cut,
  clip,
  cutOf,
  type Polygon,
  partOn,
  sidesOf,
} from "./polygons.ts";

/** The part of a mesh's triangle that lies in a box, in the box's coordinates, with its plane. */
export interface Shard {
  readonly polygon: Polygon;
  readonly cut: Cut;
}

const INWARDS = [0, 1, 2, 3, 4, 5].map((face) => {
  const [a, b, c] = [0, 1, 2].map((axis) => (axis === face >> 1 ? 1 - 2 * (face & 1) : 0));
  return cutOf(a, b, c, face & 1);
});

const area = new Float64Array(3);

/** The triangles that reach further into a box than the slack. It stops once it has `most`. */
export function shardsIn(mesh: Faceted, box: Box, slack: number, most: number): Shard[] {
  const { corners, boxes, first, counts } = mesh.solid.tree;
  const { min, max } = box;
  const shards: Shard[] = [];
  for (const stack = [0]; stack.length > 0 && shards.length < most; ) {
    const node = stack.pop() as number;
    let isApart = false;
    for (let axis = 0; axis < 3; axis++) {
      isApart ||= boxes[6 * node + axis] > max[axis] || boxes[6 * node + 3 + axis] < min[axis];
    }
    if (isApart) continue;
    if (counts[node] === 0) stack.push(first[node], first[node] + 1);
    for (let at = 9 * first[node]; at < 9 * (first[node] + counts[node]); at += 9) {
      if (isBeside(corners, at, box)) continue;
      const triangle: Polygon = [];
      for (let i = 0; i < 9; i++) {
        triangle.push((corners[at + i] - min[i % 3]) / (max[i % 3] - min[i % 3]));
      }
      let polygon: Polygon | undefined = triangle;
      for (let face = 0; polygon && face < 6; face++) {
        polygon = partOn(polygon, INWARDS[face], ABOVE, slack);
      }
      if (!polygon) continue;
      areaOf(triangle, 0, 9, area);
      const a = area[0];
      const b = area[1];
      const c = area[2];
      if (Math.abs(a) + Math.abs(b) + Math.abs(c) < slack * slack) continue;
      const d = -(a * polygon[0] + b * polygon[1] + c * polygon[2]);
      shards.push({ polygon, cut: cutOf(a, b, c, d) });
    }
  }
  return shards;
}

/** Whether a triangle's corners all lie past one face of a box. */
function isBeside(corners: Float64Array, at: number, { min, max }: Box): boolean {
  for (let axis = 0, i = at; axis < 3; axis++, i++) {
    if (Math.min(corners[i], corners[i + 3], corners[i + 6]) > max[axis]) return true;
    if (Math.max(corners[i], corners[i + 3], corners[i + 6]) < min[axis]) return true;
  }
  return false;
}

/** The different planes among some shards. It stops once it has `most`. */
export function planesOf(shards: readonly Shard[], slack: number, most: number): Cut[] {
  const planes: Cut[] = [];
  for (const { polygon, cut } of shards) {
    if (planes.every((plane) => sidesOf(polygon, plane, slack) !== 0)) planes.push(cut);
    if (planes.length === most) break;
  }
  return planes;
}

/** Whether shards face much the same way: whether their mean normal, by area, is at least so long. */
export function isSheet(shards: readonly Shard[], least: number): boolean {
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (const { polygon } of shards) {
    areaOf(polygon, 0, polygon.length, area);
    x += area[0];
    y += area[1];
    z += area[2];
    total += Math.hypot(area[0], area[1], area[2]);
  }
  return Math.hypot(x, y, z) > least * total;
}

/** The parts of the shards below a cut and above it. Those that lie in it are used up. */
export function divideShards(shards: readonly Shard[], by: Cut, slack: number): [Shard[], Shard[]] {
  const below: Shard[] = [];
  const above: Shard[] = [];
  for (const shard of shards) {
    const sides = shard.cut === by ? 0 : sidesOf(shard.polygon, by, slack);
    if (sides === BELOW) below.push(shard);
    else if (sides === ABOVE) above.push(shard);
    else if (sides !== 0) {
      below.push({ polygon: clip(shard.polygon, by, -1, slack), cut: shard.cut });
      above.push({ polygon: clip(shard.polygon, by, 1, slack), cut: shard.cut });
    }
  }
  return [below, above];
}

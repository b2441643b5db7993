import { type Box, type Field, longestSide } from "@jumpcut/geometry/internal";
import { projectToInterface } from "../problem/projection.ts";
import { pick } from "../problem/sides.ts";

/** Points on the interface, with their normals. */
export interface Cloud {
  readonly points: Float64Array;
  readonly normals: Float64Array;
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  return Array.from({ length: count }, (_, index) => index).filter(test);
}

export function isWithin(box: Box, points: Float64Array, index: number, margin = 0): boolean {
  return box.min.every(
    (low, axis) =>
      points[3 * index + axis] >= low + margin &&
      points[3 * index + axis] <= box.max[axis] - margin,
  );
}

export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (
    (a[3 * i] - b[3 * j]) ** 2 +
    (a[3 * i + 1] - b[3 * j + 1]) ** 2 +
    (a[3 * i + 2] - b[3 * j + 2]) ** 2
  );
}

/** Carries points onto the interface, and keeps those that arrive within the box. */
export function landOnInterface(
  levelSet: Field,
  box: Box,
  starts: Float64Array,
  reach: number | Float64Array,
): Cloud {
  const { points, normals, misses } = projectToInterface(levelSet, starts, reach, 24);
  const tolerance = 1e-10 * longestSide(box);
  const landed = indicesWhere(
    misses.length,
    (i) => misses[i] < tolerance && isWithin(box, points, i),
  );
  return { points: pick(points, landed), normals: pick(normals, landed) };
}

/**
 * Goes through points in order, and keeps each that is further than its spacing from all those
 * kept. The spacings grow together until at most `most` are left. Also gives how much they grew.
 */
export function thin(
  points: Float64Array,
  spacings: Float64Array,
  order: readonly number[],
  most: number,
): { kept: number[]; growth: number } {
  for (let growth = 1; ; growth *= 1.07) {
    const kept: number[] = [];
    for (const i of order) {
      const limit = (growth * spacings[i]) ** 2;
      if (kept.every((j) => squaredDistance(points, i, points, j) > limit)) kept.push(i);
      if (kept.length > Math.max(most, 1)) break;
    }
    if (kept.length <= Math.max(most, 1)) return { kept, growth };
  }
}

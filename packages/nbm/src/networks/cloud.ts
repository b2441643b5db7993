import { type Box, type Field, longestSide } from "@jumpcut/geometry/internal";
import { projectToInterface } from "../problem/projection.ts";
import { pick } from "../problem/sides.ts";

/** Points on the interface, with their normals. */
export interface Cloud {
  readonly points: Float64Array;
  readonly normals: Float64Array;
}

const MOST_GROWTH = 100;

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
 * Goes through points in order, and keeps each that is further than its spacing from all those kept
 * and `taken`. The spacings grow together until at most `most` are left. Also gives how much they grew.
 */
export function thin(
  points: Float64Array,
  spacings: Float64Array,
  order: readonly number[],
  most: number,
  taken: Float64Array = new Float64Array(0),
): { kept: number[]; growth: number } {
  const clearances = spacings.map((_, i) => nearestSquared(points, i, taken));
  const attempt = (growth: number): number[] => {
    const kept: number[] = [];
    for (const i of order) {
      const limit = (growth * spacings[i]) ** 2;
      if (clearances[i] <= limit) continue;
      let next = kept.length - 1;
      while (next >= 0 && squaredDistance(points, i, points, kept[next]) > limit) next--;
      if (next < 0 && kept.push(i) > most) break;
    }
    return kept;
  };
  let [low, high] = [1, attempt(1).length > most ? MOST_GROWTH : 1];
  while (high > 1.03 * low) {
    const middle = Math.sqrt(low * high);
    if (attempt(middle).length > most) low = middle;
    else high = middle;
  }
  return { kept: attempt(high).slice(0, most), growth: high };
}

/** The squared distance from one point to the nearest of some others. */
export function nearestSquared(points: Float64Array, index: number, others: Float64Array): number {
  let least = Number.POSITIVE_INFINITY;
  for (let j = 0; j < others.length / 3; j++)
    least = Math.min(least, squaredDistance(points, index, others, j));
  return least;
}

import type { Box } from "@jumpcut/geometry/internal";

const MOST_GROWTH = 100;

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  return Array.from({ length: count }, (_, index) => index).filter(test);
}

/** A plane problem's box has no depth to keep a margin in. */
export function isWithin(box: Box, points: Float64Array, index: number, margin = 0): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const [x, low, high] = [points[3 * index + axis], box.min[axis], box.max[axis]];
    if (low < high && !(x >= low + margin && x <= high - margin)) return false;
  }
  return true;
}

/** The indices that have each label, in the order that the labels first appear. */
export function groupsOf(count: number, labelOf: (index: number) => number): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (let index = 0; index < count; index++) {
    const label = labelOf(index);
    if (!groups.get(label)?.push(index)) groups.set(label, [index]);
  }
  return groups;
}

export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (
    (a[3 * i] - b[3 * j]) ** 2 +
    (a[3 * i + 1] - b[3 * j + 1]) ** 2 +
    (a[3 * i + 2] - b[3 * j + 2]) ** 2
  );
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

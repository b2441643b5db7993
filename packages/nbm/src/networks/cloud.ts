import type { Box } from "@jumpcut/geometry/internal";
import { squaredDistance } from "../grid/lists.ts";

const MOST_GROWTH = 100;

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) if (test(index)) indices.push(index);
  return indices;
}

/** A plane problem's box has no depth to keep a margin in. */
export function isWithin(box: Box, points: Float64Array, index: number, margin = 0): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const [x, low, high] = [points[3 * index + axis], box.min[axis], box.max[axis]];
    if (low < high && !(x >= low + margin && x <= high - margin)) return false;
  }
  return true;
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
  const packed = new Float64Array(3 * order.length);
  const attempt = (growth: number): number[] => {
    const kept: number[] = [];
    for (const i of order) {
      const limit = (growth * spacings[i]) ** 2;
      if (clearances[i] <= limit || isCrowded(points, i, packed, kept.length, limit)) continue;
      packed.set(points.subarray(3 * i, 3 * i + 3), 3 * kept.length);
      if (kept.push(i) > most) break;
    }
    return kept;
  };
  const all = attempt(1);
  if (all.length <= most) return { kept: all, growth: 1 };
  let [low, high] = [1, MOST_GROWTH];
  while (high > 1.03 * low) {
    const middle = Math.sqrt(low * high);
    if (attempt(middle).length > most) low = middle;
    else high = middle;
  }
  return { kept: attempt(high).slice(0, most), growth: high };
}

/** Whether one of the first `count` others is within a squared distance. The last are likeliest. */
function isCrowded(
  points: Float64Array,
  index: number,
  others: Float64Array,
  count: number,
  limit: number,
): boolean {
  const x = points[3 * index];
  const y = points[3 * index + 1];
  const z = points[3 * index + 2];
  for (let at = 3 * count - 3; at >= 0; at -= 3) {
    const dx = others[at] - x;
    const dy = others[at + 1] - y;
    const dz = others[at + 2] - z;
    if (dx * dx + dy * dy + dz * dz <= limit) return true;
  }
  return false;
}

/** The squared distance from one point to the nearest of some others. */
export function nearestSquared(points: Float64Array, index: number, others: Float64Array): number {
  let least = Number.POSITIVE_INFINITY;
  for (let j = 0; j < others.length / 3; j++)
    least = Math.min(least, squaredDistance(points, index, others, j));
  return least;
}

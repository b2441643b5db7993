import type { Box, Curved, Faceted } from "@jumpcut/geometry/internal";
import type { Octree } from "../mesh/octree.ts";

/**
 * A level set at the eight corners of each cell. A linear function through those lies h²∇²φ / 12
 * above φ on average, which shrinks every ball, so that much is taken off a smooth one.
 */
export function cornerLevels(
  { kind, levelSet }: Curved | Faceted,
  tree: Octree,
  cells: readonly number[],
): Float64Array {
  const arms = kind === "curved" ? 2 * tree.levels.dimension : 0;
  const points = new Float64Array(24 * (1 + arms) * cells.length);
  let next = 0;
  for (const cell of cells) {
    for (let corner = 0; corner < 8; corner++) {
      for (let arm = -1; arm < arms; arm++) {
        for (let axis = 0; axis < 3; axis++) {
          const step = arm >> 1 === axis ? (arm & 1) - 0.5 : 0;
          points[next++] = tree.coordinate(cell, axis, ((corner >> axis) & 1) + step);
        }
      }
    }
  }
  const values = levelSet.values(points);
  const levels = new Float64Array(8 * cells.length);
  for (let corner = 0, at = 0; corner < levels.length; corner++, at += 1 + arms) {
    let bend = 0;
    for (let arm = 1; arm <= arms; arm++) bend += values[at + arm] - values[at];
    levels[corner] = values[at] - bend / 3;
  }
  return levels;
}

export const SAMPLES = 27;

/** The 3 × 3 × 3 points of each box, x fastest. */
export function samplePoints(boxes: readonly Box[]): Float64Array {
  const points = new Float64Array(3 * SAMPLES * boxes.length);
  let next = 0;
  for (const { min, max } of boxes) {
    for (let k = 0; k <= 1; k += 0.5) {
      for (let j = 0; j <= 1; j += 0.5) {
        for (let i = 0; i <= 1; i += 0.5) {
          points[next++] = min[0] + i * (max[0] - min[0]);
          points[next++] = min[1] + j * (max[1] - min[1]);
          points[next++] = min[2] + k * (max[2] - min[2]);
        }
      }
    }
  }
  return points;
}

export function rangeOf(values: Float64Array): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

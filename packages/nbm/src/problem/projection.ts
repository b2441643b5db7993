import type { Field } from "@jumpcut/geometry";
import { pick } from "./sides.ts";

/** For each of some points, the place on the interface that is nearest to it. */
export interface Projection {
  readonly points: Float64Array;
  /** Unit normals there, from inside to outside. */
  readonly normals: Float64Array;
  /** From there to the point along the normal: negative inside. */
  readonly distances: Float64Array;
  /** How far from the interface the place may still be, as |φ|/|∇φ|. */
  readonly misses: Float64Array;
}

/**
 * Projects points onto the interface, whether or not φ is a distance. Each round is a Newton step
 * along the gradient, of at most the reach (one for all points, or for each).
 * A point stops when a step brings it no closer.
 */
export function projectToInterface(
  levelSet: Field,
  origins: Float64Array,
  reaches: number | Float64Array,
  rounds = 12,
): Projection {
  const count = origins.length / 3;
  const points = origins.slice();
  const normals = new Float64Array(3 * count);
  const misses = new Float64Array(count).fill(Infinity);
  const levels = new Float64Array(count).fill(Infinity);
  let active = Int32Array.from(levels, (_, i) => i);
  let trials = origins;
  for (let round = 0; round <= rounds && active.length > 0; round++) {
    const [values, gradients] = [levelSet.values(trials), levelSet.gradients(trials)];
    const next = new Float64Array(trials.length);
    const moving: number[] = [];
    active.forEach((i, trial) => {
      if (!(Math.abs(values[trial]) < levels[i])) return;
      levels[i] = Math.abs(values[trial]);
      const reach = typeof reaches === "number" ? reaches : reaches[i];
      const slope = lengthAt(gradients, trial);
      const step = Math.max(-reach, Math.min(reach, values[trial] && values[trial] / slope));
      misses[i] = Math.abs(step);
      for (let axis = 0; axis < 3; axis++) {
        // Where φ is flat any direction will do.
        normals[3 * i + axis] =
          slope > 0 ? gradients[3 * trial + axis] / slope : Number(axis === 0);
        points[3 * i + axis] = trials[3 * trial + axis];
        next[3 * trial + axis] = points[3 * i + axis] - step * normals[3 * i + axis];
      }
      if (misses[i] > SETTLED * reach) moving.push(trial);
    });
    trials = pick(next, moving);
    active = Int32Array.from(moving, (trial) => active[trial]);
  }
  const distances = misses.map((_, i) => {
    let distance = 0;
    for (let at = 3 * i; at < 3 * i + 3; at++) distance += (origins[at] - points[at]) * normals[at];
    return distance;
  });
  return { points, normals, distances, misses };
}

/** A miss that is mere rounding, as a share of the reach. */
const SETTLED = 1e-14;

export function lengthAt(vectors: Float64Array, index: number): number {
  const at = 3 * index;
  return Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2);
}

import { type Field, pick } from "@jumpcut/geometry/internal";

/** For each of some points, the place on the interface that is nearest to it. */
export interface Projection {
  readonly points: Float64Array;
  /** Unit normals there, from inside to outside. */
  readonly normals: Float64Array;
  /** From there to the point along the normal: negative inside. */
  readonly distances: Float64Array;
  /** The length of the last Newton step, which bounds how far off the interface the place is. */
  readonly misses: Float64Array;
}

/** After a Newton step this short, as a share of the reach, only rounding is left. */
const SETTLED = 1e-10;

/**
 * Projects points onto the interface, whether or not φ is a distance, by Newton steps along its
 * gradient. A step is at most the reach (one for all points, or one for each), and is halved when
 * it does not bring φ nearer to zero.
 */
export function projectToInterface(
  levelSet: Field,
  origins: Float64Array,
  reaches: number | Float64Array,
  rounds = 12,
): Projection {
  const count = origins.length / 3;
  const [bases, points, normals] = [origins.slice(), origins.slice(), new Float64Array(3 * count)];
  const [steps, misses] = [new Float64Array(count), new Float64Array(count)];
  const levels = new Float64Array(count).fill(Infinity);
  let active = new Int32Array(count).map((_, i) => i);
  for (let round = 0; round <= rounds && active.length > 0; round++) {
    const trials = pick(points, active);
    const [values, gradients] = [levelSet.values(trials), levelSet.gradients(trials)];
    let unsettled = 0;
    for (let trial = 0; trial < active.length; trial++) {
      const i = active[trial];
      const reach = typeof reaches === "number" ? reaches : reaches[i];
      const value = values[trial];
      if (Math.abs(value) < levels[i]) {
        const slope = lengthAt(gradients, trial);
        levels[i] = Math.abs(value);
        steps[i] = Math.max(-reach, Math.min(reach, value && value / slope));
        misses[i] = Math.abs(steps[i]);
        for (let axis = 0; axis < 3; axis++) {
          bases[3 * i + axis] = trials[3 * trial + axis];
          // Where φ is flat any direction will do.
          normals[3 * i + axis] = slope > 0 ? gradients[3 * trial + axis] / slope : +(axis === 0);
        }
      } else {
        steps[i] /= 2;
      }
      for (let at = 3 * i; at < 3 * i + 3; at++) points[at] = bases[at] - steps[i] * normals[at];
      if (misses[i] > SETTLED * reach) active[unsettled++] = i;
    }
    active = active.subarray(0, unsettled);
  }
  const distances = new Float64Array(count);
  for (let at = 0; at < origins.length; at++)
    distances[(at / 3) | 0] += (origins[at] - points[at]) * normals[at];
  return { points, normals, misses, distances };
}

/** The dot product of entry `index` of two lists of vectors. */
export function dotAt(a: Float64Array, b: Float64Array, index: number): number {
  const at = 3 * index;
  return a[at] * b[at] + a[at + 1] * b[at + 1] + a[at + 2] * b[at + 2];
}

export function lengthAt(vectors: Float64Array, index: number): number {
  return Math.sqrt(dotAt(vectors, vectors, index));
}

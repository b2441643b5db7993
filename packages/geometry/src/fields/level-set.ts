import { byAxis, formatPoint, pointAt, type Vec3 } from "../box.ts";
import { InputError } from "../input/error.ts";
import type { Field } from "./field.ts";

/** A direction along no axis or diagonal, where formulas tend to be singular. */
export const OBLIQUE: Vec3 = [0.8, 0.5, 0.33];

/**
 * φ at the points. A formula can be 0/0 at an isolated point, such as the centre of a star, so a
 * value that is not finite is taken a hair away. `scale` is the size of the region of interest.
 */
export function levelSetValues(levelSet: Field, points: Float64Array, scale: number): Float64Array {
  const values = levelSet.values(points);
  for (let index = 0; index < values.length; index++) {
    if (Number.isFinite(values[index])) continue;
    const point = pointAt(points, index);
    const nearby = byAxis((axis) => point[axis] + 1e-9 * scale * OBLIQUE[axis]);
    values[index] = levelSet.values(Float64Array.from(nearby))[0];
    if (!Number.isFinite(values[index])) {
      const cause = `must be finite, but is ${values[index]} at ${formatPoint(point)}`;
      throw new InputError(`interface ${cause}`, { key: "interface" });
    }
  }
  return values;
}

/** Unit normals ∇φ/|∇φ|, from inside to outside. Zero where φ has no slope. */
export function normals(levelSet: Field, points: Float64Array): Float64Array {
  const vectors = levelSet.gradients(points);
  for (let at = 0; at < vectors.length; at += 3) {
    const length = Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2);
    for (let axis = at; axis < at + 3; axis++) vectors[axis] = length ? vectors[axis] / length : 0;
  }
  return vectors;
}

/**
 * The curvature ∇·n, by central differences of normals `step` to each side: 2/r on a sphere. For a
 * level set on a grid, use its spacing as the step.
 */
export function curvatures(levelSet: Field, points: Float64Array, step: number): Float64Array {
  const divergence = new Float64Array(points.length / 3);
  for (let axis = 0; axis < 3; axis++) {
    for (const shift of [step, -step]) {
      const shifted = points.map((value, at) => (at % 3 === axis ? value + shift : value));
      const normal = normals(levelSet, shifted);
      for (let i = 0; i < divergence.length; i++)
        divergence[i] += normal[3 * i + axis] / (2 * shift);
    }
  }
  return divergence;
}
